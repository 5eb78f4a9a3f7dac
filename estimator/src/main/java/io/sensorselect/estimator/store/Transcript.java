package io.sensorselect.estimator.store;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.stream.IntStream;

/** Copies stored values from an old format to a newer one, for the converters. */
record Transcript(StateReader in, StateWriter out) {
  /** So many longs or doubles. */
  Transcript numbers(int count) {
    out.putRaw(in.getRaw(count * Long.BYTES));
    return this;
  }

  /** An int. */
  Transcript count() {
    out.putInt(in.getInt());
    return this;
  }

  Transcript flag() {
    out.putFlag(in.getFlag());
    return this;
  }

  Transcript time() {
    out.putTime(in.getTime());
    return this;
  }

  Transcript text() {
    out.putText(in.getWord());
    return this;
  }

  Transcript doubles() {
    out.putDoubles(in.getDoubles());
    return this;
  }

  Transcript list(Runnable item) {
    int count = in.getInt();
    out.putInt(count);
    IntStream.range(0, count).forEach(each -> item.run());
    return this;
  }

  Transcript optional(Runnable item) {
    boolean present = in.getFlag();
    out.putFlag(present);
    if (present) {
      item.run();
    }
    return this;
  }
}
