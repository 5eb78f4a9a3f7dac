package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.bound.BlockBounder;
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
import org.jspecify.annotations.Nullable;

/**
 * Searches what a {@link Node} cannot hold: stations of several sensors, and sensors that nearly
 * determine each other. It takes up one subproblem at a time, in double-double arithmetic, and
 * hands the parts back. Those of single sensors go to the quicker explorers once they are regular.
 */
public final class BlockExplorer implements Explorer {
  /**
   * A subproblem is enumerated if that costs no more than so many bounds. More suit weak bounds.
   */
  private static final double BOUNDS_PER_ENUMERATION = 4;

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
    if (whole.bound() < phase.cutoff()) {
      return;
    }
    if (meter.pollForStop()) {
      phase.add(whole);
      return;
    }
    Subproblem subproblem = withinConstraints(whole);
    if (subproblem == null) {
      return;
    }
    LogDetObjective model = context.model();
    Stations stations = model.stations();
    int picks = Math.min(remaining.room(), subproblem.free().length);
    boolean fewer = context.constraints().fewer;
    if (picks == 0 || (picks == subproblem.free().length && !fewer)) {
      context
          .incumbent()
          .offer(
              picks == 0 ? subproblem.kept().clone() : subproblem.sensors(),
              Double.POSITIVE_INFINITY);
      return;
    }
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
    if (picks > 1 && BlockEnumerator.work(free, picks, fewer) > affordable) {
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
    Subproblem rest = subproblem.bounded(bounder.bound(block, cutoff), bounder.guess());
    // The bounder's matrices are garbage by now, so they do not count against the stack's memory.
    meter.addBytes(bytes - meter.bytes());
    if (!hints.root().settled()) {
      hints = new SearchHints(rest.guess(), hints.pseudoCosts(), hints.enumerationPolicy());
    }
    if (rest.bound() < cutoff) {
      return;
    }
    heuristics.improveFrom(rest);
    int[] free = subproblem.free();
    for (int j = 0; j < free.length; j++) {
      boolean keep = bounder.ifDropped(j) < cutoff;
      if (keep && rest.kept().length == context.constraints().select) {
        return;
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
      phase.add(rest);
      return;
    }
    meter.countBranching();
    phase.noteBranching(rest.bound());
    phase.add(rest.with(free[j], false).bounded(bounder.ifDropped(j), rest.guess()));
    phase.add(rest.with(free[j], true).bounded(bounder.ifKept(j), rest.guess()));
  }

  @Override
  public SearchHints hints() {
    return hints;
  }
}
