package io.sensorselect.solver.internal.bound.linx;

import io.sensorselect.solver.internal.bound.common.Goal;
import io.sensorselect.solver.internal.bound.common.LagrangeMultipliers;
import io.sensorselect.solver.internal.bound.common.LeastBounds;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Choice;
import io.sensorselect.solver.internal.node.LinearBound;
import java.util.Arrays;

/**
 * Anstreicher's linx bound for problems without targets, with a scale of its own for each sensor.
 *
 * <p>Give sensor j two vectors: column aⱼ of A if it is kept, and the unit vector eⱼ if it is
 * dropped. The n vectors that a subset S picks have the determinant det A[S,S]. For any K ≻ 0,
 * Hadamard's inequality in the metric of K⁻¹ then gives
 *
 * <pre>
 *   2 ldet A[S,S] ≤ ldet K + Σ log aⱼ′K⁻¹aⱼ over S + Σ log eⱼ′K⁻¹eⱼ over the rest
 * </pre>
 *
 * which is linear in S. The best K is AWA + V for positive diagonals W and V; the plain linx bound
 * has W = γX and V = I − X. Each step moves every pair wⱼ, vⱼ towards what would be best if the
 * others stood still, and costs O(n³).
 */
public final class LinxBound {
  /** The share of each step that is taken. Whole steps overshoot, as all sensors move at once. */
  private static final double DAMPING = 0.7;

  /** The most that the logarithm of a weight moves, which guards a cold start. */
  private static final double LONGEST_STEP = 3;

  /** The error of a bound, for each sensor and each unit of the condition of K's factor. */
  private static final double ROUNDING = 1e-15;

  /** The steps still to come are taken to gain this many times the last. More go on for longer. */
  private static final double GAIN_TO_COME = 3;

  private static final int BISECTIONS = 12;

  /** What the last descent proved. */
  public final LeastBounds bounds;

  /** The diagonals of W and V, by index. The caller fills them with a start. */
  public final double[] keptWeights;

  public final double[] droppedWeights;

  /** How far the relaxation keeps each sensor. */
  public final double[] x;

  private final boolean fewer;
  private final WorkMeter meter;
  private final LagrangeMultipliers pricing;
  private final LinearBound linear;

  /** For each sensor a′K⁻¹a, e′K⁻¹e and a′K⁻¹e. */
  private final double[] keptNorms;

  private final double[] droppedNorms;
  private final double[] products;

  /** [L′ | L⁻¹A | L⁻¹], for K = LL′. */
  private double[][] factor = {};

  public LinxBound(LinearConstraints constraints, WorkMeter meter) {
    this.meter = meter;
    int n = constraints.sensors;
    fewer = constraints.fewer;
    pricing = new LagrangeMultipliers(constraints, meter);
    linear = new LinearBound(n);
    bounds = new LeastBounds(n);
    keptWeights = new double[n];
    droppedWeights = new double[n];
    x = new double[n];
    keptNorms = new double[n];
    droppedNorms = new double[n];
    products = new double[n];
  }

  /** Sets a start that needs no earlier descent. */
  public void startCold(double[][] a, int toKeep) {
    for (int j = 0; j < a.length; j++) {
      x[j] = (double) toKeep / a.length;
      keptWeights[j] = 1 / (a[j][j] * a[j][j]);
      droppedWeights[j] = 0.1;
    }
  }

  /**
   * Moves the weights and the multipliers, and returns a bound on the node; +∞ if there is none.
   *
   * @param b the diagonal of B
   */
  public double descend(
      double[][] a, double[] b, double keptValue, Choice choice, double[] multipliers, Goal goal) {
    int n = a.length;
    bounds.clear();
    double last = Double.POSITIVE_INFINITY;
    for (int count = 1; ; count++) {

      double constant = keptValue + evaluate(a);
      if (Double.isNaN(constant)) {
        break;
      }
      if (pricing.apply()) {
        pricing.start(choice, x, multipliers, j -> 1);
      }
      constant += pricing.refund;
      for (int j = 0; j < n; j++) {
        double charge = pricing.charges[choice.free()[j]];
        linear.gains[j] =
            Math.log(keptNorms[j] / droppedNorms[j]) / 2
                - Math.log(b[j])
                - charge
                - choice.prices()[j];
        constant += Math.log(droppedNorms[j]) / 2 + charge * x[j];
      }
      double bound = linear.maximise(n, choice.toKeep(), fewer, constant);
      bounds.include(linear, n);
      if (bounds.value() < goal.cutoff()) {
        break;
      }
      step(n, choice.toKeep());
      if (pricing.apply()) {
        pricing.settle();
      }
      boolean open = goal.isMissedBy(GAIN_TO_COME * Math.abs(last - bound), bound);
      if (!open || count >= goal.evaluations() || meter.pollForStop()) {
        break;
      }
      last = bound;
    }
    return bounds.value();
  }

