package io.sensorselect.app.cli.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FillCommandTest {
  @TempDir private Path folder;

  private Path output() {
    return folder.resolve("filled.csv");
  }

  /**
   * Forty hours of two sensors. The second starts at the fifth, lacks the 20th to the 22nd, and has
   * an error code at the 30th.
   */
  private Path recording() {
    return Simulated.write(
        folder.resolve("readings.csv"),
        IntStream.range(0, 40)
            .mapToObj(
                t ->
                    SimulatedNetwork.START.plusSeconds(3_600L * t)
                        + ","
                        + (10 + t % 7)
                        + ".123456789,"
                        + (t < 5 || (t >= 20 && t < 23) ? "" : t == 30 ? -127 : 20 + t % 7))
            .collect(Collectors.joining("\n", "time,=a,\"b,c\"\n", "\n")));
  }

  private JsonNode fill(Object... flags) {
    return Cli.run(
            Stream.concat(
                    Stream.of("fill", recording(), "--json", "--output", output()),
                    Stream.of(flags))
                .toArray())
        .json();
  }

  @Test
  void theWideTableKeepsEveryReadingAndEveryIdAsText() throws IOException {
    JsonNode result = fill("--valid-range", "0..");

    List<String> lines = Files.readAllLines(output());
    assertThat(lines)
        .hasSize(41)
        .startsWith("time,\"'=a\",\"b,c\"", "2025-01-01T00:00:00Z,10.123456789,");
    assertThat(Double.parseDouble(lines.get(31).split(",")[2])).isCloseTo(22, within(0.5));
    assertThat(result.at("/sensors/1").toString())
        .contains("\"measured\":31,\"estimated\":4,\"missing\":5");
  }

  @Test
  void theLongTableMarksEachCellAndFlagsSayWhichGapsToFill() throws IOException {
    fill("--long", "--max-gap", "2h");
    assertThat(Files.readAllLines(output()))
        .startsWith("time,sensor,value,low,high,source")
        .contains(
            "2025-01-01T21:00:00Z,\"b,c\",,,,missing",
            "2025-01-02T06:00:00Z,\"b,c\",-127.0,-127.0,-127.0,measured");

    fill("--long", "--extend");
    assertThat(Files.readAllLines(output()))
        .filteredOn(line -> line.endsWith(",estimated"))
        .hasSize(8);
  }

  @Test
  void itPrintsEachSensorsErrorBesideThatOfStraightLines() {
    Cli cli = Cli.run("fill", recording(), "--output", output(), "--step", "2h");

    assertThat(cli.out())
        .containsPattern("sensor +measured +estimated +missing +hidden +error +straight lines")
        .contains("--extend");
    assertThat(cli.err()).contains("share their step of 2h", "--long");
  }

  @Test
  void itSaysWhatTheRangeLeavesOut() {
    assertThat(Cli.run("fill", recording(), "--output", output(), "--valid-range", "0..").err())
        .contains("taken as gaps: 1");
    assertThat(Cli.run("fill", recording(), "--output", output(), "--valid-range", "0..1").err())
        .contains("error: every reading is outside");
  }

  @Test
  void itOverwritesNoInput() {
    assertThat(Cli.run("fill", recording(), "--output", recording()).complaint())
        .contains("would overwrite the input");
    assertThat(Cli.run("fill", recording(), "--output", output(), "--report", output()).complaint())
        .contains("name two files");
  }

  @Test
  void aReplaysEstimatesSayThatTheyLackReadings() {
    Path recording =
        Simulated.csv(folder.resolve("simulated.csv"), new SimulatedNetwork("net", 6, 1).next(300));

    assertThat(
            Cli.run(
                    "replay",
                    recording,
                    "--select",
                    2,
                    "--survey-every",
                    5,
                    "--estimates",
                    output())
                .err())
        .contains("use the command fill");
  }
}
