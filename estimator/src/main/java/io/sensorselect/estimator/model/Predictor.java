package io.sensorselect.estimator.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The regressions that estimates rest on: those of a frozen covariance, with a {@link Ridge} that
 * grows with the number of regressors. Like {@link Conditioner}, it works from the smaller side and
 * caches by pattern. When over half the rows are given, all patterns share one inverse, and so the
 * ridge of the whole network.
 */
public final class Predictor {

  /** The cache holds about as many cells as this many copies of the covariance. */
  private static final int CACHED_COPIES = 4;

  /** Keeps a standard deviation above 0 when rounding would not. */
  private static final double LEAST_VARIANCE = 1e-12;

  /** No departure counts as more standard deviations than this, so that squares stay finite. */
  private static final double FARTHEST = 1e6;

  private final Conditioner frozen;
  private final double ridgePerRegressor;
  private final int order;
  private final Map<BitSet, Projection> cache = new HashMap<>();
  private long cachedCells;
  private double @Nullable [][] precision;

  Predictor(Conditioner frozen, double ridgePerRegressor) {
    this.frozen = frozen;
    this.ridgePerRegressor = ridgePerRegressor;
    this.order = frozen.order();
  }

  Conditioner conditioner() {
    return frozen;
  }

  double ridgePerRegressor() {
    return ridgePerRegressor;
  }

  /** A row's standard deviation, which is exactly 0 if it does not vary. */
  public double std(int row) {
    return frozen.std(row);
  }

  public double correlation(int i, int j) {
    return frozen.correlation(i, j);
  }

  /** A departure from a row's mean, in standard deviations. */
  public double standardise(int row, double departure) {
    double std = std(row);
    return std > 0 ? Math.max(-FARTHEST, Math.min(FARTHEST, departure / std)) : 0;
  }

  public Projection onto(BitSet given) {
    Projection projection = cache.get(given);
    if (projection == null) {
      int[] rows = Rows.in(given);
      projection =
          2 * rows.length > order ? throughPrecision(rows, Rows.notIn(given, order)) : direct(rows);
      if (cachedCells > (long) CACHED_COPIES * order * order) {
        cache.clear();
        cachedCells = 0;
      }
      cachedCells += order + (long) rows.length * (order - rows.length + Projection.MOST_PROBES);
      cache.put((BitSet) given.clone(), projection);
    }
    return projection;
  }

  /** With K the inverse of the given block, a row outside it has the weights K c. */
  private Projection direct(int[] given) {
    double ridge = ridgePerRegressor * given.length;
    double[][] inverse = frozen.inverse(given, ridge);
    return new Projection(
        order,
        given,
        row -> {
          int position = Arrays.binarySearch(given, row);
          if (position >= 0) {
            return leftOut(inverse[position].clone(), position, ridge);
          }
          double[] cross = frozen.correlations(row, given);
          double[] weights = Rows.addCombination(new double[given.length], cross, inverse);
          return fit(weights, 1 - Rows.dot(weights, cross));
        });
  }

  /**
   * With K the inverse of the whole, and B the weights of the rows u that are not given, the
   * inverse of the given block is K_gg + K_gu B.
   */
  private Projection throughPrecision(int[] given, int[] unknown) {
    double ridge = ridgePerRegressor * order;
    if (precision == null) {
      precision = frozen.inverse(Rows.notIn(new BitSet(), order), ridge);
    }
    double[][] whole = precision;
    Regression rest = Regression.fromPrecision(whole, given, unknown);
    return new Projection(
        order,
        given,
        row -> {
          int position = Arrays.binarySearch(unknown, row);
          if (position >= 0) {
            return fit(rest.coefficients()[position], rest.residual()[position][position] - ridge);
          }
          double[] line = Rows.gather(whole[row], given);
          Rows.addCombination(line, Rows.gather(whole[row], unknown), rest.coefficients());
          // So many of the rows before this one are not given.
          int skipped = -1 - position;
          return leftOut(line, row - skipped, ridge);
        });
  }

  /** Turns a row of the given block's inverse, in place, into its regression on the others. */
  private static Projection.Fit leftOut(double[] line, int position, double ridge) {
    double variance = 1 / line[position];
    Rows.scale(line, -variance);
    line[position] = 0;
    return fit(line, variance - ridge);
  }

  private static Projection.Fit fit(double[] weights, double variance) {
    return new Projection.Fit(weights, Math.max(LEAST_VARIANCE, variance));
  }
}
