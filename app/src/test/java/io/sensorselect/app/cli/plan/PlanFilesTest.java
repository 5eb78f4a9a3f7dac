package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code solve} and {@code curve} make of a recording. */
class PlanFilesTest {
  @TempDir Path folder;

  /** The weir tells nearly all about the ford. */
  private static Sheet river() {
    Sheet sheet = Sheet.simulated(List.of("ford", "weir", "mill", "lock"), 300, 5);
    Arrays.stream(sheet.rows()).forEach(row -> row[1] = row[0] + 0.05 * row[1]);
    return sheet;
  }

  private Cli best(String command, Sheet sheet, String flags) {
    return Town.run(command, sheet.write(folder), "--targets ford --select 1 --json" + flags);
  }

  private static List<String> selected(Cli run) {
    return Town.texts(run.json().findValue("selected"));
  }

  @Test
  void solveGivesThePointOfTheCurve() {
    String flags = "--targets school,clinic --half-life 5d --json --select ";
    JsonNode solved = Town.run("solve", Town.READINGS, flags + "3").json();
    JsonNode point = Town.run("curve", Town.READINGS, flags + "3..3").json().at("/points/0");
    for (String field : List.of("selected", "objective", "status", "targets")) {
      assertThat(solved.required(field)).as(field).isEqualTo(point.get(field));
    }
  }

  @Test
  void solveSaysWhatIsWrongWithABrokenMatrix() {
    Path file = Simulated.write(folder.resolve("m.csv"), ",a,b,c\na,1,0,0\nb,0,?,0\nc,0,0,1\n");
    assertThat(Town.run("solve", file, "--select 1").complaint())
        .contains("m.csv:3", "not a number");
    assertThat(Town.run("solve", Town.COVARIANCE, "--select 1 --zone UTC").complaint())
        .contains("leave out --zone");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve", "curve"})
  void aSensorThatFellSilentIsLeftOutUnlessItIsNamed(String command) {
    Sheet sheet = river().blank("weir", 120, 300);
    Cli unnamed = best(command, sheet, "");
    assertThat(selected(unnamed)).hasSize(1).doesNotContain("weir");
    assertThat(unnamed.err()).contains("'weir' (last read 1965-04-30", "--candidates");
    for (String flag : List.of(" --candidates weir,mill", " --require weir")) {
      Cli named = best(command, sheet, flag);
      assertThat(selected(named)).containsExactly("weir");
      assertThat(named.err()).doesNotContain("silent");
    }
  }

  @Test
  void aGapAtTheEndIsNotAlwaysSilence() {
    Sheet outage = river().blank("weir", 290, 300);
    Sheet seasonal = river().blank("weir", 60, 150).blank("weir", 220, 300);
    Sheet campaign =
        river().blank("weir", 150, 300).blank("mill", 150, 300).blank("lock", 150, 300);
    Sheet targetGone = river().blank("ford", 150, 300);
    for (Sheet sheet : List.of(outage, seasonal, campaign, targetGone)) {
      Cli run = best("curve", sheet, "");
      assertThat(selected(run)).containsExactly("weir");
      assertThat(run.err()).doesNotContain("silent");
    }
  }

  @Test
  void anAreaWarnsOfAStrayPosition() {
    String table =
        "sensor,lat,lon\nford,-41.2,174.8\nweir,-41.3,174.9\nmill,41.25,174.7\nlock,-41.1,174.9\n";
    String flags =
        "--select 1 --area 4 --sensors " + Simulated.write(folder.resolve("table.csv"), table);
    assertThat(Town.run("curve", river().write(folder), flags).err()).contains("puts 'mill' far");
  }
}
