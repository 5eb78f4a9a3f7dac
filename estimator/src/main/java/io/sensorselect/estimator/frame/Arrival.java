package io.sensorselect.estimator.frame;

import io.sensorselect.core.settings.EstimatorSettings;
import java.time.Duration;

/**
 * When a reading reached Kafka. It tells a wrong date from a long pause, since no true reading
 * arrives before its own time.
 *
 * @param millis since 1970
 */
public record Arrival(long millis) {
  /** That of a recording's readings, none of which is ahead of it. */
  public static final Arrival UNKNOWN = new Arrival(Long.MAX_VALUE / 4);

  private static final long CLOCK_TOLERANCE = Duration.ofMinutes(5).toMillis();

  public boolean isKnown() {
    return millis != UNKNOWN.millis;
  }

  /** The latest step that a sensor with a fair clock could report at this moment. */
  long latestStep(EstimatorSettings settings) {
    return settings.stepOf(millis + CLOCK_TOLERANCE) + 1;
  }
}
