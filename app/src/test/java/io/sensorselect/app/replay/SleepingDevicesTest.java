package io.sensorselect.app.replay;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole loop without Kafka, on simulated devices that hear a plan only when they report. */
class SleepingDevicesTest {
  private static final int SELECT = 4;

  @TempDir private Path folder;

  private static NetworkSettings settings(int surveyEvery, int every) {
    return NetworkSettings.builder("net")
        .step(SimulatedNetwork.STEP)
        .targets(List.of("s01", "s02"))
        .select(SELECT)
        .set(Settings.SURVEY_EVERY, surveyEvery)
        .set(Settings.WARM_UP, Duration.ofHours(48))
        .set(Settings.HALF_LIFE, Duration.ofHours(20L * surveyEvery))
        .set(Settings.EVERY, Duration.ofHours(every))
        .build();
  }

  private static List<Plan> plansOf(ReplaySetup setup, List<Reading> readings) {
    List<Plan> plans = new ArrayList<>();
    setup
        .detail(Scoreboard.Detail.SELECTION)
        .output(
            message -> {
              if (message instanceof Plan plan) {
                plans.add(plan);
              }
            })
        .run(readings);
    return plans;
  }

  /** A second fleet hears the same plans with the same luck, and so does what the replay's did. */
  @Property(tries = 40, seed = "20", shrinking = ShrinkingMode.OFF)
  void neverAreFewerThanSelectOnHoweverManyMessagesAreLost(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 47) int surveyEvery,
      @ForAll @IntRange(min = 1, max = 30) int every,
      @ForAll @IntRange(max = 30) int percentLost) {
    NetworkSettings network = settings(surveyEvery, every);
    var behaviour =
        new SimulatedDevices.Behaviour(SimulatedDevices.Kind.SLEEPING, percentLost / 100.0);
    var field = new SimulatedNetwork("net", 14, seed);
    List<Plan> plans = plansOf(new ReplaySetup(network).devices(behaviour), field.next(500));

    var devices = new SimulatedDevices(network, behaviour);
    plans.forEach(devices::tell);
    for (Instant time = SimulatedNetwork.START;
        time.isBefore(field.time());
        time = time.plus(SimulatedNetwork.STEP)) {
      assertThat(devices.step(time, field.sensors()).on())
          .as("at %s", time)
          .hasSizeGreaterThanOrEqualTo(SELECT);
    }
    assertThat(plans)
        .as("a handover keeps no more on than there are successors")
        .allMatch(plan -> percentLost > 0 || plan.on().size() <= 2 * SELECT);
  }

  @Test
  void sleepingDevicesAreTheDefaultAndLossCostsAccuracy() {
    Path file =
        Simulated.csv(folder.resolve("in.csv"), new SimulatedNetwork("net", 14, 3).next(900));
    JsonNode usual = replay(file, "").json();
    JsonNode lossy = replay(file, "--loss 0.3").json();

    assertThat(replay(file, "--devices sleeping").json().get("rmse")).isEqualTo(usual.get("rmse"));
    assertThat(replay(file, "--devices listening").json().get("rmse"))
        .isNotEqualTo(usual.get("rmse"));
    assertThat(lossy.get("rmse").asDouble()).isGreaterThan(usual.get("rmse").asDouble());
    assertThat(replay(file, "--loss 0.3").json().get("rmse")).isEqualTo(lossy.get("rmse"));
    assertThat(usual.findValues("leftOut"))
        .as("no sleeper is taken for silent")
        .allMatch(JsonNode::isEmpty);
  }

  @Test
  void devicesThatCannotWorkAreRefused() {
    Path file =
        Simulated.csv(folder.resolve("in.csv"), new SimulatedNetwork("net", 14, 3).next(30));
    assertThat(replay(file, "--loss 2").complaint()).contains("--loss", "0.02");
    assertThat(replay(file, "--devices asleep").complaint()).contains("sleeping or listening");
    assertThat(Cli.run("replay", file, "--select", 2, "--devices", "sleeping").complaint())
        .contains("--survey-every");
  }

  private static Cli replay(Path file, String flags) {
    String all = "--targets s01,s02 --select 4 --survey-every 47 --half-life 20d --json " + flags;
    return Cli.run(Stream.concat(Stream.of("replay", file), Stream.of(all.split(" "))).toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 11})
  void anOutageNeitherShrinksTheSelectionNorSendsAnyoneToSleep(int surveyEvery) {
    Instant start = SimulatedNetwork.START.plus(Duration.ofHours(200));
    Instant end = start.plus(Duration.ofHours(100));
    List<Reading> readings =
        new SimulatedNetwork("net", 14, 3)
            .next(400).stream()
                .filter(
                    each ->
                        each.time().isBefore(start)
                            || !each.time().isBefore(end)
                            || each.sensor().equals("s14"))
                .toList();
    NetworkSettings network =
        settings(11, 24).toBuilder().set(Settings.SURVEY_EVERY, surveyEvery).build();

    assertThat(new ReplaySetup(network).run(readings).selections())
        .allMatch(each -> each.selected().size() == SELECT);
    assertThat(plansOf(new ReplaySetup(network), readings))
        .allMatch(plan -> plan.on().size() >= SELECT);
  }
}
