package io.sensorselect.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;

/** Hard proofs as a user meets them: each is one {@code solve} command, in a JVM of its own. */
final class ColdStudy {
  private static final List<String> INSTANCES =
      List.of(
          "c124-n50-t10-s10",
          "c124-n50-t10-s25",
          "c124-n100-t20-s5",
          "c124-n100-t20-s88",
          "noaa-t10-s8",
          "noaa-t10-s12",
          "noaa-t10-s20");

  /** The solver's own time and nodes, and the time from the process's start to its exit. */
  private record Run(double solveSeconds, long nodes, double commandSeconds) {}

  private ColdStudy() {}

  static void run(PrintStream out) throws IOException, InterruptedException {
    List<PublicData.Instance> instances = INSTANCES.stream().map(PublicData::instance).toList();
    Table table =
        new Table(
            out,
            "instance",
            "nodes",
            "solve, 1 thread",
            "command, 1 thread",
            "solve, 2 threads",
            "command, 2 threads");
    // The launcher's first solve may build the jar, and fills its archive of classes.
    solve(instances.get(0), 2);
    for (int i = 0; i < instances.size(); i++) {
      Run one = solve(instances.get(i), 1);
      Run two = solve(instances.get(i), 2);
      table.row(
          INSTANCES.get(i),
          Table.count(one.nodes()),
          Table.decimal(one.solveSeconds(), 2),
          Table.decimal(one.commandSeconds(), 2),
          Table.decimal(two.solveSeconds(), 2),
          Table.decimal(two.commandSeconds(), 2));
    }
  }

  private static Run solve(PublicData.Instance instance, int threads)
      throws IOException, InterruptedException {
    var command =
        new ProcessBuilder(
            System.getProperty("launcher", "./sensor-select"),
            "solve",
            instance.file().toString(),
            "--candidates=" + String.join(",", instance.candidates()),
            "--targets=" + String.join(",", instance.targets()),
            "--select=" + instance.select(),
            "--threads=" + threads,
            "--json");
    long start = System.nanoTime();
    Process process = command.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    byte[] printed = process.getInputStream().readAllBytes();
    int exitCode = process.waitFor();
    double seconds = (System.nanoTime() - start) / 1e9;
    JsonNode result = Json.mapper().readTree(printed);
    if (exitCode != 0
        || !result.path("status").asText().equals("optimal")
        || Math.abs(result.path("objective").asDouble() - instance.objective()) > 2e-6) {
      throw new IllegalStateException("solve did not prove the known optimum: " + result);
    }
    return new Run(result.path("seconds").asDouble(), result.path("nodes").asLong(), seconds);
  }
}
