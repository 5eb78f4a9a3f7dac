package io.sensorselect.estimator.model;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Regressions under one frozen, shrunk covariance R. It works on correlations, where shrinkage
 * keeps every block well conditioned, and from the smaller side: with u of n sensors missing a
 * regression costs O(n u²) once R⁻¹ is known, and with o present O(n² o). Answers are cached by
 * pattern.
 */
final class Conditioner {
  /** The cache holds about as many cells as this many copies of R. */
  private static final int CACHED_COPIES = 4;

  private final double[] std;
  private final double[] unit;
  private final double[][] correlation;
  private final Map<BitSet, Regression> cache = new HashMap<>();
  private long cachedCells;
  private double @Nullable [][] precision;

  private Conditioner(double[] std, double[][] correlation) {
    this.std = std;
    this.unit = new double[std.length];
    Arrays.setAll(unit, row -> reciprocal(std[row]));
    this.correlation = correlation;
  }

  static Conditioner freeze(Moments moments, double shrinkage) {
    double[] std = new double[moments.order()];
    Arrays.setAll(std, moments::std);
    var frozen = new Conditioner(std, moments.shrunk(shrinkage));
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

  int order() {
    return std.length;
  }

  double std(int row) {
    return std[row];
  }

  double correlation(int i, int j) {
    return i >= j ? correlation[i][j] : correlation[j][i];
  }

  /** Predicts every row that is not given. */
  Regression rest(BitSet given) {
    Regression regression = cache.get(given);
    if (regression == null) {
      int[] from = Rows.in(given);
      int[] to = Rows.notIn(given, order());
      regression =
          inUnits(
              to.length > 0 && 2 * from.length > order()
                  ? Regression.fromPrecision(precision(), from, to)
                  : direct(from, to));
      if (cachedCells > (long) CACHED_COPIES * order() * order()) {
        cache.clear();
        cachedCells = 0;
      }
      cachedCells += (long) order() * (to.length + 1);
      cache.put((BitSet) given.clone(), regression);
    }
    return regression;
  }

  /** B = R_wg R_gg⁻¹ and V = R_ww − B R_gw. */
  private Regression direct(int[] given, int[] wanted) {
    double[][] coefficients = block(wanted, given);
    double[][] residual = block(wanted, wanted);
    if (wanted.length > 0) {
      double[][] inverse = inverse(given, 0);
      double[][] cross = block(given, wanted);
      for (int w = 0; w < wanted.length; w++) {
        coefficients[w] = Rows.addCombination(new double[given.length], coefficients[w], inverse);
        Rows.addCombination(residual[w], Rows.scale(coefficients[w].clone(), -1), cross);
      }
    }
    return new Regression(given, wanted, coefficients, residual);
  }

  private double[][] precision() {
    if (precision == null) {
      precision = inverse(Rows.notIn(new BitSet(), order()), 0);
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

  /** Turns a regression on correlations into one on the sensors' own units, in place. */
  private Regression inUnits(Regression regression) {
    int[] given = regression.given();
    int[] wanted = regression.wanted();
    for (int w = 0; w < wanted.length; w++) {
      double own = std[wanted[w]];
      double[] coefficients = regression.coefficients()[w];
      for (int g = 0; g < given.length; g++) {
        coefficients[g] = coefficients[g] * own * unit[given[g]];
      }
      double[] residual = regression.residual()[w];
      for (int other = 0; other < wanted.length; other++) {
        residual[other] = residual[other] * own * std[wanted[other]];
      }
    }
    return regression;
  }

  /** One row's correlations with some others. */
  double[] correlations(int row, int[] others) {
    double[] cells = new double[others.length];
    for (int j = 0; j < others.length; j++) {
      cells[j] = correlation(row, others[j]);
    }
    return cells;
  }

  private double[][] block(int[] rows, int[] columns) {
    double[][] block = new double[rows.length][];
    Arrays.setAll(block, i -> correlations(rows[i], columns));
    return block;
  }

  /** A sensor that does not vary predicts nothing. */
  static double reciprocal(double std) {
    return std > 0 ? 1 / std : 0;
  }

  void write(StateWriter out) {
    out.putDoubles(std).putAll(Arrays.asList(correlation), out::putDoubles);
  }

  static Conditioner read(StateReader in) {
    return new Conditioner(in.getDoubles(), in.getAll(in::getDoubles).toArray(double[][]::new));
  }
}
