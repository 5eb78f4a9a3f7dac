package io.sensorselect.estimator.model;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A frozen, shrunk covariance, and the regressions under it. It holds correlations, where shrinkage
 * keeps every block well conditioned. Estimates use a {@link Ridge} that grows with the number of
 * regressors; EM fills in a frame by the same regressions without it. Both are cached by pattern.
 */
public final class Predictor {
  /** The cache holds about as many cells as this many copies of the covariance. */
  private static final int CACHED_COPIES = 4;

  /** No departure counts as more standard deviations than this, so that squares stay finite. */
  private static final double FARTHEST = 1e6;

  private final double[] std;
  private final double[] unit;
  private final double[][] correlation;
  private final double ridgePerRegressor;
  private final Map<BitSet, Projection> cache = new HashMap<>();
  private long cachedCells;
  private double @Nullable [][] precision;
  private @Nullable Predictor withoutRidge;

  private Predictor(double[] std, double[][] correlation, double ridgePerRegressor) {
    this.std = std;
    this.unit = new double[std.length];
    Arrays.setAll(unit, row -> reciprocal(std[row]));
    this.correlation = correlation;
    this.ridgePerRegressor = ridgePerRegressor;
  }

  public static Predictor freeze(Moments moments, double shrinkage, double ridgePerRegressor) {
    double[] std = new double[moments.order()];
    Arrays.setAll(std, moments::std);
    var frozen = new Predictor(std, moments.shrunk(shrinkage), ridgePerRegressor);
    double[] unit = frozen.unit;
    for (int i = 0; i < std.length; i++) {
      double[] row = frozen.correlation[i];
      double own = unit[i];
      for (int j = 0; j < i; j++) {
        row[j] *= own * unit[j];
      }
      row[i] = 1;
    }
    return frozen;
  }

  /** A row's standard deviation, which is exactly 0 if it does not vary. */
  public double std(int row) {
    return std[row];
  }

  public double correlation(int i, int j) {
    return i >= j ? correlation[i][j] : correlation[j][i];
  }

  /** One row's correlations with some others. */
  double[] correlations(int row, int[] others) {
    double[] cells = new double[others.length];
    for (int j = 0; j < others.length; j++) {
      cells[j] = correlation(row, others[j]);
    }
    return cells;
  }

  /** A departure from a row's mean, in standard deviations. */
  public double standardise(int row, double departure) {
    return std[row] > 0 ? Math.max(-FARTHEST, Math.min(FARTHEST, departure / std[row])) : 0;
  }

  /** The ridge regressions on some given rows. */
  public Projection onto(BitSet given) {
    Projection projection = cache.get(given);
    if (projection == null) {
      if (cachedCells > (long) CACHED_COPIES * std.length * std.length) {
        cache.clear();
        cachedCells = 0;
      }
      projection =
          new Projection(this, Rows.in(given), Rows.notIn(given, std.length), ridgePerRegressor);
      cache.put((BitSet) given.clone(), projection);
    }
    return projection;
  }

  /** Predicts every row that is not given, without a ridge and in the sensors' own units. */
  Regression rest(BitSet given) {
    if (withoutRidge == null) {
      withoutRidge = new Predictor(std, correlation, 0);
    }
    return withoutRidge.onto(given).inUnits(std, unit);
  }

  /** Counts what a projection has worked out and keeps against the size of the cache. */
  void countCached(long cells) {
    cachedCells += cells;
  }

  /** The inverse of all the correlations, with the ridge of the whole network. */
  double[][] precision() {
    if (precision == null) {
      precision = inverse(Rows.notIn(new BitSet(), std.length), ridgePerRegressor * std.length);
    }
    return precision;
  }

  /** The inverse of the block of some ascending rows, with a ridge added to its diagonal. */
  double[][] inverse(int[] rows, double ridge) {
    double[][] block = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] from = correlation[rows[i]];
      double[] row = new double[rows.length];
      for (int j = 0; j <= i; j++) {
        row[j] = from[rows[j]];
      }
      row[i] += ridge;
      block[i] = row;
    }
    return Sweep.invert(block);
  }

  /** A sensor that does not vary predicts nothing. */
  static double reciprocal(double std) {
    return std > 0 ? 1 / std : 0;
  }

  void write(StateWriter out) {
    out.putDouble(ridgePerRegressor).putDoubles(std);
    out.putAll(Arrays.asList(correlation), out::putDoubles);
  }

  static Predictor read(StateReader in) {
    double ridgePerRegressor = in.getDouble();
    return new Predictor(
        in.getDoubles(), in.getAll(in::getDoubles).toArray(double[][]::new), ridgePerRegressor);
  }
}
