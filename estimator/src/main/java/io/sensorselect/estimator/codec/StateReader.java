package io.sensorselect.estimator.codec;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link StateWriter} wrote. */
public final class StateReader {
  private final List<String> texts = new ArrayList<>();
  private final ByteBuffer buffer;

  private UnaryOperator<String> ids = UnaryOperator.identity();

  public StateReader(byte[] bytes) {
    this.buffer = ByteBuffer.wrap(bytes);
  }

  /** Reads bytes that open with the version of their format, and passes over that. */
  public static StateReader versioned(byte[] bytes) {
    var in = new StateReader(bytes);
    in.getInt();
    return in;
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  public int getInt() {
    return buffer.getInt();
  }

  public long getLong() {
    return buffer.getLong();
  }

  public double getDouble() {
    return buffer.getDouble();
  }

  public byte getByte() {
    return buffer.get();
  }

  public boolean getFlag() {
    return buffer.get() != 0;
  }

  public Instant getTime() {
    return Instant.ofEpochSecond(getLong(), getInt());
  }

  /** Passes every sensor id that is read from now on through a function. */
  public StateReader renaming(UnaryOperator<String> newIds) {
    ids = newIds;
    return this;
  }

  /** A sensor's id. */
  public String getText() {
    return ids.apply(getWord());
  }

  public Reading getReading(String network) {
    return new Reading(network, getText(), getTime(), getDouble());
  }

  public Plan getPlan() {
    return Json.read(getRaw(getInt()), Plan.class);
  }

  /** All that has not been read yet. */
  public byte[] getRest() {
    return getRaw(buffer.remaining());
  }

  public byte[] getRaw(int count) {
    byte[] bytes = new byte[count];
    buffer.get(bytes);
    return bytes;
  }

  public long[] getLongs() {
    long[] values = new long[getInt()];
    buffer.asLongBuffer().get(values);
    buffer.position(buffer.position() + values.length * Long.BYTES);
    return values;
  }

  /** A text that is no sensor's id, such as the name of a constant. */
  public String getWord() {
    int number = getInt();
    if (number >= 0) {
      return texts.get(number);
    }
    char[] characters = new char[-1 - number];
    buffer.asCharBuffer().get(characters);
    buffer.position(buffer.position() + characters.length * Character.BYTES);
    String text = new String(characters);
    texts.add(text);
    return text;
  }

  public double[] getDoubles() {
    double[] values = new double[getInt()];
    buffer.asDoubleBuffer().get(values);
    buffer.position(buffer.position() + values.length * Double.BYTES);
    return values;
  }

  public <T> List<T> getAll(Supplier<T> get) {
    List<T> items = new ArrayList<>();
    repeat(() -> items.add(get.get()));
    return items;
  }

  /** Reads a count, and then that many items. */
  public void repeat(Runnable readItem) {
    for (int left = getInt(); left > 0; left--) {
      readItem.run();
    }
  }

  public <T> @Nullable T getOptional(Supplier<T> get) {
    return getFlag() ? get.get() : null;
  }

  /** Refuses what a later release has stored. */
  public static void requireFormat(String what, int format, int newest) {
    if (format < 1 || format > newest) {
      throw new BadInputException(
          "%s has format %s, and this release reads formats up to %s; upgrade sensor-select"
              .formatted(what, format, newest));
    }
  }
}
