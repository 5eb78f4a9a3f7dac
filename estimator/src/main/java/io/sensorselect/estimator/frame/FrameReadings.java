package io.sensorselect.estimator.frame;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Transform;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;

/**
 * The readings of one step, by the {@link FrameWindow}'s columns. Several readings of one sensor
 * are averaged. Their times are kept, as nanoseconds into the step, so that a repeat is recognised.
 */
final class FrameReadings {
  /** What became of a reading. */
  enum Outcome {
    ADDED,
    /** The sensor has reported for that time, and as far as is known, with that value. */
    REPEAT,
    /** The sensor has reported another value for that time. */
    CONFLICT
  }

  /** NaN for a sensor that has not reported. */
  private double[] sums = {};

  /** The time of each sensor's first reading. It is empty while all are at the step's start. */
  private long[] offsets = {};

  /** The sorted times of the sensors that have several readings. */
  private Map<Integer, Times> several = Map.of();

  private BitSet screenedOut = new BitSet(0);
  private int readings;

  private static final class Times {
    private long[] offsets;
    private int count;

    Times(long[] offsets) {
      this.offsets = offsets;
      this.count = offsets.length;
    }

    boolean add(long offset) {
      int position = -1 - Arrays.binarySearch(offsets, 0, count, offset);
      if (position < 0) {
        return false;
      }
      if (count == offsets.length) {
        offsets = Arrays.copyOf(offsets, 2 * count);
      }
      System.arraycopy(offsets, position, offsets, position + 1, count++ - position);
      offsets[position] = offset;
      return true;
    }
  }

  /** Makes room for so many columns. */
  void widen(int columns) {
    int before = sums.length;
    if (columns > before) {
      sums = Arrays.copyOf(sums, columns);
      Arrays.fill(sums, before, columns, Double.NaN);
    }
  }

  Outcome add(int column, long offset, double value, Transform.Kind kind) {
    if (!has(column)) {
      start(column, offset, value);
    } else if (offset == offset(column)) {
      return value == sums[column] || several.containsKey(column)
          ? Outcome.REPEAT
          : Outcome.CONFLICT;
    } else if (times(column).add(offset)) {
      sums[column] += kind.near(value, sums[column] / (count(column) - 1));
    } else {
      return Outcome.REPEAT;
    }
    readings++;
    return Outcome.ADDED;
  }

  private void start(int column, long offset, double sum) {
    widen(column + 1);
    sums[column] = sum;
    if (offset != offset(column)) {
      offsets = offsets.length < sums.length ? Arrays.copyOf(offsets, sums.length) : offsets;
      offsets[column] = offset;
    }
  }

  private Times times(int column) {
    several = several.isEmpty() ? new TreeMap<>() : several;
    return several.computeIfAbsent(column, absent -> new Times(new long[] {offset(column)}));
  }

  private long offset(int column) {
    return column < offsets.length ? offsets[column] : 0;
  }

  int readings() {
    return readings;
  }

  boolean has(int column) {
    return column < sums.length && !Double.isNaN(sums[column]);
  }

  /** The mean of a sensor's readings. */
  double value(int column) {
    // Rounding must not carry an average past the limit that each value keeps to.
    return Math.max(-Limits.MAGNITUDE, Math.min(Limits.MAGNITUDE, sums[column] / count(column)));
  }

  private int count(int column) {
    Times times = several.isEmpty() ? null : several.get(column);
    return times == null ? 1 : times.count;
  }

  /** Notes that the model refused a sensor's value, and returns whether that is news. */
  boolean screenOut(int column) {
    boolean news = !screenedOut.get(column);
    screenedOut.set(column);
    return news;
  }

  /** Keeps only each sensor's mean, as no reading will be added. Returns whether that saves any. */
  boolean settle() {
    if (several.isEmpty()) {
      return false;
    }
    several.keySet().forEach(column -> sums[column] = value(column));
    several = Map.of();
    return true;
  }

  void clear(int column) {
    if (has(column)) {
      readings -= count(column);
      sums[column] = Double.NaN;
      screenedOut.clear(column);
      if (!several.isEmpty()) {
        several.remove(column);
      }
    }
  }

  /** Moves a sensor's readings to another column, unless that has its own. */
  void move(int from, int to) {
    if (has(from) && !has(to)) {
      start(to, offset(from), sums[from]);
      screenedOut.set(to, screenedOut.get(from));
      readings += count(from);
      if (several.containsKey(from)) {
        several.put(to, several.get(from));
      }
    }
    clear(from);
  }

  void write(StateWriter out) {
    out.putInt(readings).putDoubles(sums).putLongs(offsets).putLongs(screenedOut.toLongArray());
    out.putAll(
        several.entrySet(),
        entry ->
            out.putInt(entry.getKey())
                .putLongs(Arrays.copyOf(entry.getValue().offsets, entry.getValue().count)));
  }

  static FrameReadings read(StateReader in) {
    var frame = new FrameReadings();
    frame.readings = in.getInt();
    frame.sums = in.getDoubles();
    frame.offsets = in.getLongs();
    frame.screenedOut = BitSet.valueOf(in.getLongs());
    Map<Integer, Times> several = new TreeMap<>();
    in.repeat(() -> several.put(in.getInt(), new Times(in.getLongs())));
    frame.several = several;
    return frame;
  }
}