  /** Sets the norms, and returns ½ ldet K plus a margin for rounding. */
  private double evaluate(double[][] a) {
    int n = a.length;
    if (factor.length != n) {
      factor = new double[n][3 * n];
    }
    double[] c = new double[n];
    double largest = 0;
    for (int i = 0; i < n; i++) {
      double[] row = factor[i];
      Arrays.fill(row, 0);
      for (int k = 0; k < n; k++) {
        c[k] = keptWeights[k] * a[i][k];
      }
      RowKernels.addCombination(row, a, c, n, i, n);
      row[i] += droppedWeights[i];
      System.arraycopy(a[i], 0, row, n, n);
      row[2 * n + i] = 1;
    }
    double[] diagonal = Decompositions.diagonal(factor);
    double logDet = RowKernels.factor(factor, true);
    Arrays.fill(keptNorms, 0);
    Arrays.fill(droppedNorms, 0);
    Arrays.fill(products, 0);
    for (double[] row : factor) {
      for (int j = 0; j < n; j++) {
        keptNorms[j] += row[n + j] * row[n + j];
        droppedNorms[j] += row[2 * n + j] * row[2 * n + j];
        products[j] += row[n + j] * row[2 * n + j];
      }
    }
    for (int j = 0; j < n; j++) {
      largest = Math.max(largest, diagonal[j] * droppedNorms[j]);
    }
    meter.addWork((long) n * n * (n + 70) / 3 + 600L * n);
    return logDet / 2 + ROUNDING * n * Math.sqrt(largest);
  }

  /** Finds the common gain at which x would sum to the number to keep, and moves towards it. */
  private void step(int n, int toKeep) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    double[] odds = new double[n];
    for (int j = 0; j < n; j++) {
      low = Math.min(low, linear.gains[j] - LONGEST_STEP);
      high = Math.max(high, linear.gains[j] + LONGEST_STEP);
      odds[j] = keptNorms[j] / droppedNorms[j] * Math.exp(-2 * linear.gains[j]);
    }
    low = fewer ? Math.max(0, low) : low;
    high = Math.max(low, high);
    double[] kept = new double[n];
    double[] dropped = new double[n];
    for (int k = 0; k < BISECTIONS; k++) {
      double level = (low + high) / 2;
      double common = Math.exp(2 * level);
      double sum = 0;
      for (int j = 0; j < n; j++) {
        sum += aim(j, common * odds[j], kept, dropped);
      }
      low = sum > toKeep ? level : low;
      high = sum > toKeep ? high : level;
    }
    for (int j = 0; j < n; j++) {
      keptWeights[j] = towards(keptWeights[j], kept[j]);
      droppedWeights[j] = towards(droppedWeights[j], dropped[j]);
    }
  }

  /**
   * Writes the weights of j at which its two leverages sum to 1 and its two norms have this ratio,
   * with all other weights as they are. Sets xⱼ, the first leverage, and returns it.
   */
  private double aim(int j, double ratio, double[] kept, double[] dropped) {
    double w = keptWeights[j];
    double v = droppedWeights[j];
    // The block of j's two vectors without their own weights, times a common factor z.
    double both = keptNorms[j] * droppedNorms[j];
    double det = Math.max(both - products[j] * products[j], 1e-9 * both);
    double z = Math.max(1 - w * keptNorms[j] - v * droppedNorms[j] + w * v * det, 1e-9);
    double first = Math.max(0, keptNorms[j] - v * det);
    double second = Math.max(0, droppedNorms[j] - w * det);
    double slope = ratio * second - first;
    double root = Math.sqrt(slope * slope + 4 * ratio * det * z);
    kept[j] = slope > 0 ? 2 * z / (root + slope) : (root - slope) / (2 * ratio * det);
    dropped[j] = z / (kept[j] * det);
    x[j] = (kept[j] * first + z) / (2 * z + kept[j] * first + dropped[j] * second);
    return x[j];
  }

  private static double towards(double weight, double aim) {
    double step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, Math.log(aim / weight)));
    return Math.max(1e-30, Math.min(1e30, weight * Math.exp(DAMPING * step)));
  }

  /**
   * How much branching on j promises. Favouring a sensor whose two vectors are far from parallel
   * halved the bounds that c124 takes.
   */
  public double branchingScore(int j) {
    double both = keptNorms[j] * droppedNorms[j];
    double independence = Math.max(1e-9, 1 - products[j] * products[j] / both);
    return x[j] * (1 - x[j]) * independence * independence;
  }
}
