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
              "Alarms: no recorded value was past a limit, and %,d alarms were raised.",
              score.raised()));
    }
    return List.of(
        String.format(
            Locale.ROOT,
            "Alarms: of %,d values past a limit, %,d were caught (%.0f%%) and %,d missed. An alarm"
                + " stood at %,d values that were within the limits.",
            score.exceedances(),
            score.caught(),
            100.0 * score.caught() / score.exceedances(),
            score.missed(),
            score.inVain()),
        String.format(
            Locale.ROOT,
            "Of %,d episodes at single sensors, %,d were missed altogether%s. Of %,d alarms, %,d"
                + " were false.",
            score.episodes(),
            score.episodesMissed(),
            score.delaySteps() == null
                ? ""
                : String.format(
                    Locale.ROOT,
                    ", and the others were seen %.1f steps late on average",
                    score.delaySteps()),
            score.raised(),
            score.raisedInVain()));
  }
}
