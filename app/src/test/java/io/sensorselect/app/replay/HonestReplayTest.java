package io.sensorselect.app.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.replay.scoring.AllowedSubsets;
import io.sensorselect.app.replay.scoring.Contender;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.Places;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.selector.NetworkSelector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a replay reports beside the selection's error, on simulated and on public recordings. */
class HonestReplayTest {
  private static final int SENSORS = 12;
  private static final int WARM_UP = 100;
  private static final int SURVEY_EVERY = 5;

  @TempDir private Path folder;

  @Test
  void reportsTheHeldBaselineAndTheShareOfReadings() {
    List<Reading> readings = recording(1_100);
    JsonNode result = closedLoop(readings, "--max-changes", 0, "--json").json();
    double squares = 0;
    double held = Double.NaN;
    for (Reading reading : readings) {
      if (reading.sensor().equals("s01")) {
        squares += hour(reading.time()) >= WARM_UP ? Math.pow(reading.value() - held, 2) : 0;
        held = isAwakeAnyway(reading.time()) ? reading.value() : held;
      }
    }
    assertThat(result.at("/baselines/held/rmse").asDouble())
        .isCloseTo(Math.sqrt(squares / 1_000), within(1e-9))
        .isGreaterThan(result.get("rmse").asDouble());
    assertThat(result.get("readingsUsed").asDouble())
        .isCloseTo((4 * 3 / 11.0 + 1) / 5, within(0.003));
    assertThat(result.get("mae").asDouble()).isStrictlyBetween(0.0, result.get("rmse").asDouble());
    assertThat(result.get("intervalScore").asDouble())
        .isStrictlyBetween(
            3 * result.get("rmse").asDouble(),
            result.at("/baselines/random/intervalScore").asDouble());
  }

  @Test
  void theScoredEstimatesAreThoseThatTheServiceWouldPublish() {
    Map<Instant, Estimate> published = new HashMap<>();
    Replay replay =
        new ReplaySetup(settings().build())
            .output(
                message -> {
                  if (message instanceof Estimate estimate) {
                    published.put(estimate.time(), estimate);
                  }
                })
            .run(recording(500));
    assertThat(replay.scores().estimates())
        .filteredOn(scored -> !isAwakeAnyway(scored.time()))
        .hasSizeGreaterThan(300)
        .allSatisfy(
            scored ->
                assertThat(scored.targets().get(0).beside(Double.NaN))
                    .isEqualTo(published.get(scored.time()).targets().get(0)));
  }

  /** Only one subset fits the budget, so all that obey it have the same error. */
  @Test
  void baselinesObeyTheConstraints() {
    Path costs =
        Simulated.write(
            folder.resolve("sensors.csv"),
            IntStream.rangeClosed(2, SENSORS)
                .mapToObj(i -> "s%02d,%d%n".formatted(i, i < 10 ? 100 : 1))
                .collect(Collectors.joining("", "sensor,cost\n", "")));
    JsonNode result =
        closedLoop(recording(300), "--sensors", costs, "--budget", 3, "--require", "s12", "--json")
            .json();
    assertThat(List.of("greedy", "random"))
        .allSatisfy(
            name ->
                assertThat(result.at("/baselines/" + name + "/rmse").asDouble())
                    .isCloseTo(result.get("rmse").asDouble(), within(1e-9)));
  }

  @Test
  void aBaselineObeysMaxChangesFromItsOwnLastSubset() {
    List<Snapshot> snapshots = new ArrayList<>();
    NetworkSettings network = settings().set(Settings.MAX_CHANGES, 1).build();
    Replay replay =
        new ReplaySetup(network)
            .output(
                message -> {
                  if (message instanceof Snapshot snapshot) {
                    snapshots.add(snapshot);
                  }
                })
            .run(recording(300));
    var allowed = new AllowedSubsets(network);
    List<String> order = new ArrayList<>(snapshots.get(0).sensors().subList(1, SENSORS));
    List<String> before = List.copyOf(order.subList(0, 3));
    for (Snapshot snapshot : snapshots.subList(0, 3)) {
      var choice =
          new Contender.Choice(
              snapshot,
              Places.of(network).krige(SensorMoments.of(snapshot)),
              replay.selections().get(0),
              network.directory().byStation(order));
      List<String> subset = allowed.propose(choice, order);
      allowed.adopt();
      assertThat(subset).hasSize(3).contains(order.get(0));
      assertThat(subset).filteredOn(before::contains).hasSizeGreaterThanOrEqualTo(2);
      before = subset;
      Collections.rotate(order, -4);
    }
  }

