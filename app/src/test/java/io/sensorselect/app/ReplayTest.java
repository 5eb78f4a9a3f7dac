package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code replay}, on simulated and on public recordings. */
class ReplayTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @CsvSource({"0, 22.7", "11, 23.1"})
  void beijingIsProvedAndPredictedWell(int surveyEvery, double mostError) {
    JsonNode result =
        Cli.run(
                "replay",
                Needs.data("data/recordings/beijing-pm25.csv"),
                "--targets",
                "001003,001010,001017,001024,001031",
                "--select",
                6,
                "--step",
                "1h",
                "--half-life",
                "10d",
                "--warm-up",
                "30d",
                "--every",
                "7d",
                "--survey-every",
                surveyEvery,
                "--json")
            .json();

    assertThat(result.get("selections"))
        .hasSizeGreaterThanOrEqualTo(48)
        .allMatch(selection -> selection.get("status").asText().equals("optimal"));
    assertThat(result.get("rmse").asDouble()).isBetween(10.0, mostError);
    assertThat(result.get("coverage95").asDouble()).isGreaterThanOrEqualTo(0.90);
  }

  @Test
  void scoresEveryTargetValueAfterTheWarmUpBesideTheBaselines() {
    JsonNode result = replay(recording(600), "--warm-up", "100h", "--json").json();

    assertThat(result.at("/targets/s01/values").asInt()).isEqualTo(500);
    assertThat(result.get("rmse").asDouble())
        .isStrictlyBetween(
            result.at("/baselines/all/rmse").asDouble(),
            result.at("/baselines/random/rmse").asDouble());
    assertThat(result.get("switches").asInt())
        .isEqualTo(result.findValues("removed").stream().mapToInt(JsonNode::size).sum());
  }

  @Test
  void aSleepingSensorIsNotSeenBetweenSurveys() throws IOException {
    List<Reading> clean = recording(400);
    // The first plan is out after the lateness of two steps and one more, and is heard in that
    // step.
    long warmedUp = SimulatedNetwork.START.getEpochSecond() / 3600 + 104;
    List<Reading> spoilt =
        clean.stream()
            .map(
                reading -> {
                  long step = reading.time().getEpochSecond() / 3600;
                  boolean asleep =
                      reading.sensor().equals("s12") && step >= warmedUp && step % 5 != 0;
                  return asleep
                      ? new Reading("net", "s12", reading.time(), reading.value() + 7)
                      : reading;
                })
            .toList();

    assertThat(snapshots(spoilt, "--survey-every", 5))
        .isEqualTo(snapshots(clean, "--survey-every", 5));
    assertThat(snapshots(spoilt)).isNotEqualTo(snapshots(clean));
  }

  @Test
  void endsWithASummaryForAPerson() {
    Cli run = replay(recording(300));
    assertThat(run.out())
        .contains(
            "Replayed 3,600 readings in 300 frames of 1h",
            "all proved optimal",
            "std of targets: s01",
            "greedy");
    assertThat(run.err()).contains("%").doesNotContain("warning");
  }

  @Test
  void aShortRecordingIsUsedToItsEndWithAWarning() {
    Cli run = replay(recording(21), "--json");
    JsonNode selections = run.json().get("selections");

    // As in a live run, the last three frames are still open.
    assertThat(selections.get(selections.size() - 1).get("time").asText())
        .isEqualTo(SimulatedNetwork.START.plusSeconds(18 * 3600).toString());
    assertThat(run.err()).contains("warning: the covariance of 12 sensors rests on only about 18");
  }

  @Test
  void aPriorGivesSelectionsForATargetThatWasNeverRecorded() {
    Path prior =
        Simulated.write(
            folder.resolve("prior.csv"), "id,s03,s04,park\ns03,4,1,1\ns04,1,4,3\npark,1,3,4\n");
    JsonNode result =
        Cli.run(
                "replay",
                Simulated.csv(folder.resolve("in.csv"), recording(20)),
                "--targets",
                "park",
                "--select",
                1,
                "--prior",
                prior,
                "--json")
            .json();

    assertThat(result.at("/selections/0/selected/0").asText()).isEqualTo("s04");
    assertThat(result.at("/selections/0/targets/0").has("lastSeen")).isFalse();
    assertThat(result.get("rmse").isNull()).isTrue();
  }

  @Test
  void withoutTargetsScoresTheSensorsThatAreOff() {
    JsonNode result =
        Cli.run(
                "replay",
                Simulated.csv(folder.resolve("in.csv"), recording(400)),
                "--select",
                5,
                "--json")
            .json();
    assertThat(result.at("/selections/0/selected")).hasSize(5);
    assertThat(result.get("rmse").asDouble())
        .isPositive()
        .isLessThan(result.at("/baselines/random/rmse").asDouble());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          --targets s1 --select 2                       | --targets names 's1'
          --targets s01, s02 --select 2                 | 's01,' remove the space after it
          --targets s01 --select 12                     | only 11 candidates
          --targets s01 --select 0                      | select is 0
          --targets s01 --candidates s01,s02 --select 1 | both a target and a candidate
          --targets s01 --select 2 --warm-up 30d        | ended while waiting for the warm-up of 30d
          --targets s01 --select 2 --every 7            | '7' is not a duration
          --targets s01 --select 2 --halflife 7d        | --half-life
          --targets s01 --select 2 --budget 4           | give a sensor table
          --targets s01 --select 2 --report no/r.html   | --report cannot write
          """)
  void badInputGetsOneLine(String flags, String cause) {
    Path file = Simulated.csv(folder.resolve("in.csv"), recording(10));
    Cli run =
        Cli.run(Stream.concat(Stream.of("replay", file), Stream.of(flags.split(" "))).toArray());
    assertThat(run.complaint()).contains(cause);
  }

  @Test
  void anOutputMayNotReplaceThePriorOrTheSensorTable() {
    Path input = Simulated.write(folder.resolve("input.csv"), "kept");
    for (String flag : List.of("--prior", "--sensors")) {
      assertThat(replay(recording(10), flag, input, "--csv", input).complaint())
          .contains("--csv would overwrite the input");
    }
    assertThat(input).hasContent("kept");
  }

  private List<String> snapshots(List<Reading> readings, Object... flags) throws IOException {
    Path file = folder.resolve("snapshots.jsonl");
    replay(
            readings,
            Stream.concat(
                    Stream.of(
                        "--warm-up", "100h", "--exclude", "s12", "--snapshots", file, "--json"),
                    Stream.of(flags))
                .toArray())
        .json();
    return Files.readAllLines(file);
  }

  private Cli replay(List<Reading> readings, Object... flags) {
    Path file = Simulated.csv(folder.resolve("in.csv"), readings);
    return Cli.run(
        Stream.concat(
                Stream.of("replay", file, "--targets", "s01,s02", "--select", 3), Stream.of(flags))
            .toArray());
  }

  private static List<Reading> recording(int steps) {
    return new SimulatedNetwork("net", 12, 3).next(steps);
  }
}
