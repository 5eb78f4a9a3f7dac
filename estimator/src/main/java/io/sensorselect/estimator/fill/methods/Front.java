package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Rows;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Solves a banded system while its equations are being added, by Gaussian elimination. Only the
 * unknowns that later equations still touch are held, the newest first, so the work for each
 * unknown is the square of their number.
 */
final class Front {
  /** The lower triangle of the held unknowns' matrix. */
  private double[][] rows = {};

  private double[] right = {};

  /** The numbers of the held unknowns descend from one below this. */
  private int unknowns;

  private final Deque<Eliminated> eliminated = new ArrayDeque<>();

  /**
   * The equation that gives an unknown from the later ones, the first of which is {@code newest}.
   */
  private record Eliminated(double[] row, double right, int newest) {}

  /** Takes on new unknowns, ahead of those that are held. */
  void open(int count) {
    double[][] wider = new double[count + rows.length][];
    Arrays.setAll(wider, i -> new double[i + 1]);
    double[] longer = new double[wider.length];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], 0, wider[count + i], count, i + 1);
      longer[count + i] = right[i];
    }
    rows = wider;
    right = longer;
    unknowns += count;
  }

  /**
   * Adds to the equation of the unknown that is held at a position. The unknown at position j gains
   * {@code terms[cells[j]]}.
   */
  void add(int position, double[] terms, int[] cells, double constant) {
    double[] row = rows[position];
    for (int j = 0; j <= position; j++) {
      row[j] += terms[cells[j]];
    }
    right[position] += constant;
  }

  /** Eliminates the oldest so many unknowns, which no later equation may touch. */
  void close(int count) {
    int kept = rows.length - count;
    for (int k = rows.length - 1; k >= kept; k--) {
      double[] pivot = rows[k];
      for (int i = 0; i < k; i++) {
        double factor = pivot[i] / pivot[k];
        Rows.addScaled(rows[i], -factor, pivot, i + 1);
        right[i] -= factor * right[k];
      }
      eliminated.push(new Eliminated(pivot, right[k], unknowns - 1));
    }
    rows = Arrays.copyOf(rows, kept);
  }

  /** The value of every unknown, by its number. */
  double[] solve() {
    close(rows.length);
    double[] values = new double[unknowns];
    for (Eliminated each : eliminated) {
      int own = each.row.length - 1;
      double rest = each.right;
      for (int j = 0; j < own; j++) {
        rest -= each.row[j] * values[each.newest - j];
      }
      values[each.newest - own] = rest / each.row[own];
    }
    return values;
  }
}
