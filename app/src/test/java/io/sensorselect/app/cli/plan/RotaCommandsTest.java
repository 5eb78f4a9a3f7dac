package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Repository;
import io.sensorselect.app.Simulated;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@code --max-duty} and {@code --max-error} in {@code solve} and {@code curve}, on the simulated
 * town.
 */
class RotaCommandsTest {
  @TempDir private Path folder;

  private static Cli run(String command, Object... flags) {
    return Cli.run(
        Stream.concat(
                Stream.of(
                    command,
                    Repository.file("examples/town/covariance.csv"),
                    "--targets",
                    "school,clinic"),
                Stream.of(flags))
            .toArray());
  }

  private static Map<String, Double> duties(JsonNode result) {
    Map<String, Double> duties = new HashMap<>();
    result
        .path("rota")
        .forEach(
            team ->
                team.path("selected")
                    .forEach(
                        id ->
                            duties.merge(id.asText(), team.path("share").asDouble(), Double::sum)));
    return duties;
  }

  @Test
  void aRotaHasItsTeamsTheirSharesAndAProofOfTheMean() {
    JsonNode plain = run("solve", "--select", 3, "--json").json();
    JsonNode result = run("solve", "--select", 3, "--max-duty", "1/3", "--json").json();

    assertThat(plain.has("rota")).isFalse();
    assertThat(result.path("status").asText()).isEqualTo("optimal");
    assertThat(duties(result).values()).allMatch(duty -> duty < 1.0 / 3 + 1e-9);
    assertThat(result.path("objective").asDouble())
        .isLessThan(plain.path("objective").asDouble())
        .isCloseTo(
            result
                .path("rota")
                .valueStream()
                .mapToDouble(
                    team -> team.path("share").asDouble() * team.path("objective").asDouble())
                .sum(),
            within(1e-9));
    assertThat(result.path("selected")).isEqualTo(result.at("/rota/0/selected"));
    assertThat(run("solve", "--select", 3, "--max-duty", 1, "--json").json().path("objective"))
        .isEqualTo(plain.path("objective"));
  }

  @Test
  void aColumnOfTheTableGivesSensorsTheirOwnCapsAsASpreadsheetWritesThem() {
    Path table =
        Simulated.write(
            folder.resolve("sensors.csv"),
            "Sensor;Max duty\r\npark;1\r\nlibrary;0,1\r\nbridge;12,5 %\r\ndepot;\r\n");
    Map<String, Double> duties =
        duties(run("solve", "--select", 4, "--sensors", table, "--max-duty", 0.5, "--json").json());

    assertThat(duties.get("park")).isCloseTo(1, within(1e-9));
    assertThat(duties.get("library")).isCloseTo(0.1, within(1e-9));
    assertThat(duties.get("bridge")).isCloseTo(0.125, within(1e-9));
    assertThat(duties.get("depot")).isCloseTo(0.5, within(1e-9));

    Simulated.write(table, "sensor,max-duty\npark,often\n");
    assertThat(run("solve", "--select", 4, "--sensors", table).complaint())
        .contains("row for 'park'", "'often' is not a share");
  }

  @Test
  void aCapThatCannotBeMetIsRefusedWithTheLeastThatCan() {
    assertThat(run("solve", "--select", 4, "--max-duty", 0.2).complaint())
        .contains("the least that one can meet is 0.3334,");
    assertThat(run("solve", "--select", 4, "--max-duty", 0.3334).out()).contains("proved optimal");
  }

  @Test
  void maxChangesHoldsForEveryTeamOrIsSaidToHaveGivenWay() {
    Cli tight =
        run(
            "solve",
            "--select",
            2,
            "--max-duty",
            0.4,
            "--current",
            "park,library",
            "--max-changes",
            1);
    JsonNode loose =
        run(
                "solve",
                "--select",
                2,
                "--max-duty",
                0.5,
                "--current",
                "park,library",
                "--max-changes",
                1,
                "--json")
            .json();

    assertThat(tight.out()).contains("max-changes gave way", "proved optimal");
    assertThat(loose.path("notes")).isEmpty();
    assertThat(loose.path("rota"))
        .allMatch(team -> team.path("selected").toString().matches(".*(park|library).*"));
  }

  @Test
  void aCurveEndsAtTheFirstSizeThatMeetsTheGoalOrWhereTheCapsDo() {
    JsonNode met = run("curve", "--max-error", 4.5, "--json").json();
    int size = met.at("/goal/select").asInt();
    assertThat(met.path("points")).hasSize(size);
    assertThat(met.at("/points/" + (size - 1) + "/targets").findValues("stdAfter"))
        .allMatch(std -> std.asDouble() <= 4.5);
    assertThat(met.at("/points/" + (size - 2) + "/targets").findValues("stdAfter"))
        .anyMatch(std -> std.asDouble() > 4.5);

    Cli capped = run("curve", "--max-error", 4.5, "--max-duty", 0.4);
    assertThat(capped.out()).contains("Even 4 are too few: the expected error at clinic");
    assertThat(capped.err()).contains("The curve ends at 4");
    assertThat(run("curve", "--max-error", 0).complaint()).contains("an error above 0");
  }

  @TestFactory
  Stream<DynamicTest> theExamplesOfTheManual() throws IOException {
    return PageExamples.of("docs/user/batteries.md");
  }
}
