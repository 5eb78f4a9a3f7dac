package io.sensorselect.app.cli.recording;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.Tuner;
import io.sensorselect.core.Durations;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --tune} picked, and how that did on the frames that it did not see. The components
 * are the fields of its JSON.
 *
 * @param settings under their names in a settings file
 * @param untunedRmse the error on the same frames of the settings as they were given
 * @param split another split of the same readings that was clearly better in the trials
 */
@JsonInclude(JsonInclude.Include.ALWAYS)
record TuningSummary(
    Map<String, Object> settings,
    Instant scoredFrom,
    @Nullable Double rmse,
    @Nullable Double untunedRmse,
    @Nullable Rival split) {
  static TuningSummary of(
      Tuner.Tuning tuning, Replay tuned, Replay untuned, @Nullable Replay resplit) {
    return new TuningSummary(
        tunable(tuning.settings()),
        tuning.scoredFrom(),
        tuned.scores().selected().rmse(),
        untuned.scores().selected().rmse(),
        resplit == null ? null : Rival.of(resplit));
  }

  /** A line of progress. */
  static String line(Tuner.Trial trial) {
    Map<String, Object> tried = tunable(trial.settings());
    if (trial.settings().estimator().surveyEvery() > 0) {
      tried.putAll(Rival.settingsOf(trial.settings()));
    }
    return tried.entrySet().stream()
        .map(entry -> entry.getKey() + " " + entry.getValue())
        .collect(Collectors.joining(", ", "tried ", ": rmse " + Columns.measure(trial.rmse())));
  }

  private static Map<String, Object> tunable(NetworkSettings network) {
    Map<String, Object> values = new LinkedHashMap<>();
    values.put(Settings.TRANSFORM.name(), network.get(Settings.TRANSFORM).word());
    values.put(Settings.HALF_LIFE.name(), Durations.format(network.get(Settings.HALF_LIFE)));
    values.put(
        Settings.SHRINKAGE.name(),
        BigDecimal.valueOf(network.get(Settings.SHRINKAGE)).stripTrailingZeros());
    return values;
  }

  /** Ends with lines for a settings file. */
  void print(PrintWriter out) {
    out.println("# Picked on the frames before " + scoredFrom + ", and scored on the rest.");
    if (rmse != null && untunedRmse != null) {
      out.println(
          rmse.equals(untunedRmse)
              ? "# Nothing was clearly better than the settings as they were."
              : "# The rmse there is "
                  + Columns.measure(rmse)
                  + ", and without tuning "
                  + Columns.measure(untunedRmse)
                  + ".");
    }
    settings.forEach((name, value) -> out.println(name + ": " + value));
    if (split != null && split.beats(rmse)) {
      out.println("# Fewer sensors and more surveys do better there: " + split.figures() + ".");
      split.settings().forEach((name, value) -> out.println("# " + name + ": " + value));
    }
  }
}
