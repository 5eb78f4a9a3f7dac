package io.sensorselect.app.closing;

import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Moments;
import io.sensorselect.places.SensorMoments;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * A record or a part of it, as a table.
 *
 * @param times of the rows, ascending
 * @param rows each with a value for every sensor, which is NaN in a gap
 */
public record Readings(List<String> sensors, List<Instant> times, List<double[]> rows) {
  private static final int MOST_PASSES = 50;

  /** The rows from one position up to another, and the columns of some sensors. */
  public Readings part(int from, int to, List<String> kept) {
    int[] columns = kept.stream().mapToInt(sensors::indexOf).toArray();
    return new Readings(
        kept,
        times.subList(from, to),
        kept.equals(sensors)
            ? rows.subList(from, to)
            : rows.subList(from, to).stream()
                .map(row -> Arrays.stream(columns).mapToDouble(j -> row[j]).toArray())
                .toList());
  }

  /** One sensor's readings, without its gaps. */
  public DoubleStream of(int sensor) {
    return rows.stream().mapToDouble(row -> row[sensor]).filter(value -> !Double.isNaN(value));
  }

  /** The means and the shrunk covariance, with all rows weighing the same. EM bridges the gaps. */
  public SensorMoments moments(double shrinkage) {
    double[] noDecay = new double[rows.size()];
    Arrays.fill(noDecay, 1);
    Moments fitted =
        BatchEm.moments(rows.toArray(double[][]::new), noDecay, shrinkage, MOST_PASSES);
    double[][] triangle = fitted.shrunk(shrinkage);
    double[][] covariance = new double[sensors.size()][sensors.size()];
    for (int i = 0; i < triangle.length; i++) {
      for (int j = 0; j <= i; j++) {
        covariance[i][j] = triangle[i][j];
        covariance[j][i] = triangle[i][j];
      }
    }
    return new SensorMoments(sensors, fitted.means(), covariance);
  }

  /** The share of the rows that a sensor has missed since its first reading. */
  double missedShare(int sensor) {
    long since = rows.stream().dropWhile(row -> Double.isNaN(row[sensor])).count();
    return 1 - (double) of(sensor).count() / since;
  }
}
