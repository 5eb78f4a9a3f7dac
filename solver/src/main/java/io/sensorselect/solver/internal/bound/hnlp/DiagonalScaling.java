package io.sensorselect.solver.internal.bound.hnlp;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Relaxation;

/**
 * The g-scaling of the search: it grows Δ under B, which tightens the bound, by coordinate ascent
 * on the barrier function Σ wⱼ log δⱼ + μ ldet(B − Δ).
 *
 * <p>The paper's SDP has w = 1, and each Newton step on it costs O(n³). Here a step is one rank-one
 * update, so every node can afford a few. The weights favour fractional sensors, since ∂F/∂ log δⱼ
 * is proportional to xⱼ(1 − xⱼ). Each step keeps Δ strictly feasible.
 */
public final class DiagonalScaling {

  /** μ. A smaller one takes Δ nearer to B, which is tighter, but leaves later steps less room. */
  public static final double BARRIER = 0.15;

  /** The share of a first Δ that is used. Nearer 1 is tighter, and leaves B − Δ nearer singular. */
  public static final double SAFE = 0.95;

  /** The share of its headroom that a new sensor takes. More would crowd the next newcomer. */
  private static final double NEWCOMER_SHARE = 0.25;

  /** The most of its headroom that one step takes, so that the others are not starved. */
  private static final double STRIDE = 0.6;

  /** The shares of an earlier Δ to try. More of them lose less of it, at a factorisation each. */
  private static final double[] SHRINKS = {1, 0.85, 0.6, 0.25};

  /** The weight of a decided sensor. Less helps this node, and hurts a child that reopens it. */
  private static final double LEAST_WEIGHT = 0.4;

  /**
   * A step that promises less is not taken. A lower limit tightens Δ a little, with more updates.
   */
  private static final double WORTH_A_STEP = 0.01;

  private final WorkMeter meter;
  private final double[] weights;
  private final double barrier;

  public DiagonalScaling(int capacity, WorkMeter meter) {
    this(capacity, BARRIER, meter);
  }

  public DiagonalScaling(int capacity, double barrier, WorkMeter meter) {
    this.barrier = barrier;
    this.meter = meter;
    weights = new double[capacity];
  }

  /**
   * Starts a node's relaxation from its guess of Δ, shrunk until a factorisation shows it feasible,
   * or else from a safe one. The relaxation stays unstarted if time runs out.
   */
  public void start(Node node) {
    Relaxation relaxation = node.relaxation();
    if (!adoptGuess(node)) {
      relaxation.setSettled(false);
      if (!node.invert() || !adoptDominant(node)) {
        return;
      }
    }
    for (int j = 0; j < node.size(); j++) {
      if (relaxation.delta[j] == 0) {
        relaxation.delta[j] = NEWCOMER_SHARE / relaxation.headroom.diagonal[j];
        relaxation.headroom.shift(j, -relaxation.delta[j]);
      }
    }
    relaxation.start(node, psi(node));
  }

  private boolean adoptDominant(Node node) {
    dominant(node.floorInverse(), node.size(), node.relaxation().delta);
    return adopt(node, SAFE);
  }

  /** Writes the Δ for which Δ⁻¹ − B⁻¹, scaled by the diagonal of B⁻¹, is diagonally dominant. */
  public static void dominant(LazyMatrix precision, int size, double[] delta) {
    double[] row = new double[size];
    double[] scale = Decompositions.vector(size, j -> 1 / Math.sqrt(precision.diagonal[j]));
    for (int j = 0; j < size; j++) {
      precision.row(j, row, size);
      double sum = 0;
      for (int k = 0; k < size; k++) {
        sum += Math.abs(row[k]) * scale[k];
      }
      delta[j] = scale[j] / sum;
    }
  }

