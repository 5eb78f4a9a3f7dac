package io.sensorselect.estimator.model;

import java.util.BitSet;

/**
 * Loops over the rows of a matrix. They run several times a frame on a few dozen cells, where a
 * stream or one of EJML's matrices would cost more than the arithmetic.
 */
public final class Rows {
  private Rows() {}

  /** The rows that are in a set, ascending. */
  static int[] in(BitSet set) {
    int[] rows = new int[set.cardinality()];
    for (int i = 0, row = -1; i < rows.length; i++) {
      row = set.nextSetBit(row + 1);
      rows[i] = row;
    }
    return rows;
  }

  /** The rows of a matrix of some order that are not in a set, ascending. */
  public static int[] notIn(BitSet set, int order) {
    var others = (BitSet) set.clone();
    others.flip(0, order);
    return in(others);
  }

  public static double[] gather(double[] values, int[] positions) {
    double[] gathered = new double[positions.length];
    for (int i = 0; i < positions.length; i++) {
      gathered[i] = values[positions[i]];
    }
    return gathered;
  }

  public static double[][] block(double[][] matrix, int[] rows, int[] columns) {
    double[][] block = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      block[i] = gather(matrix[rows[i]], columns);
    }
    return block;
  }

  /** Adds Σ factorₖ rowₖ to a sum, three rows at a pass, and returns the sum. */
  public static double[] addCombination(double[] sum, double[] factors, double[][] rows) {
    int last = factors.length - 1;
    for (int k = 0; k <= last; k += 3) {
      double[] first = rows[k];
      double[] second = rows[Math.min(k + 1, last)];
      double[] third = rows[Math.min(k + 2, last)];
      double a = factors[k];
      double b = k + 1 <= last ? factors[k + 1] : 0;
      double c = k + 2 <= last ? factors[k + 2] : 0;
      for (int i = 0; i < sum.length; i++) {
        sum[i] += a * first[i] + b * second[i] + c * third[i];
      }
    }
    return sum;
  }

  /** Multiplies a row in place, and returns it. */
  public static double[] scale(double[] row, double factor) {
    for (int i = 0; i < row.length; i++) {
      row[i] *= factor;
    }
    return row;
  }

  public static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  /** Adds a multiple of one row to the first cells of another. */
  public static void addScaled(double[] row, double factor, double[] other, int length) {
    for (int j = 0; j < length; j++) {
      row[j] += factor * other[j];
    }
  }
}
