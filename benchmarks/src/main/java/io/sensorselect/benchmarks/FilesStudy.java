package io.sensorselect.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.message.Json;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How the time of {@code replay} grows with a simulated file that is sorted by station, the order
 * that is furthest from a replay's. Each run is a JVM of its own with a small heap.
 */
final class FilesStudy {
  private static final int SENSORS = 50;
  private static final int FACTORS = 4;
  private static final String HEAP = "-Xmx512m";
  private static final Instant START = Instant.parse("2020-01-01T00:00:00Z");
  private static final List<String> REPLAY =
      List.of(
          "replay",
          "--targets",
          "s0,s1,s2",
          "--select",
          "4",
          "--half-life",
          "7d",
          "--warm-up",
          "2d",
          "--every",
          "7d");

  private FilesStudy() {}

  static void run(PrintStream out) throws IOException, InterruptedException {
    Table table = new Table(out, "readings", "file (MB)", "replay (s)");
    double small = measure(2_000_000, table);
    double large = measure(20_000_000, table);
    table.row("ratio", "10", Table.decimal(large / small, 1));
  }

  private static double measure(int readings, Table table)
      throws IOException, InterruptedException {
    Path file = Files.createTempFile("by-station-", ".csv");
    file.toFile().deleteOnExit();
    try {
      write(file, readings / SENSORS);
      double seconds = replay(file, readings);
      table.row(
          Table.count(readings),
          Table.count(Files.size(file) / 1_000_000),
          Table.decimal(seconds, 1));
      return seconds;
    } finally {
      Files.delete(file);
    }
  }

  /** A reading a minute from each sensor: a mix of a few shared factors, and noise. */
  private static void write(Path file, int steps) throws IOException {
    Random random = new Random(1);
    double[] factors =
        DoubleStream.generate(random::nextGaussian).limit((long) steps * FACTORS).toArray();
    List<String> times =
        IntStream.range(0, steps)
            .mapToObj(step -> START.plusSeconds(60L * step).toString())
            .toList();
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      out.write("station,time,value\n");
      for (int sensor = 0; sensor < SENSORS; sensor++) {
        double[] weights = DoubleStream.generate(random::nextGaussian).limit(FACTORS).toArray();
        for (int step = 0; step < steps; step++) {
          double value = 20 + 0.3 * random.nextGaussian();
          for (int factor = 0; factor < FACTORS; factor++) {
            value += weights[factor] * factors[step * FACTORS + factor];
          }
          out.write(
              "s" + sensor + "," + times.get(step) + "," + Math.round(100 * value) / 100.0 + "\n");
        }
      }
    }
  }

  private static double replay(Path file, int readings) throws IOException, InterruptedException {
    List<String> command = Services.java(List.of(HEAP));
    command.addAll(REPLAY);
    command.addAll(List.of("--json", file.toString()));
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    JsonNode result = Json.mapper().readTree(process.getInputStream().readAllBytes());
    if (process.waitFor() != 0 || result.path("readings").asInt() != readings) {
      throw new IllegalStateException("the replay did not get through all the readings");
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
