package io.sensorselect.core.devices;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Worded;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an entry under {@code mqtt} tells devices in their own words when to report.
 *
 * @param payloads the messages of one command, in order
 * @param platform the LoRaWAN server that queues the commands, if any
 * @param perDay the most commands to one device in any 24 hours
 * @param longestPeriod that a device takes, if it has such a limit
 */
public record CommandSettings(
    List<Template> payloads,
    Hearing hearing,
    @Nullable Platform platform,
    int perDay,
    @Nullable Duration longestPeriod) {

  /** The share by which a device's clock may be off, and still be brought into step. */
  public static final double MOST_DRIFT = 0.05;

  /** When a device gets what is sent to it. */
  public enum Hearing implements Worded {
    /** At once. */
    LISTENING,
    /** After its next report, from a queue. */
    SLEEPING,
    /**
     * Whenever it connects, from a retained message. Such a device must keep its phase by itself.
     */
    RETAINED
  }

  public boolean has(Field field) {
    return payloads.stream().anyMatch(payload -> payload.has(field));
  }

  /**
   * Whether a device reports at whole multiples of its period, and so needs no odd one to meet the
   * surveys.
   */
  public boolean keepsPhase() {
    return hearing == Hearing.RETAINED || has(Field.PHASE_SECONDS);
  }

  /** Whether a command takes the place of one that is still queued. */
  public boolean replacesTheQueue() {
    return platform == Platform.THINGS_STACK;
  }

  /** Every period is a multiple of this. */
  public Duration unit() {
    return has(Field.PERIOD_MINUTES) ? Duration.ofMinutes(1) : Duration.ofSeconds(1);
  }

  /** The longest period that a device of a network may be given. */
  public Duration longestFor(Plan plan) {
    long millis = plan.surveyPeriod().plus(plan.step().dividedBy(2)).toMillis();
    return keepsPhase()
        ? plan.surveyPeriod()
        : Duration.ofSeconds((long) Math.ceil(millis / (1 - MOST_DRIFT) / 1e3)).plus(unit());
  }

  /** Refuses a network whose periods these messages cannot carry. */
  public void requireFit(NetworkSettings network) {
    Plan plan = Plan.none(network);
    if (plan.step().toMillis() % unit().toMillis() != 0) {
      throw new BadInputException(
          "the step of network %s is %s, and the period is sent in units of %s; give a step that is a multiple of that"
              .formatted(network.name(), Durations.format(plan.step()), Durations.format(unit())));
    }
    Duration longest = longestFor(plan);
    if (longestPeriod != null && longest.compareTo(longestPeriod) > 0) {
      throw new BadInputException(
          "network %s needs periods of up to %s, and longest-period is %s; lower survey-every"
              .formatted(
                  network.name(), Durations.format(longest), Durations.format(longestPeriod)));
    }
    Instant now = Instant.now();
    var schedule = new SensorSchedule(network.name(), "id", false, Instant.EPOCH, longest, now);
    payloads.forEach(payload -> payload.fill(schedule));
  }
}
