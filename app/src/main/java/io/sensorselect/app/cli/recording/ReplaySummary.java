package io.sensorselect.app.cli.recording;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.cli.console.SelectionText;
import io.sensorselect.app.replay.DriftFindings;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.SolveAllowance;
import io.sensorselect.app.replay.Spending;
import io.sensorselect.app.replay.WatchSummary;
import io.sensorselect.app.replay.scoring.AlarmScore;
import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.io.PrintWriter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code replay} prints at its end. */
final class ReplaySummary {
  /**
   * The fields of {@code --json}. A score is null when no target value was recorded after the
   * warm-up.
   *
   * @param standardised whether the pooled scores are in standard deviations; the targets' never
   *     are
   * @param slower the settings behind the baseline of that name
   */
  @JsonInclude(JsonInclude.Include.ALWAYS)
  record Fields(
      List<Selection> selections,
      @Nullable Double rmse,
      @Nullable Double mae,
      @Nullable Double coverage95,
      @Nullable Double intervalScore,
      boolean standardised,
      @Nullable Double readingsUsed,
      Spending.@Nullable Duty duty,
      @Nullable Double firstBatteryLasts,
      @Nullable Rival slower,
      int switches,
      @JsonInclude(JsonInclude.Include.NON_NULL) AlarmScore.@Nullable Figures alarms,
      List<DriftFindings.Finding> drift,
      Map<String, Score> baselines,
      Map<String, Score> targets,
      long readings,
      Map<Rejection.Reason, Long> rejected,
      List<Rejection> unsolved,
      List<String> warnings,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable TuningSummary tuning) {}

  /** Readings that are more skewed than this often gain from a transform. */
  private static final double SKEWED = 1.5;

  /** Bands that are further than this from 95% are off, if there are enough values to tell. */
  private static final double COVERAGE_TOLERANCE = 0.035;

  private static final int VALUES_TO_JUDGE = 500;

  private final Replay replay;
  private final Scoreboard scores;
  private final @Nullable TuningSummary tuning;

  ReplaySummary(Replay replay, @Nullable TuningSummary tuning) {
    this.replay = replay;
    this.scores = replay.scores();
    this.tuning = tuning;
  }

  Replay replay() {
    return replay;
  }

  Fields json() {
    Map<String, Score> baselines = new TreeMap<>();
    for (Baseline baseline : Baseline.values()) {
      baselines.put(baseline.word(), replay.baseline(baseline));
    }

    NetworkStatus status = replay.status();
    return new Fields(
        replay.selections(),
        scores.selected().rmse(),
        scores.selected().mae(),
        scores.selected().coverage95(),
        scores.selected().intervalScore(),
        scores.standardised(),
        replay.spending().readingsUsed(),
        replay.spending().duty(),
        replay.spending().firstBatteryLasts(),
        replay.slower().map(Rival::of).orElse(null),
        replay.switches(),
        replay.alarms().orElse(null),
        replay.drift(),
        baselines,
        scores.byTarget(),
        status.readings(),
        status.rejected(),
        replay.unsolved(),
        replay.warnings(),
        tuning);
  }

  void print(PrintWriter out) {
    printData(out);
    List<Selection> selections = replay.selections();
    long proved = selections.stream().filter(SelectionText::isProved).count();
    out.printf(
        Locale.ROOT,
        "Selections: %d, %s. %s switched: %d. Solving took %.1f s.%n",
        selections.size(),
        proved == selections.size()
            ? "all proved optimal"
            : proved
                + " proved optimal, the widest gap "
                + Columns.objective(
                    selections.stream().mapToDouble(each -> each.proof().gap()).max().orElse(0)),
        replay.settings().directory().hasStations() ? "Stations" : "Sensors",
        replay.switches(),
        selections.stream().mapToDouble(each -> each.proof().seconds()).sum());
    if (replay.proofsCutShort() > 0) {
      out.printf(
          Locale.ROOT,
          "To keep the replay quick, %d of the solves stopped at the best subset found, after %s to"
              + " %s. --time-limit 10s gives each the time that the service does.%n",
          replay.proofsCutShort(),
          Durations.format(SolveAllowance.LEAST),
          Durations.format(SolveAllowance.MOST));
    }
    if (!replay.unsolved().isEmpty()) {
      Rejection first = replay.unsolved().get(0);
      out.println(
          "Snapshots with no selection: "
              + replay.unsolved().size()
              + ". The first, at "
              + first.time()
              + ": "
              + first.detail());
    }
    out.println();
    out.println("The last selection:");
    SelectionText.print(selections.get(selections.size() - 1), out);
    out.println();
    if (scores.selected().values() == 0) {
      out.println("No target value was recorded after the warm-up, so there is nothing to score.");
    } else {
      printScores(out);
    }
    List<String> watched = WatchSummary.of(replay);
    if (!watched.isEmpty()) {
      out.println();
      watched.forEach(out::println);
    }
    if (tuning != null) {
      out.println();
      tuning.print(out);
    } else {
      reasonToTune()
          .ifPresent(reason -> out.printf("%n%s, so --tune may find better settings.%n", reason));
    }
  }

