package io.sensorselect.core.message;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * When one battery will be empty, if its sensor goes on as a selection intends.
 *
 * @param charge in percent
 * @param duty the share of the steps in which it is expected to report
 * @param emptyAt absent while the battery's capacity is not known
 */
public record BatteryForecast(
    String sensor,
    double charge,
    double duty,
    @Nullable Instant emptyAt,
    @Nullable Instant lastUntil) {
  /** No forecast reaches further than a hundred years. */
  private static final double FURTHEST_MILLIS = 100 * 365.25 * 86_400_000;

  /**
   * The forecasts of the sensors whose charge is known, the first to be empty first. One that is
   * silent and excluded is gone, and has none.
   *
   * @param time the network's time, at which the health was taken
   * @param selection null before the first one
   */
  public static List<BatteryForecast> of(
      NetworkSettings network,
      List<SensorHealth> health,
      Instant time,
      @Nullable Selection selection) {
    List<BatteryForecast> forecasts = new ArrayList<>();
    Predicate<String> excluded = network.directory().among(network.get(Settings.EXCLUDE));
    for (SensorHealth sensor : health) {
      Usage usage = sensor.usage();
      boolean gone = sensor.state() == SensorHealth.State.SILENT && excluded.test(sensor.sensor());
      if (usage != null && usage.charge() != null && !gone) {
        double duty = duty(network, sensor, usage, selection);
        Double left = usage.reportsLeft();
        Instant emptyAt =
            left == null
                ? null
                : time.plusMillis(
                        (long)
                            Math.min(
                                FURTHEST_MILLIS, left / duty * network.estimator().stepMillis()))
                    .truncatedTo(ChronoUnit.SECONDS);
        forecasts.add(
            new BatteryForecast(
                sensor.sensor(),
                usage.charge(),
                duty,
                emptyAt,
                Optional.ofNullable(network.find(Settings.LAST_UNTIL, sensor.sensor()))
                    .filter(time::isBefore)
                    .orElse(null)));
      }
    }
    forecasts.sort(
        Comparator.comparing(each -> Objects.requireNonNullElse(each.emptyAt, Instant.MAX)));
    return forecasts;
  }

  private static double duty(
      NetworkSettings network, SensorHealth sensor, Usage usage, @Nullable Selection selection) {
    if (selection == null || network.estimator().surveyEvery() == 0) {
      return Objects.requireNonNullElse(usage.duty(), 1.0);
    }
    if (sensor.sleepless()) {
      return 1;
    }
    Selection.Account account =
        selection.turns().accounts().get(network.directory().station(sensor.sensor()));
    return account != null
        ? account.duty()
        : network.estimator().dutyAt(selection.selected().contains(sensor.sensor()) ? 1 : 0);
  }

  /** Whether it will be empty before a date that is still to come. */
  public boolean missesTheDate() {
    return emptyAt != null && lastUntil != null && emptyAt.isBefore(lastUntil);
  }
}
