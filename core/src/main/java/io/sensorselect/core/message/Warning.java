package io.sensorselect.core.message;

import io.sensorselect.core.Worded;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * A sign that a network is losing data or is not what it seems, while its cause lasts.
 *
 * @param message what is wrong and its remedy, for a person
 */
public record Warning(Kind kind, String message) {
  /** What is wrong. The set is closed, so it can label a metric. */
  public enum Kind implements Worded {
    /** Much of the recent input was not used. */
    DROPPING,
    /** Readings come, but the network's event time stands still. */
    STALLED,
    /** A target has stopped reporting. */
    SILENT_TARGET,
    /** Some clocks seem to be off by whole hours. */
    CLOCKS,
    /** Some sensors have missed reports that they owed. */
    MISSED_REPORTS,
    /** Some sensors report although they were told to sleep. */
    NOT_SLEEPING,
    /** Most of the network is silent. */
    OUTAGE,
    /** Some recent steps in a row have no reading at all. */
    GAP,
    /** The settings name a sensor that has never been heard. */
    UNKNOWN_SENSOR,
    /** The readings look like directions, and {@code transform} does not say so. */
    DIRECTIONS,
    /** Some sensors keep sending a value far from the other readings, such as -127. */
    ERROR_CODE,
    /** Some sensors have moved against the others. */
    DRIFT,
    /** Values are past a limit, but their time is the past, so no alarm is raised. */
    OLD_EPISODE,
    /** The latest snapshot allows no selection, so an older one stands. */
    UNSOLVABLE,
    /** A fault in the service has stopped the network's estimator, and its readings are kept. */
    SET_ASIDE,
    /** Some battery will be empty before {@code last-until}, or none is known. */
    BATTERY,
    /** The sensors that work cannot keep {@code max-duty}. */
    MAX_DUTY,
    /** Some target's error is above {@code max-error}. */
    MAX_ERROR,
    /**
     * Sensors have failed, and the selection that replaces them waits for approval. Only plans have
     * it.
     */
    APPROVAL;

    /** Whether it comes with the estimator's status and snapshots. */
    public boolean isOfEstimator() {
      return !isOfSelector() && this != APPROVAL;
    }

    /** Whether the selector raises it, so that only selections have it. */
    public boolean isOfSelector() {
      return this == UNSOLVABLE || this == BATTERY || this == MAX_DUTY || this == MAX_ERROR;
    }
  }

  /** Whether two lists warn of the same things. Their messages may differ, as counts move on. */
  public static boolean sameKinds(List<Warning> some, List<Warning> others) {
    return kinds(some).equals(kinds(others));
  }

  public static Set<Kind> kinds(List<Warning> warnings) {
    Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    warnings.forEach(warning -> kinds.add(warning.kind()));
    return kinds;
  }
}