  private static boolean adoptGuess(Node node) {
    double[] delta = node.relaxation().delta;
    int known = 0;
    for (int j = 0; j < node.size(); j++) {
      known += delta[j] > 0 ? 1 : 0;
    }
    if (known < 0.9 * node.size()) {
      return false;
    }
    for (double shrink : SHRINKS) {
      if (adopt(node, shrink)) {
        return true;
      }
    }
    return false;
  }

  /** Multiplies Δ by a factor and builds the headroom, if that makes B − Δ positive definite. */
  public static boolean adopt(Node node, double factor) {
    Relaxation relaxation = node.relaxation();
    return adopt(node.floor(), node.size(), relaxation.delta, relaxation.headroom, factor);
  }

  public static boolean adopt(
      LazyMatrix floor, int size, double[] delta, LazyMatrix headroom, double factor) {
    headroom.copy(floor);
    for (int j = 0; j < size; j++) {
      headroom.diagonal[j] -= factor * delta[j];
    }
    if (Double.isNaN(headroom.invert())) {
      return false;
    }
    RowKernels.scale(delta, factor, size);
    return true;
  }

  /** The largest ψ with ψB ⪯ A, less a margin. It is 1 with fewer targets than free sensors. */
  public static double psi(Node node) {
    if (node.model.loadings().length < node.size()) {
      return 1;
    }
    double[][] a = node.a().toArray();
    return Decompositions.cholesky(node.b().toArray())
        .map(factor -> Math.max(1, Decompositions.eigenvalues(factor.whiten(a))[0] * (1 - 1e-6)))
        .orElse(1.0);
  }

  /** Takes up to so many steps, each on the δⱼ that promises most, while they are worth it. */
  public void grow(Node node, int steps) {
    grow(node, node.relaxation().x, steps);
  }

  /** The same, with weights from the x of another relaxation. */
  public void grow(Node node, double[] x, int steps) {
    Relaxation relaxation = node.relaxation();
    weigh(x, node.size());
    for (int step = 0; step < steps && !meter.pollForStop(); step++) {
      int j = steepest(relaxation.delta, relaxation.headroom.diagonal, node.size());
      if (j < 0) {
        return;
      }
      relaxation.setDelta(j, stepTo(j, relaxation.delta, relaxation.headroom));
    }
  }

  /** The same for a Δ that belongs to no node, with its {@code headroom}, (B − Δ)⁻¹. */
  public void grow(double[] x, double[] delta, LazyMatrix headroom, int steps) {
    weigh(x, delta.length);
    for (int step = 0; step < steps && !meter.pollForStop(); step++) {
      int j = steepest(delta, headroom.diagonal, delta.length);
      if (j < 0) {
        return;
      }
      double to = stepTo(j, delta, headroom);
      headroom.shift(j, delta[j] - to);
      delta[j] = to;
    }
  }

  private void weigh(double[] x, int size) {
    double sum = 1e-9;
    for (int j = 0; j < size; j++) {
      sum += x[j] * (1 - x[j]);
    }
    double unit = (1 - LEAST_WEIGHT) * size / sum;
    for (int j = 0; j < size; j++) {
      weights[j] = LEAST_WEIGHT + unit * x[j] * (1 - x[j]);
    }
  }

  private double stepTo(int j, double[] delta, LazyMatrix headroom) {
    double room = 1 / headroom.diagonal[j];
    double optimum = (delta[j] + room) * weights[j] / (weights[j] + barrier);
    return Math.min(optimum, delta[j] + STRIDE * room);
  }

  /** The index whose step would gain most, by a χ² estimate, or −1 if all gain little. */
  private int steepest(double[] delta, double[] headroom, int size) {
    int best = -1;
    double most = WORTH_A_STEP * barrier / BARRIER;
    for (int j = 0; j < size; j++) {
      double pressure = delta[j] * headroom[j];
      double slope = weights[j] - barrier * pressure;
      double curvature = (weights[j] + barrier) * pressure;
      if (slope * slope > most * curvature) {
        most = slope * slope / curvature;
        best = j;
      }
    }
    meter.addWork(4L * size);
    return best;
  }
}
