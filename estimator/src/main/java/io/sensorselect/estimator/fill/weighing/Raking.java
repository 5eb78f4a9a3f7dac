package io.sensorselect.estimator.fill.weighing;

import io.sensorselect.estimator.fill.methods.Clues;
import io.sensorselect.estimator.fill.methods.Gaps;
import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Rows;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Weighs the hidden readings so that they stand for the real gaps: each sensor, each kind of cell
 * and each stretch of time gets the share that it has there. Otherwise a closed loop would be
 * judged by its warm-up, where most can be hidden.
 */
public final class Raking {
  private static final int STRETCHES = 10;
  private static final int PASSES = 4;

  /** No check weighs more than so many times the mean, or less than its inverse. */
  private static final double HEAVIEST = 10;

  private Raking() {}

  /** The table has the hidden readings, and NaN in the real gaps. */
  public static List<Check> checks(List<Clues> hidden, double[][] table) {
    double[][] real = {new double[table[0].length], new double[Clues.KINDS], new double[STRETCHES]};
    var gaps = new Gaps(table);
    for (int t = 0; t < table.length; t++) {
      BitSet given = BatchEm.present(table[t]);
      for (int i : Rows.notIn(given, table[t].length)) {
        real[0][i]++;
        real[1][Clues.kindOf(gaps.reach(t, i), given, table[t].length)]++;
        real[2][stretchOf(t, table)]++;
      }
    }
    List<ToIntFunction<Clues>> classes =
        List.of(Clues::sensor, Clues::kind, clues -> stretchOf(clues.step(), table));
    double[] weights = new double[hidden.size()];
    Arrays.fill(weights, 1);
    for (int pass = 0; pass < PASSES * real.length; pass++) {
      match(
          weights,
          hidden.stream().mapToInt(classes.get(pass % real.length)).toArray(),
          real[pass % real.length]);
    }
    return IntStream.range(0, weights.length)
        .mapToObj(
            k ->
                new Check(
                    hidden.get(k), table[hidden.get(k).step()][hidden.get(k).sensor()], weights[k]))
        .toList();
  }

  private static int stretchOf(int step, double[][] table) {
    return (int) ((long) step * STRETCHES / table.length);
  }

  private static void match(double[] weights, int[] classOf, double[] real) {
    double[] sums = new double[real.length];
    for (int k = 0; k < weights.length; k++) {
      sums[classOf[k]] += weights[k];
    }
    Arrays.setAll(weights, k -> weights[k] * (1 + real[classOf[k]]) / sums[classOf[k]]);
    double mean = DoubleStream.of(weights).average().orElse(1);
    Arrays.setAll(weights, k -> Math.max(1 / HEAVIEST, Math.min(HEAVIEST, weights[k] / mean)));
  }
}
