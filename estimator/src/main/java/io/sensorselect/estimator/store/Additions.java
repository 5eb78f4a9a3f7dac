package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.function.UnaryOperator;

/**
 * Converts a network's state to a format that only adds parts, which start empty, at the end of the
 * checkpoint and of each copy.
 */
final class Additions {

  private Additions() {}

  /** Adds the ledger of reports to the checkpoint, and the errors at the surveys to the copies. */
  static void toFormat4(PagedBlobs blobs) {
    convert(blobs, 4, checkpoint -> checkpoint.putFlag(false).putInt(0), copy -> copy.putInt(0));
  }

  /** Adds the pauses to the checkpoint, and the trial to the copies. */
  static void toFormat5(PagedBlobs blobs) {
    convert(blobs, 5, checkpoint -> checkpoint.putFlag(false).putInt(0), copy -> copy.putInt(0));
  }

  /** Adds to the copies the sensors that have been negative. */
  static void toFormat6(PagedBlobs blobs) {
    convert(blobs, 6, checkpoint -> checkpoint, copy -> copy.putInt(0));
  }

  /**
   * Adds the acceptances and the announced alarms to the checkpoint, and the checks for drift and
   * the episodes to the copies.
   */
  static void toFormat7(PagedBlobs blobs) {
    long noArrival = Long.MIN_VALUE;
    convert(
        blobs,
        7,
        checkpoint -> checkpoint.putInt(0).putLong(noArrival).putLong(noArrival).putInt(0),
        copy -> copy.putLong(0).putInt(0).putInt(0).putInt(0));
  }

  private static void convert(
      PagedBlobs blobs,
      int format,
      UnaryOperator<StateWriter> toCheckpoint,
      UnaryOperator<StateWriter> toCopy) {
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
        blobs.put("copy/" + step, toCopy.apply(renumbered(copy, format)).bytes());
      }
    }
    blobs.put(StoredNetwork.CHECKPOINT, toCheckpoint.apply(renumbered(checkpoint, format)).bytes());
  }

  private static StateWriter renumbered(byte[] stored, int format) {
    return new StateWriter().putInt(format).putRaw(StateReader.versioned(stored).getRest());
  }
}
