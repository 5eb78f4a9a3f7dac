package io.sensorselect.app.cli.recording;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Another split of the readings, and how it did. The components are the fields of its JSON.
 *
 * @param settings under their names in a settings file
 */
record Rival(Map<String, Object> settings, @Nullable Double rmse, @Nullable Double readingsUsed) {
  /** Errors within this share of each other count as equal. */
  private static final double TIE = 0.01;

  static Rival of(Replay replay) {
    return new Rival(
        settingsOf(replay.settings()),
        replay.scores().selected().rmse(),
        replay.spending().readingsUsed());
  }

  static Map<String, Object> settingsOf(NetworkSettings network) {
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put(Settings.SELECT.name(), network.select());
    settings.put(Settings.SURVEY_EVERY.name(), network.estimator().surveyEvery());
    return settings;
  }

  boolean beats(@Nullable Double ours) {
    return rmse != null && ours != null && rmse < (1 - TIE) * ours;
  }

  String figures() {
    return "an rmse of "
        + Columns.measure(requireNonNull(rmse))
        + " for "
        + Columns.percent(Objects.requireNonNullElse(readingsUsed, 0.0))
        + " of the readings";
  }
}
