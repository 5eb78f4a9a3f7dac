package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The script {@code sensor-select}, in a copy of the project whose jar is up to date. */
@DisabledOnOs(OS.WINDOWS)
class LauncherIT {
  private static final String MATRIX = "examples/valley/covariance.csv";

  @TempDir private Path project;

  @Test
  void aSolvePrintsOnlyItsResultWhateverBecomesOfTheArchiveOfClasses() throws IOException {
    Files.createDirectories(project.resolve("app/src/main"));
    for (String file :
        List.of(
            "sensor-select", "pom.xml", "app/pom.xml", MATRIX, "app/target/sensor-select.jar")) {
      Files.createDirectories(project.resolve(file).getParent());
      Files.copy(Repository.file(file), project.resolve(file));
    }
    Path archive = project.resolve("app/target/sensor-select.jsa");

    assertSolves();
    assertThat(archive).isNotEmptyFile();

    Files.delete(archive);
    Files.writeString(archive, "as unusable as another JDK's");
    assertSolves();
  }

  private void assertSolves() throws IOException {
    Path printed = project.resolve("printed.txt");
    var command =
        new ProcessBuilder(
                "bash",
                "sensor-select",
                "solve",
                MATRIX,
                "--select=2",
                "--targets=ford/wind",
                "--json")
            .directory(project.toFile())
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile());
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process process =
        command.start().onExit().orTimeout(Program.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();

    assertThat(Files.readAllLines(printed))
        .filteredOn(line -> !line.contains("Picked up"))
        .singleElement()
        .asString()
        .contains("\"status\":\"optimal\"");
    assertThat(process.exitValue()).isZero();
  }
}
