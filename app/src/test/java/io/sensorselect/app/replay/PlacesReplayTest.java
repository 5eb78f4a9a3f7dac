package io.sensorselect.app.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Repository;
import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Places and stations in a replay, on the simulated networks and on public data. */
class PlacesReplayTest {
  private static final List<String> HIDDEN = List.of("s01", "s02", "s03");
  private static final SimulatedNetwork NETWORK = new SimulatedNetwork("net", 40, 7);
  private static final List<Reading> READINGS = NETWORK.next(500);

  @TempDir Path folder;

  private static NetworkSettingsBuilder settings() {
    return NetworkSettings.builder("net")
        .step(SimulatedNetwork.STEP)
        .every(Duration.ofDays(5))
        .select(5)
        .set(Settings.SENSORS, NETWORK.table());
  }

  private static Replay hiding(NetworkSettingsBuilder settings, List<Reading> readings) {
    return new ReplaySetup(settings.targets(HIDDEN).build())
        .asPlaces(true)
        .detail(Scoreboard.Detail.BASELINES)
        .run(readings);
  }

  private static List<Double> estimates(Replay replay) {
    return replay.scores().estimates().stream()
        .flatMap(frame -> frame.targets().stream())
        .map(Estimate.Target::value)
        .toList();
  }

  private static List<Reading> changed(Predicate<String> sensors, UnaryOperator<Double> change) {
    return READINGS.stream()
        .map(
            each ->
                sensors.test(each.sensor())
                    ? new Reading("net", each.sensor(), each.time(), change.apply(each.value()))
                    : each)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"0, NONE", "7, NONE", "0, LOG"})
  void placesBeatTheNearestSensorsWithHonestBands(int surveyEvery, Transform.Kind transform) {
    Replay replay =
        hiding(settings().surveyEvery(surveyEvery).set(Settings.TRANSFORM, transform), READINGS);
    Scoreboard scores = replay.scores();
    assertThat(scores.selected().values())
        .isGreaterThan(1_000)
        .isEqualTo(scores.baseline(Baseline.NEAREST).values());
    assertThat(scores.selected().rmse()).isLessThan(scores.baseline(Baseline.NEAREST).rmse());
    assertThat(scores.selected().coverage95()).isBetween(0.9, 0.995);
    assertThat(replay.lastSnapshot().sensors()).doesNotContainAnyElementsOf(HIDDEN);
  }

  @Test
  void aHiddenTargetsReadingsChangeNoEstimate() {
    List<Reading> other = changed(HIDDEN::contains, value -> -3 * value);
    assertThat(estimates(hiding(settings(), other)))
        .isNotEmpty()
        .isEqualTo(estimates(hiding(settings(), READINGS)));
  }

  @Test
  void theEstimatorPublishesPlacesBesideTargets() {
    SensorInfo school = SensorInfo.of("school", NETWORK.table().get(1).position(), null, null);
    List<Estimate> published = new ArrayList<>();
    new ReplaySetup(
            settings()
                .targets(List.of("s01"))
                .set(Settings.PLACES, List.of(school))
                .set(Settings.AREA, 2)
                .build())
        .detail(Scoreboard.Detail.SELECTION)
        .output(
            message ->
                Optional.of(message)
                    .filter(Estimate.class::isInstance)
                    .map(Estimate.class::cast)
                    .ifPresent(published::add))
        .run(READINGS.stream().filter(reading -> !reading.sensor().equals("s02")).toList());
    Map<Instant, Double> truth =
        READINGS.stream()
            .filter(reading -> reading.sensor().equals("s02"))
            .collect(Collectors.toMap(Reading::time, Reading::value));
    var score = new Score(sensor -> 1, Transform.Kind.NONE);
    for (Estimate frame : published) {
      assertThat(frame.targets())
          .extracting(Estimate.Target::sensor)
          .containsExactly("s01", "school", "area-1", "area-2");
      score.add(frame.targets().get(1), truth.get(frame.time()));
    }
    assertThat(score.values()).isGreaterThan(300);
    assertThat(score.rmse()).as("the noise alone gives 1.5").isBetween(1.5, 3.0);
    assertThat(score.coverage95()).isGreaterThan(0.9);
  }

  private static JsonNode valley(Path readings, String flags) {
    String usual =
        "--value-column temperature --value-column humidity --value-column wind --together /"
            + " --select 3 --json ";
    return Cli.run(
            Stream.concat(
                    Stream.of(
                        "replay",
                        readings,
                        "--sensors",
                        Repository.file("examples/valley/stations.csv")),
                    Stream.of((usual + flags).split(" ")))
                .toArray())
        .json();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--targets vineyard", "--targets vineyard --as-places --budget 700"})
  void pooledErrorsDoNotDependOnTheUnits(String flags) throws IOException {
    Path readings = Repository.file("examples/valley/readings.csv");
    Path inTenths = folder.resolve("tenths.csv");
    Files.writeString(
        inTenths, Files.readString(readings).replaceAll("(,\\d+)\\.(\\d)(,[^,\\n]*\\n)", "$1$2$3"));
    JsonNode plain = valley(readings, flags);
    JsonNode scaled = valley(inTenths, flags);
    assertThat(plain.path("standardised").asBoolean()).isTrue();
    for (String figure :
        List.of(
            "/rmse",
            "/baselines/random/rmse",
            "/baselines/nearest/rmse",
            "/targets/vineyard~1temperature/rmse")) {
      assertThat(scaled.at(figure).asDouble())
          .as(figure)
          .isPositive()
          .isCloseTo(plain.at(figure).asDouble(), within(1e-3));
    }
    String humidity = "/targets/vineyard~1humidity/rmse";
    assertThat(scaled.at(humidity).asDouble())
        .isCloseTo(10 * plain.at(humidity).asDouble(), within(0.01));
  }

  @Test
  void theEstimatesFileHasAColumnForEachQuantityOfAPlace() throws IOException {
    Path file = folder.resolve("estimates.csv");
    valley(Repository.file("examples/valley/readings.csv"), "--area 1 --estimates " + file);
    List<String> lines = Files.readAllLines(file);
    assertThat(lines.get(0)).endsWith("area-1/humidity,area-1/temperature,area-1/wind");
    assertThat(lines.get(lines.size() - 1).split(",", -1)).doesNotContain("");
  }

  @Test
  void asPlacesSaysWhatItLacks() {
    Path readings = Repository.file("examples/town/readings.csv");
    assertThat(Cli.run("replay", readings, "--select", 2, "--as-places").complaint())
        .contains("--targets");
    assertThat(
            Cli.run("replay", readings, "--select", 2, "--targets", "school", "--as-places")
                .complaint())
        .contains("--sensors");
  }

  @Test
  void theMoleneExportKeepsFiveWholeStationsWithProofs() {
    String flags =
        "--value-column t --value-column td --value-column u --together / --select 5 --targets"
            + " 29075001,56251001 --every 10d --time-limit 5m --json";
    JsonNode result =
        Cli.run(
                Stream.concat(
                        Stream.of("replay", Needs.data("data/formats/molene-2014.tar.gz")),
                        Stream.of(flags.split(" ")))
                    .toArray())
            .json();
    assertThat(result.path("selections"))
        .isNotEmpty()
        .allSatisfy(
            selection -> {
              assertThat(selection.path("status").asText()).isEqualTo("optimal");
              assertThat(selection.path("stations"))
                  .hasSize(5)
                  .allMatch(sensors -> sensors.size() != 2)
                  .anyMatch(sensors -> sensors.size() == 3);
            });
  }
}
