package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.matrix.SensorTable;
import io.sensorselect.ingest.recording.Recording;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;

/**
 * How well real stations are estimated when they are hidden, and known only by their coordinates.
 */
final class PlacesStudy {
  private static final int SPLITS = 10;

  /** Takes the solver's first subset, so that the study is quick and repeats exactly. */
  private static final double NO_PROOF = 1e9;

  private record Network(
      String name, String stations, int hidden, int select, Duration step, int everySteps) {}

  private static final List<Network> NETWORKS =
      List.of(
          new Network("beijing-pm25", "beijing-stations", 5, 7, Duration.ofHours(1), 168),
          new Network("noaa-tmax", "noaa-stations", 10, 10, Duration.ofDays(1), 60));

  private PlacesStudy() {}

  static void run(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "hidden",
            "selected",
            "rmse",
            "nearest",
            "ratio",
            "worst split",
            "inside the band",
            "worst split");
    for (Network network : NETWORKS) {
      List<SensorInfo> stations =
          SensorTable.read(
              PublicData.file("data/recordings/" + network.stations() + ".csv"),
              System.err::println);
      var rmse = new DoubleSummaryStatistics();
      var nearest = new DoubleSummaryStatistics();
      var ratio = new DoubleSummaryStatistics();
      var coverage = new DoubleSummaryStatistics();
      try (Recording recording = PublicData.recording(network.name())) {
        for (int seed = 1; seed <= SPLITS; seed++) {
          Scoreboard scores = replay(network, stations, recording, seed);
          double ours = requireNonNull(scores.selected().rmse());
          double theirs = requireNonNull(scores.baseline(Baseline.NEAREST).rmse());
          rmse.accept(ours);
          nearest.accept(theirs);
          ratio.accept(ours / theirs);
          coverage.accept(requireNonNull(scores.selected().coverage95()));
        }
      }
      table.row(
          network.name(),
          network.hidden(),
          network.select(),
          Table.decimal(rmse.getAverage(), 2),
          Table.decimal(nearest.getAverage(), 2),
          Table.decimal(rmse.getAverage() / nearest.getAverage(), 3),
          Table.decimal(ratio.getMax(), 3),
          Table.decimal(coverage.getAverage(), 3),
          Table.decimal(coverage.getMin(), 3));
    }
  }

  private static Scoreboard replay(
      Network network, List<SensorInfo> stations, Recording recording, int seed) {
    List<String> sensors = new ArrayList<>(recording.sensors());
    Collections.sort(sensors);
    Collections.shuffle(sensors, new Random(seed));
    NetworkSettings settings =
        NetworkSettings.builder("study")
            .targets(sensors.subList(0, network.hidden()))
            .select(network.select())
            .step(network.step())
            .every(network.step().multipliedBy(network.everySteps()))
            .gap(NO_PROOF)
            .set(Settings.SENSORS, stations)
            .build();
    return new ReplaySetup(settings).asPlaces(true).run(recording).scores();
  }
}
