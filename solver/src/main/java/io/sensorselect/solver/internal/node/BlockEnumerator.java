package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.linalg.PreciseMatrix;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Prices;
import io.sensorselect.solver.internal.model.Stations;
import java.util.Arrays;

/**
 * Closes a subproblem by visiting all its subsets, in double-double arithmetic and a station at a
 * time. It is some tens of times slower than {@link Enumerator}, and takes any covariance.
 */
public final class BlockEnumerator {
  /** A subset must beat the best by this much, so that ties are not all evaluated afresh. */
  private static final double BETTER = 1e-9;

  private final Incumbent incumbent;
  private final Prices prices;
  private final ConstraintSlack remaining;
  private final WorkMeter meter;
  private final int[] free;
  private final Stations stations;
  private final int[] chosen;
  private int chosenCount;

  /** For each number of picks to come, the stations that can still be picked, given the others. */
  private final PreciseBlock[] levels;

  private final int[] wholeRows;

  /** The last pick needs only each station's own block, so its rows begin at the station. */
  private final int[] ownBlock;

  /**
   * Takes up a subproblem.
   *
   * @param block its free stations' sensors, given the kept ones. It is overwritten
   * @param remaining what the kept stations leave
   */
  public BlockEnumerator(
      SearchContext context,
      Subproblem subproblem,
      PreciseBlock block,
      ConstraintSlack remaining,
      WorkMeter meter) {
    this.incumbent = context.incumbent();
    this.prices = context.model().prices();
    this.remaining = remaining;
    this.meter = meter;
    free = subproblem.free();
    stations = context.model().stations().only(free);
    int picks = Math.min(remaining.room(), free.length);
    chosenCount = subproblem.kept().length;
    chosen = Arrays.copyOf(subproblem.kept(), chosenCount + picks);
    levels = new PreciseBlock[picks + 1];
    Arrays.setAll(levels, level -> level == picks || level == 0 ? block : block.copy());
    wholeRows = new int[stations.sensorCount()];
    ownBlock = stations.startOfEachSensor();
  }

  /** About the work to visit the ways to keep so many of these stations, or at most so many. */
  public static double work(Stations stations, int picks, boolean fewer) {
    if (picks > Enumerator.MOST_PICKS) {
      return Double.POSITIVE_INFINITY;
    }
    int n = stations.count();
    double width = (double) stations.sensorCount() / n;
    double work = 0;
    for (int depth = 1; depth <= picks; depth++) {
      double visits = 1;
      for (int k = 1; k <= depth; k++) {
        visits = visits * ((fewer ? n : n - picks + depth) - k + 1) / k;
      }
      double rows = depth == picks ? width : width * n / (depth + 1);
      double entries = width * rows * (depth >= picks - 1 ? width + 2 : rows / 2 + 2);
      work +=
          visits
              * (PreciseMatrix.WORK_PER_ENTRY * entries * (depth == picks ? 0.5 : 2) + 100 * width);
    }
    return work;
  }

  /** Offers every subset that beats the incumbent. False if time ran out first. */
  public boolean close() {
    return pick(free.length, levels.length - 1);
  }

  /** Picks {@code count} more among the first {@code size} stations. */
  private boolean pick(int size, int count) {
    PreciseBlock block = levels[count];
    boolean fewer = remaining.constraints.fewer;
    if ((fewer || count == 0) && shortfall(block) < 0) {
      offer();
    }
    if (count <= 1) {
      pickLast(block, count == 1 ? size : 0);
      return true;
    }
    for (int top = size - 1; top >= (fewer ? 0 : count - 1); top--) {
      if (remaining.fits(free[top])) {
        int start = stations.start(top);
        Arrays.fill(ownBlock, start, stations.end(top), 0);
        levels[count - 1].keepOf(
            block, start, stations.end(top), count == 2 ? ownBlock : wholeRows);
        Arrays.fill(ownBlock, start, stations.end(top), start);
        push(top);
        boolean finished = pick(top, count - 1) && !meter.pollForStop();
        pop();
        if (!finished) {
          return false;
        }
      }
    }
    return true;
  }

  private void pickLast(PreciseBlock block, int size) {
    double needed = shortfall(block);
    for (int j = 0; j < size; j++) {
      if (remaining.fits(free[j])
          && block.ratio(stations.start(j), stations.end(j), ownBlock)
              >= Math.exp(needed + prices.of(free[j]))) {
        push(j);
        offer();
        pop();
        needed = shortfall(block);
      }
    }
  }

  /** How much the stations chosen so far must still gain. */
  private double shortfall(PreciseBlock block) {
    double shortfall = incumbent.toBeat() + BETTER - block.value();
    for (int k = 0; k < chosenCount; k++) {
      shortfall += prices.of(chosen[k]);
    }
    return shortfall;
  }

  private void push(int j) {
    chosen[chosenCount++] = free[j];
    remaining.take(free[j]);
  }

  private void pop() {
    remaining.release(chosen[--chosenCount]);
  }

  private void offer() {
    if (remaining.demandsMet()) {
      incumbent.offer(Arrays.copyOf(chosen, chosenCount), Double.POSITIVE_INFINITY);
      meter.addWork(5000);
    }
  }
}