  @Test
  void theEstimatesFileHasNoHolesAndShowsWhenSensorsFellAsleep() throws IOException {
    List<Reading> readings = recording(300);
    Path file = folder.resolve("estimates.csv");
    closedLoop(
            readings.stream().filter(reading -> hour(reading.time()) != 200).toList(),
            "--exclude",
            "s12",
            "--estimates",
            file,
            "--json")
        .json();

    List<String> lines = Files.readAllLines(file);
    assertThat(lines).hasSize(301).noneMatch(line -> line.contains(",,") || line.endsWith(","));
    assertThat(lines.get(0)).startsWith("time,s01,s02,").endsWith(",s12");
    for (Reading reading : readings) {
      if (reading.sensor().equals("s12")) {
        int hour = hour(reading.time());
        double cell = Double.parseDouble(lines.get(hour + 1).split(",", -1)[SENSORS]);
        assertThat(cell == reading.value())
            .as("hour " + hour)
            .isEqualTo(hour != 200 && isAwakeAnyway(reading.time()));
      }
    }
  }

  @Test
  void fillsThePublicImputationTestFromThePastAlone() throws IOException {
    Path masked = Needs.data("data/recordings/beijing-pm25-masked.csv");
    Path file = folder.resolve("estimates.csv");
    Cli.run(
            "replay",
            masked,
            "--select",
            7,
            "--gap",
            100,
            "--transform",
            "sqrt",
            "--estimates",
            file,
            "--json")
        .json();

    List<String> given = Files.readAllLines(masked);
    List<String> truth = Files.readAllLines(Needs.data("data/recordings/beijing-pm25.csv"));
    List<String> filled = Files.readAllLines(file);
    var errors = new DoubleSummaryStatistics();
    for (int line = 1; line < truth.size(); line++) {
      String[] had = given.get(line).split(",", -1);
      String[] was = truth.get(line).split(",", -1);
      String[] ours = filled.get(line).split(",", -1);
      for (int i = 1; i < was.length && Integer.parseInt(ours[0].substring(5, 7)) % 3 == 0; i++) {
        if (had[i].isEmpty() && !was[i].isEmpty()) {
          errors.accept(Math.abs(Double.parseDouble(ours[i]) - Double.parseDouble(was[i])));
        }
      }
    }
    assertThat(errors.getCount()).isEqualTo(20_434);
    assertThat(errors.getAverage()).isLessThan(13.8);
  }

  @Test
  void tuningSeesOnlyTheFirstThirdAndKeepsWhatIsGiven() {
    List<Reading> skewed = skewed(recording(900));
    List<Reading> otherEnd =
        skewed.stream()
            .map(each -> hour(each.time()) < 300 ? each : with(each, Math.log(each.value())))
            .toList();
    Cli run = closedLoop(skewed, "--tune", "--shrinkage", 0.02, "--json");
    Cli other = closedLoop(otherEnd, "--tune", "--shrinkage", 0.02, "--json");

    assertThat(trials(run)).hasSize(7).isEqualTo(trials(other));
    JsonNode tuning = run.json().get("tuning");
    assertThat(tuning.get("settings")).isEqualTo(other.json().at("/tuning/settings"));
    assertThat(tuning.at("/settings/shrinkage").asDouble()).isEqualTo(0.02);
    assertThat(tuning.at("/settings/transform").asText()).isNotEqualTo("none");
    assertThat(tuning.get("rmse").asDouble()).isLessThan(tuning.get("untunedRmse").asDouble());
    assertThat(run.json().at("/targets/s01/values").asInt()).isEqualTo(601);
  }

  @Test
  void suggestsTuningForSkewedReadingsAndPrintsItsResultAsSettings() {
    List<Reading> plain = recording(600);
    assertThat(closedLoop(plain).out()).doesNotContain("--tune");
    assertThat(closedLoop(skewed(plain)).out()).contains("skewed, so --tune");
    assertThat(closedLoop(plain, "--tune").out())
        .containsPattern("transform: \\w+\\Rhalf-life: \\d+[dh]\\Rshrinkage: 0\\.\\d+\\R$");
    assertThat(closedLoop(recording(200), "--tune").complaint()).contains("shorten --warm-up");
  }

  @Test
  void aSelectionsDeviationsStayInTheReadingsUnitsUnderATransform() {
    List<Reading> large =
        recording(400).stream().map(each -> with(each, 50 * each.value() + 5_000)).toList();
    for (String field : List.of("stdBefore", "stdAfter")) {
      String path = "/selections/0/targets/0/" + field;
      double plain = closedLoop(large, "--json").json().at(path).asDouble();
      assertThat(closedLoop(large, "--transform", "log", "--json").json().at(path).asDouble())
          .isCloseTo(plain, within(0.1 * plain));
    }
  }

