package io.sensorselect.core.message;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a sensor has spent, and what its battery has left.
 *
 * @param reports those that came, and those that it owed in between and are taken to be lost
 * @param duty its reports for each step since the settings last changed, or since the first plan if
 *     that is later; absent at first
 * @param charge in percent; absent without {@code battery-reports} or a charge from the device
 * @param capacity the reports of a full battery: {@code battery-reports}, or what the device's own
 *     charge has shown
 * @param changedAt the network's time when the battery was last changed
 */
public record Usage(
    long reports,
    @Nullable Double duty,
    @Nullable Double charge,
    @Nullable Long capacity,
    @Nullable Instant changedAt) {
  /** The reports that its battery can still give; null if that is not known. */
  public @Nullable Double reportsLeft() {
    return charge == null || capacity == null ? null : charge / 100 * capacity;
  }
}
