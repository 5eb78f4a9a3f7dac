package io.sensorselect.core.message;

import com.fasterxml.jackson.annotation.JsonIgnore;

/**
 * How well a target has really been estimated, by its own readings at the surveys. Older ones count
 * less, by the network's half-life. All errors are root mean squares in the readings' units.
 *
 * @param checks how many readings it rests on
 * @param error from the sensors that were on, over the whole time between two surveys
 * @param expected what the covariance implied for those sensors
 * @param withAll the error from all the other sensors
 * @param alone about the error from its own last survey alone: its change between surveys, over √2
 */
public record Accuracy(long checks, double error, double expected, double withAll, double alone) {
  private static final int CHECKS_TO_RELY_ON = 8;

  /** Whether it rests on enough readings to act on. */
  @JsonIgnore
  public boolean isReliable() {
    return checks >= CHECKS_TO_RELY_ON;
  }
}
