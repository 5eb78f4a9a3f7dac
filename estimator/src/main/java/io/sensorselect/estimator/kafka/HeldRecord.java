package io.sensorselect.estimator.kafka;

import io.sensorselect.core.BadInputException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.streams.processor.api.Record;

/**
 * A record of the readings topic that waits in the store until its network can take it.
 *
 * @param since when it began to wait, in epoch milliseconds
 */
record HeldRecord(long since, Record<String, byte[]> record) {
  private static final byte FORMAT = 1;

  /** The format, both times and the value. The key is in the store's own key. */
  byte[] bytes() {
    return ByteBuffer.allocate(1 + 2 * Long.BYTES + record.value().length)
        .put(FORMAT)
        .putLong(since)
        .putLong(record.timestamp())
        .put(record.value())
        .array();
  }

  static HeldRecord of(String network, byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte format = in.get();
    if (format != FORMAT) {
      throw new BadInputException(
          "a held reading has format "
              + format
              + ", and this release reads format "
              + FORMAT
              + "; upgrade sensor-select");
    }
    long since = in.getLong();
    long timestamp = in.getLong();
    byte[] value = Arrays.copyOfRange(bytes, in.position(), bytes.length);
    return new HeldRecord(since, new Record<>(network, value, timestamp));
  }
}
