package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Rows;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every way that we have to estimate a table's gaps. Most are the live filter in both directions: a
 * regression on the frame's other sensors, corrected by how far off that regression was at the
 * readings on either side. They differ in their Σ, and in how long such an error is taken to last.
 */
public final class Methods {
  /**
   * The weight of each method where nothing better is known, in the order of {@link #estimates}.
   */
  private static final double[] USUAL = {
    0, 0.1, 0.1, 0.1, 0.05, 0.1, 0.15, 0.05, 0.05, 0, 0, 0, 0, 0.15, 0.15
  };

  /** The steps over which an error is taken to fall by e, in the first filling. */
  private static final double FIRST_MEMORY = 12;

  /** The steps that the short and the long running mean look back or ahead. */
  private static final double SHORT = 8;

  private static final double LONG = 64;

  /** A memory so long that a bridge is a straight line. */
  private static final double FOR_EVER = 1e4;

  /**
   * One method follows the straight line only while that is within this share of the implied error.
   */
  private static final double CLOSE = 0.6;

  /** Keeps the logarithms of the signs finite. */
  private static final double TINY = 0.003;

  private final double[][] table;
  private final int n;
  private final int stepsInADay;
  private final BitSet[] given;
  private final Gaps gaps;
  private final Regressions regressions;
  private final double[][] first;

  /**
   * Learns the covariances and fills the table a first time, which is the quick part.
   *
   * @param stepsInADay 0 unless a day is several whole steps
   */
  public Methods(double[][] table, int stepsInADay) {
    this.stepsInADay = stepsInADay;
    this.table = table;
    n = table[0].length;
    given = Stream.of(table).map(BatchEm::present).toArray(BitSet[]::new);
    gaps = new Gaps(table);
    regressions = new Regressions(table, given);
    double[][] levels =
        fill(
            (t, i) ->
                given[t].isEmpty()
                    ? gaps.line(t, i)
                    : regressions.whole.of(i, given[t]).at(table[t]));
    first =
        fill(
            (t, i) ->
                given[t].isEmpty()
                    ? gaps.line(t, i)
                    : corrected(regressions.whole.of(i, given[t]), levels, t, i));
  }

  public static double[] usualWeights() {
    return USUAL.clone();
  }

  /** A cell's value after the first filling. */
  public double roughly(int step, int sensor) {
    return first[step][sensor];
  }

  @FunctionalInterface
  private interface Estimator {
    double at(int step, int sensor);
  }

  private double[][] fill(Estimator estimator) {
    double[][] filled = new double[table.length][];
    for (int t = 0; t < table.length; t++) {
      filled[t] = table[t].clone();
      for (int i : Rows.notIn(given[t], n)) {
        filled[t][i] = gaps.before(t, i) == Gaps.NONE ? 0 : estimator.at(t, i);
      }
    }
    return filled;
  }

  private double corrected(FrameRegression.Line line, double[][] filled, int t, int i) {
    return line.at(filled[t])
        + gaps.bridge(
            t,
            i,
            FIRST_MEMORY,
            line.residual(filled[gaps.before(t, i)]),
            line.residual(filled[gaps.after(t, i)]));
  }

  /**
   * Hands on the clues to each wanted cell, in order of step. Such a cell must be missing, and its
   * sensor have a reading.
   */
  public void estimate(BitSet[] wanted, Consumer<Clues> each) {
    var tables = new Tables();
    for (int t = 0; t < table.length; t++) {
      for (int i = wanted[t].nextSetBit(0); i >= 0; i = wanted[t].nextSetBit(i + 1)) {
        FrameRegression.Line near = regressions.near(t).of(i, given[t]);
        double[] estimates =
            given[t].isEmpty() ? estimatesAlone(tables, near, t, i) : estimates(tables, near, t, i);
        double reach = gaps.reach(t, i);
        int sensor = i;
        int[] around = gaps.readingsAround(t, i);
        double[] signs = {
          Math.log(Math.sqrt(near.variance()) + TINY),
          Math.log(reach),
          Math.log(restlessness(around, step -> table[step][sensor]) + TINY),
          Math.log(restlessness(around, step -> near.residual(tables.best[step])) + TINY),
          Math.log(tables.unrest[t] + TINY),
          Math.log(disagreement(estimates) + TINY)
        };
        each.accept(
            new Clues(
                t,
                i,
                estimates,
                signs,
                Math.sqrt(near.variance()),
                Math.max(1, reach) * (given[t].isEmpty() ? n : 1),
                Clues.kindOf(reach, given[t], n)));
      }
    }
  }

