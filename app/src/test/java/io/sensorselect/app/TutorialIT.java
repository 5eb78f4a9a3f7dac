package io.sensorselect.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.service.broker.Ports;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/user/tutorial.md in a shell, with only its two ports changed to free ones. */
class TutorialIT {
  private static final Pattern SETTINGS =
      Pattern.compile("Save this as `(\\S+)`:\n\n```yaml\n(.*?)```", Pattern.DOTALL);

  /** A command, and the output that is shown up to the next one or the end of the block. */
  private static final Pattern STEP =
      Pattern.compile(
          "^\\$ (.*?(?<!\\\\))\n(.*?)(?=^\\$ |^```)", Pattern.DOTALL | Pattern.MULTILINE);

  private static final Pattern HAS_ITS_OWN_TERMINAL =
      Pattern.compile("mosquitto |\\./sensor-select serve ");

  /** These change nothing, and the page says to run them "a few seconds later". */
  private static final Pattern ONLY_ASKS = Pattern.compile("mosquitto_sub |curl ");

  @TempDir private Path folder;
  private final int mqttPort = Ports.any();
  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void stop() {
    for (Process process : started) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }

  @Test
  void everyCommandPrintsWhatThePageShows() throws IOException {
    Stream.of("mosquitto", "mosquitto_pub", "mosquitto_sub", "python3", "curl")
        .forEach(Needs::program);
    layOutTheProject();
    String page = withFreePorts(Files.readString(Repository.file("docs/user/tutorial.md")));
    MatchResult settings = SETTINGS.matcher(page).results().findFirst().orElseThrow();
    Files.writeString(folder.resolve(settings.group(1)), settings.group(2));

    List<MatchResult> steps = STEP.matcher(page).results().toList();
    assertThat(steps).hasSize(page.split("\n\\$ ").length - 1).isNotEmpty();
    for (MatchResult step : steps) {
      follow(step.group(1), step.group(2));
    }
    assertThat(folder.resolve("air.html")).isNotEmptyFile();
  }

  @Test
  void theExportIsWhatTheSimulationPrints() throws IOException {
    Needs.program("python3");
    layOutTheProject();
    assertThat(run("python3 examples/tutorial/air.py"))
        .isEqualTo(Files.readString(Repository.file("examples/tutorial/export.csv")));
  }

  private void follow(String command, String shown) throws IOException {
    if (HAS_ITS_OWN_TERMINAL.matcher(command).lookingAt()) {
      Path output = Files.createTempFile(folder, "output", ".txt");
      start(command, output);
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> assertThat(read(output)).as(command).containsPattern(pattern(shown)));
    } else if (ONLY_ASKS.matcher(command).lookingAt()) {
      await()
          .atMost(Program.PATIENCE)
          .pollInSameThread()
          .untilAsserted(() -> assertThat(run(command)).as(command).matches(pattern(shown)));
    } else {
      assertThat(run(command)).as(command).matches(pattern(shown));
    }
  }

  /** A line of dots stands for any lines, and dots within a line for any text in it. */
  private static String pattern(String shown) {
    return shown
        .lines()
        .map(
            line ->
                line.equals("...")
                    ? "(?s:.*?)"
                    : Pattern.quote(line).replace("...", "\\E.*\\Q") + "(?:\n|\\z)")
        .collect(Collectors.joining());
  }

  private String run(String command) throws IOException {
    Path output = Files.createTempFile(folder, "output", ".txt");
    Process process =
        start(command, output)
            .onExit()
            .orTimeout(Program.PATIENCE.toSeconds(), TimeUnit.SECONDS)
            .join();
    assertThat(process.exitValue()).as("%s%n%s", command, read(output)).isZero();
    return read(output);
  }

  private Process start(String command, Path output) throws IOException {
    var shell =
        new ProcessBuilder("sh", "-c", command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    shell.environment().remove("SENSOR_SELECT_TOKEN");
    shell.environment().put("no_proxy", "127.0.0.1");
    shell.environment().merge("PATH", File.pathSeparator + "/usr/sbin", String::concat);
    Process process = shell.start();
    started.add(process);
    return process;
  }

  /** The example's files, and a launcher that starts the packaged jar and never builds it. */
  private void layOutTheProject() throws IOException {
    Path example = Files.createDirectories(folder.resolve("examples/tutorial"));
    for (String name : List.of("export.csv", "stations.csv", "air.py", "devices.py")) {
      Files.copy(Repository.file("examples/tutorial/" + name), example.resolve(name));
    }
    Files.writeString(
        example.resolve("mosquitto.conf"),
        withFreePorts(Files.readString(Repository.file("examples/tutorial/mosquitto.conf"))));
    Path launcher =
        Files.writeString(
            folder.resolve("sensor-select"),
            """
            #!/bin/sh
            exec '%s' -Xmx1g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -jar '%s' "$@"
            """
                .formatted(
                    Path.of(System.getProperty("java.home"), "bin", "java"),
                    Repository.file("app/target/sensor-select.jar")));
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
  }

  private String withFreePorts(String page) {
    return page.replaceAll("\\b1884\\b", String.valueOf(mqttPort))
        .replaceAll("\\b8080\\b", String.valueOf(Ports.any()));
  }

  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }
}
