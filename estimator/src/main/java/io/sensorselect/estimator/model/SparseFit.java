package io.sensorselect.estimator.model;

import java.util.Arrays;
import java.util.BitSet;

/**
 * One row's regression on the few given rows that tell most of it. A ridge spreads its weights over
 * all, which with many sensors and few frames drowns the one or two neighbours that matter, as on a
 * road.
 */
final class SparseFit {
  /**
   * The regressors, and the most correlated rows that they are chosen from. More of either did no
   * better on traffic and temperatures.
   */
  private static final int REGRESSORS = 4;

  static final int SHORTLIST = 16;

  /**
   * The best of a shortlist of useless rows seems to explain about this many times the ridge of
   * one.
   */
  private static final double BY_CHANCE = 2;

  private SparseFit() {}

  /** Forward selection. The row is not given, and more rows are than the shortlist has. */
  static Projection.Fit of(Predictor predictor, int row, int[] given, double ridgePerRegressor) {
    int[] positions = mostCorrelated(predictor.correlations(row, given));
    int[] rows = new int[SHORTLIST + 1];
    Arrays.setAll(rows, k -> k < SHORTLIST ? given[positions[k]] : row);
    double[][] matrix = new double[rows.length][];
    Arrays.setAll(matrix, k -> predictor.correlations(rows[k], rows));
    for (int k = 0; k < SHORTLIST; k++) {
      matrix[k][k] += ridgePerRegressor * REGRESSORS;
    }
    // Gauss–Jordan elimination leaves each chosen row's weight in the last column.
    var chosen = new BitSet();
    for (int step = 0; step < REGRESSORS; step++) {
      int pivot = mostTelling(matrix, chosen);
      if (gain(matrix, pivot) < BY_CHANCE * ridgePerRegressor) {
        break;
      }
      chosen.set(pivot);
      Rows.scale(matrix[pivot], 1 / matrix[pivot][pivot]);
      for (int k = 0; k < rows.length; k++) {
        Rows.addScaled(matrix[k], -matrix[k][pivot], matrix[pivot], k == pivot ? 0 : rows.length);
      }
    }
    double[] weights = new double[given.length];
    chosen.stream().forEach(k -> weights[positions[k]] = matrix[k][SHORTLIST]);
    return new Projection.Fit(weights, matrix[SHORTLIST][SHORTLIST]);
  }

  /** The positions of the largest magnitudes, by insertion into a short sorted list. */
  private static int[] mostCorrelated(double[] correlations) {
    int[] best = new int[SHORTLIST];
    double[] sizes = new double[SHORTLIST];
    Arrays.fill(sizes, -1);
    for (int position = 0; position < correlations.length; position++) {
      double size = Math.abs(correlations[position]);
      for (int k = SHORTLIST - 1; k >= 0 && size > sizes[k]; k--) {
        if (k < SHORTLIST - 1) {
          best[k + 1] = best[k];
          sizes[k + 1] = sizes[k];
        }
        best[k] = position;
        sizes[k] = size;
      }
    }
    return best;
  }

  /** The share of the variance that one more regressor explains. */
  private static double gain(double[][] matrix, int k) {
    return matrix[k][SHORTLIST] * matrix[k][SHORTLIST] / matrix[k][k];
  }

  private static int mostTelling(double[][] matrix, BitSet chosen) {
    int best = chosen.nextClearBit(0);
    double most = 0;
    for (int k = best; k < SHORTLIST; k = chosen.nextClearBit(k + 1)) {
      double gain = gain(matrix, k);
      if (gain > most) {
        most = gain;
        best = k;
      }
    }
    return best;
  }
}
