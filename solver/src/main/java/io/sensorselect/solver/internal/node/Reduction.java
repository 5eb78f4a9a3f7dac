package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.function.Consumer;

/** The steps that shrink or close a node without branching. Both kinds of search use them. */
public final class Reduction {
  /** What a step did to a node. */
  public enum Outcome {
    CLOSED,
    REDUCED,
    UNCHANGED
  }

  private final WorkMeter meter;

  private final LinearBound singles;

  public Reduction(LinearConstraints constraints, WorkMeter meter) {
    this.meter = meter;

    singles = new LinearBound(constraints.sensors);
  }

  /**
   * Drops the sensors that the constraints have no room for, and keeps those that a demand needs.
   */
  public Outcome byConstraints(Node node) {
    ConstraintSlack remaining = node.remaining;
    if (!remaining.canBeMet(node.free, node.size())) {
      return Outcome.CLOSED;
    }
    int before = node.size();
    for (int j = before - 1; j >= 0 && remaining.slack.length > 0 && remaining.room() > 0; j--) {
      boolean fits = remaining.fits(node.free[j]);
      if (!fits || (node.regular() && remaining.needs(node.free[j]))) {
        node.fix(j, fits);
      }
    }
    return node.size() < before ? Outcome.REDUCED : Outcome.UNCHANGED;
  }

  /**
   * The monotone bound: no subset beats keeping all, so keep each sensor that is too dear to drop.
   * It is of use only where most sensors are kept.
   */
  public Outcome byMonotonicity(Node node, double cutoff) {
    boolean useful = node.keepsMost() && node.invert();
    node.lowerBoundTo(useful ? node.keepAllValue() : node.bound());
    if (node.bound() < cutoff || !useful) {
      return node.bound() < cutoff ? Outcome.CLOSED : Outcome.UNCHANGED;
    }
    int before = node.size();
    double affordable = Math.exp(node.keepAllValue() - cutoff);
    for (int j = before - 1; j >= 0; j--) {
      if (node.dropRatio(j) > affordable && !fix(node, j, true)) {
        return Outcome.CLOSED;
      }
    }
    meter.addWork(4L * before);
    return node.size() < before ? Outcome.REDUCED : Outcome.UNCHANGED;
  }

  /**
   * Hadamard's inequality: without targets, keeping or dropping does no better in company than
   * alone.
   */
  public Outcome bySingles(Node node, double cutoff) {
    if (node.model.hasTargets() || node.toKeep() == 0) {
      return Outcome.UNCHANGED;
    }
    boolean dropping = node.keepsMost() && node.invert();
    double constant = dropping ? node.keepAllValue() : node.keptValue();
    for (int j = 0; j < node.size(); j++) {
      singles.gains[j] =
          Math.log(dropping ? node.dropRatio(j) : node.a().diagonal[j] / node.b().diagonal[j]);
      constant -= dropping ? singles.gains[j] : 0;
      singles.gains[j] -= node.price(j);
    }
    meter.addWork(40L * node.size());
    return byBound(node, singles.maximise(node, constant), singles, cutoff);
  }

  /** Prunes with a bound, or fixes each sensor whose other side is under the cutoff. */
  public Outcome byBound(Node node, double bound, BranchBounds sides, double cutoff) {
    node.lowerBoundTo(bound);
    if (bound < cutoff) {
      return Outcome.CLOSED;
    }
    int before = node.size();
    for (int j = before - 1; j >= 0; j--) {
      boolean keep = sides.ifDropped(j) < cutoff;
      if ((keep || sides.ifKept(j) < cutoff) && !fix(node, j, keep)) {
        return Outcome.CLOSED;
      }
    }
    meter.addWork(20L * before);
    return node.size() < before ? Outcome.REDUCED : Outcome.UNCHANGED;
  }

  private boolean fix(Node node, int j, boolean keep) {
    if (keep && node.remaining.room() == 0) {
      return false;
    }
    meter.countFixing();
    node.fix(j, keep);
    return true;
  }

  /**
   * Loads a subproblem into a node.
   *
   * @param irregular takes it over if it is singular or nearly so, or if time runs out
   * @return whether the node is open and regular, and so the caller's to search
   */
  public boolean load(
      Node node, Subproblem subproblem, double cutoff, Consumer<Subproblem> irregular) {
    if (subproblem.bound() < cutoff) {
      return false;
    }
    node.load(subproblem);
    if (byConstraints(node) == Outcome.CLOSED) {
      return false;
    }
    if (node.checkRegular()) {
      node.lowerBoundTo(node.keepAllValue());
    } else {
      irregular.accept(subproblem);
    }
    return node.regular();
  }
}
