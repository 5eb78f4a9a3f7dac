package io.sensorselect.core.message;

import io.sensorselect.core.settings.NetworkSettings;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What sleeping has gained and cost since the settings last changed, against every sensor reporting
 * at every step.
 *
 * @param reportsSaved the share, over the sensors that work
 * @param maxDuty that of the busiest sensor that is not on mains
 * @param firstBatteryLasts how many times as long
 * @param extraError by what share the targets' errors at the surveys are above those from all
 *     sensors; absent until they have been checked
 */
public record Savings(
    double reportsSaved, double maxDuty, double firstBatteryLasts, @Nullable Double extraError) {
  /**
   * Empty until sensors have had time to sleep. In a trial, it is what sleeping would have given.
   */
  public static Optional<Savings> of(NetworkSettings network, List<SensorHealth> health) {
    var duties = new DoubleSummaryStatistics();
    double maxDuty = 0;
    double drainAwake = 0;
    double drain = 0;
    for (SensorHealth sensor : health) {
      Usage usage = sensor.usage();
      Double duty = duty(sensor, network);
      if (usage == null || duty == null || !sensor.state().works()) {
        continue;
      }
      duties.accept(duty);
      if (!network.isOnMains(sensor.sensor())) {
        double capacity = Objects.requireNonNullElse(usage.capacity(), 1L);
        maxDuty = Math.max(maxDuty, duty);
        drainAwake = Math.max(drainAwake, 1 / capacity);
        drain = Math.max(drain, duty / capacity);
      }
    }
    return network.estimator().surveyEvery() == 0 || drain == 0
        ? Optional.empty()
        : Optional.of(
            new Savings(
                Math.max(0, 1 - duties.getAverage()),
                maxDuty,
                drainAwake / drain,
                extraError(health)));
  }

  private static @Nullable Double duty(SensorHealth sensor, NetworkSettings network) {
    TrialScore trial = sensor.trial();
    if (trial == null) {
      return sensor.usage() == null ? null : sensor.usage().duty();
    }
    return trial.readings() < 2L * network.estimator().surveyEvery()
        ? null
        : (double) trial.taken() / trial.readings();
  }

  /** A target's error as a multiple of that from all sensors; NaN while it is not known. */
  private static double errorRatio(SensorHealth sensor) {
    TrialScore trial = sensor.trial();
    if (trial != null) {
      return trial.error() == null || trial.withAll() == null
          ? Double.NaN
          : trial.error() / trial.withAll();
    }
    Accuracy checked = sensor.accuracy();
    return checked == null || !checked.isReliable()
        ? Double.NaN
        : checked.error() / checked.withAll();
  }

  /** The geometric mean over the targets, whose units may differ. */
  private static @Nullable Double extraError(List<SensorHealth> health) {
    OptionalDouble mean =
        health.stream()
            .mapToDouble(each -> Math.log(errorRatio(each)))
            .filter(Double::isFinite)
            .average();
    return mean.isPresent() ? Math.expm1(mean.getAsDouble()) : null;
  }
}
