package io.sensorselect.estimator.fill;

import io.sensorselect.core.Transform;
import io.sensorselect.estimator.fill.methods.Clues;
import io.sensorselect.estimator.fill.methods.Gaps;
import io.sensorselect.estimator.fill.methods.Methods;
import io.sensorselect.estimator.fill.weighing.Blend;
import io.sensorselect.estimator.fill.weighing.Check;
import io.sensorselect.estimator.fill.weighing.Hiding;
import io.sensorselect.estimator.fill.weighing.Raking;
import io.sensorselect.estimator.fill.weighing.Widths;
import io.sensorselect.estimator.model.BatchEm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Fills a table with some of its readings hidden, to choose its transform, weigh the methods and
 * measure their error.
 */
final class Rehearsal {
  /** A small table is rehearsed several times, until so many cells have been gone through. */
  private static final int CELLS = 600_000;

  private static final int MOST_ROUNDS = 6;

  /** The share of the error that a root or a logarithm must save. */
  private static final double CLEARLY_BETTER = 0.01;

  final Scale scale;
  final Blend blend;
  final Widths widths;
  final HiddenErrors[] errors;

  private final double[][] readings;
  private final int stepsInADay;

  /** A scale, and the methods on it with some readings hidden. */
  private record Trial(Scale scale, BitSet[] hidden, Methods methods) {}

  /** {@code kinds} are the transforms to choose from, the plainest first. */
  Rehearsal(double[][] readings, List<Transform.Kind> kinds, int stepsInADay) {
    this.stepsInADay = stepsInADay;
    this.readings = readings;
    var plainest = new Scale(readings, kinds.get(0));
    var hiding = new Hiding(plainest.table());
    Trial trial = best(trial(plainest, hiding.round(0)), kinds.subList(1, kinds.size()));
    scale = trial.scale;
    errors = new HiddenErrors[readings[0].length];
    Arrays.fill(errors, HiddenErrors.NONE);
    List<Clues> clues = new ArrayList<>();
    DoubleStream.Builder lines = DoubleStream.builder();
    int rounds = Math.max(1, Math.min(MOST_ROUNDS, CELLS / readings.length / errors.length));
    for (int round = 0; round < rounds; round++) {
      trial = round == 0 ? trial : trial(scale, hiding.round(round));
      var straight = new Gaps(without(plainest.table(), trial.hidden));
      trial.methods.estimate(
          trial.hidden,
          each -> {
            clues.add(each);
            lines.add(
                error(
                    plainest,
                    each.step(),
                    each.sensor(),
                    straight.line(each.step(), each.sensor())));
          });
    }
    List<Check> checks = Raking.checks(clues, scale.table());
    blend = new Blend(checks);
    double[] estimates = Blend.crossValidated(checks, readings.length);
    widths = new Widths(checks, estimates);
    PrimitiveIterator.OfDouble lineErrors = lines.build().iterator();
    for (int k = 0; k < estimates.length; k++) {
      Clues each = clues.get(k);
      double error = error(scale, each.step(), each.sensor(), estimates[k]);
      errors[each.sensor()] =
          errors[each.sensor()].plus(new HiddenErrors(1, error, lineErrors.nextDouble()));
    }
  }

  private Trial trial(Scale on, BitSet[] hidden) {
    return new Trial(on, hidden, new Methods(without(on.table(), hidden), stepsInADay));
  }

  private static double[][] without(double[][] table, BitSet[] hidden) {
    double[][] rest = new double[table.length][];
    for (int t = 0; t < table.length; t++) {
      double[] frame = table[t].clone();
      hidden[t].stream().forEach(i -> frame[i] = Double.NaN);
      rest[t] = frame;
    }
    return rest;
  }

  private double error(Scale on, int step, int sensor, double score) {
    return on.error(sensor, score, readings[step][sensor]);
  }

  /** Tries ever stronger transforms for as long as they pay. */
  private Trial best(Trial plainest, List<Transform.Kind> others) {
    Trial best = plainest;
    for (Transform.Kind kind : others) {
      Trial next = trial(new Scale(readings, kind), plainest.hidden);
      if (!(loss(next) < loss(best) + Math.log(1 - CLEARLY_BETTER))) {
        break;
      }
      best = next;
    }
    return best;
  }

  /**
   * The mean logarithm of the sensors' mean and root mean square errors, in which their units
   * cancel.
   */
  private double loss(Trial trial) {
    double[] distances = new double[readings[0].length];
    double[] squares = new double[distances.length];
    for (int t = 0; t < readings.length; t++) {
      // In an empty frame the first filling is a straight line, which tells little of a transform.
      boolean empty = trial.hidden[t].cardinality() >= BatchEm.present(readings[t]).cardinality();
      for (int i : empty ? new int[0] : trial.hidden[t].stream().toArray()) {
        double error = error(trial.scale, t, i, trial.methods.roughly(t, i));
        distances[i] += error;
        squares[i] += error * error;
      }
    }
    return IntStream.range(0, distances.length)
        .filter(i -> distances[i] > 0)
        .mapToDouble(i -> (Math.log(distances[i]) + Math.log(squares[i]) / 2) / 2)
        .average()
        .orElse(0);
  }
}
