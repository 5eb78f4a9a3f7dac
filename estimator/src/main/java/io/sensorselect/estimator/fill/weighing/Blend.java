package io.sensorselect.estimator.fill.weighing;

import io.sensorselect.estimator.fill.methods.Clues;
import io.sensorselect.estimator.fill.methods.Methods;
import io.sensorselect.estimator.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * The weights of the methods, which sum to 1. They start from the usual ones, and are corrected by
 * the checks in stages: for all cells, for those that Σ explains about equally well, for each kind
 * of cell, and for each sensor.
 */
public final class Blend {

  /**
   * No correction weighs as much as so many checks in which the methods differ by a typical error.
   */
  private static final double RIDGE_FOR_ALL = 10;

  private static final double RIDGE_FOR_A_SPREAD = 100;
  private static final double RIDGE_FOR_A_KIND = 400;
  private static final double RIDGE_FOR_A_SENSOR = 800;

  private static final int PASSES = 3;
  private static final int STRETCHES = 8;

  private final double[] usual = Methods.usualWeights();
  private final List<Stage> stages = new ArrayList<>();

  private record Stage(ToIntFunction<Clues> group, Map<Integer, double[]> corrections) {
    /** Cells in an empty frame have other methods, and so share no correction with the rest. */
    int groupOf(Clues clues) {
      return 2 * group.applyAsInt(clues) + (clues.isAlone() ? 1 : 0);
    }
  }

  public Blend(List<Check> checks) {
    addStage(checks, clues -> 0, RIDGE_FOR_ALL);
    addStage(checks, clues -> (int) Math.round(2 * Math.log(clues.spread())), RIDGE_FOR_A_SPREAD);
    addStage(checks, Clues::kind, RIDGE_FOR_A_KIND);
    addStage(checks, Clues::sensor, RIDGE_FOR_A_SENSOR);
  }

  /**
   * Each check's estimate by a blend that has seen no check of its stretch of time, and so cannot
   * flatter itself.
   */
  public static double[] crossValidated(List<Check> checks, int steps) {
    Predicate<Check> odd = check -> (long) check.clues().step() * STRETCHES / steps % 2 == 1;
    var ofOdd = new Blend(checks.stream().filter(odd).toList());
    var ofEven = new Blend(checks.stream().filter(odd.negate()).toList());
    return checks.stream()
        .mapToDouble(check -> (odd.test(check) ? ofEven : ofOdd).estimate(check.clues()))
        .toArray();
  }

  public double estimate(Clues clues) {
    double[] departures = departures(clues);
    double estimate = Rows.dot(usual, clues.estimates());
    for (Stage stage : stages) {
      double[] correction = stage.corrections.get(stage.groupOf(clues));
      estimate += correction == null ? 0 : Rows.dot(correction, departures);
    }
    return estimate;
  }

  private double[] departures(Clues clues) {
    double mean = Rows.dot(usual, clues.estimates());
    double[] departures = new double[usual.length];
    Arrays.setAll(departures, k -> clues.estimates()[k] - mean);
    return departures;
  }

  private void addStage(List<Check> checks, ToIntFunction<Clues> group, double ridge) {
    var stage = new Stage(group, new HashMap<>());
    checks.stream()
        .collect(Collectors.groupingBy(check -> stage.groupOf(check.clues())))
        .forEach((number, own) -> stage.corrections.put(number, correction(own, ridge)));
    stages.add(stage);
  }

  /**
   * Iteratively reweighted least squares on what the earlier stages leave. An error beyond the
   * typical one counts by its size and not its square, and so does less where Σ implies a large
   * one.
   */
  private double[] correction(List<Check> checks, double ridge) {
    double[] errors =
        checks.stream().mapToDouble(check -> check.truth() - estimate(check.clues())).toArray();
    double typical = DoubleStream.of(errors).map(Math::abs).average().orElseThrow() + 1e-9;

    double[][] all =
        checks.stream().map(check -> departures(check.clues())).toArray(double[][]::new);
    double[] correction = new double[usual.length];
    double usualSpread =
        checks.stream().mapToDouble(check -> check.clues().spread()).average().orElseThrow() + 1e-9;
    double[] weights =
        checks.stream()
            .mapToDouble(
                check ->
                    check.weight()
                        / check.clues().company()
                        * Math.pow(2 * usualSpread / (usualSpread + check.clues().spread()), 2))
            .toArray();
    for (int pass = 0; pass < PASSES; pass++) {
      var fit = new LeastSquares(usual.length);
      for (int k = 0; k < errors.length; k++) {
        double[] departures = all[k];
        double left = Math.abs(errors[k] - Rows.dot(correction, departures));
        fit.add(departures, errors[k], weights[k] / Math.max(1, left / typical));
      }
      correction = fit.solve(ridge * typical * typical);
    }
    return correction;
  }
}
