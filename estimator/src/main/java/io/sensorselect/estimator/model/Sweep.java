package io.sensorselect.estimator.model;

/**
 * Inverts positive definite matrices by the sweep operator, which is Gauss–Jordan elimination on
 * the lower triangle. Inverses are most of a large network's work. Here the inner loop runs along
 * rows that are arrays of their own, which the JIT vectorises; on EJML's flat layout it does not.
 */
public final class Sweep {
  private Sweep() {}

  /**
   * Replaces a square matrix, of which only the lower triangle is read, by its whole inverse.
   *
   * @throws ArithmeticException if it is not positive definite
   */
  public static double[][] invert(double[][] rows) {
    int n = rows.length;
    double[] column = new double[n];
    for (int k = 0; k < n; k++) {
      double pivot = rows[k][k];
      if (!(pivot > 0)) {
        throw new ArithmeticException("a matrix that must be positive definite is not");
      }
      for (int i = 0; i < n; i++) {
        column[i] = i < k ? rows[k][i] : rows[i][k];
      }
      for (int i = 0; i < n; i++) {
        double factor = column[i] / pivot;
        Rows.addScaled(rows[i], -factor, column, i + 1);
        if (i > k) {
          rows[i][k] = factor;
        }
      }
      for (int i = 0; i < k; i++) {
        rows[k][i] = column[i] / pivot;
      }
      rows[k][k] = -1 / pivot;
    }
    // Sweeping every pivot leaves the negative of the inverse.
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        rows[i][j] = -rows[i][j];
        rows[j][i] = rows[i][j];
      }
    }
    return rows;
  }
}
