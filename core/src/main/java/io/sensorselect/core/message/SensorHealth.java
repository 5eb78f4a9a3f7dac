package io.sensorselect.core.message;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sensorselect.core.Worded;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How one sensor is doing, as the estimator sees it.
 *
 * @param frames the frames in which it gave a usable value
 * @param lastSeen the start of the last frame in which it reported
 * @param awakeUnder the {@linkplain Plan.Duty#order order} that it has been heard to follow, by
 *     reporting between surveys; absent while it is off, or has not woken yet
 * @param sleepless whether it keeps reporting although it was told to sleep
 * @param usage in a snapshot, present only where batteries or a rota need it
 * @param accuracy present for a target whose estimates are checked
 * @param trial present while the plan is only tried
 * @param drift present while it is flagged
 */
public record SensorHealth(
    String sensor,
    State state,
    long frames,
    @Nullable Instant lastSeen,
    @Nullable Long awakeUnder,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean sleepless,
    @Nullable Usage usage,
    @Nullable Accuracy accuracy,
    @Nullable TrialScore trial,
    @Nullable Drift drift) {
  /** A sensor that no plan has asked anything of. */
  public SensorHealth(String sensor, State state, long frames, @Nullable Instant lastSeen) {
    this(sensor, state, frames, lastSeen, null, false, null, null, null, null);
  }

  /** The same sensor, which follows another order or none. */
  public SensorHealth following(@Nullable Long order) {
    return new SensorHealth(
        sensor, state, frames, lastSeen, order, false, usage, accuracy, trial, drift);
  }

  public SensorHealth with(@Nullable Usage spent) {
    return new SensorHealth(
        sensor, state, frames, lastSeen, awakeUnder, sleepless, spent, accuracy, trial, drift);
  }

  public SensorHealth with(State other) {
    return new SensorHealth(
        sensor, other, frames, lastSeen, awakeUnder, sleepless, usage, accuracy, trial, drift);
  }

  /** Only reporting and idle sensors can be candidates. */
  public enum State implements Worded {
    /** Heard lately. */
    REPORTING,
    /** Heard in a recent survey but not lately, as is right for a sensor that was put to sleep. */
    IDLE,
    /** It has missed reports that it owed. */
    SILENT,
    /** Its value does not change. */
    CONSTANT,
    /** It has not yet given enough values to have a row in Σ. */
    NEW,
    /** It is under maintenance, and its readings are not used. */
    PAUSED,
    /** It has moved against the others, and its readings are not used. */
    DRIFTING;

    /** Whether its readings can be counted on. */
    public boolean works() {
      return this == REPORTING || this == IDLE;
    }
  }
}
