package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;

/**
 * Converts a network's state from format 2 to format 3, which adds the frontier of learning and the
 * plans to the checkpoint and each sensor's attendance to the copies. It uses no class whose stored
 * form may change.
 */
final class Format2 {
  /** After its counts of missed steps and surveys, an attendance takes so many bytes. */
  private static final int NEW_ATTENDANCE_BYTES = 5 * Long.BYTES + 1;

  private Format2() {}

  static void convert(PagedBlobs blobs) {
    byte[] checkpoint = blobs.get(StoredNetwork.CHECKPOINT);
    var in = StateReader.versioned(checkpoint);
    in.getLongs(); // The first step of each edit.
    for (long step : in.getLongs()) {
      byte[] copy = blobs.get("copy/" + step);
      if (copy.length > 0) {
        blobs.put("copy/" + step, withAttendance(StateReader.versioned(copy)));
      }
    }
    long frontier = Long.MAX_VALUE / 2; // All closed frames count as learnt from.
    int plans = 0;
    byte[] rest = StateReader.versioned(checkpoint).getRest();
    blobs.put(
        StoredNetwork.CHECKPOINT,
        new StateWriter().putInt(3).putLong(frontier).putInt(plans).putRaw(rest).bytes());
  }

  /** The sensors' records come first. No text is added, so the rest keeps its bytes. */
  private static byte[] withAttendance(StateReader in) {
    var out = new StateWriter().putInt(3);
    var copy = new Transcript(in, out);
    copy.list(
        () -> {
          copy.text()
              .optional(copy::time)
              .numbers(3); // Last seen, frames, missed steps and surveys.
          out.putRaw(new byte[NEW_ATTENDANCE_BYTES]);
          copy.numbers(2).text().count().numbers(2); // Repeats, the state, and outliers.
        });
    return out.putRaw(in.getRest()).bytes();
  }
}
