package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolveCommandTest {
  @TempDir Path folder;

  private static Cli solve(String flags) {
    return Town.run("solve", Town.COVARIANCE, "--targets school,clinic " + flags);
  }

  private Path matrix(String text) throws IOException {
    return Files.writeString(folder.resolve("matrix.csv"), text);
  }

  @Test
  void reportsASolveThatCanBeDoneOnPaper() throws IOException {
    // a has a correlation of 0.8 with t, and b of 0.6; a and b are independent given t.
    Path file = matrix(",a,b,t\na,1,0.48,1.6\nb,0.48,1,1.2\nt,1.6,1.2,4\n");
    JsonNode result = Town.run("solve", file, "--targets t --select 1 --json").json();

    assertThat(Town.texts(result.get("selected"))).containsExactly("a");
    assertThat(result.get("objective").asDouble()).isCloseTo(-Math.log(0.36), within(1e-12));
    assertThat(result.get("upperBound").asDouble()).isCloseTo(-Math.log(0.36), within(1e-6));
    assertThat(result.get("gap").asDouble()).isBetween(0.0, 1e-6);
    assertThat(result.get("status").asText()).isEqualTo("optimal");
    assertThat(result.get("nodes").isIntegralNumber()).isTrue();
    assertThat(result.get("seconds").asDouble()).isPositive();
    assertThat(result.at("/targets/0/stdBefore").asDouble()).isCloseTo(2, within(1e-12));
    assertThat(result.at("/targets/0/stdAfter").asDouble()).isCloseTo(1.2, within(1e-12));
    assertThat(result.at("/explanations/0/standIn").asText()).isEqualTo("b");
    assertThat(result.at("/explanations/0/lossWithStandIn").asDouble())
        .isCloseTo(Math.log(0.64 / 0.36), within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--preset paper", "--preset paper-unscaled", "--threads 1"})
  void everySearchFindsTheSameSubset(String flags) {
    assertThat(solve("--select 4 --json " + flags).json().get("selected"))
        .isEqualTo(solve("--select 4 --json").json().get("selected"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --require farm --exclude library | park, bridge, harbour, farm | 3.364268
          --budget 600 | park, library, depot, farm | 3.111769
          --group-limit south=2.. --group-limit north=..1 | park, bridge, harbour, depot | 3.495305
          --min-distance 2km | park, stadium, market, harbour | 3.289689
          --current mill,tower,depot,market --max-changes 1 | park, market, tower, depot | 2.785003
          """)
  void obeysEachConstraint(String flags, String selected, String objective) {
    assertThat(solve("--select 4 --sensors SENSORS " + flags).out().lines())
        .startsWith("Selected 4: " + selected, "Objective " + objective + ", proved optimal.");
  }

  @Test
  void answersWithABoundWhenThereIsNoTimeAtAll() {
    double optimum = solve("--select 4 --json").json().get("objective").asDouble();
    JsonNode rushed = solve("--select 4 --json --time-limit 0").json();
    assertThat(rushed.get("selected")).hasSize(4);
    assertThat(rushed.get("upperBound").asDouble()).isFinite().isGreaterThan(optimum - 1e-6);
  }

  @Test
  void fillingAnEmptyPlaceIsNotAChange() {
    JsonNode result =
        solve("--select 3 --current farm,mill,tower --exclude tower --max-changes 0 --json").json();
    assertThat(Town.texts(result.get("selected"))).hasSize(3).contains("farm", "mill");
    assertThat(Town.texts(result.get("removed"))).containsExactly("tower");
  }

  @Test
  void takesIdsWithCommasAndQuotes() throws IOException {
    Path file =
        matrix(
            """
            ,"Oslo, east",6" pipe,t
            "Oslo, east",1,0,0.5
            6" pipe,0,1,0.6
            t,0.5,0.6,1
            """);
    assertThat(Cli.run("solve", file, "--targets=t", "--select=1", "--exclude=6\" pipe").out())
        .startsWith("Selected 1: Oslo, east");
    assertThat(Cli.run("solve", file, "--targets", "t,\"Oslo, east\"", "--select=1").out())
        .startsWith("Selected 1: 6\" pipe");
    assertThat(Cli.run("solve", file, "--targets", "Oslo, east", "--select=1").complaint())
        .contains("'\"Oslo, east\"'");
  }

  @Test
  void offersShrinkageWhenATargetIsDetermined() throws IOException {
    Path file = matrix(",a,b,t\na,1,0,1\nb,0,1,0\nt,1,0,1\n");
    assertThat(Town.run("solve", file, "--targets t --select 1").complaint())
        .contains("target t", "--shrinkage");
    assertThat(Town.run("solve", file, "--targets t --select 1 --shrinkage 0.005").out())
        .startsWith("Selected 1: a");
  }

  @Test
  void refusesAMatrixThatIsNoCovariance() throws IOException {
    String flags = "--targets t --select 1";
    assertThat(Town.run("solve", matrix(",a,t\na,1,0.5\nt,0.2,1\n"), flags).complaint())
        .contains("not symmetric");
    assertThat(Town.run("solve", matrix(",a,t\na,1,2\nt,2,1\n"), flags).complaint())
        .contains("not positive semidefinite");
    assertThat(Town.run("solve", folder.resolve("absent.csv"), flags).complaint())
        .contains("absent.csv");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --select 13 | only 12 candidates
          --select 0 | select is 0
          --select 2 --candidates park,school | both a target and a candidate
          --select 2 --require parks | did you mean 'park'
          --select 2 --exclude , | --exclude names no sensor
          --select 2 --require park --exclude park | both required and excluded
          --select 2 --budget 100 | give a sensor table
          --select 2 --sensors SENSORS --budget NaN | budget is 'NaN'
          --select 2 --sensors SENSORS --budget 100 --require harbour | budget
          --select 2 --sensors SENSORS --group-limit nort=1..2 | did you mean 'north'
          --select 2 --sensors SENSORS --group-limit north=3..2 | not a group limit
          --select 2 --sensors SENSORS --min-distance 5 | with a unit
          --select 2 --max-changes 1 | --current
          --select 2 --current park --max-changes -1 | max-changes is -1
          --select 2 --preset papr | did you mean 'paper'
          --select 2 --threads 0 | threads is 0
          --select 2 --gap -1 | gap is -1
          --select 2 --shrinkage 2 | shrinkage is 2
          --select 2 --time-limit 5 | not a duration
          """)
  void refusesBadFlagsInOneLine(String flags, String cause) {
    assertThat(solve(flags).complaint()).contains(cause);
  }
}
