package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rank bound with targets. In the units where Δ = I, let A − B = HH′ and R = B − I. Then
 *
 * <pre>
 *   M(x) = H′ (R + X⁻¹)⁻¹ H,     U = H − R (R + X⁻¹)⁻¹ H
 * </pre>
 *
 * M is what the sensors tell about the targets if each is read with a noise of 1/xⱼ − 1. With ldet
 * in place of Γ this is the complementary hNLP function. For t targets and m sensors with a
 * positive x, one evaluation costs O(m³ + nmt).
 */
public final class TargetRankFunction extends RankFunction {
  /** What is left of A − B under this share of its largest entry is rounding. */
  private static final double EXHAUSTED = 1e-14;

  private final LazyMatrix b;

  /** H′ and U′: one row for each target. */
  private final double[][] loadings;

  private final double[][] residuals;

  /** The rows of R that have been needed so far. */
  private final double[] @Nullable [] noise;

  private int[] support = {};
  private double[] rootOfX = {};

  /** [L′ | Y] for LL′ = I + X^½RX^½ and Y = L⁻¹X^½H, on the support. */
  private double[][] factor = {};

  public TargetRankFunction(Sensors sensors, LazyMatrix b, int targets, WorkMeter meter) {
    super(sensors, meter);
    this.b = b;
    noise = new double[size][];
    loadings = loadings(sensors.a(), targets);
    residuals = new double[loadings.length][size];
  }

  /** A pivoted Cholesky factor of A − B. What it leaves of a sensor joins the linear term. */
  private double[][] loadings(LazyMatrix a, int targets) {
    for (int j = 0; j < size; j++) {
      linear[j] = (a.diagonal[j] - b.diagonal[j]) * scale[j] * scale[j];
    }
    double[][] rows = new double[targets][];
    double[] c = new double[targets];
    int count = 0;
    for (; count < targets; count++) {
      int pivot = 0;
      for (int j = 1; j < size; j++) {
        pivot = linear[j] > linear[pivot] ? j : pivot;
      }
      if (!(linear[pivot] > EXHAUSTED * largestEntry)) {
        break;
      }
      double[] row = scaledRow(a, pivot);
      RowKernels.addScaled(row, noiseRow(pivot), -1, size);
      row[pivot] -= 1;
      for (int k = 0; k < count; k++) {
        c[k] = -rows[k][pivot];
      }
      RowKernels.addCombination(row, rows, c, count, 0, size);
      RowKernels.scale(row, 1 / Math.sqrt(linear[pivot]), size);
      for (int j = 0; j < size; j++) {
        linear[j] -= row[j] * row[j];
      }
      linear[pivot] = 0;
      rows[count] = row;
    }
    Arrays.setAll(linear, j -> Math.max(0, linear[j]));
    meter.addWork((size + 40L) * count * (count / 8 + 8));
    return Arrays.copyOf(rows, count);
  }

  private double[] noiseRow(int j) {
    double[] row = noise[j];
    if (row == null) {
      row = scaledRow(b, j);
      row[j] -= 1;
      noise[j] = row;
    }
    return row;
  }

  @Override
  double[][] information(double[] x, int[] support) {
    int m = support.length;
    int t = loadings.length;
    this.support = support;
    rootOfX = Decompositions.vector(m, i -> Math.sqrt(x[support[i]]));
    factor = new double[m][];
    double[][] rowsOfR = new double[m][];
    for (int i = 0; i < m; i++) {
      double[] row = new double[m + t];
      rowsOfR[i] = noiseRow(support[i]);
      for (int j = i; j < m; j++) {
        row[j] = rootOfX[i] * rootOfX[j] * rowsOfR[i][support[j]];
      }
      row[i] += 1;
      for (int k = 0; k < t; k++) {
        row[m + k] = rootOfX[i] * loadings[k][support[i]];
      }
      factor[i] = row;
    }
    RowKernels.factor(factor);
    double[][] y = new double[m][];
    Arrays.setAll(y, i -> Arrays.copyOfRange(factor[i], m, m + t));
    // M = Y′Y has the eigenvalues of YY′, and the smaller of the two is quicker to decompose.
    double[][] rows = m < t ? RowKernels.transposed(y, t) : y;
    double[][] information =
        RowKernels.gram(rows, Decompositions.vector(rows.length, i -> 1), Math.min(m, t));
    updateResiduals(y, rowsOfR);
    meter.addWork(
        ((long) m * m * (m / 3 + 2L * t + 120) + (long) m * t * (size + Math.min(m, t) / 2 + 80))
            / 4);
    return information;
  }

