package io.sensorselect.app.replay;

import io.sensorselect.app.replay.scoring.AlarmScore;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What a replay's alarms caught, and which sensors drifted, in sentences for the terminal and the
 * report.
 */
public final class WatchSummary {
  private static final int FINDINGS_SHOWN = 10;

  private WatchSummary() {}

  /** Empty if there are no limits and nothing drifted. */
  public static List<String> of(Replay replay) {
    List<String> lines = new ArrayList<>();
    replay.alarms().ifPresent(figures -> lines.addAll(alarms(figures)));
    if (!lines.isEmpty() && replay.settings().estimator().surveyEvery() == 0) {
      lines.add(
          "No sensor slept, so every recorded value was measured; --survey-every shows what"
              + " sleeping costs.");
    }
    List<DriftFindings.Finding> drift = replay.drift();
    drift.stream()
        .limit(FINDINGS_SHOWN)
        .forEach(each -> lines.add("Drift: " + each.inWords() + "."));
    if (drift.size() > FINDINGS_SHOWN) {
      lines.add("Drift: --json lists " + (drift.size() - FINDINGS_SHOWN) + " more.");
    }
    return lines;
  }

  private static List<String> alarms(AlarmScore.Figures score) {
    if (score.exceedances() == 0) {
      return List.of(
          String.format(
              Locale.ROOT,
              "Alarms: no recorded value was past a limit. Alarms raised: %,d.",
              score.raised()));
    }
    return List.of(
        String.format(
            Locale.ROOT,
            "Values past a limit: %,d. Caught: %,d (%.0f%%). Missed: %,d. Values within the limits"
                + " at which an alarm stood: %,d.",
            score.exceedances(),
            score.caught(),
            100.0 * score.caught() / score.exceedances(),
            score.missed(),
            score.inVain()),
        String.format(
            Locale.ROOT,
            "Episodes at single sensors: %,d. Missed altogether: %,d.%s",
            score.episodes(),
            score.episodesMissed(),
            score.delaySteps() == null
                ? ""
                : String.format(
                    Locale.ROOT,
                    " The others were seen %.1f steps late on average.",
                    score.delaySteps())),
        String.format(
            Locale.ROOT,
            "Alarms raised: %,d. Alarms under which no value was past its limit: %,d.",
            score.raised(),
            score.raisedInVain()));
  }
}
