package io.sensorselect.selector;

import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Snapshots of a target t and sensors a to e, each of which is t plus its own noise. */
final class Snapshots {
  static final List<String> SENSORS = List.of("a", "b", "c", "d", "e", "t");

  /** With these, a is the best sensor and e the worst. */
  static final double[] RISING_NOISE = {1, 2, 3, 4, 5};

  private Snapshots() {}

  static Instant at(long hour) {
    return Instant.EPOCH.plus(Duration.ofHours(hour));
  }

  static NetworkSettingsBuilder settings() {
    return NetworkSettings.builder("net").targets(List.of("t")).select(2).step(Duration.ofHours(1));
  }

  static Snapshot scheduled(long hour, double... noise) {
    return of("net", hour, hour, Map.of(), noise);
  }

  static Snapshot early(long hour, long due, Map<String, State> states) {
    return of("net", hour, due, states, RISING_NOISE);
  }

  /** A sensor that is given a state was last seen at hour 0, and any other just now. */
  static Snapshot of(
      String network, long hour, long due, Map<String, State> states, double... noise) {
    double[][] covariance = new double[SENSORS.size()][SENSORS.size()];
    for (int i = 0; i < covariance.length; i++) {
      Arrays.fill(covariance[i], 1);
      covariance[i][i] += i < noise.length ? noise[i] : 0;
    }
    List<SensorHealth> health =
        SENSORS.stream()
            .map(
                sensor ->
                    new SensorHealth(
                        sensor,
                        states.getOrDefault(sensor, State.REPORTING),
                        100,
                        at(states.containsKey(sensor) ? 0 : hour - 1)))
            .toList();
    return new Snapshot(
        network,
        at(hour),
        at(due),
        100,
        SENSORS,
        new double[SENSORS.size()],
        PackedMatrix.of(covariance),
        health,
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }

  /** Uncorrelated sensors that all report. */
  static Snapshot independent(long hour, List<String> sensors) {
    double[][] covariance = new double[sensors.size()][sensors.size()];
    for (int i = 0; i < covariance.length; i++) {
      covariance[i][i] = 1 + i;
    }
    List<SensorHealth> health =
        sensors.stream().map(id -> new SensorHealth(id, State.REPORTING, 100, at(hour))).toList();
    return new Snapshot(
        "net",
        at(hour),
        at(hour),
        100,
        sensors,
        new double[sensors.size()],
        PackedMatrix.of(covariance),
        health,
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }
}
