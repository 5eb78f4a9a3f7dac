package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.scoring.AlarmScore;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.recording.Recording;
import java.io.PrintStream;
import java.time.Duration;

/**
 * What alarms catch on beijing-pm25 while 7 of its 36 sensors are on, with a survey at every 11th
 * step.
 */
final class AlarmsStudy {
  private static final int SEVEN_TENTHS = 7;

  private AlarmsStudy() {}

  static void run(PrintStream out) {
    var table =
        new Table(
            out,
            "limit",
            "readings used",
            "cells caught",
            "alarmed cells that are false",
            "episodes missed",
            "delay, steps",
            "alarms an episode",
            "past the limit, of cells given 70%");
    try (Recording recording = PublicData.recording("beijing-pm25")) {
      NetworkSettings network =
          NetworkSettings.builder("replay")
              .step(Duration.ofHours(1))
              .select(7)
              .surveyEvery(11)
              .gap(100)
              .set(Settings.ALARM_ABOVE, 150.0)
              .build();
      measure("above 150", network.toBuilder(), recording, table);
      measure(
          "the same, `episode-select: 14`",
          network.toBuilder().set(Settings.EPISODE_SELECT, 14),
          recording,
          table);
      measure("above 300", network.toBuilder().set(Settings.ALARM_ABOVE, 300.0), recording, table);
      measure(
          "above 75 over 24h",
          network.toBuilder()
              .set(Settings.ALARM_ABOVE, 75.0)
              .set(Settings.ALARM_MEAN, Duration.ofHours(24)),
          recording,
          table);
    }
  }

  private static void measure(
      String name, NetworkSettingsBuilder settings, Recording recording, Table table) {
    Replay replay =
        new ReplaySetup(settings.build()).detail(Scoreboard.Detail.SELECTION).run(recording);
    AlarmScore.Figures score = replay.alarms().orElseThrow();
    AlarmScore.Calibration given = score.calibration().get(SEVEN_TENTHS);
    table.row(
        name,
        Columns.percent(requireNonNull(replay.spending().readingsUsed())),
        share(score.caught(), score.exceedances()),
        share(score.inVain(), score.caught() + score.inVain()),
        share(score.episodesMissed(), score.episodes()),
        Table.decimal(requireNonNull(score.delaySteps()), 1),
        Table.decimal((double) score.raised() / score.episodes(), 2),
        share(given.past(), given.cells()));
  }

  private static String share(long part, long whole) {
    return Columns.percent((double) part / whole);
  }
}
