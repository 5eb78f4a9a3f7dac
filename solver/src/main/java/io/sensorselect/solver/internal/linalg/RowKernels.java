package io.sensorselect.solver.internal.linalg;

/**
 * Loops over the leading part of {@code double[][]} rows. The JIT vectorises these, and not the
 * same loops over one flat array with a row offset, which is why the hot code does not use EJML.
 */
public final class RowKernels {
  private RowKernels() {}

  /** y = c x. */
  static void setScaled(double[] y, double[] x, double c, int length) {
    for (int i = 0; i < length; i++) {
      y[i] = c * x[i];
    }
  }

  /** y += c x. */
  public static void addScaled(double[] y, double[] x, double c, int length) {
    for (int i = 0; i < length; i++) {
      y[i] += c * x[i];
    }
  }

  /**
   * y += c₀x₀ + c₁x₁ + c₂x₂ + c₃x₃, rounded like four single passes and with a quarter of their
   * stores.
   */
  static void addFour(
      double[] y,
      double[] x0,
      double c0,
      double[] x1,
      double c1,
      double[] x2,
      double c2,
      double[] x3,
      double c3,
      int length) {
    for (int i = 0; i < length; i++) {
      y[i] = y[i] + c0 * x0[i] + c1 * x1[i] + c2 * x2[i] + c3 * x3[i];
    }
  }

  /** yᵢ += c (xᵢ zᵢ)². */
  static void addSquares(double[] y, double[] x, double[] z, double c, int length) {
    for (int i = 0; i < length; i++) {
      double product = x[i] * z[i];
      y[i] += c * product * product;
    }
  }

  public static void gather(double[] y, double[] x, int[] indices, int length) {
    for (int i = 0; i < length; i++) {
      y[i] = x[indices[i]];
    }
  }

  public static void scale(double[] y, double c, int length) {
    for (int i = 0; i < length; i++) {
      y[i] *= c;
    }
  }

  /** The rows and columns at {@code indices}. */
  public static double[][] block(double[][] matrix, int[] indices) {
    // The JIT allocates single rows inline, and a whole matrix through a slow call.
    double[][] block = new double[indices.length][];
    for (int i = 0; i < indices.length; i++) {
      block[i] = new double[indices.length];
      gather(block[i], matrix[indices[i]], indices, indices.length);
    }
    return block;
  }

  /** From {@code from} up to, but without, {@code to}. */
  public static int[] range(int from, int to) {
    int[] range = new int[to - from];
    for (int i = 0; i < range.length; i++) {
      range[i] = from + i;
    }
    return range;
  }

  /** The D of LDL′, in the matrix's own order. It overwrites the matrix. */
  public static double[] pivots(double[][] matrix) {
    double[] pivots = new double[matrix.length];
    for (int k = 0; k < matrix.length; k++) {
      double[] row = matrix[k];
      pivots[k] = row[k];
      for (int i = k + 1; i < matrix.length; i++) {
        addScaled(matrix[i], row, -row[i] / row[k], row.length);
      }
    }
    return pivots;
  }

  /**
   * y += Σ cₖ rowsₖ over the first {@code count} rows, on the entries from {@code from} up to
   * {@code to}.
   */
  public static void addCombination(
      double[] y, double[][] rows, double[] c, int count, int from, int to) {
    int last = count - 1;
    for (int k = 0; k <= last; k += 4) {
      double[] x0 = rows[k];
      double[] x1 = rows[Math.min(k + 1, last)];
      double[] x2 = rows[Math.min(k + 2, last)];
      double[] x3 = rows[Math.min(k + 3, last)];
      double c0 = c[k];
      double c1 = k + 1 <= last ? c[k + 1] : 0;
      double c2 = k + 2 <= last ? c[k + 2] : 0;
      double c3 = k + 3 <= last ? c[k + 3] : 0;
      for (int i = from; i < to; i++) {
        y[i] += (c0 * x0[i] + c1 * x1[i]) + (c2 * x2[i] + c3 * x3[i]);
      }
    }
  }

  /**
   * Σ weightₖ rowₖ rowₖ′ over the rows that have a weight, on their first {@code length} entries.
   */
  public static double[][] gram(double[][] rows, double[] weights, int length) {
    double[][] gram = new double[length][];
    double[] c = new double[weights.length];
    for (int i = 0; i < length; i++) {
      gram[i] = new double[length];
      for (int k = 0; k < c.length; k++) {
        c[k] = weights[k] * rows[k][i];
      }
      addCombination(gram[i], rows, c, c.length, 0, i + 1);
    }
    mirror(gram);
    return gram;
  }

  /** Copies the lower triangle of a square matrix over the upper one. */
  public static void mirror(double[][] matrix) {
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < i; j++) {
        matrix[j][i] = matrix[i][j];
      }
    }
  }

  /** The first {@code length} columns, as rows. */
  public static double[][] transposed(double[][] rows, int length) {
    double[][] columns = new double[length][];
    for (int k = 0; k < length; k++) {
      columns[k] = new double[rows.length];
      for (int i = 0; i < rows.length; i++) {
        columns[k][i] = rows[i][k];
      }
    }
    return columns;
  }

  /** The columns at the first {@code count} indices. */
  public static double[][] columns(double[][] rows, int[] indices, int count) {
    double[][] columns = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      columns[k] = new double[count];
      gather(columns[k], rows[k], indices, count);
    }
    return columns;
  }

  /**
   * Overwrites the rows [C | Y] with [L′ | L⁻¹Y], for the Cholesky factor L of the square C. It
   * neither reads nor writes what is below the diagonal.
   *
   * @return the log-determinant of C; NaN unless C is positive definite
   */
  public static double factor(double[][] rows) {
    return factor(rows, false);
  }

  /** The same, in less time if Y ends in a square that is lower triangular. */
  public static double factor(double[][] rows, boolean endsInTriangle) {
    double[] c = new double[rows.length];
    double logDet = 0;
    for (int k = 0; k < rows.length; k++) {
      double[] row = rows[k];
      for (int l = 0; l < k; l++) {
        c[l] = -rows[l][k];
      }
      int end = endsInTriangle ? row.length - rows.length + k + 1 : row.length;
      addCombination(row, rows, c, k, k, end);
      logDet += row[k] > 0 ? Math.log(row[k]) : Double.NaN;
      double scale = 1 / Math.sqrt(row[k]);
      for (int i = k; i < end; i++) {
        row[i] *= scale;
      }
    }
    return logDet;
  }
}
