package io.sensorselect.estimator.fill.weighing;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.estimator.fill.methods.Clues;
import io.sensorselect.estimator.model.Rows;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The half-width of each cell's 95% band. A regression of the checks' errors on their signs says
 * where bands are wider, each sensor gets a factor of its own, and a last factor puts 95% of the
 * checks inside.
 */
public final class Widths {
  private static final double INSIDE = 0.95;

  /** With fewer checks, a band is that of a sensor of which only the spread is known. */
  private static final int FEWEST_CHECKS = 20;

  /**
   * That a sign says nothing, and that a sensor is like the others, weigh as much as so many
   * checks.
   */
  private static final double RIDGE = 10;

  private static final double CHECKS_FOR_A_SENSOR = 30;

  /** An error counts as at most so many times the expected one, so that none rules the fit. */
  private static final double LARGEST_RATIO = 6;

  private static final int PASSES = 6;

  private final double[] centre;
  private final double[] slopes;
  private final Map<Integer, Double> sensors = new HashMap<>();
  private double factor = Estimate.Target.Z95;

  /** Learns from the checks and their estimates. */
  public Widths(List<Check> checks, double[] estimates) {
    boolean enough = checks.size() >= FEWEST_CHECKS;
    centre = new double[enough ? checks.get(0).clues().signs().length : 0];
    slopes = new double[centre.length + 1];
    if (!enough) {
      return;
    }
    checks.forEach(
        check -> Rows.addScaled(centre, 1.0 / checks.size(), check.clues().signs(), centre.length));
    double[] errors =
        IntStream.range(0, estimates.length)
            .mapToDouble(k -> Math.abs(checks.get(k).truth() - estimates[k]))
            .toArray();
    slopes[centre.length] = Math.log(DoubleStream.of(errors).average().orElseThrow() + 1e-12);
    for (int pass = 0; pass < PASSES; pass++) {
      climb(checks, errors);
    }
    fitSensors(checks, errors);
    factor = quantile(checks, errors);
  }

  /** In the sensor's standard deviations. */
  public double of(Clues clues) {
    return factor * expected(clues);
  }

  private double expected(Clues clues) {
    return Math.exp(Rows.dot(slopes, terms(clues))) * sensors.getOrDefault(clues.sensor(), 1.0);
  }

  private double[] terms(Clues clues) {
    double[] terms = new double[slopes.length];
    Arrays.setAll(terms, k -> k < centre.length ? clues.signs()[k] - centre[k] : 1);
    return terms;
  }

  private double ratio(Check check, double error) {
    return Math.min(LARGEST_RATIO, error / expected(check.clues()));
  }

  /** One step of Fisher's scoring for a gamma regression with a logarithmic link. */
  private void climb(List<Check> checks, double[] errors) {
    var fit = new LeastSquares(slopes.length);
    for (int k = 0; k < errors.length; k++) {
      fit.add(
          terms(checks.get(k).clues()),
          ratio(checks.get(k), errors[k]) - 1,
          checks.get(k).weight());
    }
    Rows.addScaled(slopes, 1, fit.solve(RIDGE + errors.length / 100.0), slopes.length);
  }

  private void fitSensors(List<Check> checks, double[] errors) {
    Map<Integer, DoubleSummaryStatistics> ratios = new HashMap<>();
    for (int k = 0; k < errors.length; k++) {
      ratios
          .computeIfAbsent(checks.get(k).clues().sensor(), first -> new DoubleSummaryStatistics())
          .accept(ratio(checks.get(k), errors[k]));
    }
    ratios.forEach(
        (sensor, own) ->
            sensors.put(
                sensor,
                (own.getSum() + CHECKS_FOR_A_SENSOR) / (own.getCount() + CHECKS_FOR_A_SENSOR)));
  }

  private double quantile(List<Check> checks, double[] errors) {
    double[] ratios = new double[errors.length];
    Arrays.setAll(ratios, k -> errors[k] / expected(checks.get(k).clues()));
    List<Integer> order =
        IntStream.range(0, ratios.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> ratios[k]))
            .toList();
    // The next error is one of n + 1, as in conformal prediction.
    double left =
        INSIDE * (1 + 1.0 / ratios.length) * checks.stream().mapToDouble(Check::weight).sum();
    int rank = 0;
    while (rank < ratios.length - 1 && left > checks.get(order.get(rank)).weight()) {
      left -= checks.get(order.get(rank++)).weight();
    }
    return ratios[order.get(rank)];
  }
}
