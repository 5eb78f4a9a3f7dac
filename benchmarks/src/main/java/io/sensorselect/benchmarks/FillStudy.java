package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.fill.FillRequest;
import io.sensorselect.estimator.fill.Filler;
import io.sensorselect.estimator.fill.Sample;
import io.sensorselect.ingest.recording.Recording;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How well and how fast records are filled. */
final class FillStudy {
  /**
   * The months of AQI-36 whose removed values are scored. The others' served to choose the
   * constants.
   */
  private static final Set<Integer> TEST_MONTHS = Set.of(3, 6, 9, 12);

  private FillStudy() {}

  private record Cell(String sensor, Instant time) {}

  /** On AQI-36, and on what each network's devices would have sent in a closed loop. */
  static void errors(PrintStream out) {
    var table =
        new Table(
            out, "record", "cells", "mean error", "rmse", "inside the band", "live rmse", "ratio");
    try (Recording truth = PublicData.recording("beijing-pm25");
        Recording masked = PublicData.recording("beijing-pm25-masked")) {
      List<Sample> samples = new ArrayList<>();
      masked
          .readings("aqi")
          .forEach(each -> samples.add(new Sample(each.sensor(), 0, each.time(), each.value())));
      Map<Cell, FilledCell> filled = fill(samples, masked.step().orElseThrow());
      for (boolean test : List.of(true, false)) {
        Score score = newScore();
        for (Reading each : truth.readings("aqi")) {
          if (TEST_MONTHS.contains(each.time().atZone(ZoneOffset.UTC).getMonthValue()) == test) {
            add(
                score,
                each.sensor(),
                filled.get(new Cell(each.sensor(), each.time())),
                each.value());
          }
        }
        row(table, test ? "AQI-36" : "AQI-36, other months", score, Double.NaN);
      }
    }
    NetworksStudy.forEachNetwork(
        (name, network, recording) -> closedLoop(table, name, network, recording));
  }

  /**
   * Both are scored on the targets' readings that were not sent, where the service has an estimate.
   */
  private static void closedLoop(
      Table table, String name, NetworkSettings network, Recording recording) {
    List<Sample> samples = new ArrayList<>();
    Map<Cell, Estimate.Target> live = new HashMap<>();
    new ReplaySetup(network)
        .detail(Scoreboard.Detail.SELECTION)
        .sent(
            frame ->
                frame
                    .sensors()
                    .forEach(
                        sensor ->
                            samples.add(new Sample(sensor, 0, frame.time(), frame.value(sensor)))))
        .output(
            message -> {
              if (message instanceof Estimate estimate) {
                estimate
                    .targets()
                    .forEach(each -> live.put(new Cell(each.sensor(), estimate.time()), each));
              }
            })
        .run(recording);
    Map<Cell, FilledCell> filled = fill(samples, network.estimator().step());
    Score afterwards = newScore();
    Score atTheTime = newScore();
    for (Reading each : recording.readings(name)) {
      var cell = new Cell(each.sensor(), each.time());
      if (live.containsKey(cell)
          && add(afterwards, each.sensor(), filled.get(cell), each.value())) {
        atTheTime.add(requireNonNull(live.get(cell)), each.value());
      }
    }
    row(table, name, afterwards, requireNonNull(atTheTime.rmse()));
  }

  private static Score newScore() {
    return new Score(sensor -> 1, Transform.Kind.NONE);
  }

  /** Returns whether the cell is an estimate, and so was scored. */
  private static boolean add(Score score, String sensor, @Nullable FilledCell cell, double truth) {
    if (cell == null || cell.source() != FilledCell.Source.ESTIMATED) {
      return false;
    }
    score.add(
        new Estimate.Target(sensor, cell.value(), 0, cell.low(), cell.high(), null, false), truth);
    return true;
  }

  private static void row(Table table, String name, Score score, double live) {
    double rmse = requireNonNull(score.rmse());
    table.row(
        name,
        Table.count(score.values()),
        Columns.measure(requireNonNull(score.mae())),
        Columns.measure(rmse),
        Columns.percent(requireNonNull(score.coverage95())),
        Double.isNaN(live) ? "" : Columns.measure(live),
        Double.isNaN(live) ? "" : Table.decimal(rmse / live, 2));
  }

  private static Map<Cell, FilledCell> fill(List<Sample> samples, Duration step) {
    var whole =
        new FillRequest.Period(samples.get(0).time(), samples.get(samples.size() - 1).time());
    SortedMap<String, FillRequest.Period> sensors = new TreeMap<>();
    samples.forEach(each -> sensors.put(each.sensor(), whole));
    Map<Cell, FilledCell> filled = new HashMap<>();
    try {
      new Filler(samples, new FillRequest(step, whole, sensors, null, ValueRange.ANY, null))
          .run(
              (time, cells) -> {
                Iterator<FilledCell> each = cells.iterator();
                sensors.keySet().forEach(sensor -> filled.put(new Cell(sensor, time), each.next()));
              },
              share -> {});
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return filled;
  }

  /** The whole command, each time in a new JVM with 2 GB of heap. */
  static void speed(PrintStream out) throws IOException, InterruptedException {
    var table = new Table(out, "record", "sensors", "steps", "seconds");
    Path aqi = PublicData.file("data/recordings/beijing-pm25-masked.csv");
    List<String> lines = Files.readAllLines(aqi);
    int steps = lines.size() - 1;
    table.row(
        "AQI-36",
        36,
        Table.count(steps),
        seconds(lines.get(0), steps, step -> cellsOf(lines.get(1 + step))));
    table.row(
        "the same ten times over",
        36,
        Table.count(10L * steps),
        seconds(lines.get(0), 10 * steps, step -> cellsOf(lines.get(1 + step % steps))));
    var large = new SimulatedNetwork("net", 1_000, 1).unreliable(0.03, 0.0005);
    String header = "time," + String.join(",", large.sensors());
    table.row("simulated", "1,000", "10,000", seconds(header, 10_000, step -> nextCells(large)));
  }

  private static String cellsOf(String line) {
    return line.substring(line.indexOf(','));
  }

  private static String nextCells(SimulatedNetwork network) {
    Map<String, Double> values =
        network.next().stream().collect(Collectors.toMap(Reading::sensor, Reading::value));
    return network.sensors().stream()
        .map(sensor -> "," + (values.containsKey(sensor) ? values.get(sensor) : ""))
        .collect(Collectors.joining());
  }

  private static String seconds(String header, int steps, IntFunction<String> cells)
      throws IOException, InterruptedException {
    Path input = Files.createTempFile("gaps-", ".csv");
    Path output = Files.createTempFile("filled-", ".csv");
    try {
      try (Writer file = Files.newBufferedWriter(input)) {
        file.write(header);
        for (int step = 0; step < steps; step++) {
          file.write(
              "\n"
                  + SimulatedNetwork.START.plus(SimulatedNetwork.STEP.multipliedBy(step))
                  + cells.apply(step));
        }
      }
      List<String> command = Services.java(List.of("-Xmx2g"));
      command.addAll(List.of("fill", input.toString(), "--output", output.toString()));
      long start = System.nanoTime();
      if (new ProcessBuilder(command)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start()
              .waitFor()
          != 0) {
        throw new IllegalStateException("fill failed");
      }
      return Table.decimal((System.nanoTime() - start) / 1e9, 1);
    } finally {
      Files.delete(input);
      Files.delete(output);
    }
  }
}
