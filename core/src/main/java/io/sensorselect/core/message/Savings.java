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
  /** Empty until sensors have had time to sleep. */
  public static Optional<Savings> of(NetworkSettings network, List<SensorHealth> health) {
    var duties = new DoubleSummaryStatistics();
    double maxDuty = 0;
    double drainAwake = 0;
    double drain = 0;
    for (SensorHealth sensor : health) {
      Usage usage = sensor.usage();
      if (usage == null || usage.duty() == null || !sensor.state().works()) {
        continue;
      }
      duties.accept(usage.duty());
      if (!network.isOnMains(sensor.sensor())) {
        double capacity = Objects.requireNonNullElse(usage.capacity(), 1L);
        maxDuty = Math.max(maxDuty, usage.duty());
        drainAwake = Math.max(drainAwake, 1 / capacity);
        drain = Math.max(drain, usage.duty() / capacity);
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

  /** The geometric mean over the targets, whose units may differ. */
  private static @Nullable Double extraError(List<SensorHealth> health) {
    OptionalDouble mean =
        health.stream()
            .map(SensorHealth::accuracy)
            .filter(Objects::nonNull)
            .filter(each -> each.isReliable() && each.error() > 0 && each.withAll() > 0)
            .mapToDouble(each -> Math.log(each.error() / each.withAll()))
            .average();
    return mean.isPresent() ? Math.expm1(mean.getAsDouble()) : null;
  }
}