  private double[] estimates(Tables tables, FrameRegression.Line near, int t, int i) {
    int before = gaps.before(t, i);
    int after = gaps.after(t, i);
    double[][] best = tables.best;
    double level = near.at(best[t]);
    double back = near.residual(best[before]);
    double on = near.residual(best[after]);
    FrameRegression.Line change = regressions.changes().of(i, given[t]);
    double lasting =
        level
            + gaps.bridge(
                t,
                i,
                6 * LONG,
                near.residual(tables.longPast[before]),
                near.residual(tables.longFuture[after]));
    // Where the other sensors explain much, what ignores them should have little say.
    double doubt = Math.min(1, Math.sqrt(near.variance()));
    double toTheLine = gaps.line(t, i) - level;
    double fresh = level + gaps.bridge(t, i, 1.5, back, on);
    boolean smoothed = tables.smoother.hasMoved(t);
    return new double[] {
      level,
      regressions.whole.of(i, given[t]).at(best[t]),
      fresh,
      level + gaps.bridge(t, i, 6, back, on),
      level + gaps.bridge(t, i, 48, back, on),
      level
          + gaps.bridge(
              t,
              i,
              6 * SHORT,
              near.residual(tables.shortPast[before]),
              near.residual(tables.shortFuture[after])),
      lasting,
      change.at(best[t])
          + gaps.bridge(
              t, i, FOR_EVER, change.residual(best[before]), change.residual(best[after])),
      level + doubt * toTheLine,
      level + Math.max(-CLOSE * doubt, Math.min(CLOSE * doubt, toTheLine)),
      level + doubt * (near.at(best[Math.max(0, t - 1)]) - level),
      level + doubt * (near.at(best[Math.min(best.length - 1, t + 1)]) - level),
      level * (1 - doubt * doubt),
      smoothed ? tables.smoothed[t][i] : fresh,
      smoothed ? best[t][i] : fresh
    };
  }

  /**
   * With nobody to regress on, other methods take the places. Their usual weights are then 0.6,
   * 0.25 and 0.15.
   */
  private double[] estimatesAlone(Tables tables, FrameRegression.Line mean, int t, int i) {
    double local = tables.best[t][i];
    double common = tables.smoothed[t][i];
    double line = gaps.line(t, i);
    DailyCycle cycle = tables.cycle;
    double bent =
        line
            + cycle.at(t, i)
            - gaps.bridge(
                t, i, FOR_EVER, cycle.at(gaps.before(t, i), i), cycle.at(gaps.after(t, i), i));
    double sagging = corrected(mean, tables.best, t, i);
    return new double[] {
      line, common, bent, local, bent, local, local, local, local, sagging, local, local, local,
      common, local
    };
  }

  /** The mean size of a value's changes from each of some steps to the next. */
  private static double restlessness(int[] steps, IntToDoubleFunction value) {
    double sum = 0;
    double last = value.applyAsDouble(steps[0]);
    for (int k = 1; k < steps.length; k++) {
      double next = value.applyAsDouble(steps[k]);
      sum += Math.abs(next - last);
      last = next;
    }
    return sum / steps.length;
  }

  /** The spread of the methods that have a usual weight. */
  private static double disagreement(double[] estimates) {
    double mean = Rows.dot(USUAL, estimates);
    double squares = 0;
    for (int k = 0; k < estimates.length; k++) {
      squares += USUAL[k] * (estimates[k] - mean) * (estimates[k] - mean);
    }
    return Math.sqrt(squares);
  }

  /** The whole tables that the clues are read from. */
  private final class Tables {
    final Smoother smoother = new Smoother(given, n);
    final double[][] smoothed;
    final double[][] best;
    final DailyCycle cycle;
    final double[][] shortPast;
    final double[][] shortFuture;
    final double[][] longPast;
    final double[][] longFuture;

    /** The mean size of the changes into and out of each step, among the sensors that it has. */
    final double[] unrest;

    Tables() {

      cycle = new DailyCycle(first, given, stepsInADay);
      double[][] withoutCycle = smoother.withOneModel(cycle.added(first, -1));
      smoothed = cycle.added(withoutCycle, 1);
      best = cycle.added(smoother.withLocalModels(withoutCycle), 1);
      shortPast = runningMean(best, SHORT, 1);
      shortFuture = runningMean(best, SHORT, -1);
      longPast = runningMean(best, LONG, 1);
      longFuture = runningMean(best, LONG, -1);
      unrest = new double[best.length];
      for (int t = 0; t < best.length; t++) {
        double[] before = best[Math.max(0, t - 1)];
        double[] now = best[t];
        double[] after = best[Math.min(best.length - 1, t + 1)];
        unrest[t] =
            (given[t].isEmpty() ? IntStream.range(0, n) : given[t].stream())
                .mapToDouble(i -> Math.abs(now[i] - before[i]) + Math.abs(after[i] - now[i]))
                .average()
                .orElse(0);
      }
    }
  }

  /** An exponentially weighted mean of the steps so far, going forwards (1) or backwards (−1). */
  private static double[][] runningMean(double[][] table, double steps, int direction) {
    double[][] means = new double[table.length][];
    double[] mean = new double[table[0].length];
    double weight = 0;
    for (int t = direction > 0 ? 0 : table.length - 1; t >= 0 && t < table.length; t += direction) {
      weight = weight * (1 - 1 / steps) + 1;
      Rows.addScaled(Rows.scale(mean, 1 - 1 / weight), 1 / weight, table[t], mean.length);
      means[t] = mean.clone();
    }
    return means;
  }
}
