package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.bound.hnlp.Ascent;
import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.heuristic.Heuristics;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Enumerator;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Reduction;
import io.sensorselect.solver.internal.node.Reduction.Outcome;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import io.sensorselect.solver.internal.rootbound.BarrierSdp;

/**
 * The search of Ponte, Fampa and Lee, on the kernels of the tuned one: best bound first, and at
 * every node the best ψ, a fresh g-scaling by the SDP, the bound solved in full, variable fixing,
 * and pseudo-cost branching. Each node costs tens of O(n³) factorisations.
 */
public final class PaperSearch implements Explorer {
  private static final double INSIDE = 1 - 1e-6;
  private static final double ACCURACY = 1e-4;

  private final boolean scaled;
  private final WorkMeter meter;
  private final Explorer irregular;
  private final Node node;
  private final Enumerator enumerator;
  private final Reduction reduction;
  private final Ascent ascent;
  private final SearchHints hints;

  public PaperSearch(
      SearchContext context,
      Heuristics heuristics,
      boolean scaled,
      SearchHints hints,
      WorkMeter meter) {
    LogDetObjective model = context.model();
    LinearConstraints constraints = context.constraints();
    irregular = new BlockExplorer(context, heuristics, hints, meter);
    this.scaled = scaled;
    this.meter = meter;
    PseudoCosts own = hints.pseudoCosts().carriedTo(RowKernels.range(0, model.size()));
    this.hints = new SearchHints(hints.root(), own, hints.enumerationPolicy());
    node = new Node(model, constraints, model.size(), meter);
    enumerator = new Enumerator(constraints, context.incumbent(), meter);
    reduction = new Reduction(constraints, meter);
    ascent = new Ascent(constraints, meter);
  }

  @Override
  public void explore(Subproblem subproblem, SearchPhase phase) {
    if (!reduction.load(node, subproblem, phase.cutoff(), rest -> irregular.explore(rest, phase))) {
      return;
    }

    Outcome outcome = reduction.byConstraints(node);
    if (outcome != Outcome.CLOSED && !isLeaf() && node.invert() && startRelaxation()) {
      double bound = ascent.climb(node, phase.cutoff(), ACCURACY, 100 * node.size());
      learn(subproblem, bound);
      outcome = reduction.byBound(node, bound, ascent.tangent, phase.cutoff());
    }
    if (outcome == Outcome.CLOSED || !node.remaining.canBeMet(node.free, node.size())) {
      return;
    }
    if (isLeaf()) {
      if (!enumerator.close(node)) {
        phase.add(node.toSubproblem());
      }
      return;
    }
    Subproblem whole = node.toSubproblem();
    int sensor = node.free[branchingIndex()];
    meter.countBranching();
    phase.add(whole.with(sensor, false));
    phase.add(whole.with(sensor, true));
  }

  private boolean isLeaf() {
    return Enumerator.picks(node) == 0;
  }

  /** Δ⁻¹ ⪰ B⁻¹ by the SDP, or the largest multiple of I in the sensors' own units. */
  private boolean startRelaxation() {
    double[][] precision = node.floorInverse().toArray();
    double[] least;
    if (scaled) {
      least = new BarrierSdp(1 / ACCURACY, this::outOfTime).leastProduct(precision);
    } else {
      least = Decompositions.vector(node.size(), this::variance);
      double largest =
          Decompositions.largestEigenvalue(
              Decompositions.weighted(precision, Decompositions.reciprocals(least)));
      RowKernels.scale(least, largest, node.size());
    }
    System.arraycopy(Decompositions.reciprocals(least), 0, node.relaxation().delta, 0, node.size());
    if (DiagonalScaling.adopt(node, INSIDE)) {
      node.relaxation().start(node, DiagonalScaling.psi(node));
    }
    return node.relaxation().started();
  }

  /** Books a Newton step's work, so that the clock is read after each. */
  private boolean outOfTime() {
    meter.addWork(1_000_000);
    return meter.pollForStop();
  }

  private double variance(int j) {
    double deviation = node.model.deviation(node.free[j]);
    return deviation > 0 ? deviation * deviation : 1;
  }

  /** Credits the fall from the parent's bound to the branching that made this node. */
  private void learn(Subproblem subproblem, double bound) {
    int sensor = subproblem.branched();
    if (sensor >= 0 && bound < subproblem.bound()) {
      int[] kept = subproblem.kept();
      boolean keep = kept.length > 0 && kept[kept.length - 1] == sensor;
      double moved = Math.abs((keep ? 1 : 0) - subproblem.guess().x()[sensor]);
      hints
          .pseudoCosts()
          .observe(sensor, keep, (subproblem.bound() - bound) / Math.max(moved, 1e-3));
    }
  }

  private int branchingIndex() {
    double[] scores = Decompositions.vector(node.size(), j -> score(j, node.relaxation().x[j]));
    int best = 0;
    for (int j = 1; j < node.size(); j++) {
      best = scores[j] > scores[best] ? j : best;
    }
    return best;
  }

  /** Fractional sensors first; at a whole x, those that it keeps. */
  private double score(int j, double x) {
    return x > 0 && x < 1 ? hints.pseudoCosts().score(node.free[j], x) : x - 1;
  }

  @Override
  public SearchHints hints() {
    return hints;
  }
}
