package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Moments;
import io.sensorselect.estimator.model.Rows;
import io.sensorselect.estimator.model.Sweep;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * xₜ = c + A₁xₜ₋₁ + A₂xₜ₋₂ + eₜ, where e has the covariance Q. A <i>stack</i> is the three frames
 * in one vector, the newest first, so that e = M (stack − mean).
 */
final class Autoregression {
  /** The frames in a stack. */
  static final int FRAMES = 3;

  /** The ridge on a sensor's k cross terms is κ q k / W, where q is a typical variance in Q. */
  private static final double RIDGE = 2;

  /** Pulls Q towards its diagonal. */
  private static final double SHRINKAGE = 0.03;

  /** Keeps a sensor's own two lags apart when it hardly moves. */
  private static final double OWN_RIDGE = 1e-6;

  private final int n;
  private final double[] mean;

  /** The columns of M. */
  private final double[][] columns;

  private final double[][] precision;

  /** M′Q⁻¹M, a row at a time as it is needed. */
  private final double[] @Nullable [] curvature;

  /**
   * Fits the moments of some stacks: first each sensor's own past, and then a ridge regression of
   * what that leaves on all.
   */
  Autoregression(Moments stacks) {
    mean = stacks.means();
    n = mean.length / FRAMES;
    double[][] covariance = symmetric(stacks.shrunk(0));
    columns = new double[FRAMES * n][n];
    double unexplained = 0;
    for (int i = 0; i < n; i++) {
      unexplained += fitOwnPast(covariance, i) / n;
    }
    int[] lags = IntStream.range(n, FRAMES * n).toArray();
    double[][] inverse = Rows.block(covariance, lags, lags);
    for (int k = 0; k < lags.length; k++) {
      inverse[k][k] += RIDGE * unexplained * lags.length / stacks.weight() + OWN_RIDGE;
    }
    Sweep.invert(inverse);
    double[][] left = Arrays.copyOfRange(times(covariance, columns), n, FRAMES * n);
    double[][] cross = times(inverse, left);
    for (int k = 0; k < lags.length; k++) {
      Rows.addScaled(columns[n + k], -1, cross[k], n);
    }
    precision = Sweep.invert(innovations(times(covariance, columns)));
    curvature = new double[FRAMES * n][];
  }

  private static double[][] symmetric(double[][] triangle) {
    double[][] square = new double[triangle.length][triangle.length];
    for (int i = 0; i < triangle.length; i++) {
      for (int j = 0; j <= i; j++) {
        square[i][j] = triangle[i][j];
        square[j][i] = triangle[i][j];
      }
    }
    return square;
  }

  private static double[][] times(double[][] left, double[][] right) {
    double[][] product = new double[left.length][];
    Arrays.setAll(product, i -> Rows.addCombination(new double[right[0].length], left[i], right));
    return product;
  }

  /** Returns the variance that is left. */
  private double fitOwnPast(double[][] covariance, int sensor) {
    int[] lags = {n + sensor, 2 * n + sensor};
    double[][] own = Rows.block(covariance, lags, lags);
    own[0][0] += OWN_RIDGE;
    own[1][1] += OWN_RIDGE;
    double[] cross = Rows.gather(covariance[sensor], lags);
    double[] slopes = Rows.addCombination(new double[2], cross, Sweep.invert(own));
    columns[sensor][sensor] = 1;
    columns[lags[0]][sensor] = -slopes[0];
    columns[lags[1]][sensor] = -slopes[1];
    return covariance[sensor][sensor] - Rows.dot(slopes, cross);
  }

  /** Q, shrunk, from the covariance of a stack with e. */
  private double[][] innovations(double[][] withStack) {
    double[][] q = new double[n][n];
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < columns.length; k++) {
        Rows.addScaled(q[i], columns[k][i], withStack[k], i + 1);
      }
      double variance = q[i][i];
      Rows.scale(q[i], 1 - SHRINKAGE)[i] = variance + OWN_RIDGE;
    }
    return q;
  }

  /** Q⁻¹e for a stack. */
  double[] pull(double[] stack) {
    return Rows.addCombination(new double[n], innovation(stack), precision);
  }

  /** e′Q⁻¹e for a stack. */
  double misfit(double[] stack) {
    double[] innovation = innovation(stack);
    return Rows.dot(innovation, Rows.addCombination(new double[n], innovation, precision));
  }

  private double[] innovation(double[] stack) {
    double[] departures = stack.clone();
    Rows.addScaled(departures, -1, mean, mean.length);
    return Rows.addCombination(new double[n], departures, columns);
  }

  /** Half the derivative of e′Q⁻¹e by one cell of the stack. */
  double slope(double[] pull, int cell) {
    return Rows.dot(columns[cell], pull);
  }

  /** Half its second derivatives by that cell and each other. */
  double[] curvature(int cell) {
    double[] row = curvature[cell];
    if (row == null) {
      double[] weighted = Rows.addCombination(new double[n], columns[cell], precision);
      row = new double[columns.length];
      Arrays.setAll(row, other -> Rows.dot(weighted, columns[other]));
      curvature[cell] = row;
    }
    return row;
  }
}
