package io.sensorselect.dashboards.page;

import io.sensorselect.core.Durations;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that the page's components draw of one network, apart from its {@link CorrelationView} and
 * {@link MapView}. The live page fetches it, and a report embeds it.
 *
 * @param waitingFor why there is no selection, or why the newest Σ did not give one
 * @param stations with {@code together}, each known sensor's station; the selections name these
 * @param plan absent in a report
 * @param alarms absent in a report, and without limits
 * @param history the selections, oldest first, without their details
 */
public record NetworkView(
    String network,
    ShownSettings settings,
    @Nullable String waitingFor,
    @Nullable Selection selection,
    @Nullable PlanView plan,
    @Nullable AlarmsView alarms,
    List<Choice> history,
    @Nullable NetworkStatus status,
    List<Estimate> estimates,
    List<Rejection> rejections,
    List<BatteryForecast> batteries,
    @Nullable Map<String, String> stations) {

  private static final int SHOWN_SELECTIONS = 120;
  private static final int SHOWN_REJECTIONS = 10;

  /** The settings that explain what is shown; durations are as users write them. */
  public record ShownSettings(
      String fingerprint,
      List<String> targets,
      int select,
      List<String> require,
      List<String> exclude,
      boolean slowToSwitch,
      String step,
      long stepMillis,
      String halfLife,
      String transform,
      String every,
      int surveyEvery,
      double gap,
      @Nullable Integer maxChanges,
      double switchMargin) {}

  /** One selection on the timeline. */
  public record Choice(
      Instant time, List<String> selected, double objective, double upperBound, String status) {}

  /** What the live page draws. */
  public static NetworkView of(NetworkHistory history) {
    List<Selection> shown = history.selections(SHOWN_SELECTIONS);
    return of(
        history.settings(),
        shown,
        PlanView.of(history, Instant.now()),
        AlarmLimits.areSet(history.settings()) ? AlarmsView.of(history) : null,
        shown.isEmpty()
            ? history.waitingFor()
            : history.failureAfter(shown.get(shown.size() - 1)).orElse(null),
        history.status().orElse(null),
        history.targetEstimates(),
        history.rejections(SHOWN_REJECTIONS));
  }

  public static NetworkView of(
      NetworkSettings network,
      List<Selection> selections,
      @Nullable PlanView plan,
      @Nullable AlarmsView alarms,
      @Nullable String waitingFor,
      @Nullable NetworkStatus status,
      List<Estimate> estimates,
      List<Rejection> rejections) {
    EstimatorSettings estimator = network.estimator();
    Selection last = selections.isEmpty() ? null : selections.get(selections.size() - 1);
    return new NetworkView(
        network.name(),
        new ShownSettings(
            network.fingerprint(),
            network.targets(),
            network.select(),
            network.constraints().require(),
            network.constraints().exclude(),
            network.resistsSwitching(),
            Durations.format(estimator.step()),
            estimator.step().toMillis(),
            Durations.format(estimator.halfLife()),
            network.get(Settings.TRANSFORM).word(),
            Durations.format(estimator.every()),
            estimator.surveyEvery(),
            network.get(Settings.GAP),
            network.find(Settings.MAX_CHANGES),
            network.get(Settings.SWITCH_MARGIN)),
        waitingFor,
        last == null ? null : last.byStation(),
        plan,
        alarms,
        selections.stream()
            .map(Selection::byStation)
            .map(
                one ->
                    new Choice(
                        one.time(),
                        one.selected(),
                        one.proof().objective(),
                        one.proof().upperBound(),
                        one.proof().status()))
            .toList(),
        status,
        estimates,
        rejections,
        batteries(network, status, last),
        network.directory().hasStations()
            ? network.directory().stationMap(known(network, status, last))
            : null);
  }

  /** The first to be empty comes first. */
  static List<BatteryForecast> batteries(
      NetworkSettings network, @Nullable NetworkStatus status, @Nullable Selection selection) {
    return status == null || status.time() == null
        ? List.of()
        : BatteryForecast.of(network, status.sensors(), status.time(), selection);
  }

  /** Every sensor that the page has heard of. */
  static List<String> known(
      NetworkSettings network, @Nullable NetworkStatus status, @Nullable Selection selection) {
    List<String> ids = new ArrayList<>(network.targets());
    if (status != null) {
      status.sensors().forEach(health -> ids.add(health.sensor()));
    }
    if (selection != null) {
      ids.addAll(selection.selected());
      selection.leftOut().forEach(absent -> ids.add(absent.sensor()));
    }
    return ids;
  }
}
