package io.sensorselect.estimator.alarm;

import io.sensorselect.core.message.Estimate;

/**
 * What is known of one value, or of its running mean.
 *
 * @param down how far the 95% band reaches below it. This and {@code up} are 0 for a reading.
 */
public record Level(double value, double down, double up) {
  /** The quantile at 97.5% of Student's t with 4 degrees of freedom. */
  private static final double T95 = 2.776445;

  public static Level measured(double value) {
    return new Level(value, 0, 0);
  }

  static Level of(Estimate.Target estimate) {
    // A band that valid-range has closed altogether must still not pass for a reading.
    return new Level(
        estimate.value(),
        estimate.value() - estimate.low(),
        Math.max(Double.MIN_NORMAL, estimate.high() - estimate.value()));
  }

  boolean isMeasured() {
    return down == 0 && up == 0;
  }

  double chanceAbove(double limit) {
    return value > limit ? 1 - tail(value - limit, down) : tail(limit - value, up);
  }

  double chanceBelow(double limit) {
    return value < limit ? 1 - tail(limit - value, up) : tail(value - limit, down);
  }

  /**
   * The chance of an error beyond a distance. The bands are calibrated to hold 95% of errors whose
   * tails are heavy, so a normal curve through their ends would be too wide in the middle. This is
   * Student's t with 4 degrees of freedom through the same ends.
   */
  static double tail(double distance, double reach) {
    double t = T95 * distance / reach;
    if (!(t < 1e6)) {
      return 0;
    }
    double x = t / Math.sqrt(4 + t * t);
    return Math.max(0, 0.5 - x * (3 - x * x) / 4);
  }
}
