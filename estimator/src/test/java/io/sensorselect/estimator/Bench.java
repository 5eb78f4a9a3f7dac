package io.sensorselect.estimator;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/**
 * An estimator, all that it has sent, and hourly simulated readings of correlated sensors a, b, c
 * and so on.
 */
public final class Bench {
  static final Instant START = Instant.parse("2024-01-01T00:00:00Z");
  public static final String NETWORK = "net";

  final List<Message> sent = new ArrayList<>();
  final NetworkEstimator estimator;
  final Random random = new Random(1);
  long hour;

  Bench(NetworkSettingsBuilder settings) {
    estimator = new NetworkEstimator(settings.build(), sent::add);
  }

  /** Target a, a warm-up of two days, and a snapshot a day. */
  public static NetworkSettingsBuilder settings() {
    return NetworkSettings.builder(NETWORK)
        .targets(List.of("a"))
        .select(2)
        .step(Duration.ofHours(1))
        .warmUp(Duration.ofHours(48));
  }

  public static Instant at(long hour) {
    return START.plus(Duration.ofHours(hour));
  }

  /** Variance 1 and correlation 0.8 around a mean of 10; each letter is a sensor. */
  public static List<Reading> frame(Random random, long hour, String sensors) {
    double common = Math.sqrt(0.8) * random.nextGaussian();
    return sensors
        .chars()
        .mapToObj(
            id ->
                new Reading(
                    NETWORK,
                    Character.toString(id),
                    at(hour),
                    10 + common + Math.sqrt(0.2) * random.nextGaussian()))
        .toList();
  }

  Bench run(int hours, String sensors) {
    return run(hours, sensors, "", value -> value);
  }

  /** Passes the values of some sensors through a fault. */
  Bench run(int hours, String sensors, String faulty, DoubleUnaryOperator fault) {
    for (long end = hour + hours; hour < end; hour++) {
      for (Reading reading : frame(random, hour, sensors)) {
        send(
            reading.sensor(),
            reading.time(),
            faulty.contains(reading.sensor())
                ? fault.applyAsDouble(reading.value())
                : reading.value());
      }
    }
    return this;
  }

  /** A plan for the sensors a to h, in which some are on, each under an order. */
  public static Plan plan(long number, long fromHour, int surveyEvery, Map<String, Plan.Duty> on) {
    Set<String> off = new HashSet<>(List.of("abcdefgh".split("")));
    off.removeAll(on.keySet());
    return new Plan(NETWORK, number, at(fromHour), Duration.ofHours(1), surveyEvery, on, off);
  }

  void send(String sensor, Instant time, double value) {
    estimator.accept(new Reading(NETWORK, sensor, time, value));
  }

  <T> List<T> sent(Class<T> type) {
    return sent.stream().filter(type::isInstance).map(type::cast).toList();
  }

  Map<Rejection.Reason, Long> rejected() {
    return estimator.status().rejected();
  }

  Snapshot now() {
    return estimator.snapshot().orElseThrow();
  }

  double covariance(String first, String second) {
    Snapshot snapshot = now();
    return snapshot.covariance()
        .rows()[snapshot.sensors().indexOf(first)][snapshot.sensors().indexOf(second)];
  }

  double mean(String sensor) {
    return now().mean()[now().sensors().indexOf(sensor)];
  }

  SensorHealth.State state(String sensor) {
    return health(sensor).state();
  }

  SensorHealth health(String sensor) {
    return estimator.status().sensors().stream()
        .filter(health -> health.sensor().equals(sensor))
        .findFirst()
        .orElseThrow();
  }
}
