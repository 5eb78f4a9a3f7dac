package io.sensorselect.selector.rota;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Says when {@code last-until} will be missed, which date can be reached instead, and what would
 * help.
 */
public final class BatteryAdvice {
  private BatteryAdvice() {}

  /**
   * The warning, if a selection calls for one.
   *
   * @param affordableSize the most stations that the batteries could keep on
   */
  public static Optional<Warning> of(
      NetworkSettings network,
      Selection selection,
      List<BatteryForecast> forecasts,
      int affordableSize) {
    if (!network.isSetForAny(Settings.LAST_UNTIL)) {
      return Optional.empty();
    }
    Instant date = network.find(Settings.LAST_UNTIL);

    if (date != null && !date.isAfter(selection.time())) {
      return warning(
          "last-until has passed, so the batteries are no longer spared; give the date of the next"
              + " visit");
    }
    if (forecasts.isEmpty()) {
      return warning(
          "last-until has no effect, because no battery is known; give battery-reports, or map the"
              + " devices' battery");
    }
    List<BatteryForecast> missing =
        forecasts.stream().filter(BatteryForecast::missesTheDate).toList();
    List<BatteryForecast> empty = missing.stream().filter(each -> each.charge() == 0).toList();
    List<BatteryForecast> weak = missing.stream().filter(each -> each.charge() > 0).toList();
    List<String> parts = new ArrayList<>();
    if (!empty.isEmpty()) {
      parts.add(
          "some batteries are empty (" + names(network, empty) + "), so change them and say so");
    }
    if (!weak.isEmpty()) {
      parts.add(
          "the %s can all reach %s, and not %s; %s"
              .formatted(
                  empty.isEmpty() ? "batteries" : "others",
                  day(requireNonNull(weak.get(0).emptyAt())),
                  day(requireNonNull(weak.get(0).lastUntil())),
                  String.join(", or ", remedies(network, selection, weak, affordableSize))));
    }
    return parts.isEmpty()
        ? Optional.empty()
        : warning("last-until cannot be met: " + String.join("; ", parts));
  }

  private static List<String> remedies(
      NetworkSettings network,
      Selection selection,
      List<BatteryForecast> weak,
      int affordableSize) {
    List<String> remedies =
        new ArrayList<>(
            List.of("change the batteries that run out (" + names(network, weak) + ")"));
    SensorDirectory directory = network.directory();
    Predicate<String> required =
        directory.among(directory.stations(network.constraints().require()));
    List<BatteryForecast> neverResting =
        weak.stream().filter(each -> required.test(each.sensor())).toList();
    if (!neverResting.isEmpty()) {
      remedies.add("stop requiring " + names(network, neverResting));
    }
    int present = network.estimator().surveyEvery();
    long needed =
        weak.stream()
            .mapToLong(each -> surveysToLast(network, selection.time(), each))
            .max()
            .orElseThrow();
    if (needed > present && needed <= Limits.HISTORY_STEPS) {
      remedies.add(
          "raise survey-every to " + needed + " or more, since the surveys alone drain some");
    } else if (needed <= present && affordableSize < selection.byStation().selected().size()) {
      remedies.add("lower select to " + affordableSize);
    }
    return remedies;
  }

  private static String names(NetworkSettings network, List<BatteryForecast> batteries) {
    return Names.sample(
        network.directory().stations(batteries.stream().map(BatteryForecast::sensor).toList()));
  }

  /** The fewest steps between surveys at which a battery would last, if it did nothing else. */
  private static long surveysToLast(NetworkSettings network, Instant now, BatteryForecast battery) {
    EstimatorSettings settings = network.estimator();
    double reportsLeft =
        battery.duty() * settings.stepsBetween(now, requireNonNull(battery.emptyAt()));
    return (long)
        Math.ceil(settings.stepsBetween(now, requireNonNull(battery.lastUntil())) / reportsLeft);
  }

  private static LocalDate day(Instant time) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC);
  }

  private static Optional<Warning> warning(String message) {
    return Optional.of(new Warning(Warning.Kind.BATTERY, message));
  }
}
