package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Rows;
import java.util.BitSet;
import java.util.stream.Stream;

/** How far each sensor is usually above its day's mean at each time of day, in the weeks around. */
final class DailyCycle {
  /** The days on each side that the shape of a day is taken from. */
  private static final int DAYS = 30;

  /** That a day has no shape weighs as much as so many days. */
  private static final double DOUBT = 10;

  private final double[][] cycle;

  /** Without a whole number of steps in a day, give 0, and there is no cycle. */
  DailyCycle(double[][] filled, BitSet[] given, int stepsInADay) {
    int n = filled[0].length;
    cycle = new double[filled.length][n];
    double[][] departures = stepsInADay < 4 ? new double[0][] : departures(filled, stepsInADay);
    for (int t = 0; t < departures.length; t++) {
      double days = DOUBT;
      for (int day = -Math.min(DAYS, t / stepsInADay);
          day <= DAYS && t + day * stepsInADay < filled.length;
          day++) {
        if (!given[t + day * stepsInADay].isEmpty()) {
          Rows.addScaled(cycle[t], 1, departures[t + day * stepsInADay], n);
          days++;
        }
      }
      Rows.scale(cycle[t], 1 / days);
    }
  }

  /** The mean of the hour or two around each cell, less that of the day around it. */
  private static double[][] departures(double[][] filled, int stepsInADay) {
    int n = filled[0].length;
    double[][] sums = new double[filled.length + 1][];
    sums[0] = new double[n];
    for (int t = 0; t < filled.length; t++) {
      sums[t + 1] = sums[t].clone();
      Rows.addScaled(sums[t + 1], 1, filled[t], n);
    }
    double[][] departures = new double[filled.length][n];
    int near = stepsInADay / 24;
    for (int t = 0; t < filled.length; t++) {
      addMean(departures[t], 1, sums, t - near, t + near + 1);
      addMean(departures[t], -1, sums, t - stepsInADay / 2, t - stepsInADay / 2 + stepsInADay);
    }
    return departures;
  }

  private static void addMean(double[] row, double sign, double[][] sums, int from, int to) {
    int first = Math.max(0, from);
    int end = Math.min(sums.length - 1, to);
    Rows.addScaled(row, sign / (end - first), sums[end], row.length);
    Rows.addScaled(row, -sign / (end - first), sums[first], row.length);
  }

  double at(int step, int sensor) {
    return cycle[step][sensor];
  }

  /** A copy of a table, with the cycle added (1) or taken out (−1). */
  double[][] added(double[][] table, int sign) {
    double[][] sum = Stream.of(table).map(double[]::clone).toArray(double[][]::new);
    for (int t = 0; t < sum.length; t++) {
      Rows.addScaled(sum[t], sign, cycle[t], sum[t].length);
    }
    return sum;
  }
}