  private Optional<String> reasonToTune() {
    Double coverage = scores.selected().coverage95();
    if (coverage == null) {
      return Optional.empty();
    }
    NetworkSettings network = replay.settings();
    if (replay.skewness() > SKEWED
        && network.get(Settings.TRANSFORM) == Transform.Kind.NONE
        && network.estimator().prior() == null) {
      return Optional.of("The readings are skewed");
    }
    return scores.selected().values() >= VALUES_TO_JUDGE
            && Math.abs(coverage - 0.95) > COVERAGE_TOLERANCE
        ? Optional.of("The 95% bands hold " + Columns.percent(coverage) + " of the values")
        : Optional.empty();
  }

  private void printData(PrintWriter out) {
    NetworkStatus status = replay.status();
    EstimatorSettings settings = replay.settings().estimator();
    out.printf(
        Locale.ROOT,
        "Replayed %,d readings in %,d frames of %s (half-life %s, warm-up %s, every %s).%n",
        status.readings(),
        status.frames(),
        Durations.format(settings.step()),
        Durations.format(settings.halfLife()),
        Durations.format(settings.warmUp()),
        Durations.format(settings.every()));
    if (!status.rejected().isEmpty()) {
      out.println(
          status.rejected().entrySet().stream()
              .map(
                  count ->
                      String.format(Locale.ROOT, "%,d %s", count.getValue(), count.getKey().word()))
              .collect(Collectors.joining(", ", "Not used: ", ".")));
    }
  }

  private void printScores(PrintWriter out) {
    boolean hasTargets = !scores.byTarget().isEmpty();
    out.printf(
        Locale.ROOT,
        "Out of sample, over %,d values of the %s:%n",
        scores.selected().values(),
        hasTargets ? "targets" : "sensors that were off");
    var table =
        new Columns(List.of("sensors", "rmse", "mae", "inside the 95% band", "interval score"));
    addRow(table, "selected", scores.selected());
    scores.byTarget().forEach((target, score) -> addRow(table, "  at " + target, score));
    for (Baseline baseline : Baseline.values()) {
      addRow(table, baseline.word(), replay.baseline(baseline));
    }
    table.print(out);
    if (scores.standardised()) {
      out.println(
          "The quantities differ, so pooled errors are in standard deviations of each sensor's"
              + " readings"
              + (hasTargets ? "; each target's are in its own units." : "."));
    }
    Double used = replay.spending().readingsUsed();
    if (used != null) {
      out.println(
          "The selection takes "
              + Columns.percent(used)
              + (hasTargets ? " of the other sensors' readings" : " of the readings")
              + (replay.settings().estimator().surveyEvery() > 0
                  ? ", surveys included."
                  : ", but the covariance was learnt from all of them; --survey-every lets the rest"
                      + " sleep."));
    }
    printBatteries(out);
    replay.slower().ifPresent(slower -> printRival(slower, out));
  }

  private void printRival(Replay slower, PrintWriter out) {
    Rival rival = Rival.of(slower);
    if (rival.beats(scores.selected().rmse())) {
      boolean limited = replay.settings().hasRota() || replay.settings().hasErrorGoal();
      out.printf(
          "%nEvery sensor at one slower rate does better here: %s. These settings run it%s:%n",
          rival.figures(), limited ? ", without max-duty, last-until and max-error" : "");
      rival.settings().forEach((name, value) -> out.println("  " + name + ": " + value));
    } else if (rival.rmse() != null) {
      out.println(
          "Every sensor once in "
              + slower.settings().estimator().surveyEvery()
              + " steps (slower) has "
              + rival.figures()
              + ".");
    }
  }

  private void printBatteries(PrintWriter out) {
    NetworkSettings network = replay.settings();
    Spending.Duty duty = replay.spending().duty();
    Double lasts = replay.spending().firstBatteryLasts();
    if (duty != null
        && lasts != null
        && (network.hasRota() || network.estimator().surveyEvery() > 0)) {
      out.printf(
          Locale.ROOT,
          "The busiest sensor reports in %s of the steps, and the first battery lasts %.1f times as"
              + " long as with all on%s.%n",
          Columns.percent(duty.max()),
          lasts,
          network.hasRota() || network.select() == 0
              ? ""
              : "; --max-duty has the sensors take turns");
    }
    BatteryForecast first = replay.selections().get(replay.selections().size() - 1).firstEmpty();
    if (first != null) {
      out.println(
          first.charge() == 0
              ? "The battery of " + first.sensor() + " would have run out during the recording."
              : "The first battery to be empty is that of "
                  + first.sensor()
                  + ", at about "
                  + requireNonNull(first.emptyAt()).truncatedTo(ChronoUnit.HOURS)
                  + ".");
    }
  }

  private static void addRow(Columns table, String name, Score score) {
    if (score.values() > 0) {
      table.add(
          List.of(
              name,
              cell(score.rmse(), Columns::measure),
              cell(score.mae(), Columns::measure),
              cell(score.coverage95(), Columns::percent),
              cell(score.intervalScore(), Columns::measure)));
    }
  }

  private static String cell(@Nullable Double figure, Function<Double, String> format) {
    return figure == null ? "" : format.apply(figure);
  }
}
