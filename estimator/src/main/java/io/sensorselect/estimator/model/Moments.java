package io.sensorselect.estimator.model;

import io.sensorselect.core.Limits;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An exponentially weighted mean and covariance. Only departures from the mean are ever multiplied,
 * so a large mean costs no accuracy. An update is one pass over the lower triangle.
 */
public final class Moments {
  /** A spread below this share of the mean is rounding error. */
  private static final double RESOLUTION = 1e-14;

  private double weight;
  private double[] mean;
  private double[][] triangle;

  /** Takes ownership of the arrays; row i of the triangle has i + 1 cells. */
  public Moments(double weight, double[] mean, double[][] triangle) {
    this.weight = weight;
    this.mean = mean;
    this.triangle = triangle;
  }

  static Moments empty(int order) {
    return new Moments(
        0,
        new double[order],
        IntStream.rangeClosed(1, order).mapToObj(double[]::new).toArray(double[][]::new));
  }

  int order() {
    return mean.length;
  }

  public double weight() {
    return weight;
  }

  public double mean(int row) {
    return mean[row];
  }

  public double[] means() {
    return mean.clone();
  }

  void shiftMean(int row, double by) {
    mean[row] += by;
  }

  double covariance(int i, int j) {
    return i >= j ? triangle[i][j] : triangle[j][i];
  }

  /**
   * Throws once a sum has overflowed. No covariance is larger than the variances, so these tell.
   */
  public void requireFinite() {
    for (int i = 0; i < order(); i++) {
      if (!(triangle[i][i] >= 0 && Double.isFinite(triangle[i][i] + mean[i]))) {
        throw new ArithmeticException("a variance is " + triangle[i][i]);
      }
    }
  }

  /** The standard deviation, which is exactly 0 for a sensor that does not vary. */
  double std(int row) {
    double std = Math.sqrt(triangle[row][row]);
    return std > Math.max(RESOLUTION * Math.abs(mean[row]), 1 / Limits.MAGNITUDE) ? std : 0;
  }

  /** The lower triangle of R = (1 − α)Σ + α Diag(Σ). */
  public double[][] shrunk(double shrinkage) {
    double[][] rows = new double[order()][];
    for (int i = 0; i < order(); i++) {
      rows[i] = triangle[i].clone();
      for (int j = 0; j < i; j++) {
        rows[i][j] *= 1 - shrinkage;
      }
    }
    return rows;
  }

  /** W ← decay · W + 1, g = 1/W, μ ← μ + g z, Σ ← (1 − g)(Σ + g zz′), then Σ_uu += g V. */
  void add(double decay, double[] z, Regression imputed) {
    weight = decay * weight + 1;
    double g = 1 / weight;
    double keep = 1 - g;
    for (int i = 0; i < z.length; i++) {
      mean[i] += g * z[i];
      double[] row = triangle[i];
      double factor = keep * g * z[i];
      for (int j = 0; j < row.length; j++) {
        row[j] = keep * row[j] + factor * z[j];
      }
    }
    int[] missing = imputed.wanted();
    for (int a = 0; a < missing.length; a++) {
      double[] row = triangle[missing[a]];
      for (int b = 0; b <= a; b++) {
        row[missing[b]] += g * imputed.residual()[a][b];
      }
    }
  }

  /**
   * The share of a typical variance that is owed to the departures just added; at least their
   * weight.
   */
  double share(double[] z) {
    double sum = 0;
    for (int i = 0; i < z.length; i++) {
      sum += triangle[i][i] > 0 ? z[i] * z[i] / triangle[i][i] : 0;
    }
    return Math.max(1, sum / z.length) / weight;
  }

  /**
   * Rewrites the wanted rows as a regression on the given ones: Σ_w· = B Σ_g· and Σ_ww = B Σ_gg B′
   * + V. That keeps Σ positive semidefinite.
   */
  void impose(Regression regression) {
    int[] wanted = regression.wanted();
    for (int a = 0; a < wanted.length; a++) {
      for (int other = 0; other < order(); other++) {
        if (Arrays.binarySearch(wanted, other) < 0) {
          set(wanted[a], other, regression.predict(a, column(other)));
        }
      }
    }
    for (int a = 0; a < wanted.length; a++) {
      for (int b = 0; b <= a; b++) {
        set(
            wanted[a],
            wanted[b],
            regression.predict(a, column(wanted[b])) + regression.residual()[a][b]);
      }
    }
  }

  /** Adds a last row that does not vary yet. */
  void grow(double itsMean) {
    int row = order();
    mean = Arrays.copyOf(mean, row + 1);
    mean[row] = itsMean;
    triangle = Arrays.copyOf(triangle, row + 1);
    triangle[row] = new double[row + 1];
  }

  /** Keeps only these rows, given in ascending order. */
  void retain(int[] rows) {
    double[][] kept = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = triangle[rows[i]];
      kept[i] = Arrays.stream(rows, 0, i + 1).mapToDouble(j -> row[j]).toArray();
    }
    triangle = kept;
    mean = Arrays.stream(rows).mapToDouble(this::mean).toArray();
  }

  private double[] column(int j) {
    double[] column = new double[order()];
    Arrays.setAll(column, i -> covariance(i, j));
    return column;
  }

  private void set(int i, int j, double value) {
    triangle[Math.max(i, j)][Math.min(i, j)] = value;
  }

  void write(StateWriter out) {
    out.putDouble(weight).putDoubles(mean).putAll(Arrays.asList(triangle), out::putDoubles);
  }

  static Moments read(StateReader in) {
    return new Moments(
        in.getDouble(), in.getDoubles(), in.getAll(in::getDoubles).toArray(double[][]::new));
  }
}
