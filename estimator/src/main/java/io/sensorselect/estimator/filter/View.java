package io.sensorselect.estimator.filter;

import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Predictor;
import io.sensorselect.estimator.model.Projection;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A frame and the {@link Memory} as seen through some given sensors. The arrays list the given
 * rows, in standard deviations from the mean.
 */
final class View {
  final long time;
  final double[] now;
  final double[] latest;
  final double[] slow;
  private final double[] anchor;
  private final CovarianceModel model;
  private final Predictor predictor;
  private final Projection projection;
  private final Memory memory;
  private final double[] departures;
  private final BitSet given;
  private final long stepMillis;

  /**
   * All that is known of one row without its own present reading, in its standard deviations.
   *
   * @param level the regression on the given sensors
   * @param variance what that regression leaves
   * @param regressors how many sensors are given
   * @param change how far the regression has moved since the step before
   * @param age the steps since the row's last report, or {@link Persistence#FOR_EVER}
   * @param residual the row's residual at that report
   * @param slowResidual the running mean of its residuals
   */
  record Clues(
      double level,
      double variance,
      int regressors,
      double change,
      long age,
      double residual,
      double slowResidual) {
    /** As if the row had last reported so many steps ago. */
    Clues aged(long steps) {
      return new Clues(level, variance, regressors, change, steps, residual, slowResidual);
    }

    /** As if the row itself had never reported. */
    Clues withoutOwnPast() {
      return new Clues(level, variance, regressors, change, Persistence.FOR_EVER, 0, 0);
    }
  }

  /**
   * Looks at a frame.
   *
   * @param departures the frame's, by row
   */
  View(
      CovarianceModel model,
      EstimatorSettings settings,
      Memory memory,
      Instant time,
      double[] departures,
      BitSet given) {
    this.model = model;
    this.predictor = model.predictor(settings);
    this.projection = predictor.onto(given);
    this.memory = memory;
    this.time = time.toEpochMilli();
    this.departures = departures;
    this.given = given;
    this.stepMillis = settings.step().toMillis();
    int[] rows = projection.given();
    now = new double[rows.length];
    latest = new double[rows.length];
    slow = new double[rows.length];
    anchor = new double[rows.length];
    for (int g = 0; g < rows.length; g++) {
      int row = rows[g];
      now[g] = predictor.standardise(row, departures[row]);
      // A sensor without a past is taken not to have moved.
      latest[g] = standardise(row, memory.latest[row], now[g]);
      anchor[g] = standardise(row, memory.anchor[row], now[g]);
      slow[g] = standardise(row, memory.slow[row], 0);
    }
  }

  Clues clues(int row) {
    return clues(row, latest, memory.latest[row], memory.heard[row], stepsSinceLastFrame() == 1);
  }

  /** The clues that there would be to a given row, had it slept since the start of the round. */
  Clues cluesIfAsleep(int row) {
    return clues(row, anchor, memory.anchor[row], memory.heardAtAnchor[row], false);
  }

  long stepsSinceLastFrame() {
    return stepsSince(memory.frameTime);
  }

  private Clues clues(int row, double[] past, double ownPast, long heard, boolean isStepBefore) {
    Projection.Fit fit = fit(row);
    double[] weights = fit.weights();
    double level = 0;
    double pastLevel = 0;
    double slowLevel = 0;
    for (int g = 0; g < weights.length; g++) {
      level += weights[g] * now[g];
      pastLevel += weights[g] * past[g];
      slowLevel += weights[g] * slow[g];
    }
    return new Clues(
        level,
        fit.variance(),
        weights.length,
        isStepBefore ? level - pastLevel : 0,
        stepsSince(heard),
        standardise(row, ownPast, pastLevel) - pastLevel,
        standardise(row, memory.slow[row], slowLevel) - slowLevel);
  }

  /** At least 1. */
  private long stepsSince(long then) {
    return then == Memory.NEVER ? Persistence.FOR_EVER : Math.max(1, (time - then) / stepMillis);
  }

  /** A few given rows that vary, and that stand for all. */
  int[] probes() {
    int[] rows = projection.probes(Math.floorDiv(time, stepMillis));
    int count = 0;
    for (int position : rows) {
      int row = projection.given()[position];
      if (std(row) > 0) {
        rows[count++] = row;
      }
    }
    return Arrays.copyOf(rows, count);
  }

  double correlation(int i, int j) {
    return predictor.correlation(i, j);
  }

  /** The correlation of the residuals of two rows that are not given. */
  double residualCorrelation(int i, int j) {
    double[] cross = new double[now.length];
    Arrays.setAll(cross, g -> correlation(j, projection.given()[g]));
    return (correlation(i, j) - fit(i).predict(cross))
        / Math.sqrt(fit(i).variance() * fit(j).variance());
  }

  IntStream given() {
    return given.stream();
  }

  boolean isGiven(int row) {
    return given.get(row);
  }

  Projection.Fit fit(int row) {
    return projection.of(row);
  }

  double[] changeSince(double[] past) {
    double[] change = new double[now.length];
    for (int g = 0; g < change.length; g++) {
      change[g] = now[g] - past[g];
    }
    return change;
  }

  /** A row's value in the frame, in its standard deviations from its mean. */
  double score(int row) {
    return predictor.standardise(row, departures[row]);
  }

  /** A row's transformed value in the frame. */
  double reading(int row) {
    return mean(row) + departures[row];
  }

  double mean(int row) {
    return model.mean(row);
  }

  double std(int row) {
    return predictor.std(row);
  }

  double standardise(int row, double value) {
    return predictor.standardise(row, value - mean(row));
  }

  private double standardise(int row, double value, double ifUnknown) {
    return Double.isNaN(value) ? ifUnknown : standardise(row, value);
  }
}
