package io.sensorselect.dashboards;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.dashboards.page.CorrelationView;
import io.sensorselect.dashboards.page.MapView;
import io.sensorselect.dashboards.page.NetworkView;
import io.sensorselect.dashboards.page.SingleFilePage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a replay found, to be shown as one page that needs no other file and no network. A figure
 * that could not be measured is NaN.
 *
 * @param source what was replayed, in words, such as the names of the files
 * @param selections oldest first
 * @param snapshot the last one
 * @param estimates out of sample and from the selected sensors, oldest first
 * @param score pooled over the targets, or without targets over the sensors that were off
 * @param targets the score of each target
 * @param baselines the pooled rmse of the other ways to know the targets, by name
 * @param errorBySize the error of the greedy subset of each size, smallest first
 */
public record ReplayReport(
    String source,
    NetworkSettings settings,
    List<Selection> selections,
    @Nullable Snapshot snapshot,
    NetworkStatus status,
    List<Estimate> estimates,
    Score score,
    Map<String, Score> targets,
    Outcome outcome,
    Map<String, Double> baselines,
    List<SizeError> errorBySize) {

  /** Estimates of single targets in a page, which keeps it to a few megabytes. */
  private static final int MOST_ESTIMATES = 30_000;

  /**
   * How well recorded values were estimated.
   *
   * @param values how many were scored
   * @param coverage95 the share of them that lay inside their 95% band
   */
  public record Score(long values, double rmse, double coverage95, double intervalScore) {}

  /**
   * What the selections would have cost, and why to doubt them.
   *
   * @param readingsUsed the share of the readings that they take, surveys included
   * @param firstBatteryLasts how many times as long as with every sensor on
   * @param standardised whether the pooled errors are in standard deviations
   */
  public record Outcome(
      long switches,
      double readingsUsed,
      double firstBatteryLasts,
      @Nullable Slower slower,
      boolean standardised,
      List<String> warnings) {}

  /**
   * The common rate of the baseline {@code slower}, and the share of the readings that it takes.
   */
  public record Slower(int surveyEvery, double readingsUsed) {}

  /** The pooled rmse with so many sensors on. */
  public record SizeError(int sensors, double rmse) {}

  /** The whole page, to be stored as UTF-8. */
  public String html() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("source", source);
    data.put(
        "view",
        NetworkView.of(
            settings,
            selections,
            null,
            null,
            selections.isEmpty() ? status.waitingFor() : null,
            status,
            thinnedEstimates(),
            List.of()));
    if (snapshot != null) {
      data.put("correlations", CorrelationView.of(snapshot));
    }
    Selection last = selections.isEmpty() ? null : selections.get(selections.size() - 1);
    data.put("geography", MapView.of(settings, status, snapshot, last));
    data.put("score", score);
    data.put("targets", new TreeMap<>(targets));
    data.put("outcome", outcome);
    data.put("baselines", new TreeMap<>(baselines));
    data.put("errorBySize", errorBySize);
    data.put("csv", MessageCsv.selections(selections));
    data.put("scoresCsv", scoresCsv());
    return SingleFilePage.of("report", data);
  }

  /** The selections' pooled score and each target's, and then the baselines'. */
  private String scoresCsv() {
    List<List<?>> rows = new ArrayList<>(List.of(row("", score)));
    new TreeMap<>(targets).forEach((target, own) -> rows.add(row(target, own)));
    new TreeMap<>(baselines)
        .forEach(
            (name, rmse) -> {
              if (!rmse.isNaN()) {
                rows.add(List.of(name, "", "", rmse, "", ""));
              }
            });
    return MessageCsv.table(
        List.of("method", "target", "values", "rmse", "coverage95", "intervalScore"),
        rows.stream());
  }

  private static List<?> row(String target, Score score) {
    return List.of(
        "selected",
        target,
        score.values(),
        score.rmse(),
        score.coverage95(),
        score.intervalScore());
  }

  private List<Estimate> thinnedEstimates() {
    int stride =
        1 + estimates.stream().mapToInt(frame -> frame.targets().size()).sum() / MOST_ESTIMATES;
    return IntStream.iterate(0, i -> i < estimates.size(), i -> i + stride)
        .mapToObj(estimates::get)
        .toList();
  }
}
