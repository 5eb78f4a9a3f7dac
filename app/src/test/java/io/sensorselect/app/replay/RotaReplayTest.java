package io.sensorselect.app.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Reading;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a replay says of batteries, of a goal for the error, and of its rival. All data is
 * simulated.
 */
class RotaReplayTest {
  @TempDir private static Path folder;
  private static Path field;

  @BeforeAll
  static void simulate() {
    field =
        Simulated.csv(folder.resolve("field.csv"), new SimulatedNetwork("net", 20, 5).next(1_500));
  }

  private static Cli replay(Path file, Object... flags) {
    return Cli.run(
        Stream.concat(Stream.of("replay", file, "--gap", 100), Stream.of(flags)).toArray());
  }

  private static Cli withTargets(Object... flags) {
    return replay(
        field,
        Stream.concat(
                Stream.of("--targets", "s01,s02", "--select", 4, "--survey-every", 11),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void aRotaKeepsItsCapWithHandoversAndLostMessages() {
    JsonNode fixed = withTargets("--json").json();
    JsonNode rota = withTargets("--max-duty", "40%", "--loss", 0.02, "--json").json();

    assertThat(fixed.at("/duty/max").asDouble()).isGreaterThan(0.8);
    assertThat(rota.at("/duty/max").asDouble()).isBetween(0.35, 0.41);
    assertThat(rota.at("/duty/mean").asDouble())
        .isCloseTo(rota.path("readingsUsed").asDouble(), within(1e-9));
    assertThat(rota.path("firstBatteryLasts").asDouble()).isGreaterThan(2.4);
    assertThat(rota.path("rmse").asDouble())
        .isLessThan(rota.at("/baselines/random/rmse").asDouble());
    assertThat(rota.path("warnings")).isEmpty();
  }

  @Test
  void settingsThatCannotBeMetAreRefusedWithTheRemedy() {
    assertThat(withTargets("--max-duty", 0.25).complaint())
        .contains("the least that can is 0.293,");
    assertThat(withTargets("--max-duty", 0.05).complaint())
        .contains("surveys alone", "survey-every to 20");
    assertThat(withTargets("--max-duty", "40").complaint()).contains("a share above 0 and up to 1");
    assertThat(withTargets("--last-until", "1.6.2030").complaint())
        .contains("write it like 2030-06-01");
    assertThat(replay(field, "--select", 4, "--last-until", "2030-06-01").complaint())
        .contains("give survey-every");
    assertThat(replay(field, "--select", 4, "--max-error", 2).complaint())
        .contains("name some under targets");
    assertThat(replay(field, "--select", 0).complaint()).contains("nobody would report");
  }

  @Test
  void aDateThatIsMissedIsInTheSummary() {
    Cli run = withTargets("--battery-reports", 1_000, "--last-until", "2025-12-01");

    assertThat(run.err()).contains("selections, last-until cannot be met");
    assertThat(run.out()).contains("The first battery to be empty is that of");
  }

  @Test
  void aLooserGoalTakesFewerReadingsAndBothAreAboutMet() {
    List<Double> used = new ArrayList<>();
    double reachable =
        worstRmse(
            replay(field, "--targets", "s01,s02", "--select", 8, "--survey-every", 11, "--json")
                .json());
    for (double goal : List.of(reachable, 1.5 * reachable)) {
      JsonNode result =
          replay(
                  field,
                  "--targets",
                  "s01,s02",
                  "--select",
                  8,
                  "--survey-every",
                  11,
                  "--max-error",
                  goal,
                  "--json")
              .json();
      assertThat(worstRmse(result)).isBetween(0.8 * goal, 1.2 * goal);
      used.add(result.path("readingsUsed").asDouble());
    }
    assertThat(used.get(1)).isLessThan(0.8 * used.get(0));
  }

  private static double worstRmse(JsonNode result) {
    return result
        .path("targets")
        .valueStream()
        .mapToDouble(each -> each.path("rmse").asDouble())
        .max()
        .orElseThrow();
  }

  /**
   * Sensors that wander slowly, each on its own, tell nothing of each other and much of their own
   * next hours.
   */
  @Test
  void whereASlowerRateDoesBetterTheSettingsThatArePrintedRunIt() {
    var random = new Random(1);
    double[] levels = new double[10];
    List<Reading> readings = new ArrayList<>();
    for (int hour = 0; hour < 1_200; hour++) {
      for (int i = 0; i < levels.length; i++) {
        levels[i] = 0.98 * levels[i] + random.nextGaussian();
        readings.add(
            new Reading(
                "net", "s" + i, SimulatedNetwork.START.plus(Duration.ofHours(hour)), levels[i]));
      }
    }
    Path walks = Simulated.csv(folder.resolve("walks.csv"), readings);

    JsonNode ours = replay(walks, "--select", 3, "--survey-every", 11, "--json").json();
    JsonNode theirs = replay(walks, "--select", 0, "--survey-every", 3, "--json").json();

    assertThat(replay(walks, "--select", 3, "--survey-every", 11).out())
        .contains("one slower rate does better", "  select: 0\n  survey-every: 3");
    assertThat(ours.at("/baselines/slower/rmse")).isEqualTo(theirs.path("rmse"));
    assertThat(theirs.path("rmse").asDouble())
        .as("a random walk after one or two steps")
        .isCloseTo(Math.sqrt(1.5), within(0.06));
    assertThat(theirs.path("coverage95").asDouble()).isBetween(0.93, 0.97);
    assertThat(theirs.path("readingsUsed").asDouble())
        .isLessThan(ours.path("readingsUsed").asDouble());
    assertThat(
            replay(walks, "--select", 3, "--survey-every", 11, "--tune", "--json")
                .json()
                .at("/tuning/split/settings/select")
                .asInt(-1))
        .isZero();
    assertThat(withTargets().out()).doesNotContain("does better");
  }
}
