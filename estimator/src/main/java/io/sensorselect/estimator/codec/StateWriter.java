package io.sensorselect.estimator.codec;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes stored state, big-endian. A text is spelled out once, and numbered after that. */
public final class StateWriter {
  /** The version of the format that this release writes. */
  public static final int FORMAT = 7;

  private final Map<String, Integer> texts = new HashMap<>();
  private ByteBuffer buffer = ByteBuffer.allocate(1024);

  public StateWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public StateWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public StateWriter putDouble(double value) {
    room(Double.BYTES).putDouble(value);
    return this;
  }

  public StateWriter putByte(byte value) {
    room(1).put(value);
    return this;
  }

  public StateWriter putFlag(boolean value) {
    room(1).put((byte) (value ? 1 : 0));
    return this;
  }

  public StateWriter putTime(Instant time) {
    return putLong(time.getEpochSecond()).putInt(time.getNano());
  }

  public StateWriter putText(String text) {
    Integer number = texts.get(text);
    if (number != null) {
      return putInt(number);
    }
    texts.put(text, texts.size());
    putInt(-1 - text.length());
    for (int i = 0; i < text.length(); i++) {
      room(Character.BYTES).putChar(text.charAt(i));
    }
    return this;
  }

  public StateWriter putReading(Reading reading) {
    return putText(reading.sensor()).putTime(reading.time()).putDouble(reading.value());
  }

  /** Bytes as they are, without their number. */
  public StateWriter putRaw(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  /** A plan, as its JSON. */
  public StateWriter putPlan(Plan plan) {
    byte[] json = Json.write(plan);
    return putInt(json.length).putRaw(json);
  }

  public StateWriter putLongs(long[] values) {
    putInt(values.length);
    room(values.length * Long.BYTES).asLongBuffer().put(values);
    buffer.position(buffer.position() + values.length * Long.BYTES);
    return this;
  }

  public StateWriter putDoubles(double[] values) {
    putInt(values.length);
    room(values.length * Double.BYTES).asDoubleBuffer().put(values);
    buffer.position(buffer.position() + values.length * Double.BYTES);
    return this;
  }

  public <T> StateWriter putAll(Collection<T> items, Consumer<T> put) {
    putInt(items.size());
    items.forEach(put);
    return this;
  }

  public <T> StateWriter putOptional(@Nullable T item, Consumer<T> put) {
    putFlag(item != null);
    if (item != null) {
      put.accept(item);
    }
    return this;
  }

  /** The bytes written so far. */
  public int size() {
    return buffer.position();
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer is our own, and on the heap.
  public byte[] bytes() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      buffer = ByteBuffer.allocate(2 * (buffer.position() + bytes)).put(buffer.flip());
    }
    return buffer;
  }
}
