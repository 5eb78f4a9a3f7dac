package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.bound.common.Goal;
import io.sensorselect.solver.internal.bound.common.LeastBounds;
import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.bound.linx.LinxBound;
import io.sensorselect.solver.internal.bound.rank.FactorizationFunction;
import io.sensorselect.solver.internal.bound.rank.NewtonAscent;
import io.sensorselect.solver.internal.bound.rank.RankFunction;
import io.sensorselect.solver.internal.bound.rank.TargetRankFunction;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.BranchBounds;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.StrongStart;
import java.util.Arrays;

/**
 * The rank and linx bounds on a node. They cost tens of times as much as hNLP, and can be far lower
 * where few sensors are left to keep or there are no targets.
 */
public final class StrongBounds {
  /** As in {@link Goal}. A smaller share fixes more sensors, with more steps at each node. */
  private static final double TOLERANCE = 0.05;

  /** The most evaluations from an ancestor's start, and from none. */
  private static final int WARM_EVALUATIONS = 8;

  private static final int COLD_EVALUATIONS = 30;

  /**
   * Steps on Δ before a rank bound, and their μ. A bound this costly repays a closer fit than
   * hNLP's.
   */
  private static final int SCALING_STEPS = 30;

  private static final double BARRIER = 0.02;

  /**
   * A tenth of a second, and half a second. Waiting spares short proofs the cost of compiling these
   * bounds, and leaves a wide gap at a short time limit.
   */
  private static final long SHORT_WAIT = 300_000_000;

  private static final long LONG_WAIT = 1_500_000_000;

  /** With so many targets for each selected sensor, or none, the wait is the short one. */
  private static final int MANY_TARGETS = 5;

  /** Which bound. */
  public enum Kind {
    RANK,
    LINX
  }

  private final LinearConstraints constraints;
  private final WorkMeter meter;
  private final NewtonAscent ascent;
  private final LinxBound linx;
  private final DiagonalScaling scaling;

  /** How much branching promises on each sensor, by position in the model. */
  private final double[] scores;

  private LeastBounds sides;

  public StrongBounds(LinearConstraints constraints, WorkMeter meter) {
    this.constraints = constraints;
    this.meter = meter;
    ascent = new NewtonAscent(constraints, meter);
    linx = new LinxBound(constraints, meter);
    scaling = new DiagonalScaling(constraints.sensors, BARRIER, meter);
    scores = new double[constraints.sensors];
    sides = ascent.bounds;
  }

  /** The work that a solve gives hNLP alone, before it loads and tries these bounds. */
  public static long workBeforeUse(SearchContext context) {
    int targets = context.model().loadings().length;
    boolean hnlpIsWeak = targets == 0 || targets >= MANY_TARGETS * context.constraints().select;
    return context.tuning().paced(hnlpIsWeak ? SHORT_WAIT : LONG_WAIT);
  }

  /** Whether a bound exists for a node, and can differ from hNLP there. */
  public static boolean applies(Kind kind, Node node) {
    return !node.model.hasTargets()
        || (kind == Kind.RANK && node.toKeep() < node.model.loadings().length);
  }

  /** Bounds a node whose relaxation has started, and notes in it where its children start. */
  public double bound(Kind kind, Node node, double cutoff) {

    StrongStart start = node.strongStart();
    double[] multipliers = Arrays.copyOf(start.multipliers(), constraints.rows.length);
    return kind == Kind.RANK
        ? rank(node, start, multipliers, cutoff)
        : linx(node, start, multipliers, cutoff);
  }

  private double rank(Node node, StrongStart start, double[] multipliers, double cutoff) {
    int size = node.size();
    boolean warm = start.x().length > 0;
    double[] x = warm ? byIndex(start.x(), node) : Arrays.copyOf(node.relaxation().x, size);
    if (node.model.hasTargets()) {
      scaling.grow(node, x, SCALING_STEPS);
    }
    double bound =
        ascent.climb(rankFunction(node), node.choice(), x, multipliers, goal(cutoff, warm));
    sides = ascent.bounds;
    for (int j = 0; j < size; j++) {
      // As for hNLP, deciding a sensor whose δ is far under its variance lets Δ grow most.
      double room = node.model.hasTargets() ? node.b().diagonal[j] / node.relaxation().delta[j] : 1;
      scores[node.free[j]] = room * ascent.branchingScore(x[j], j);
    }
    node.setStrongStart(
        new StrongStart(
            byPosition(x, node), start.keptWeights(), start.droppedWeights(), multipliers));
    return bound;
  }

  private RankFunction rankFunction(Node node) {
    if (!node.model.hasTargets()) {
      return new FactorizationFunction(
          node.a(),
          Arrays.copyOf(node.b().diagonal, node.size()),
          node.toKeep(),
          node.keptValue(),
          meter);
    }
    double[] delta = Arrays.copyOf(node.relaxation().delta, node.size());
    var sensors = new RankFunction.Sensors(node.a(), delta, node.toKeep(), node.keptValue());
    return new TargetRankFunction(sensors, node.b(), node.model.loadings().length, meter);
  }

  private double linx(Node node, StrongStart start, double[] multipliers, double cutoff) {
    double[][] a = node.a().toArray();
    boolean warm = start.keptWeights().length > 0;
    linx.startCold(a, node.toKeep());
    for (int j = 0; j < a.length && warm; j++) {
      linx.x[j] = start.x()[node.free[j]];
      linx.keptWeights[j] = start.keptWeights()[node.free[j]];
      linx.droppedWeights[j] = start.droppedWeights()[node.free[j]];
    }
    double bound =
        linx.descend(
            a, node.b().diagonal, node.keptValue(), node.choice(), multipliers, goal(cutoff, warm));
    sides = linx.bounds;
    for (int j = 0; j < a.length; j++) {
      scores[node.free[j]] = linx.branchingScore(j);
    }
    node.setStrongStart(
        new StrongStart(
            byPosition(linx.x, node),
            byPosition(linx.keptWeights, node),
            byPosition(linx.droppedWeights, node),
            multipliers));
    return bound;
  }

  private static Goal goal(double cutoff, boolean warm) {
    return warm
        ? new Goal(cutoff, TOLERANCE, WARM_EVALUATIONS)
        : new Goal(cutoff, TOLERANCE / 10, COLD_EVALUATIONS);
  }

  private static double[] byIndex(double[] values, Node node) {
    return Decompositions.vector(node.size(), j -> values[node.free[j]]);
  }

  private double[] byPosition(double[] values, Node node) {
    double[] placed = new double[constraints.sensors];
    for (int j = 0; j < node.size(); j++) {
      placed[node.free[j]] = values[j];
    }
    return placed;
  }

  /** The last bound on each side of each sensor. */
  public BranchBounds sides() {
    return sides;
  }

  /** Where the last bound says to branch. The node may have had sensors fixed since. */
  int branchingIndex(Node node) {
    int best = 0;
    for (int j = 1; j < node.size(); j++) {
      best = scores[node.free[j]] > scores[node.free[best]] ? j : best;
    }
    return best;
  }
}
