package io.sensorselect.estimator.fill.methods;

import java.util.Arrays;

/** Where each cell's nearest readings of the same sensor are. */
public final class Gaps {
  /** Stands for the step of a reading that does not exist. */
  static final int NONE = -1;

  private static final int READINGS_A_SIDE = 4;
  private static final int MOST_APART = 11;

  private final double[][] table;
  private final int[][] before;
  private final int[][] after;

  public Gaps(double[][] table) {
    this.table = table;
    before = nearest(0, 1);
    after = nearest(table.length - 1, -1);
  }

  private int[][] nearest(int start, int direction) {
    int[][] nearest = new int[table.length][];
    int[] last = new int[table[0].length];
    Arrays.fill(last, NONE);
    for (int t = start; t >= 0 && t < table.length; t += direction) {
      nearest[t] = last.clone();
      for (int i = 0; i < last.length; i++) {
        last[i] = Double.isNaN(table[t][i]) ? last[i] : t;
      }
    }
    return nearest;
  }

  /** The step of a sensor's last reading before a step, or failing that its next. */
  int before(int step, int sensor) {
    return before[step][sensor] == NONE ? after[step][sensor] : before[step][sensor];
  }

  /** The step of its next reading, or failing that its last. */
  int after(int step, int sensor) {
    return after[step][sensor] == NONE ? before[step][sensor] : after[step][sensor];
  }

  /**
   * A few of a sensor's readings on each side of a gap, in order. They are about as far apart as
   * surveys are, so that they tell the same of a sensor that sleeps and of one that does not.
   */
  int[] readingsAround(int step, int sensor) {
    int[] steps = new int[2 * READINGS_A_SIDE];
    steps[READINGS_A_SIDE - 1] = before(step, sensor);
    steps[READINGS_A_SIDE] = after(step, sensor);
    int apart = Math.min(MOST_APART, steps[READINGS_A_SIDE] - steps[READINGS_A_SIDE - 1]);
    for (int k = READINGS_A_SIDE + 1; k < steps.length; k++) {
      int later = after[Math.min(table.length - 1, steps[k - 1] + Math.max(0, apart - 1))][sensor];
      steps[k] = later == NONE ? steps[k - 1] : later;
      int mirrored = steps.length - 1 - k;
      int earlier = before[Math.max(0, steps[mirrored + 1] - Math.max(0, apart - 1))][sensor];
      steps[mirrored] = earlier == NONE ? steps[mirrored + 1] : earlier;
    }
    return steps;
  }

  /** The straight line between the two readings; 0 for a sensor that has none. */
  public double line(int step, int sensor) {
    int from = before(step, sensor);
    int to = after(step, sensor);
    return from == NONE
        ? 0
        : table[from][sensor]
            + (from == to
                ? 0
                : (table[to][sensor] - table[from][sensor]) * (step - from) / (to - from));
  }

  /** A random walk's variance at a cell, given the two readings, in that of one step. */
  public double reach(int step, int sensor) {
    double back = Math.abs(step - before(step, sensor));
    double on = Math.abs(after(step, sensor) - step);
    return before(step, sensor) == after(step, sensor)
        ? Math.max(1, back)
        : back * on / (back + on);
  }

  /**
   * What is left at a cell of two values that were known at the two readings. This is the exact
   * mean of a process whose correlation falls by e in {@code memory} steps.
   */
  double bridge(int step, int sensor, double memory, double first, double second) {
    double back = Math.exp(-Math.abs(step - before(step, sensor)) / memory);
    if (before(step, sensor) == after(step, sensor)) {
      return back * first;
    }
    double on = Math.exp(-(after(step, sensor) - step) / memory);
    return (back * (1 - on * on) * first + on * (1 - back * back) * second)
        / (1 - back * back * on * on);
  }
}
