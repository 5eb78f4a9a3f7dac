package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;

/**
 * Converts a network's state from format 3 to format 4, which ends the checkpoint with the ledger
 * of reports and each copy with the errors at the surveys. Both start empty.
 */
final class Format3 {
  private Format3() {}

  static void convert(PagedBlobs blobs) {
    byte[] checkpoint = blobs.get(StoredNetwork.CHECKPOINT);
    var in = StateReader.versioned(checkpoint);
    in.getLong(); // The frontier.
    in.repeat(
        () -> {
          in.getLong(); // The first step of a plan, and then its JSON.
          in.getRaw(in.getInt());
        });
    in.getLongs(); // The first step of each edit.
    for (long step : in.getLongs()) {
      byte[] copy = blobs.get("copy/" + step);
      if (copy.length > 0) {
        blobs.put("copy/" + step, renumbered(copy).putInt(0).bytes());
      }
    }
    blobs.put(StoredNetwork.CHECKPOINT, renumbered(checkpoint).putFlag(false).putInt(0).bytes());
  }

  private static StateWriter renumbered(byte[] stored) {
    return new StateWriter().putInt(4).putRaw(StateReader.versioned(stored).getRest());
  }
}
