package io.sensorselect.app.replay;

import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.Names;
import io.sensorselect.dashboards.ReplayReport;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands a finished replay's figures to the report. */
public final class Reports {
  private Reports() {}

  /** The report of a replay of these files, which it names without their folders. */
  public static ReplayReport of(Replay replay, List<Path> files) {
    Scoreboard scores = replay.scores();
    Map<String, ReplayReport.Score> targets = new HashMap<>();
    scores.byTarget().forEach((target, score) -> targets.put(target, figures(score)));
    return new ReplayReport(
        names(files),
        replay.settings(),
        replay.selections(),
        replay.lastSnapshot(),
        replay.status(),
        scores.estimates(),
        figures(scores.selected()),
        targets,
        new ReplayReport.Outcome(
            replay.switches(),
            orNaN(replay.spending().readingsUsed()),
            orNaN(replay.spending().firstBatteryLasts()),
            replay
                .slower()
                .map(
                    rival ->
                        new ReplayReport.Slower(
                            rival.settings().estimator().surveyEvery(),
                            orNaN(rival.spending().readingsUsed())))
                .orElse(null),
            scores.standardised(),
            notes(replay)),
        Stream.of(Baseline.values())
            .collect(Collectors.toMap(Baseline::word, each -> orNaN(replay.baseline(each).rmse()))),
        scores.greedyBySize().entrySet().stream()
            .map(size -> new ReplayReport.SizeError(size.getKey(), orNaN(size.getValue().rmse())))
            .toList());
  }

  private static List<String> notes(Replay replay) {
    Stream<String> tuned =
        replay.scoredFrom().stream()
            .map(
                time ->
                    "the settings were tuned on the frames before "
                        + time
                        + ", so the scores are those of the rest");
    return Stream.of(tuned, replay.warnings().stream(), WatchSummary.of(replay).stream())
        .flatMap(each -> each)
        .toList();
  }

  /** Some files in words, without their folders. */
  public static String names(List<Path> files) {
    return Names.sample(files.stream().map(Reports::name).toList());
  }

  private static String name(Path file) {
    return file.toString().equals("-")
        ? "standard input"
        : Objects.requireNonNullElse(file.toAbsolutePath().normalize().getFileName(), file)
            .toString();
  }

  private static ReplayReport.Score figures(Score score) {
    return new ReplayReport.Score(
        score.values(),
        orNaN(score.rmse()),
        orNaN(score.coverage95()),
        orNaN(score.intervalScore()));
  }

  private static double orNaN(@Nullable Double figure) {
    return Objects.requireNonNullElse(figure, Double.NaN);
  }
}
