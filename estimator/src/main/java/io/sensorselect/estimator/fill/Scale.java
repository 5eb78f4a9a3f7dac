package io.sensorselect.estimator.fill;

import io.sensorselect.core.Angles;
import io.sensorselect.core.Transform;
import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Signs;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Takes a table of readings to the methods' standard deviations, and their estimates back. */
final class Scale {
  /** The inner range of a sensor's readings leaves out this share at each end. */
  private static final double TAIL = 0.01;

  /**
   * A reading further than so many inner ranges outside it is kept from the methods, as a glitch.
   */
  private static final double RANGES_TO_A_GLITCH = 10;

  /**
   * The live transforms leave readings below half the median nearly as they are. Here that knee is
   * so much lower.
   */
  private static final double KNEE = 0.1;

  private final Transform.Kind kind;
  private final Column[] columns;
  private final double[][] table;

  /** {@code floor} is 0 for a sensor that never read less, and often nearly did. */
  private record Column(Transform transform, double mean, double std, double floor) {}

  /** A value and its 95% band, in the readings' units. */
  record Band(double value, double low, double high) {}

  /** A root or a logarithm is taken only of the sensors that were never negative. */
  Scale(double[][] readings, Transform.Kind kind) {
    this.kind = kind;
    table = Stream.of(readings).map(double[]::clone).toArray(double[][]::new);
    if (kind == Transform.Kind.ANGLE) {
      unwind(table);
    }
    columns = new Column[table[0].length];
    Arrays.setAll(columns, this::standardise);
  }

  /**
   * Turns directions by whole circles, to lie near those of their frame and of the frame before.
   */
  private static void unwind(double[][] table) {
    double last = 0;
    for (double[] frame : table) {
      if (!BatchEm.present(frame).isEmpty()) {
        double middle = Angles.near(Angles.mean(frame), last);
        Arrays.setAll(frame, i -> Angles.near(frame[i], middle));
        last = middle;
      }
    }
  }

  private double[] values(int sensor) {
    return Stream.of(table)
        .mapToDouble(frame -> frame[sensor])
        .filter(value -> !Double.isNaN(value))
        .toArray();
  }

  private Column standardise(int sensor) {
    dropGlitches(sensor);
    double[] values = values(sensor);
    boolean positive =
        kind != Transform.Kind.ANGLE && DoubleStream.of(values).allMatch(value -> value >= 0);
    boolean stopsAtZero = positive && Signs.crowdZero(meanOf(values), stdOf(values));
    Transform transform =
        positive
            ? new Transform(kind, Transform.fitted(kind, values).scale() * KNEE)
            : Transform.NONE;
    Arrays.setAll(values, k -> transform.apply(values[k]));
    double mean = meanOf(values);
    double std = stdOf(values);
    boolean varies = std > 1e-14 * Math.abs(mean);
    for (double[] frame : table) {
      frame[sensor] = (transform.apply(frame[sensor]) - mean) * (varies ? 1 / std : 0);
    }
    return new Column(
        kind == Transform.Kind.ANGLE ? new Transform(kind, 0) : transform,
        mean,
        varies ? std : 0,
        stopsAtZero ? 0 : Double.NEGATIVE_INFINITY);
  }

  private static double meanOf(double[] values) {
    return DoubleStream.of(values).average().orElse(0);
  }

  private static double stdOf(double[] values) {
    double mean = meanOf(values);
    return Math.sqrt(
        DoubleStream.of(values).map(value -> (value - mean) * (value - mean)).average().orElse(0));
  }

  private void dropGlitches(int sensor) {
    double[] sorted = values(sensor);
    Arrays.sort(sorted);
    int tail = (int) Math.ceil(TAIL * sorted.length);
    if (sorted.length < 1 / TAIL / 4) {
      return;
    }
    double low = sorted[tail];
    double high = sorted[sorted.length - 1 - tail];
    double reach = RANGES_TO_A_GLITCH * (high - low);
    for (double[] frame : table) {
      if (reach > 0 && (frame[sensor] < low - reach || frame[sensor] > high + reach)) {
        frame[sensor] = Double.NaN;
      }
    }
  }

  Transform.Kind kind() {
    return kind;
  }

  /** The standardised readings. The array is shared, so do not change it. */
  double[][] table() {
    return table;
  }

  Band inUnits(int sensor, double score, double halfWidth) {
    Column column = columns[sensor];
    double middle = column.mean + column.std * score;
    return new Band(
        Math.max(column.floor, column.transform.invert(middle)),
        Math.max(column.floor, column.transform.bandEnd(middle, middle - column.std * halfWidth)),
        Math.max(column.floor, column.transform.bandEnd(middle, middle + column.std * halfWidth)));
  }

  /** How far an estimate, in standard deviations, is from a reading. */
  double error(int sensor, double score, double reading) {
    return Math.abs(kind.error(inUnits(sensor, score, 0).value(), reading));
  }
}
