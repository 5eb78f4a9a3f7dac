package io.sensorselect.core.message;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a network's data is doing. Unlike a snapshot, it is also sent during the warm-up.
 *
 * @param time the end of the last closed frame
 * @param warmUp the share of the warm-up that has passed, from 0 to 1
 * @param waitingFor what must still happen before a snapshot can be sent, in words
 * @param readings all that reached the estimator, rejected ones included
 * @param outOfOrder those that were used although a later one of the same sensor had come first
 * @param rejected counts by reason
 * @param alarms those that stand
 */
public record NetworkStatus(
    String network,
    @Nullable Instant time,
    double warmUp,
    @Nullable String waitingFor,
    long readings,
    long outOfOrder,
    long frames,
    Map<Rejection.Reason, Long> rejected,
    List<SensorHealth> sensors,
    List<Warning> warnings,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Alarm> alarms)
    implements Message {
  public NetworkStatus {
    warnings = Objects.requireNonNullElse(warnings, List.of());
    alarms = Objects.requireNonNullElse(alarms, List.of());
  }

  public NetworkStatus withSensors(List<SensorHealth> others) {
    return new NetworkStatus(
        network,
        time,
        warmUp,
        waitingFor,
        readings,
        outOfOrder,
        frames,
        rejected,
        others,
        warnings,
        alarms);
  }

  /** The same figures with other warnings. */
  public NetworkStatus withWarnings(List<Warning> others) {
    return new NetworkStatus(
        network,
        time,
        warmUp,
        waitingFor,
        readings,
        outOfOrder,
        frames,
        rejected,
        sensors,
        others,
        alarms);
  }
}
