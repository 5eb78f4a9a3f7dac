package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.bound.BlockBounder;
import io.sensorselect.solver.internal.bound.StationMatrices;
import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.heuristic.Heuristics;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Stations;
import io.sensorselect.solver.internal.node.BlockEnumerator;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Searches what a {@link Node} cannot hold: stations of several sensors, and sensors that nearly
 * determine each other. It takes up a subproblem in double-double arithmetic. Regular stations with
 * targets are then searched depth first, on matrices that follow the search. Other parts are handed
 * back, and those of single sensors go to the quicker explorers once they are regular.
 */
public final class BlockExplorer implements Explorer {
  /**
   * A subproblem is enumerated if that costs no more than so many bounds. More suit weak bounds.
   */
  private static final double BOUNDS_PER_ENUMERATION = 4;

  /** Up to this work, enumerating costs less than a bound on inherited matrices. */
  private static final double ALWAYS_ENUMERATED = 3e4;

  private static final int LEAST_PICKS_TO_SHARE = 4;

  private final SearchContext context;
  private final Heuristics heuristics;
  private final WorkMeter meter;
  private final ConstraintSlack remaining;
  private SearchHints hints;

  public BlockExplorer(
      SearchContext context, Heuristics heuristics, SearchHints hints, WorkMeter meter) {
    this.context = context;
    this.heuristics = heuristics;
    this.hints = hints;
    this.meter = meter;
    remaining = new ConstraintSlack(context.constraints());
  }

  @Override
  public void explore(Subproblem whole, SearchPhase phase) {
    Subproblem subproblem = open(whole, phase);
    if (subproblem != null) {
      takeUp(subproblem, phase);
    }
  }

  /** What the constraints leave of a subproblem. Null if it is closed, or has been handed back. */
  private @Nullable Subproblem open(Subproblem whole, SearchPhase phase) {
    if (whole.bound() < phase.cutoff()) {
      return null;
    }
    if (meter.pollForStop()) {
      phase.add(whole);
      return null;
    }
    Subproblem subproblem = withinConstraints(whole);
    if (subproblem == null) {
      return null;
    }
    int picks = picks(subproblem);
    if (picks == 0 || (picks == subproblem.free().length && !context.constraints().fewer)) {
      context
          .incumbent()
          .offer(
              picks == 0 ? subproblem.kept().clone() : subproblem.sensors(),
              Double.POSITIVE_INFINITY);
      return null;
    }
    return subproblem;
  }

  private int picks(Subproblem subproblem) {
    return Math.min(remaining.room(), subproblem.free().length);
  }

  /** Builds the matrices of an open subproblem, and enumerates or bounds it. */
  private void takeUp(Subproblem subproblem, SearchPhase phase) {
    LogDetObjective model = context.model();
    Stations stations = model.stations();

    PreciseBlock block =
        model
            .precise()
            .given(
                stations.sensorsOf(subproblem.kept()),
                stations.sensorsOf(subproblem.free()),
                meter);
    Subproblem lean =
        model.illConditioned() && stations.areSingleSensors() && !model.prices().any()
            ? withoutRedundant(subproblem, block)
            : subproblem;
    if (lean.free().length < subproblem.free().length) {
      explore(lean, phase);
      return;
    }
    Stations free = stations.only(subproblem.free());
    double affordable = context.tuning().pace() * BOUNDS_PER_ENUMERATION * BlockBounder.work(free);
    if (picks(subproblem) > 1 && enumerationWork(subproblem) > affordable) {
      boundAndBranch(subproblem, block, phase);
    } else if (!new BlockEnumerator(context, subproblem, block, remaining, meter).close()) {
      phase.add(subproblem);
    }
  }

  /**
   * Drops the stations that no longer fit and keeps those that a demand needs, and sets {@link
   * #remaining}. Absent if the constraints cannot be met.
   */
  private @Nullable Subproblem withinConstraints(Subproblem whole) {
    remaining.clear();
    Arrays.stream(whole.kept()).forEach(remaining::take);
    Subproblem subproblem = whole;
    for (int before = -1; before != subproblem.free().length; ) {
      int[] free = subproblem.free();
      before = free.length;
      if (!remaining.canBeMet(free, before)) {
        return null;
      }
      for (int j = 0; j < before && remaining.room() > 0; j++) {
        if (!remaining.fits(free[j])) {
          subproblem = subproblem.with(free[j], false);
        } else if (remaining.needs(free[j])) {
          subproblem = subproblem.with(free[j], true);
          remaining.take(free[j]);
        }
      }
    }
    return subproblem;
  }

