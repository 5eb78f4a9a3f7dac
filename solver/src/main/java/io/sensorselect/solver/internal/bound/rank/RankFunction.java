package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.SymmetricEigen;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A relaxation that knows that s sensors carry information of rank at most s.
 *
 * <p>A subset has f = ldet(I + M) plus a linear term, for a matrix M(x) that is concave in x and
 * has rank s or less at every subset. So ldet may be replaced by its concave envelope Γ over such
 * matrices (Nikolov, 2015; with the shift by I, Li, 2025). Add 1 to the s largest eigenvalues of M.
 * Γ takes the logarithms of the κ that stand out, and pools all others into s − κ equal ones.
 *
 * <p>M rises with xⱼ by uⱼuⱼ′, so the gradient is uⱼ′ ∇Γ uⱼ. A subclass supplies M and the uⱼ,
 * working only with the sensors where x is positive.
 */
public abstract class RankFunction implements ConcaveFunction {
  /** The error of a bound, for each unit of the largest ratio of a variance to its δ. */
  private static final double ROUNDING = 1e-13;

  final int size;
  final WorkMeter meter;
  final double[] linear;

  /** δ^-½. Subclasses work in the units where Δ = I. */
  final double[] scale;

  final double largestEntry;
  private final int rank;
  private final double constant;

  /** The κ eigenvalues that stand out, each plus 1, and the value that the others are pooled to. */
  private double[] leading = {};

  double pooled = 1;

  /** A typical size of the eigenvalues that were pooled. */
  private double typicalTail;

  /** For each leading eigenvector, its product with every uⱼ. */
  private double[][] projections = {};

  /**
   * The sensors of a node, as a rank function sees them.
   *
   * @param delta Δ ⪯ B, one entry for each sensor
   * @param rank the most sensors that may yet be kept
   * @param keptValue f of those that are kept already
   */
  public record Sensors(LazyMatrix a, double[] delta, int rank, double keptValue) {}

  RankFunction(Sensors sensors, WorkMeter meter) {
    this.meter = meter;
    size = sensors.delta().length;
    rank = sensors.rank();
    constant = sensors.keptValue();
    linear = new double[size];
    scale = Decompositions.vector(size, j -> 1 / Math.sqrt(sensors.delta()[j]));
    double largest = 1;
    for (int j = 0; j < size; j++) {
      largest = Math.max(largest, sensors.a().diagonal[j] / sensors.delta()[j]);
    }
    largestEntry = largest;
  }

  /** M at x, or a matrix with the same eigenvalues but for zeros. It may be overwritten. */
  abstract double[][] information(double[] x, int[] support);

  /** The products of every uⱼ with an eigenvector of M, from that of {@link #information}. */
  abstract double[] project(double[] eigenvector, double eigenvalue);

  /** Writes each |uⱼ|². */
  abstract void squaredNorms(double[] into);

  /** The products uᵢ·uⱼ among some sensors. */
  abstract double[][] products(int[] indices);

  /** The Q for which ∂uᵢ/∂xⱼ = −Qᵢⱼuⱼ, among some sensors; absent if M is linear in x. */
  abstract double @Nullable [][] saturation(int[] indices);

  @Override
  public double evaluate(double[] x, double[] gradient) {
    int[] support = new int[size];
    int count = 0;
    double value = constant;
    for (int j = 0; j < size; j++) {
      if (x[j] > 0) {
        support[count++] = j;
        value += x[j] * linear[j];
      }
    }

    var spectrum = new SymmetricEigen(information(x, Arrays.copyOf(support, count)), meter);
    value += envelope(spectrum.values());
    projections = new double[leading.length][];
    squaredNorms(gradient);
    for (int j = 0; j < size; j++) {
      gradient[j] = gradient[j] / pooled + linear[j];
    }
    for (int k = 0; k < leading.length; k++) {
      double[] projection = project(spectrum.vector(k), leading[k] - 1);
      double weight = 1 / leading[k] - 1 / pooled;
      for (int j = 0; j < size; j++) {
        gradient[j] += weight * projection[j] * projection[j];
      }
      projections[k] = projection;
    }
    meter.addWork(size * (20L + 2L * leading.length) + 1000);
    return value;
  }

  /** Γ, from eigenvalues in descending order. */
  private double envelope(double[] eigenvalues) {
    double[] tails = new double[eigenvalues.length + 1];
    for (int k = eigenvalues.length - 1; k >= 0; k--) {
      tails[k] = tails[k + 1] + Math.max(0, eigenvalues[k]);
    }
    int count = 0;
    double value = 0;
    // The margin keeps out eigenvalues that are rounding, whose vectors mean nothing.
    while (count < Math.min(rank - 1, eigenvalues.length)
        && eigenvalues[count] > tails[count] / (rank - count) + 1e-12) {
      value += Math.log1p(eigenvalues[count++]);
    }
    leading = Decompositions.vector(count, k -> 1 + eigenvalues[k]);
    pooled = 1 + tails[count] / (rank - count);
    typicalTail = 0;
    for (int k = count; k < eigenvalues.length && eigenvalues[k] > 0; k++) {
      typicalTail += eigenvalues[k] * eigenvalues[k] / tails[count];
    }
    return value + (rank - count) * Math.log(pooled);
  }

  /** Exact, except that the pooled eigenvalues count as equal where they meet a leading one. */
  @Override
  public double[][] curvature(int[] indices) {
    int count = indices.length;
    int kappa = leading.length;
    double[][] w = RowKernels.columns(projections, indices, count);
    double[][] plain = RowKernels.gram(w, Decompositions.vector(kappa, k -> 1), count);
    double[][] weighted = RowKernels.gram(w, Decompositions.reciprocals(leading), count);
    double[][] turning =
        RowKernels.gram(
            w,
            Decompositions.vector(
                kappa,
                k ->
                    2
                        * (1 / pooled - 1 / leading[k])
                        / Math.max(1e-9, leading[k] - 1 - typicalTail)),
            count);
    double[][] curvature = products(indices);
    double[][] saturation = saturation(indices);
    double[] tail = Decompositions.vector(count, i -> curvature[i][i] - plain[i][i]);
    double pooling = 1 / ((rank - kappa) * pooled * pooled);
    double[] none = new double[count];
    for (int i = 0; i < count; i++) {
      double[] row = curvature[i];
      double[] q = saturation == null ? none : saturation[i];
      for (int j = 0; j < count; j++) {
        double rest = row[j] - plain[i][j];
        row[j] =
            weighted[i][j] * weighted[i][j]
                + pooling * tail[i] * tail[j]
                + turning[i][j] * rest
                + 2 * q[j] * (weighted[i][j] + rest / pooled);
      }
    }
    meter.addWork((long) count * (count + 80) * (kappa + 12) / 2);
    return curvature;
  }

  @Override
  public double rounding() {
    return ROUNDING * largestEntry;
  }

  /** Row j of a matrix in the units where Δ = I. */
  double[] scaledRow(LazyMatrix matrix, int j) {
    double[] row = new double[size];
    matrix.row(j, row, size);
    for (int i = 0; i < size; i++) {
      row[i] *= scale[i] * scale[j];
    }
    return row;
  }
}
