package io.sensorselect.core.control;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import io.sensorselect.core.message.Message;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;

/**
 * When one sensor is to report. The sensor reports at every time that is a whole number of periods
 * away from {@code nextReport}, until it is told otherwise.
 *
 * @param on whether the {@link Plan} keeps it on
 * @param nextReport the first such time after this message was made
 * @param validUntil the service moves this on for as long as it runs. A device that finds it passed
 *     should report at every step.
 */
@JsonPropertyOrder({
  "version",
  "network",
  "sensor",
  "on",
  "nextReport",
  "period",
  "periodSeconds",
  "phaseSeconds",
  "validUntil",
  "validUntilSeconds"
})
public record SensorSchedule(
    String network,
    String sensor,
    boolean on,
    Instant nextReport,
    Duration period,
    Instant validUntil)
    implements Message {
  /** The period for a device that cannot parse an ISO duration. */
  @JsonProperty
  public Number periodSeconds() {
    return seconds(period.toMillis());
  }

  /** The remainder of each report's Unix time, divided by the period. */
  @JsonProperty
  public Number phaseSeconds() {
    return seconds(Math.floorMod(nextReport.toEpochMilli(), period.toMillis()));
  }

  /** {@code validUntil} as a Unix time. */
  @JsonProperty
  public long validUntilSeconds() {
    return validUntil.getEpochSecond();
  }

  private static Number seconds(long millis) {
    return millis % 1_000 == 0 ? BigDecimal.valueOf(millis / 1_000) : BigDecimal.valueOf(millis, 3);
  }

  /** Whether the other asks for the same reports. */
  public boolean asksTheSameAs(SensorSchedule other) {
    return on == other.on
        && period.equals(other.period)
        && phaseSeconds().equals(other.phaseSeconds());
  }
}