  /**
   * Drops redundant sensors, unless a place or a demand may need them, so that no twin is searched.
   * With prices, one that adds nothing may be the cheapest way to fill a place.
   */
  private Subproblem withoutRedundant(Subproblem subproblem, PreciseBlock block) {
    LinearConstraints constraints = context.constraints();
    boolean[] redundant = block.redundant(constraints::canReplace);
    Subproblem lean = subproblem;
    for (int j = 0; j < redundant.length; j++) {
      int sensor = subproblem.free()[j];
      boolean spare = constraints.fewer || lean.free().length > remaining.room();
      if (redundant[j]
          && spare
          && Arrays.stream(constraints.weightsOf[sensor]).allMatch(weight -> weight > 0)) {
        lean = lean.with(sensor, false);
      }
    }
    return lean;
  }

  private void boundAndBranch(Subproblem subproblem, PreciseBlock block, SearchPhase phase) {
    double cutoff = phase.cutoff();
    long bytes = meter.bytes();
    var bounder = new BlockBounder(context.model(), subproblem, remaining, meter);
    List<Subproblem> parts =
        parts(subproblem, bounder, bounder.bound(block, cutoff), cutoff, phase);
    StationMatrices matrices = bounder.matrices();
    if (matrices == null) {
      parts.forEach(phase::add);
    } else {
      dive(subproblem, parts, matrices, phase);
    }
    // The matrices are garbage by now, so they do not count against the stack's memory.
    meter.addBytes(bytes - meter.bytes());
  }

  /**
   * Searches the parts of a subproblem depth first: a second one on a view of the matrices, and
   * then the first in place.
   */
  private void dive(
      Subproblem top, List<Subproblem> partsOfTop, StationMatrices matrices, SearchPhase phase) {
    Subproblem whole = top;
    List<Subproblem> parts = partsOfTop;
    while (!parts.isEmpty()) {
      if (mustHandOver(whole, phase)) {
        parts.forEach(phase::add);
        return;
      }
      if (parts.size() > 1) {
        long bytes = meter.bytes();
        dive(whole, parts.subList(1, 2), matrices.view(), phase);
        meter.addBytes(bytes - meter.bytes());
      }
      Subproblem next = open(parts.get(0), phase);
      if (next == null) {
        return;
      }
      if (enumerationWork(next) < context.tuning().pace() * ALWAYS_ENUMERATED) {
        takeUp(next, phase);
        return;
      }
      matrices.follow(whole, next);
      double cutoff = phase.cutoff();
      var bounder = new BlockBounder(context.model(), next, remaining, meter);
      parts = parts(next, bounder, bounder.bound(matrices, cutoff), cutoff, phase);
      whole = next;
    }
  }

  /**
   * Whether to give open parts back. An idle thread gets only those that repay building their
   * matrices.
   */
  private boolean mustHandOver(Subproblem whole, SearchPhase phase) {
    boolean large = context.constraints().select - whole.kept().length >= LEAST_PICKS_TO_SHARE;
    return phase.isPaused()
        || (large && phase.hasIdleThread())
        || meter.bytes()
            > DepthFirstExplorer.allowedBytes(context.model().stations().sensorCount());
  }

  private double enumerationWork(Subproblem subproblem) {
    return BlockEnumerator.work(
        context.model().stations().only(subproblem.free()),
        picks(subproblem),
        context.constraints().fewer);
  }

  /**
   * What a bound leaves to search: nothing, the subproblem with some stations fixed, or its sides
   * without and with one station.
   */
  private List<Subproblem> parts(
      Subproblem subproblem, BlockBounder bounder, double bound, double cutoff, SearchPhase phase) {
    Subproblem rest = subproblem.bounded(bound, bounder.guess());
    if (!hints.root().settled()) {
      hints = new SearchHints(rest.guess(), hints.pseudoCosts(), hints.enumerationPolicy());
    }
    if (rest.bound() < cutoff) {
      return List.of();
    }
    heuristics.improveFrom(rest);
    int[] free = subproblem.free();
    for (int j = 0; j < free.length; j++) {
      boolean keep = bounder.ifDropped(j) < cutoff;
      if (keep && rest.kept().length == context.constraints().select) {
        return List.of();
      }
      if (keep || bounder.ifKept(j) < cutoff) {
        rest = rest.with(free[j], keep);
        meter.countFixing();
      }
    }
    int j = bounder.branchingIndex();
    if (bounder.ifDropped(j) < cutoff
        || bounder.ifKept(j) < cutoff
        || rest.kept().length == context.constraints().select) {
      return List.of(rest);
    }
    meter.countBranching();
    phase.noteBranching(rest.bound());
    return List.of(
        rest.with(free[j], false).bounded(bounder.ifDropped(j), rest.guess()),
        rest.with(free[j], true).bounded(bounder.ifKept(j), rest.guess()));
  }

  @Override
  public boolean isDepthFirst() {
    return StationMatrices.suit(context.model());
  }

  @Override
  public SearchHints hints() {
    return hints;
  }
}
