package io.sensorselect.estimator.fill.weighing;

import io.sensorselect.estimator.model.Rows;
import io.sensorselect.estimator.model.Sweep;
import java.util.stream.Stream;

/** A weighted ridge regression through the origin. */
final class LeastSquares {
  private final double[][] products;
  private final double[] moments;

  LeastSquares(int order) {
    products = new double[order][order];
    moments = new double[order];
  }

  void add(double[] x, double y, double weight) {
    for (int i = 0; i < x.length; i++) {
      Rows.addScaled(products[i], weight * x[i], x, i + 1);
    }
    Rows.addScaled(moments, weight * y, x, x.length);
  }

  /** The slopes, of which 0 weighs as much as cases whose weighted x² sum to {@code ridge}. */
  double[] solve(double ridge) {
    double[][] matrix = Stream.of(products).map(double[]::clone).toArray(double[][]::new);
    for (int i = 0; i < matrix.length; i++) {
      matrix[i][i] = matrix[i][i] * (1 + 1e-9) + ridge;
    }
    return Rows.addCombination(new double[moments.length], moments, Sweep.invert(matrix));
  }
}
