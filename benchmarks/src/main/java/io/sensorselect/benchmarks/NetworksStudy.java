package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.Split;
import io.sensorselect.app.replay.Tuner;
import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.Durations;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.recording.Recording;
import java.io.PrintStream;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The error and the bands on seven real networks, each in a closed loop with a survey at every 11th
 * step. Solves take the search's first subset, so the figures repeat exactly on any machine.
 */
final class NetworksStudy {
  private static final int SURVEY_EVERY = 11;
  private static final double NO_PROOF = 100;
  private static final double MAX_DUTY = 0.4;
  private static final double[] LOOSER = {1, 1.2};

  /** A recording, how many sensors to keep awake, and its targets with spaces between them. */
  private record Network(String name, int select, String targets) {}

  private static final List<Network> NETWORKS =
      List.of(
          new Network("beijing-pm25", 7, "001021 001023 001030 001031 001036"),
          new Network("noaa-tmax", 10, "13871 14842 14852 14922 14950 93817 93824 93986"),
          new Network("irish-wind", 3, "CLA BEL"),
          new Network(
              "molene-temperature",
              10,
              "29278001 44103001 56017003 56159001 56165003 56243001 85163001"),
          new Network(
              "airnow-pm25",
              10,
              "530251002_01 410010004_01 160090010_01 530570015_01 530639997_01 410230002_01"
                  + " 410330036_01 160050020_01"),
          new Network(
              "traffic-speed", 10, "717492 765164 767350 767554 769405 769926 772596 773024"),
          new Network("groundwater-heads", 4, "B49F0325_4 B49F0448_1 B49F0535_1"));

  private NetworksStudy() {}

  /** Each network under the default settings, beside the baselines. */
  static void run(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "awake",
            "readings used",
            "rmse",
            "inside the band",
            "interval score",
            "greedy",
            "random",
            "all",
            "held",
            "slower");
    forEachNetwork(
        (name, network, recording) -> {
          Replay replay = new ReplaySetup(network).run(recording);
          Scoreboard scores = replay.scores();
          table.row(
              name,
              network.select() + " of " + (recording.sensors().size() - network.targets().size()),
              percent(replay.spending().readingsUsed()),
              measure(scores.selected().rmse()),
              percent(scores.selected().coverage95()),
              measure(scores.selected().intervalScore()),
              measure(scores.baseline(Baseline.GREEDY).rmse()),
              measure(scores.baseline(Baseline.RANDOM).rmse()),
              measure(scores.baseline(Baseline.ALL).rmse()),
              measure(scores.baseline(Baseline.HELD).rmse()),
              measure(replay.baseline(Baseline.SLOWER).rmse()));
        });
  }

  /** What {@code replay --tune} picks, and how that does on the last two thirds. */
  static void tuning(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "transform",
            "half-life",
            "shrinkage",
            "rmse",
            "untuned",
            "ratio",
            "other split",
            "its ratio");
    forEachNetwork(
        (name, network, recording) -> {
          Tuner.Tuning tuning =
              Tuner.tune(new ReplaySetup(network), recording, Tuner.TUNABLE, trial -> {});
          double tuned = rmse(tuning.settings(), tuning.scoredFrom(), recording);
          double untuned = rmse(network, tuning.scoredFrom(), recording);
          Split split = tuning.split();
          table.row(
              name,
              tuning.settings().get(Settings.TRANSFORM).word(),
              Durations.format(tuning.settings().get(Settings.HALF_LIFE)),
              tuning.settings().get(Settings.SHRINKAGE),
              measure(tuned),
              measure(untuned),
              Table.decimal(tuned / untuned, 3),
              split == null ? "" : split.select() + " on, survey every " + split.surveyEvery(),
              split == null
                  ? ""
                  : Table.decimal(
                      rmse(split.applyTo(tuning.settings()), tuning.scoredFrom(), recording)
                          / untuned,
                      3));
        });
  }

  /** What a rota gains and costs, against the selection that never rests. */
  static void lifetime(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "busiest sensor",
            "first battery lasts",
            "readings used",
            "rmse",
            "over the fixed selection's",
            "inside the band");
    forEachNetwork(
        (name, network, recording) -> {
          Replay rota =
              play(network.toBuilder().set(Settings.MAX_DUTY, MAX_DUTY).build(), recording);
          Score score = rota.scores().selected();
          table.row(
              name,
              percent(requireNonNull(rota.spending().duty()).max()),
              Table.decimal(requireNonNull(rota.spending().firstBatteryLasts()), 2),
              percent(rota.spending().readingsUsed()),
              measure(score.rmse()),
              Table.decimal(
                  requireNonNull(score.rmse()) / rmse(network, Instant.MIN, recording), 2),
              percent(score.coverage95()));
        });
  }

  /** Goals that are the worst target's error with all of {@code select} on, and a fifth looser. */
  static void goals(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "max-error",
            "worst rmse over it",
            "readings used",
            "changes of size",
            "selections");
    forEachNetwork(
        (name, network, recording) -> {
          double reachable = worstRmse(play(network, recording));
          for (double looser : LOOSER) {
            Replay replay =
                play(
                    network.toBuilder().set(Settings.MAX_ERROR, looser * reachable).build(),
                    recording);
            int[] sizes =
                replay.selections().stream().mapToInt(each -> each.selected().size()).toArray();
            table.row(
                name,
                measure(looser * reachable),
                Table.decimal(worstRmse(replay) / looser / reachable, 2),
                percent(replay.spending().readingsUsed()),
                IntStream.range(1, sizes.length).filter(k -> sizes[k] != sizes[k - 1]).count(),
                sizes.length);
          }
        });
  }

  private static double worstRmse(Replay replay) {
    return replay.scores().byTarget().values().stream()
        .mapToDouble(score -> requireNonNull(score.rmse()))
        .max()
        .orElseThrow();
  }

  private static Replay play(NetworkSettings network, Recording recording) {
    return new ReplaySetup(network).detail(Scoreboard.Detail.SELECTION).run(recording);
  }

  private static double rmse(NetworkSettings network, Instant from, Recording recording) {
    var plan = new ReplaySetup(network).detail(Scoreboard.Detail.SELECTION).scoredFrom(from);
    return requireNonNull(plan.run(recording).scores().selected().rmse());
  }

  /** Measures one network. */
  @FunctionalInterface
  interface Measurement {
    void take(String name, NetworkSettings network, Recording recording);
  }

  static void forEachNetwork(Measurement measurement) {
    for (Network each : NETWORKS) {
      try (Recording recording = PublicData.recording(each.name())) {
        NetworkSettings network =
            NetworkSettings.builder("replay")
                .step(recording.step().orElseThrow())
                .targets(List.of(each.targets().split(" ", -1)))
                .select(each.select())
                .surveyEvery(SURVEY_EVERY)
                .gap(NO_PROOF)
                .build();
        measurement.take(each.name(), network, recording);
      }
    }
  }

  private static String measure(@Nullable Double figure) {
    return Columns.measure(requireNonNull(figure));
  }

  private static String percent(@Nullable Double share) {
    return Columns.percent(requireNonNull(share));
  }
}
