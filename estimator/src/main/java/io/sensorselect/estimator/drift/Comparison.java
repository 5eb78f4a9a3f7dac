package io.sensorselect.estimator.drift;

import io.sensorselect.core.Transform;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * A sensor's readings beside their expected values, at some checks in order of time. Every figure
 * is a median, so that a local episode moves none.
 */
record Comparison(long[] times, double[] readings, double[] expected) {
  /**
   * A gain is believed if it leaves no more than this share of the scatter that an offset alone
   * leaves.
   */
  private static final double SCATTER_LEFT_BY_A_GAIN = 0.7;

  /** From the median absolute deviation to the standard deviation of normal errors. */
  private static final double MAD_TO_STD = 1.4826;

  /** What a sensor reads where a value is expected. */
  record Line(double intercept, double gain) {
    static final Line IDENTITY = new Line(0, 1);

    double at(double value) {
      return intercept + gain * value;
    }
  }

  int size() {
    return times.length;
  }

  /** The checks from a time on. */
  Comparison from(long time) {
    int found = Arrays.binarySearch(times, time);
    int first = found < 0 ? -found - 1 : found;
    return new Comparison(
        Arrays.copyOfRange(times, first, size()),
        Arrays.copyOfRange(readings, first, size()),
        Arrays.copyOfRange(expected, first, size()));
  }

  /** The same checks in the readings' units. */
  Comparison inUnits(Transform transform) {
    double[] truth = Arrays.stream(expected).map(transform::invert).toArray();
    double[] read = new double[size()];
    Arrays.setAll(read, i -> transform.kind().near(transform.invert(readings[i]), truth[i]));
    return new Comparison(times, read, truth);
  }

  /** Whether at least half of the readings are further off than this. It needs no sorting. */
  boolean isOftenOffBy(double distance) {
    int off = 0;
    for (int i = 0; i < size(); i++) {
      off += Math.abs(readings[i] - expected[i]) > distance ? 1 : 0;
    }
    return 2 * off >= size();
  }

  double offset() {
    return median(i -> readings[i] - expected[i]);
  }

  /** The Theil–Sen line, or an offset alone where that is nearly as good. */
  Line line() {
    var shifted = new Line(offset(), 1);
    DoubleStream.Builder slopes = DoubleStream.builder();
    for (int i = 0; i < size(); i++) {
      for (int j = 0; j < i; j++) {
        if (expected[i] != expected[j]) {
          slopes.add((readings[i] - readings[j]) / (expected[i] - expected[j]));
        }
      }
    }
    double gain = median(slopes.build().toArray());
    var sloped = new Line(median(i -> readings[i] - gain * expected[i]), gain);
    return scatter(sloped) < SCATTER_LEFT_BY_A_GAIN * scatter(shifted) ? sloped : shifted;
  }

  /** How far a line typically is from the expected values. */
  double departure(Line line) {
    return median(i -> Math.abs(line.at(expected[i]) - expected[i]));
  }

  /** The standard deviation of the readings about a line. */
  double scatter(Line line) {
    return MAD_TO_STD * median(i -> Math.abs(readings[i] - line.at(expected[i])));
  }

  /** How far the expected values typically are from a mean. */
  double distanceFrom(double mean) {
    return median(i -> Math.abs(expected[i] - mean));
  }

  /** The time from which a line fits the readings best, if they were right before it. */
  long onset(Line line) {
    double gain = 0;
    double best = Double.NEGATIVE_INFINITY;
    int first = 0;
    for (int i = size() - 1; i >= 0; i--) {
      gain += Math.abs(readings[i] - expected[i]) - Math.abs(readings[i] - line.at(expected[i]));
      if (gain >= best) {
        best = gain;
        first = i;
      }
    }
    return times[first];
  }

  private double median(IntToDoubleFunction cell) {
    double[] cells = new double[size()];
    Arrays.setAll(cells, cell);
    return median(cells);
  }

  /** Sorts the cells. NaN if there are none. */
  private static double median(double[] cells) {
    Arrays.sort(cells);
    return cells.length == 0
        ? Double.NaN
        : (cells[(cells.length - 1) / 2] + cells[cells.length / 2]) / 2;
  }
}
