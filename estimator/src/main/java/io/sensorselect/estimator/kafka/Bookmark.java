package io.sensorselect.estimator.kafka;

import io.sensorselect.estimator.codec.StateReader;
import java.nio.ByteBuffer;
import org.apache.kafka.common.Uuid;

/**
 * The last record of the readings topic that a partition's state has taken in. It is stored with
 * that state, so the two cannot disagree, whatever becomes of the group's committed offset.
 *
 * @param topic tells the topic from a later or mirrored one of the same name
 * @param leaderEpoch tells the record from a later one at the same offset, after a log lost its end
 */
record Bookmark(Uuid topic, long offset, int leaderEpoch) {
  /** Its key in the store. No network's name starts with a slash. */
  static final String KEY = "/bookmark";

  private static final byte FORMAT = 1;
  private static final int BYTES = 1 + 3 * Long.BYTES + Integer.BYTES;

  /** Whether a record of the same topic is this one or an earlier one. */
  boolean covers(Bookmark record) {
    return record.offset <= offset && record.leaderEpoch <= leaderEpoch;
  }

  byte[] bytes() {
    return ByteBuffer.allocate(BYTES)
        .put(FORMAT)
        .putLong(topic.getMostSignificantBits())
        .putLong(topic.getLeastSignificantBits())
        .putLong(offset)
        .putInt(leaderEpoch)
        .array();
  }

  static Bookmark of(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    StateReader.requireFormat("the estimator's bookmark", in.get(), FORMAT);
    return new Bookmark(new Uuid(in.getLong(), in.getLong()), in.getLong(), in.getInt());
  }
}
