package io.sensorselect.estimator.fill;

import java.time.Instant;

/**
 * One reading of a record that is to be filled.
 *
 * @param unit counts the sensor's resets before it. Each unit is modelled on its own.
 */
public record Sample(String sensor, int unit, Instant time, double value) {}
