package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.NetworkEstimator;
import java.io.PrintStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Faults that are put into the public recordings, one sensor at a time, and the flags that the
 * untouched recordings raise.
 */
final class DriftStudy {
  private static final int SURVEY = 11;
  private static final int SURVEYS_TO_FLAG = 30;
  private static final int SURVEYS_IN_A_RAMP = 24;

  /** No fault starts before Σ has been watched for this long after the warm-up. */
  private static final int FIRST_SURVEY = 30;

  private static final int TRIALS = 60;

  /** What a sensor reads so many surveys after its fault began. */
  private enum Fault {
    OFFSET,
    DOUBLED,
    HALVED,
    RAMP;

    double read(double value, double surveys, double offset) {
      return switch (this) {
        case OFFSET -> value + offset;
        case DOUBLED -> 2 * value;
        case HALVED -> value / 2;
        case RAMP -> value * (1 + Math.min(1, surveys / SURVEYS_IN_A_RAMP));
      };
    }
  }

  private DriftStudy() {}

  static void run(PrintStream out) {
    var table =
        new Table(
            out,
            "recording",
            "flags a sensor in 100 surveys, untouched",
            "offset of 1 σ found",
            "gain of 2",
            "gain of ½",
            "ramp to 2",
            "worst rmse under a ramp, over the clean run's",
            "the same with `drift-limit: 0`");
    NetworksStudy.forEachNetwork(
        (name, network, recording) -> {
          List<Reading> readings = new ArrayList<>();
          recording.readings(network.name()).forEach(readings::add);
          long first = network.estimator().stepOf(recording.first());
          long surveys =
              (network.estimator().stepOf(recording.last()) - first - Settings.WARM_UP_STEPS)
                  / SURVEY;
          if (surveys >= FIRST_SURVEY + SURVEYS_IN_A_RAMP + SURVEYS_TO_FLAG) {
            Replay clean = play(network, readings, Instant.MIN);
            List<Object> row =
                new ArrayList<>(
                    List.of(
                        name,
                        Table.decimal(
                            100.0 * clean.drift().size() / recording.sensors().size() / surveys,
                            3)));

            Stream.of(Fault.values())
                .forEach(
                    fault -> row.add(Columns.percent(found(fault, network, readings, surveys))));
            row.add(underARamp(network, readings, clean));
            row.add(
                underARamp(
                    network.toBuilder().set(Settings.DRIFT_LIMIT, 0.0).build(), readings, clean));
            table.row(row.toArray());
          }
        });
  }

  /**
   * The share of faults that are flagged within 30 surveys of reaching their full size. Only the
   * surveys are played, since only they teach Σ. A trial counts if its sensor reports in most of
   * them, and is not flagged already.
   */
  private static double found(
      Fault fault, NetworkSettings network, List<Reading> all, long surveys) {
    EstimatorSettings settings = network.estimator();
    long warm = settings.stepOf(all.get(0).time()) + Settings.WARM_UP_STEPS;
    List<Reading> surveyed =
        all.stream()
            .filter(
                each ->
                    settings.stepOf(each.time()) < warm
                        || settings.stepOf(each.time()) % SURVEY == 0)
            .toList();
    Map<String, List<Reading>> bySensor =
        surveyed.stream()
            .collect(Collectors.groupingBy(Reading::sensor, TreeMap::new, Collectors.toList()));
    List<String> sensors = List.copyOf(bySensor.keySet());
    int allowed = SURVEYS_TO_FLAG + (fault == Fault.RAMP ? SURVEYS_IN_A_RAMP : 0);
    var random = new Random(2);
    int found = 0;
    for (int trials = 0; trials < TRIALS; ) {
      String sensor = sensors.get(random.nextInt(sensors.size()));
      long startStep = warm + SURVEY * random.nextLong(FIRST_SURVEY, surveys - allowed + 1);
      Instant start = settings.startOf(startStep);
      Instant end = settings.startOf(startStep + (long) SURVEY * allowed);
      List<Reading> own = requireNonNull(bySensor.get(sensor));
      if (2
              * own.stream()
                  .filter(each -> each.time().isAfter(start) && each.time().isBefore(end))
                  .count()
          > allowed) {
        double offset = (random.nextBoolean() ? 1 : -1) * std(own);
        List<Instant> flags =
            flags(
                sensor,
                network,
                spoil(surveyed, sensor, start, fault, offset, settings),
                start,
                end);
        boolean before = flags.stream().anyMatch(start::isAfter);
        trials += before ? 0 : 1;
        found += before || flags.isEmpty() ? 0 : 1;
      }
    }
    return (double) found / TRIALS;
  }

  /** The times of a sensor's flags that stand at some point of a period. */
  private static List<Instant> flags(
      String sensor, NetworkSettings network, List<Reading> readings, Instant start, Instant end) {
    List<Instant> flags = new ArrayList<>();
    var estimator =
        new NetworkEstimator(
            network,
            message -> {
              if (message instanceof Snapshot snapshot && snapshot.time().isAfter(start)) {
                snapshot.health().stream()
                    .filter(each -> each.sensor().equals(sensor))
                    .map(SensorHealth::drift)
                    .filter(Objects::nonNull)
                    .forEach(drift -> flags.add(drift.time()));
              }
            });
    readings.stream()
        .takeWhile(each -> flags.isEmpty() && each.time().isBefore(end))
        .forEach(estimator::accept);
    return flags;
  }

  /**
   * Each sensor that is on in the middle of the recording is ramped in turn. The targets are scored
   * over the ramp and the 30 surveys after it, and the worst case counts.
   */
  private static String underARamp(NetworkSettings network, List<Reading> all, Replay clean) {
    Selection middle = clean.selections().get(clean.selections().size() / 2);
    Instant start = middle.time();
    Instant end =
        start.plus(
            network
                .estimator()
                .step()
                .multipliedBy(SURVEY * (SURVEYS_IN_A_RAMP + SURVEYS_TO_FLAG)));
    List<Reading> readings = all.stream().filter(each -> each.time().isBefore(end)).toList();
    double worst =
        middle.selected().stream()
            .mapToDouble(
                sensor ->
                    rmse(
                        network,
                        spoil(readings, sensor, start, Fault.RAMP, 0, network.estimator()),
                        start))
            .max()
            .orElseThrow();
    return Table.decimal(worst / rmse(network, readings, start), 2);
  }

  private static double rmse(NetworkSettings network, List<Reading> readings, Instant from) {
    return requireNonNull(play(network, readings, from).scores().selected().rmse());
  }

  private static Replay play(NetworkSettings network, List<Reading> readings, Instant scoredFrom) {
    return new ReplaySetup(network)
        .detail(Scoreboard.Detail.SELECTION)
        .scoredFrom(scoredFrom)
        .run(readings);
  }

  private static List<Reading> spoil(
      List<Reading> readings,
      String sensor,
      Instant start,
      Fault fault,
      double offset,
      EstimatorSettings settings) {
    return readings.stream()
        .map(
            each ->
                !each.sensor().equals(sensor) || each.time().isBefore(start)
                    ? each
                    : new Reading(
                        each.network(),
                        sensor,
                        each.time(),
                        fault.read(
                            each.value(),
                            settings.stepsBetween(start, each.time()) / SURVEY,
                            offset)))
        .toList();
  }

  private static double std(List<Reading> readings) {
    double mean = readings.stream().mapToDouble(Reading::value).average().orElseThrow();
    return Math.sqrt(
        readings.stream()
            .mapToDouble(each -> Math.pow(each.value() - mean, 2))
            .average()
            .orElseThrow());
  }
}
