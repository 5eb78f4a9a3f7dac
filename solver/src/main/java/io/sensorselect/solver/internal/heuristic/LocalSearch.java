package io.sensorselect.solver.internal.heuristic;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.FeasibleSubsetBuilder;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Incumbent;
import java.util.Arrays;
import java.util.Random;

/**
 * Finds good subsets: greedy from either end, then a tabu walk over swaps that meet the
 * constraints.
 */
final class LocalSearch {
  /** A smaller gain is rounding, and would keep a walk going for ever. */
  private static final double RISE = 1e-9;

  private static final int NOBODY = -1;

  private final LinearConstraints constraints;
  private final Incumbent incumbent;
  private final WorkMeter meter;
  private final FeasibleSubsetBuilder builder;
  private final ConstraintSlack remaining;
  private final SweptMatrices swept;
  private final boolean[] selected;

  /** Whether a subset may be the better for leaving a place empty. */
  private final boolean lean;

  private final int[] barredUntil;
  private final double[] numerators;
  private final double[] denominators;
  private final Random random;
  private double value;
  private int sweeps = Integer.MAX_VALUE;
  private int clock;
  private int leaver;
  private int joiner;

  LocalSearch(
      LogDetObjective model,
      LinearConstraints constraints,
      Incumbent incumbent,
      WorkMeter meter,
      int seed) {

    this.constraints = constraints;
    this.incumbent = incumbent;
    this.meter = meter;
    int n = model.size();
    builder = new FeasibleSubsetBuilder(constraints, meter);
    remaining = new ConstraintSlack(constraints);
    selected = new boolean[n];
    swept = new SweptMatrices(model, selected, meter);
    lean = constraints.fewer && model.prices().any();
    barredUntil = new int[n];
    numerators = new double[n];
    denominators = new double[n];
    random = new Random(seed);
  }

  /**
   * Takes as many of the wanted sensors as the constraints allow, in order, and fills up greedily.
   *
   * @param feasible any sensors that meet every row of the constraints
   */
  void start(int[] wanted, int[] feasible) {
    builder.start(feasible);
    for (int sensor : wanted) {
      builder.add(sensor);
    }
    refresh();
    for (int sensor = 0; sensor < selected.length; sensor++) {
      if (selected[sensor] && !builder.holds(sensor)) {
        toggle(sensor);
      }
    }
    for (int sensor = 0; sensor < selected.length; sensor++) {
      if (!selected[sensor] && builder.holds(sensor)) {
        toggle(sensor);
      }
    }
    for (int sensor = bestAddition(); sensor != NOBODY; sensor = bestAddition()) {
      if (builder.add(sensor)) {
        toggle(sensor);
      }
    }
    shed();
    offer();
  }

  /** Takes off the sensors that are not worth their price, unless a demand needs them. */
  private void shed() {
    for (int j = 0; lean && j < selected.length && remaining.room() < constraints.select - 1; j++) {
      if (selected[j] && swept.ratio(j) > 1) {
        toggle(j);
        if (!remaining.demandsMet()) {
          toggle(j);
        }
      }
    }
  }

  /** Greedy from the other end: the sensors left once the least missed have gone, in O(n³). */
  int[] survivors() {
    refresh();
    for (int sensor = 0; sensor < selected.length && !meter.pollForStop(); sensor++) {
      if (!selected[sensor]) {
        toggle(sensor);
      }
    }
    while (remaining.room() < 0 && !meter.pollForStop()) {
      int least = NOBODY;
      for (int j = 0; j < selected.length; j++) {
        least = selected[j] && (least == NOBODY || swept.ratio(j) > swept.ratio(least)) ? j : least;
      }
      toggle(least);
    }
    return subset();
  }

  /** Makes the best move that is not tabu, until so many in a row have found nothing better. */
  void walk(int patience) {
    double peak = value;
    clock += selected.length;
    for (int idle = 0; !meter.pollForStop(); idle++, clock++) {
      double ratio = bestMove(Math.exp(peak + RISE - value));
      boolean rises = value + Math.log(ratio) > peak + RISE;
      if (joiner == NOBODY || (idle >= patience && !rises) || sweeps > 50 * selected.length) {
        return;
      }
      if (leaver != NOBODY) {
        toggle(leaver);
        barredUntil[leaver] =
            clock
                + 2
                + random.nextInt(2 + Math.min(10, (selected.length - constraints.select) / 2));
      }
      toggle(joiner);
      shed();
      barredUntil[joiner] = clock + 1 + random.nextInt(1 + Math.min(10, constraints.select / 2));
      offer();
      if (rises) {
        peak = value;
        idle = -1;
      }
    }
  }

