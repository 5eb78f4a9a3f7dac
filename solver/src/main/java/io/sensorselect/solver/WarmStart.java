package io.sensorselect.solver;

import static java.util.Objects.requireNonNull;

import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.node.Subproblem;
import io.sensorselect.solver.internal.search.EnumerationPolicy;
import io.sensorselect.solver.internal.search.PseudoCosts;
import io.sensorselect.solver.internal.search.SearchHints;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one solve hands to the next: its best subset and some runners-up, the x and Δ of its root,
 * its branching statistics, and its proof in a form that is checked again on the next covariance.
 * It is keyed by sensor id, so sensors may join and leave, and the covariance, the size and the
 * constraints may change. It affects speed, never what is proved.
 */
public final class WarmStart {
  static final WarmStart NONE = new WarmStart(List.of(), List.of(), null, null);

  /** The ids that the positions below stand for. */
  private final List<String> sensors;

  private final List<int[]> subsets;
  private final @Nullable SearchHints hints;
  private final @Nullable Shortlist shortlist;

  private WarmStart(
      List<String> sensors,
      List<int[]> subsets,
      @Nullable SearchHints hints,
      @Nullable Shortlist shortlist) {
    this.shortlist = shortlist;
    this.sensors = sensors;
    this.subsets = subsets;
    this.hints = hints;
  }

  /**
   * Starts from a bare subset, which may be too small, too large or name sensors that have left.
   */
  public static WarmStart of(Collection<String> subset) {
    List<String> sensors = List.copyOf(new LinkedHashSet<>(subset));
    return new WarmStart(sensors, List.of(RowKernels.range(0, sensors.size())), null, null);
  }

  static WarmStart after(
      Problem problem,
      List<int[]> subsets,
      @Nullable SearchHints hints,
      @Nullable Shortlist shortlist) {
    return new WarmStart(problem.candidates(), subsets, hints, shortlist);
  }

  /** The same hints with other subsets, by the positions of the problem that it came from. */
  WarmStart with(List<int[]> others) {
    return new WarmStart(sensors, others, hints, null);
  }

  /** After a solve that its shortlist has settled, and which so has the same positions. */
  WarmStart servedWith(List<int[]> best) {
    return new WarmStart(sensors, best, hints, requireNonNull(shortlist).older());
  }

  @Nullable Shortlist shortlist() {
    return shortlist;
  }

  int subsetCount() {
    return subsets.size();
  }

  /** The best subset is of rank 0. Sensors that are no longer candidates are left out. */
  int[] subsetIn(Problem problem, int rank) {
    boolean[] seen = new boolean[problem.candidates().size()];
    int[] positions = new int[subsets.get(rank).length];
    int count = 0;
    for (int sensor : subsets.get(rank)) {
      int position = problem.index().position(sensors.get(sensor));
      if (position >= 0 && !seen[position]) {
        seen[position] = true;
        positions[count++] = position;
      }
    }
    return Arrays.copyOf(positions, count);
  }

  /** By the problem's positions. With nothing to carry, x starts at the given subset. */
  SearchHints hintsFor(Problem problem, int[] subset) {
    int n = problem.candidates().size();
    Subproblem.Guess root = new Subproblem.Guess(new double[n], new double[n], false);
    if (hints == null || !hints.root().settled()) {
      for (int sensor : subset) {
        root.x()[sensor] = 1;
      }
    }
    if (hints == null) {
      return new SearchHints(root, new PseudoCosts(n), new EnumerationPolicy());
    }
    int[] earlier = new int[n];
    Arrays.fill(earlier, -1);
    for (int from = 0; from < sensors.size(); from++) {
      int to = problem.index().position(sensors.get(from));
      if (to >= 0) {
        earlier[to] = from;
        root.x()[to] = hints.root().settled() ? hints.root().x()[from] : root.x()[to];
        root.delta()[to] = hints.root().delta()[from];
      }
    }
    return new SearchHints(root, hints.pseudoCosts().carriedTo(earlier), hints.enumerationPolicy());
  }
}
