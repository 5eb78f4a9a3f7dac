package io.sensorselect.core.message;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Transform;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A network's covariance at one moment.
 *
 * @param time the end of the last frame that it has seen, so frames from then on are out of sample
 * @param due the time of the latest scheduled snapshot; earlier than {@code time} when this one was
 *     sent only because a sensor failed or recovered
 * @param weight the frames behind it, each counted at its decayed weight
 * @param sensors the ids of the rows of {@code mean} and {@code covariance}
 * @param covariance Σ after shrinkage
 * @param transform the scale of {@code mean} and {@code covariance}; absent for the readings' own
 * @param health every known sensor, with or without a row
 * @param inDoubt while an alarm stands and {@code episode-select} is set, the sensors in the order
 *     in which to wake them
 */
public record Snapshot(
    String network,
    Instant time,
    Instant due,
    double weight,
    List<String> sensors,
    double[] mean,
    PackedMatrix covariance,
    List<SensorHealth> health,
    List<Warning> warnings,
    Revision revision,
    @Nullable Transform transform,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> inDoubt)
    implements Message {
  public Snapshot {
    requireNonNull(network, "network");
    requireNonNull(time, "time");
    requireNonNull(due, "due");
    sensors = List.copyOf(sensors);
    health = List.copyOf(health);
    warnings = Objects.requireNonNullElse(warnings, List.of());
    revision = Objects.requireNonNullElse(revision, Revision.FIRST);
    inDoubt = Objects.requireNonNullElse(inDoubt, List.of());
    if (mean.length != sensors.size() || covariance.order() != sensors.size()) {
      throw new BadInputException("sensors, mean and covariance differ in size");
    }
  }

  /** The same covariance, with what is known only when it is sent. */
  public Snapshot sentWith(List<SensorHealth> health, List<Warning> warnings, Revision revision) {
    return new Snapshot(
        network,
        time,
        due,
        weight,
        sensors,
        mean,
        covariance,
        health,
        warnings,
        revision,
        transform,
        inDoubt);
  }

  /** The same, but dated no earlier than a time. */
  public Snapshot notBefore(Instant earliest) {
    return !time.isBefore(earliest)
        ? this
        : new Snapshot(
            network,
            earliest,
            due,
            weight,
            sensors,
            mean,
            covariance,
            health,
            warnings,
            revision,
            transform,
            inDoubt);
  }

  /** Whether it was sent because {@code every} had passed. */
  public boolean scheduled() {
    return time.equals(due);
  }

  /** A warning for a person, if it rests on under 30 frames or under two for each sensor. */
  public Optional<String> caution() {
    if (weight >= Math.max(30, 2 * sensors.size())) {
      return Optional.empty();
    }
    return Optional.of(
        "the covariance of "
            + sensors.size()
            + " sensors rests on only about "
            + Math.round(weight)
            + " frames, so the choice may be chance and the bands too narrow; give a longer"
            + " recording or half-life");
  }
}