  /** The incumbent with a random part of it replaced. */
  int[] shaken() {
    int[] subset = incumbent.best().subset().clone();
    int changes =
        1 + random.nextInt(1 + Math.min(subset.length, selected.length - subset.length) / 2);
    for (int k = 0; k < changes; k++) {
      int place = k + random.nextInt(subset.length - k);
      subset[place] = subset[k];
      subset[k] = random.nextInt(selected.length);
    }
    return subset;
  }

  /**
   * Sets the leaver and the joiner. A tabu move counts if its ratio is above {@code aspiration}.
   */
  private double bestMove(double aspiration) {
    double best = 0;
    joiner = NOBODY;
    leaver = NOBODY;
    for (int j = 0; j < selected.length && remaining.room() > 0; j++) {
      if (!selected[j] && swept.ratio(j) > (lean ? Math.max(1, best) : best) && remaining.fits(j)) {
        best = swept.ratio(j);
        joiner = j;
      }
    }
    boolean fromSelected = 2 * constraints.select <= selected.length;
    for (int i = 0; i < selected.length; i++) {
      if (selected[i] == fromSelected) {
        best = bestSwapOf(i, best, aspiration);
      }
    }
    return best;
  }

  private double bestSwapOf(int i, double toBeat, double aspiration) {
    int n = selected.length;
    swept.swapRatios(i, numerators, denominators);
    double best = toBeat;
    for (int j = 0; j < n; j++) {
      double above = numerators[j];
      double below = denominators[j];
      if (selected[j] != selected[i] && above > best * below) {
        boolean tabu = barredUntil[i] > clock || barredUntil[j] > clock;
        int out = selected[i] ? i : j;
        if ((!tabu || above > aspiration * below) && allowsSwap(out, i + j - out)) {
          best = above / below;
          leaver = out;
          joiner = i + j - out;
        }
      }
    }
    meter.addWork(5L * n);
    return best;
  }

  private boolean allowsSwap(int out, int in) {
    if (constraints.rows.length == 0) {
      return true;
    }
    remaining.release(out);
    boolean allowed = remaining.fits(in);
    if (allowed) {
      remaining.take(in);
      allowed = remaining.demandsMet();
      remaining.release(in);
    }
    remaining.take(out);
    meter.addWork(100);
    return allowed;
  }

  /** The most gain for the share of the places and of the budget that a sensor takes. */
  private int bestAddition() {
    int best = NOBODY;
    double most = 0;
    for (int j = 0; j < selected.length && remaining.room() > 0; j++) {
      if (builder.isOpen(j)) {
        double worth =
            constraints.fewer ? Math.log(swept.ratio(j)) / remaining.share(j) : swept.ratio(j);
        if (best == NOBODY || worth > most) {
          most = worth;
          best = j;
        }
      }
    }
    meter.addWork(10L * selected.length);
    return best;
  }

  private void toggle(int j) {
    value += swept.toggle(j);
    sweeps++;
    selected[j] = !selected[j];
    if (selected[j]) {
      remaining.take(j);
    } else {
      remaining.release(j);
    }
  }

  /** Starts again from the empty subset, once rounding errors have had time to gather. */
  private void refresh() {
    int n = selected.length;
    if (sweeps < 4 * n && Double.isFinite(value)) {
      return;
    }
    swept.clear();
    Arrays.fill(selected, false);
    remaining.clear();
    value = 0;
    sweeps = 0;
  }

  private void offer() {
    if (!Double.isFinite(value)) {
      incumbent.offer(subset(), Double.POSITIVE_INFINITY);
    } else if (incumbent.wants(value)) {
      incumbent.offer(subset(), value);
      meter.addWork(20L * selected.length + 500);
    }
  }

  private int[] subset() {
    int[] subset = new int[constraints.select - remaining.room()];
    int count = 0;
    for (int j = 0; j < selected.length; j++) {
      if (selected[j]) {
        subset[count++] = j;
      }
    }
    return subset;
  }
}
