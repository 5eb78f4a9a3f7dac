package io.sensorselect.selector.rota;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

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
    if (missing.isEmpty()) {
      return Optional.empty();
    }
    List<String> remedies = new ArrayList<>();
    remedies.add(
        "change the batteries that run out ("
            + Names.sample(
                network
                    .directory()
                    .stations(missing.stream().map(BatteryForecast::sensor).toList()))
            + ")");
    long surveyEvery =
        missing.stream()
            .mapToLong(each -> surveysToLast(network, selection.time(), each))
            .max()
            .orElseThrow();
    if (surveyEvery > network.estimator().surveyEvery() && surveyEvery <= Limits.HISTORY_STEPS) {
      remedies.add(
          "raise survey-every to " + surveyEvery + " or more, since the surveys alone drain some");
    } else if (surveyEvery <= network.estimator().surveyEvery()
        && affordableSize < selection.byStation().selected().size()) {
      remedies.add("lower select to " + affordableSize);
    }
    return warning(
        "last-until cannot be met: the batteries can all reach "
            + day(requireNonNull(missing.get(0).emptyAt()))
            + ", and not "
            + day(requireNonNull(missing.get(0).lastUntil()))
            + "; "
            + String.join(", or ", remedies));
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
