package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.bound.hnlp.Ascent;
import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.bound.hnlp.Probe;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Reduction;
import io.sensorselect.solver.internal.node.Reduction.Outcome;
import io.sensorselect.solver.internal.node.Relaxation;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import org.jspecify.annotations.Nullable;

/**
 * The tuned search's use of the relaxation: how far it is solved, and what it says to branch on.
 */
public final class NodeBounder {

  /** Steps on Δ at each node. More give a tighter bound, at a rank-one update each. */
  private static final int SCALING_STEPS = 5;

  /**
   * Exchanges of weight at each node. More prune borderline nodes, at four rank-one updates each.
   */
  private static final int CLIMBING_STEPS = 12;

  /**
   * A climb stops once its error is under this share of the lead of F over the cutoff. A smaller
   * share fixes more sensors, and spends more steps on nodes that will branch anyway.
   */
  private static final double TOLERANCE = 0.6;

  /** How often the root fits Δ and x in turn. Every node inherits the fit; a pass costs O(n³). */
  private static final int ROOT_PASSES = 3;

  /**
   * A strong bound is repeated once this share of a node's sensors is fixed. Less repeats it more.
   */
  private static final double REPEAT_AFTER = 0.1;

  private final Reduction reduction;
  private final WorkMeter meter;
  private final DiagonalScaling scaling;
  private final Ascent ascent;
  private final Probe probe;
  private final StrongBoundPolicy policy;
  private final LinearConstraints constraints;

  /** Made on first use, so that a short solve does not load its classes. */
  private @Nullable StrongBounds strong;

  private Subproblem.Guess root;

  /**
   * How many sensors were free at the last strong bound on the present node; 0 if it has had none.
   */
  private int sizeAtStrongBound;

  private boolean branchStrongly;

  public NodeBounder(
      SearchContext context, Reduction reduction, Subproblem.Guess root, WorkMeter meter) {
    constraints = context.constraints();
    policy = new StrongBoundPolicy(context, meter);

    this.reduction = reduction;
    this.meter = meter;
    this.root = root;
    scaling = new DiagonalScaling(constraints.sensors, meter);
    ascent = new Ascent(constraints, meter);
    probe = new Probe(constraints.sensors, meter);
  }

  /** The first relaxation that was fitted, or until then the guess that this was given. */
  public Subproblem.Guess root() {
    return root;
  }

  /** Takes a few steps on Δ and on x from where the parent left them, then prunes or fixes. */
  public Outcome reduce(Node node, double cutoff) {
    if (!node.relaxation().started() && !start(node, cutoff)) {
      return Outcome.UNCHANGED;
    }
    long before = meter.work();
    scaling.grow(node, SCALING_STEPS);
    double bound = ascent.climb(node, cutoff, TOLERANCE, CLIMBING_STEPS);
    if (Math.min(bound, node.bound()) < cutoff) {
      return Outcome.CLOSED;
    }
    probe.run(node, ascent.tangent, cutoff);
    Outcome outcome = reduction.byBound(node, bound, probe, cutoff);
    policy.observeHnlp(meter.work() - before);
    boolean due = sizeAtStrongBound == 0 || node.size() < (1 - REPEAT_AFTER) * sizeAtStrongBound;
    return outcome == Outcome.UNCHANGED && due ? reduceStrongly(node, bound, cutoff) : outcome;
  }

  /** Tells the bounder that the next calls are for another node, or another side of this one. */
  public void beginNode() {
    sizeAtStrongBound = 0;
    branchStrongly = false;
  }

  private Outcome reduceStrongly(Node node, double hnlp, double cutoff) {
    StrongBounds.Kind kind =
        node.relaxation().started() ? policy.choose(node, hnlp - cutoff) : null;
    if (kind == null) {
      return Outcome.UNCHANGED;
    }
    long before = meter.work();
    strong = strong == null ? new StrongBounds(constraints, meter) : strong;
    double bound = strong.bound(kind, node, cutoff);
    policy.observe(kind, node.toKeep(), bound - cutoff, hnlp - cutoff, meter.work() - before);
    sizeAtStrongBound = node.size();
    branchStrongly = bound < hnlp;
    return reduction.byBound(node, bound, strong.sides(), cutoff);
  }

  /** Builds the relaxation. At a root, which all nodes inherit from, it fits x and Δ in turn. */
  private boolean start(Node node, double cutoff) {
    Relaxation relaxation = node.relaxation();
    scaling.start(node);
    if (relaxation.started() && !relaxation.settled()) {
      for (int pass = 0;
          pass <= ROOT_PASSES && node.bound() >= cutoff && relaxation.started();
          pass++) {
        scaling.grow(node, pass == 0 ? 0 : node.size());
        double tolerance = pass == ROOT_PASSES ? 0.01 : 0.3;
        node.lowerBoundTo(ascent.climb(node, cutoff, tolerance, 10 * node.size()));
      }
      relaxation.setSettled(true);
      root = root.settled() ? root : relaxation.toGuess(node.free, node.model.size());
    }
    return relaxation.started();
  }

  /**
   * The sensor whose two sides both fall most. Dropping it costs its fall, keeping it costs with 1
   * − xⱼ, and either lets Δ grow most where δⱼ is far below the sensor's variance.
   */
  public int branchingIndex(Node node) {
    if (branchStrongly && strong != null) {
      return strong.branchingIndex(node);
    }
    Relaxation relaxation = node.relaxation();
    double[] variance = node.floor().diagonal;
    int best = 0;
    double most = 0;
    for (int j = 0; j < node.size(); j++) {
      if (relaxation.x[j] > 0) {
        double fall = relaxation.fall(j);
        double score = fall * fall * (1.01 - relaxation.x[j]) * variance[j] / relaxation.delta[j];
        if (score > most) {
          most = score;
          best = j;
        }
      }
    }
    meter.addWork(30L * node.size());
    return best;
  }
}
