package io.sensorselect.solver.internal.bound.hnlp;

import io.sensorselect.solver.internal.bound.common.LagrangeMultipliers;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.LinearBound;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Relaxation;
import java.util.Arrays;

/**
 * Climbs a node's relaxation by moving weight between pairs of sensors, and returns the tangent
 * plane's maximum U = F(x) + max g·(y − x). U is a bound at any x, so the climb stops as soon as it
 * is clear which side of the cutoff the node is on.
 *
 * <p>Where fewer sensors may be kept, the index past the last stands for the places left empty.
 */
public final class Ascent {

  /** A climb ends at this error, which is well inside the tolerance of a proof. */
  private static final double CONVERGED = 1e-7;

  /** Up to this rounding error, a bound is raised by it. Beyond, P and Q are rebuilt in O(n³). */
  private static final double TOLERABLE_DRIFT = 2e-4;

  /** The tangent plane at the last x. */
  public final LinearBound tangent;

  private final LagrangeMultipliers pricing;
  private final WorkMeter meter;
  private final boolean fewer;
  private final double[] gradient;
  private final double[] rowOfP;
  private final double[] rowOfQ;

  public Ascent(LinearConstraints constraints, WorkMeter meter) {
    this.meter = meter;
    fewer = constraints.fewer;
    pricing = new LagrangeMultipliers(constraints, meter);
    tangent = new LinearBound(constraints.sensors);
    gradient = tangent.gains;
    rowOfP = new double[constraints.sensors + 1];
    rowOfQ = new double[constraints.sensors + 1];
  }

  /**
   * Returns a bound on the node, and sets {@link #tangent} unless that is under the cutoff.
   *
   * @param tolerance how far U may stay above F, as a multiple of how far F is above the cutoff
   */
  public double climb(Node node, double cutoff, double tolerance, int steps) {
    Relaxation relaxation = node.relaxation();
    if (relaxation.drift() < TOLERABLE_DRIFT) {
      return ascend(node, cutoff, tolerance, steps, relaxation.drift());
    }
    // So near to singular, the updates are good enough to choose x but not to bound with.
    ascend(node, cutoff, tolerance, steps, 0);
    // The headroom has drifted as well, and a factorisation shows afresh that Δ is feasible.
    if (DiagonalScaling.adopt(node, 1)) {
      relaxation.rebuild(node);
    } else {
      relaxation.abandon();
    }
    return ascend(node, cutoff, 0, 0, relaxation.rounding());
  }

  private double ascend(Node node, double cutoff, double tolerance, int steps, double margin) {
    Relaxation relaxation = node.relaxation();
    if (pricing.apply()) {
      pricing.start(
          node.choice(),
          relaxation.x,
          relaxation.multipliers,
          j -> relaxation.p.diagonal[j] - relaxation.q.diagonal[j]);
    }
    restoreSize(node, relaxation);
    for (int step = 0; ; step++) {
      int riser = readGradient(node, relaxation);
      double slack = slack(relaxation.x, node.size(), node.toKeep(), riser);
      double bound = relaxation.value() + pricing.refund + slack + margin;
      if (bound < cutoff) {
        return bound;
      }
      double attained = relaxation.value() - pricing.debt;
      double error = slack + pricing.refund + 2 * pricing.debt;
      boolean open = error > CONVERGED && error > tolerance * (attained - cutoff);
      if (!open || step >= steps || meter.pollForStop()) {
        break;
      }
      if (pricing.apply() && 2 * slack < error) {
        pricing.settle();
      } else if (!exchange(node, relaxation, riser)) {
        break;
      }
    }
    double constant = relaxation.value() + pricing.refund + margin;
    for (int j = 0; j < node.size(); j++) {
      constant -= gradient[j] * relaxation.x[j];
    }
    return tangent.maximise(node, constant);
  }

  /** Brings Σx to the number to keep, at the least loss that the gradient foresees. */
  private void restoreSize(Node node, Relaxation relaxation) {
    double[] x = relaxation.x;
    double lack = node.toKeep();
    for (int j = 0; j < node.size(); j++) {
      lack -= x[j];
    }
    while (lack < -1e-10 || (lack > 1e-10 && !fewer)) {
      readGradient(node, relaxation);
      int best = -1;
      for (int j = 0; j < node.size(); j++) {
        boolean movable = lack > 0 ? x[j] < 1 : x[j] > 0;
        best = movable && (best < 0 || lack * (gradient[j] - gradient[best]) > 0) ? j : best;
      }
      double to = Math.max(0, Math.min(1, x[best] + lack));

      lack -= to - x[best];
      move(node, relaxation, best, to);
    }
    x[node.size()] = lack > 1e-10 ? lack : 0;
  }

  /** Fills the gradient, net of charges, and returns the steepest index that can rise. */
  private int readGradient(Node node, Relaxation relaxation) {
    double[] x = relaxation.x;
    int riser = node.size();
    double steepest = fewer ? 0 : Double.NEGATIVE_INFINITY;
    for (int j = 0; j < node.size(); j++) {
      double slope = relaxation.gradient(j) - pricing.charges[node.free[j]];
      gradient[j] = slope;
      if (slope > steepest && x[j] < 1) {
        steepest = slope;
        riser = j;
      }
    }
    gradient[node.size()] = 0;
    meter.addWork(12L * node.size() + 200);
    return riser;
  }

