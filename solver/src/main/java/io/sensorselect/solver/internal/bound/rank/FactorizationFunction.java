package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.Stations;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rank bound without targets, which is the factorization bound shifted by B. In the units where
 * B = I, let D = A − I = UU′. Then M(x) = U′XU. A may be singular to double precision.
 *
 * <p>M has the eigenvalues of X^½DX^½, so U is never formed. For m sensors with a positive x, one
 * evaluation costs O(m³ + nms).
 */
public final class FactorizationFunction extends RankFunction {
  /**
   * The gradient has a relative error of a thousandth of the margin. Beyond this margin that is no
   * longer covered, since the gradient itself can be huge, so there is no bound.
   */
  private static final double TRUSTED_ERROR = 0.1;

  private final LazyMatrix a;

  /** The rows of D that have been needed so far. */
  private final double[] @Nullable [] rows;

  private double[][] supportRows = {};
  private double[] rootOfX = {};

  public FactorizationFunction(
      LazyMatrix a, double[] b, int rank, double keptValue, WorkMeter meter) {
    super(new Sensors(a, b, rank, keptValue), meter);
    this.a = a;
    rows = new double[size][];
  }

  /** For whole stations, from a rounded A and the diagonal of B. */
  public static ConcaveFunction of(
      double[][] a, double[] b, Stations stations, int rank, double keptValue, WorkMeter meter) {
    var view = new LazyMatrix(b.length, meter);
    view.view(a, RowKernels.range(0, b.length), b.length);
    return new TiedFunction(
        new FactorizationFunction(view, b, rank, keptValue, meter),
        stations.stationOfEachSensor(),
        stations.count());
  }

  /** Only the eigenvalues are rounded, and an error in them counts against the pooled value. */
  @Override
  public double rounding() {
    double error = super.rounding() / pooled;
    return error < TRUSTED_ERROR ? error : Double.POSITIVE_INFINITY;
  }

  private double[] row(int j) {
    double[] row = rows[j];
    if (row == null) {
      row = scaledRow(a, j);
      row[j] -= 1;
      rows[j] = row;
    }
    return row;
  }

  @Override
  double[][] information(double[] x, int[] support) {
    supportRows = new double[support.length][];
    Arrays.setAll(supportRows, i -> row(support[i]));
    rootOfX = Decompositions.vector(support.length, i -> Math.sqrt(x[support[i]]));
    double[][] information = RowKernels.columns(supportRows, support, support.length);
    for (int i = 0; i < support.length; i++) {
      for (int j = 0; j < support.length; j++) {
        information[i][j] *= rootOfX[i] * rootOfX[j];
      }
    }
    return information;
  }

  @Override
  double[] project(double[] eigenvector, double eigenvalue) {
    double norm = Math.sqrt(eigenvalue);
    double[] c = Decompositions.vector(rootOfX.length, i -> rootOfX[i] * eigenvector[i] / norm);
    double[] projection = new double[size];
    RowKernels.addCombination(projection, supportRows, c, c.length, 0, size);
    meter.addWork((size + 40L) * c.length / 4);
    return projection;
  }

  @Override
  void squaredNorms(double[] into) {
    for (int j = 0; j < size; j++) {
      into[j] = a.diagonal[j] * scale[j] * scale[j] - 1;
    }
  }

  @Override
  double[][] products(int[] indices) {
    double[][] chosen = new double[indices.length][];
    Arrays.setAll(chosen, i -> row(indices[i]));
    return RowKernels.columns(chosen, indices, indices.length);
  }

  @Override
  double @Nullable [][] saturation(int[] indices) {
    return null;
  }
}