  @Test
  void warnsOfASelectedSensorThatHardlyMetATarget() {
    List<Reading> apart =
        recording(300).stream()
            .filter(each -> !each.sensor().equals(hour(each.time()) % 2 == 0 ? "s01" : "s02"))
            .toList();
    String warning = "hardly ever reported together with a target ('s02' with 's01' in 0 frames)";
    Path file = Simulated.csv(folder.resolve("apart.csv"), apart);
    assertThat(Cli.run("replay", file, "--targets", "s01", "--select", 2, "--require", "s02").err())
        .contains(warning);
    assertThat(
            Cli.run("curve", file, "--targets", "s01", "--select", "1..2", "--require", "s02")
                .err())
        .contains(warning);
  }

  @Test
  void valuesOfWildlyDifferentSizesDoNotStopAReplay() {
    var random = new Random(2);
    List<Reading> wild =
        recording(400).stream()
            .map(
                each ->
                    hour(each.time()) > 150 && random.nextInt(30) == 0
                        ? with(each, Math.pow(10, 98 - 49 * random.nextInt(6)))
                        : each)
            .toList();
    Cli run =
        closedLoop(wild, "--glitch-limit", 0, "--estimates", folder.resolve("out.csv"), "--json");
    assertThat(run.json().get("rmse").asDouble()).isFinite();
    assertThat(folder.resolve("out.csv")).content().doesNotContain("NaN", "Infinity");
  }

  @Test
  void curveWarnsOfTooFewFrames() {
    Path file = Simulated.csv(folder.resolve("short.csv"), recording(25));
    assertThat(Cli.run("curve", file, "--targets", "s01", "--select", "1..3").err())
        .contains("warning: the covariance of 12 sensors rests on only about 25 frames");
  }

  @Test
  void longSolvesGetRarerWhileProofsAreOutOfReach() {
    var allowance = new SolveAllowance(Duration.ofMillis(80), Duration.ofMillis(20));
    List<Duration> allowed = new ArrayList<>();
    for (int solve = 0; solve < 8; solve++) {
      String status = solve < 6 ? "time-limit" : "optimal";
      Selection answer = answer(status);
      allowed.add(allowance.current());
      allowance.spend(
          SENSORS,
          up -> {
            while (status.equals("time-limit") && !up.getAsBoolean()) {
              Thread.onSpinWait();
            }
            return new NetworkSelector.Outcome(null, List.of(answer), answer, true);
          });
    }
    assertThat(allowed)
        .extracting(Duration::toMillis)
        .containsExactly(80L, 20L, 80L, 20L, 20L, 80L, 20L, 80L);
    assertThat(allowance.cutShort()).isEqualTo(6);
  }

  private static Selection answer(String status) {
    String json =
        "{'version': 1, 'network': 'net', 'time': '2025-01-01T00:00:00Z', 'selected': [], 'since':"
            + " {}, 'leftOut': [], 'status': '%s'}";
    return Json.read(json.formatted(status).replace('\'', '"').getBytes(UTF_8), Selection.class);
  }

  private static List<String> trials(Cli run) {
    return run.err().lines().filter(line -> line.startsWith("tried ")).toList();
  }

  /** Surveys, and the steps up to the one in which the devices hear the first plan. */
  private static boolean isAwakeAnyway(Instant time) {
    return hour(time) < WARM_UP + 4 || time.getEpochSecond() / 3600 % SURVEY_EVERY == 0;
  }

  private static int hour(Instant time) {
    return (int) Duration.between(SimulatedNetwork.START, time).toHours();
  }

  private static NetworkSettingsBuilder settings() {
    return NetworkSettings.builder("net")
        .step(SimulatedNetwork.STEP)
        .targets(List.of("s01"))
        .select(3)
        .surveyEvery(SURVEY_EVERY)
        .warmUp(Duration.ofHours(WARM_UP));
  }

  private Cli closedLoop(List<Reading> readings, Object... flags) {
    Path file = Simulated.csv(folder.resolve("in.csv"), readings);
    String usual =
        "--targets s01 --select 3 --warm-up %dh --survey-every %d".formatted(WARM_UP, SURVEY_EVERY);
    return Cli.run(
        Stream.of(new Object[] {"replay", file}, usual.split(" "), flags)
            .flatMap(Arrays::stream)
            .toArray());
  }

  /** Lognormal readings, of which the logarithm has a standard deviation of 1. */
  private static List<Reading> skewed(List<Reading> readings) {
    double mean = readings.stream().mapToDouble(Reading::value).average().orElseThrow();
    double std =
        Math.sqrt(
            readings.stream()
                .mapToDouble(each -> Math.pow(each.value() - mean, 2))
                .average()
                .orElseThrow());
    return readings.stream()
        .map(each -> with(each, Math.exp((each.value() - mean) / std)))
        .toList();
  }

  private static Reading with(Reading reading, double value) {
    return new Reading(reading.network(), reading.sensor(), reading.time(), value);
  }

  private static List<Reading> recording(int steps) {
    return new SimulatedNetwork("net", SENSORS, 3).next(steps);
  }
}