  /**
   * At least max g·(y − x), without ranking: for any level λ, the k largest gⱼ sum to no more than
   * kλ + Σ max(0, gⱼ − λ). The fractional sensors' mean gradient is the right level at the optimum.
   */
  private double slack(double[] x, int size, int toKeep, int riser) {
    double mass = 1e-12;
    double level = mass * gradient[riser];
    double reached = 0;
    for (int j = 0; j < size; j++) {
      double gain = gradient[j] * x[j];
      reached += gain;
      level += gain * (1 - x[j]);
      mass += x[j] * (1 - x[j]);
    }
    level = fewer && level < 0 ? 0 : level / mass;
    double twiceAbove = 0;
    for (int j = 0; j < size; j++) {
      double above = gradient[j] - level;
      twiceAbove += above + Math.abs(above);
    }
    return toKeep * level + twiceAbove / 2 - reached;
  }

  /** One exact line search towards the riser. False if there is no way up. */
  private boolean exchange(Node node, Relaxation relaxation, int riser) {
    double[] x = relaxation.x;
    int size = node.size();
    if (riser < size) {
      relaxation.p.row(riser, rowOfP, size);
      relaxation.q.row(riser, rowOfQ, size);
    } else {
      Arrays.fill(rowOfP, 0);
      Arrays.fill(rowOfQ, 0);
    }
    rowOfP[size] = 0;
    rowOfQ[size] = 0;
    double room = riser < size ? 1 - x[riser] : 1;
    int faller = bestFaller(relaxation, size, riser, room);
    if (faller < 0) {
      return false;
    }
    double step = stepLength(node, relaxation, riser, faller, Math.min(room, x[faller]));
    if (!(step > 0)) {
      return false;
    }
    move(node, relaxation, riser, step == room && riser < size ? 1 : x[riser] + step);
    move(node, relaxation, faller, x[faller] - step);
    return true;
  }

  /** The partner that promises most, by the gradient and the Hessian Q∘Q − P∘P. */
  private int bestFaller(Relaxation relaxation, int size, int riser, double room) {
    double[] x = relaxation.x;
    double[] p = relaxation.p.diagonal;
    double[] q = relaxation.q.diagonal;
    double own = p[riser] * p[riser] - q[riser] * q[riser] + 1e-14;
    int best = -1;
    double most = 0;
    for (int j = 0; j <= size; j++) {
      double slope = gradient[riser] - gradient[j];
      if (slope * x[j] > most) {
        double across = rowOfP[j] * rowOfP[j] - rowOfQ[j] * rowOfQ[j];
        double bend = Math.abs(own + p[j] * p[j] - q[j] * q[j] - 2 * across);
        double step = Math.min(slope / bend, Math.min(x[j], room));
        double gain = step * (slope - bend * step / 2);
        if (gain > most) {
          most = gain;
          best = j;
        }
      }
    }
    meter.addWork(10L * size);
    return best;
  }

  /**
   * Along eᵢ − eⱼ, F changes by log(1 + a₁h + a₂h²) − log(1 + b₁h + b₂h²). Its slope is 0 at the
   * root of a quadratic, unless there is a linear term or a charge.
   */
  private double stepLength(Node node, Relaxation relaxation, int i, int j, double reach) {
    double[] p = relaxation.p.diagonal;
    double[] q = relaxation.q.diagonal;
    double a1 = p[i] - p[j];
    double a2 = rowOfP[j] * rowOfP[j] - p[i] * p[j];
    double b1 = q[i] - q[j];
    double b2 = rowOfQ[j] * rowOfQ[j] - q[i] * q[j];
    double c0 = a1 - b1;
    double c1 = 2 * (a2 - b2);
    double c2 = a2 * b1 - a1 * b2;
    double linear = relaxation.linear[i] - relaxation.linear[j];
    boolean charged = pricing.apply() && pricing.aim(sensor(node, i), sensor(node, j), reach);
    if (!charged && linear == 0) {
      double root = 2 * c0 / (Math.sqrt(c1 * c1 - 4 * c0 * c2) - c1);
      return root >= 0 && root < reach ? root : reach;
    }
    return pricing.stepLength(
        h ->
            (c0 + h * (c1 + h * c2)) / ((1 + h * (a1 + h * a2)) * (1 + h * (b1 + h * b2))) + linear,
        reach);
  }

  private static int sensor(Node node, int j) {
    return j < node.size() ? node.free[j] : -1;
  }

  private void move(Node node, Relaxation relaxation, int j, double to) {
    if (j == node.size()) {
      relaxation.x[j] = to;
      return;
    }
    if (pricing.apply()) {
      pricing.moved(node.free[j], to - relaxation.x[j]);
    }
    relaxation.move(j, to);
  }
}
