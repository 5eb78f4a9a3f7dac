package io.sensorselect.core.message;

/**
 * How well a target has really been estimated, by its own readings at the surveys. Older ones count
 * less, by the network's half-life. All errors are root mean squares in the readings' units.
 *
 * @param checks how many readings it rests on
 * @param error from the sensors that were on, over the whole time between two surveys
 * @param expected what the covariance implied for those sensors
 * @param withAll the error from all the other sensors
 */
public record Accuracy(long checks, double error, double expected, double withAll) {}
