package io.sensorselect.app.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.replay.scoring.AlarmScore;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Alarms and drift in {@code replay}. */
class WatchReplayTest {
  private final List<Reading> simulated = new SimulatedNetwork("net", 20, 3).next(1_200);

  private static NetworkSettingsBuilder settings() {
    return NetworkSettings.builder("net")
        .step(SimulatedNetwork.STEP)
        .select(4)
        .surveyEvery(11)
        .gap(100);
  }

  private static Replay play(NetworkSettingsBuilder settings, List<Reading> readings) {
    return new ReplaySetup(settings.build()).detail(Scoreboard.Detail.SELECTION).run(readings);
  }

  private double quantile(double share) {
    return simulated.stream()
        .mapToDouble(Reading::value)
        .sorted()
        .toArray()[(int) (share * simulated.size())];
  }

  @Test
  void withEverySensorOnEveryExceedanceIsCaughtAtOnce() {
    double limit = quantile(0.95);
    Replay replay = play(settings().surveyEvery(0).set(Settings.ALARM_ABOVE, limit), simulated);
    Instant first = replay.selections().get(0).time();
    AlarmScore.Figures score = replay.alarms().orElseThrow();

    assertThat(score.exceedances())
        .isPositive()
        .isEqualTo(
            simulated.stream()
                .filter(each -> each.value() > limit && !each.time().isBefore(first))
                .count())
        .isEqualTo(score.caught());
    assertThat(score.delaySteps()).isZero();
    assertThat(String.join(" ", WatchSummary.of(replay)))
        .contains("(100%). Missed: 0.", "No sensor slept");
  }

  @Test
  void moreSensorsInAnEpisodeCatchMoreAndAreChargedForIt() {
    NetworkSettingsBuilder settings =
        settings().set(Settings.ALARM_ABOVE, quantile(0.9)).set(Settings.BATTERY_REPORTS, 5_000);
    Replay plain = play(settings, simulated);
    Replay woken = play(settings.set(Settings.EPISODE_SELECT, 12), simulated);

    assertThat(woken.alarms().orElseThrow().missed())
        .isLessThan(plain.alarms().orElseThrow().missed());
    assertThat(charge(woken)).isLessThan(charge(plain) - 1);
    assertThat(woken.lastSnapshot().weight()).isCloseTo(plain.lastSnapshot().weight(), within(1.0));
  }

  private static double charge(Replay replay) {
    return replay.status().sensors().stream()
        .mapToDouble(each -> each.usage().charge())
        .average()
        .orElseThrow();
  }

  @Test
  void aSelectedSensorThatDriftsIsListedAndTakenOff(@TempDir Path folder) {
    Instant start = SimulatedNetwork.START.plus(Duration.ofHours(600));
    String sensor =
        play(settings(), simulated).selections().stream()
            .filter(each -> each.time().isAfter(start))
            .findFirst()
            .orElseThrow()
            .selected()
            .get(0);
    double offset = quantile(0.99) - quantile(0.01);
    Path file =
        Simulated.csv(
            folder.resolve("drift.csv"),
            simulated.stream()
                .map(
                    each ->
                        each.sensor().equals(sensor) && each.time().isAfter(start)
                            ? new Reading("net", sensor, each.time(), each.value() + offset)
                            : each)
                .toList());
    Object[] command = {"replay", file, "--select", 4, "--survey-every", 11, "--gap", 100};

    JsonNode result =
        Cli.run(Stream.concat(Stream.of(command), Stream.of("--json")).toArray()).json();
    assertThat(result.has("alarms")).isFalse();
    assertThat(result.path("drift").findValuesAsText("sensor")).containsExactly(sensor);
    assertThat(result.at("/drift/0/offset").asDouble()).isCloseTo(offset, within(0.15 * offset));
    assertThat(Instant.parse(result.at("/drift/0/since").asText()))
        .isBetween(start, start.plus(Duration.ofHours(33)));
    JsonNode last = result.path("selections").get(result.path("selections").size() - 1);
    assertThat(last.path("leftOut"))
        .hasToString("[{\"sensor\":\"" + sensor + "\",\"reason\":\"drifting\"}]");
    assertThat(Cli.run(command).out()).contains("Drift: '" + sensor + "' reads about");
  }

  @Test
  void mostOfBeijingsSmogIsCaughtBySevenSensorsWithCalibratedChances() {
    try (Recording recording =
        Recording.open(
            List.of(Needs.data("data/recordings/beijing-pm25.csv")), ReadOptions.DEFAULT)) {
      Replay replay =
          new ReplaySetup(settings().select(7).set(Settings.ALARM_ABOVE, 150.0).build())
              .detail(Scoreboard.Detail.SELECTION)
              .run(recording);
      AlarmScore.Figures score = replay.alarms().orElseThrow();

      assertThat((double) score.caught() / score.exceedances()).isGreaterThanOrEqualTo(0.85);
      assertThat((double) score.inVain() / (score.caught() + score.inVain()))
          .isLessThanOrEqualTo(0.15);
      AlarmScore.Calibration seventy = score.calibration().get(7);
      assertThat((double) seventy.past() / seventy.cells()).isBetween(0.6, 0.8);
      assertThat(100.0 * replay.drift().size() / recording.sensors().size() / (8_760 / 11))
          .isLessThanOrEqualTo(0.1);
    }
  }
}