  /** U = H − R X^½ L⁻′Y. It overwrites Y. */
  private void updateResiduals(double[][] y, double[][] rowsOfR) {
    int m = y.length;
    int t = loadings.length;
    double[][] solved = new double[m][];
    double[] c = new double[m];
    for (int i = m - 1; i >= 0; i--) {
      int done = m - 1 - i;
      for (int k = 0; k < done; k++) {
        c[k] = -factor[i][m - 1 - k];
      }
      RowKernels.addCombination(y[i], solved, c, done, 0, t);
      RowKernels.scale(y[i], 1 / factor[i][i], t);
      solved[done] = y[i];
    }
    for (int k = 0; k < t; k++) {
      for (int i = 0; i < m; i++) {
        c[i] = -rootOfX[i] * y[i][k];
      }
      System.arraycopy(loadings[k], 0, residuals[k], 0, size);
      RowKernels.addCombination(residuals[k], rowsOfR, c, m, 0, size);
    }
  }

  @Override
  double[] project(double[] eigenvector, double eigenvalue) {
    double[] ofTargets =
        support.length < loadings.length ? lifted(eigenvector, eigenvalue) : eigenvector;
    double[] projection = new double[size];
    RowKernels.addCombination(projection, residuals, ofTargets, residuals.length, 0, size);
    meter.addWork((size + 40L) * residuals.length / 4);
    return projection;
  }

  /** The unit eigenvector of Y′Y, from that of YY′. */
  private double[] lifted(double[] eigenvector, double eigenvalue) {
    int m = support.length;
    double[] wide = new double[m + loadings.length];
    RowKernels.addCombination(wide, factor, eigenvector, m, m, wide.length);
    RowKernels.scale(wide, 1 / Math.sqrt(eigenvalue), wide.length);
    return Arrays.copyOfRange(wide, m, wide.length);
  }

  @Override
  void squaredNorms(double[] into) {
    Arrays.fill(into, 0, size, 0);
    for (double[] row : residuals) {
      for (int j = 0; j < size; j++) {
        into[j] += row[j] * row[j];
      }
    }
  }

  @Override
  double[][] products(int[] indices) {
    meter.addWork(indices.length * (indices.length + 80L) * residuals.length / 8);
    return RowKernels.gram(
        RowKernels.columns(residuals, indices, indices.length),
        Decompositions.vector(residuals.length, k -> 1),
        indices.length);
  }

  /** Q = R − E′E, for E = L⁻¹X^½R. */
  @Override
  double[][] saturation(int[] indices) {
    int m = support.length;
    int count = indices.length;
    double[][] e = new double[m][];
    double[] c = new double[m];
    for (int i = 0; i < m; i++) {
      e[i] = new double[count];
      RowKernels.gather(e[i], noiseRow(support[i]), indices, count);
      RowKernels.scale(e[i], rootOfX[i], count);
      for (int k = 0; k < i; k++) {
        c[k] = -factor[k][i];
      }
      RowKernels.addCombination(e[i], e, c, i, 0, count);
      RowKernels.scale(e[i], 1 / factor[i][i], count);
    }
    double[][] q = RowKernels.gram(e, Decompositions.vector(m, i -> -1), count);
    for (int i = 0; i < count; i++) {
      double[] row = noiseRow(indices[i]);
      for (int j = 0; j < count; j++) {
        q[i][j] += row[indices[j]];
      }
    }
    meter.addWork((long) m * (count + 60) * (m + count) / 8 + 4L * count * count);
    return q;
  }
}
