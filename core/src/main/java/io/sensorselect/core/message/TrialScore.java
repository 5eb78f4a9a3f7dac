package io.sensorselect.core.message;

import org.jspecify.annotations.Nullable;

/**
 * How one sensor would have fared under a plan that is only tried. Errors are root mean squares in
 * the readings' units.
 *
 * @param readings the frames of the trial in which it reported
 * @param taken those of them that the plan would have asked for
 * @param error of its estimates from the readings that the plan would have taken: for a target at
 *     every step, and for another sensor while it would have slept
 * @param withAll for a target, the error from all the other sensors' readings
 */
public record TrialScore(
    long readings, long taken, @Nullable Double error, @Nullable Double withAll) {}
