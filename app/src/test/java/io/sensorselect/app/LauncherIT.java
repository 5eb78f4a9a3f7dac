package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.app.service.broker.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The script {@code sensor-select}, in a copy of the project whose jar is up to date. */
@DisabledOnOs(OS.WINDOWS)
class LauncherIT {
  private static final String MATRIX = "examples/valley/covariance.csv";

  @TempDir private Path project;

  @BeforeEach
  void copyTheProject() throws IOException {
    Files.createDirectories(project.resolve("app/src/main"));
    for (String file :
        List.of(
            "sensor-select", "pom.xml", "app/pom.xml", MATRIX, "app/target/sensor-select.jar")) {
      Files.createDirectories(project.resolve(file).getParent());
      Files.copy(Repository.file(file), project.resolve(file));
    }
  }

  /** A login of Kafka's that the jar lacks, and which only shows that it was found. */
  public static final class Login extends PlainLoginModule {
    @Override
    public boolean login() {
      throw new IllegalStateException("greetings from outside");
    }
  }

  @Test
  void aLoginForKafkaCanComeFromAnotherJar() throws IOException {
    Files.writeString(
        project.resolve("settings.yaml"),
        """
        networks: {air: {step: 1h, select: 1}}
        kafka: {properties: {security.protocol: SASL_PLAINTEXT, sasl.mechanism: PLAIN, sasl.jaas.config: '%s required;'}}
        """
            .formatted(Login.class.getName()));
    String serve =
        "serve --config settings.yaml --port 0 --bootstrap-server 127.0.0.1:" + Ports.any();
    assertThat(run(2, Map.of(), serve))
        .singleElement()
        .asString()
        .contains("SENSOR_SELECT_CLASSPATH");
    assertThat(
            run(
                2,
                Map.of(
                    "SENSOR_SELECT_CLASSPATH",
                    Repository.file("app/target/test-classes").toString()),
                serve))
        .singleElement()
        .asString()
        .contains("greetings from outside");
  }

  @Test
  void aSolvePrintsOnlyItsResultWhateverBecomesOfTheArchiveOfClasses() throws IOException {
    Path archive = project.resolve("app/target/sensor-select.jsa");

    assertSolves();
    assertThat(archive).isNotEmptyFile();

    Files.delete(archive);
    Files.writeString(archive, "as unusable as another JDK's");
    assertSolves();
  }

  private void assertSolves() throws IOException {
    assertThat(run(0, Map.of(), "solve " + MATRIX + " --select=2 --targets=ford/wind --json"))
        .singleElement()
        .asString()
        .contains("\"status\":\"optimal\"");
  }

  private List<String> run(int exitCode, Map<String, String> environment, String words)
      throws IOException {
    Path printed = project.resolve("printed.txt");
    var command =
        new ProcessBuilder(("bash sensor-select " + words).split(" "))
            .directory(project.toFile())
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile());
    command.environment().putAll(environment);
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process process =
        command.start().onExit().orTimeout(Program.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    assertThat(process.exitValue()).as(Files.readString(printed)).isEqualTo(exitCode);
    return Files.readAllLines(printed).stream()
        .filter(line -> !line.contains("Picked up"))
        .toList();
  }
}
