package io.sensorselect.benchmarks;

import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import io.sensorselect.estimator.kafka.EstimatorTopology;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;

/**
 * A million simulated readings of history, sent under a network that is already live, on a real
 * broker. Kafka Streams can commit between any two records or ticks, so the longest of those is
 * what must fit into a transaction. A transaction that failed would show as records taken twice.
 */
final class BackfillStudy {
  private static final int READINGS = 1_000_000;
  private static final int LIVE_FRAMES = 48;

  private BackfillStudy() {}

  /** Times the gaps between the estimator's signs of life, up to its first snapshot. */
  private static final class Watch implements EstimatorEvents {
    private final CountDownLatch revised = new CountDownLatch(1);
    private final long expected;
    private long consumed;
    private long late;
    private long start;
    private long last;
    private long longestGap;

    Watch(long expected) {
      this.expected = expected;
    }

    @Override
    public synchronized void consumed() {
      beat();
      consumed++;
    }

    @Override
    public synchronized void published(Message message) {
      if (revised.getCount() > 0) {
        beat();
      }
      late +=
          message instanceof Rejection rejection && rejection.reason() == Rejection.Reason.LATE
              ? 1
              : 0;
      if (message instanceof Snapshot && consumed >= expected) {
        revised.countDown();
      }
    }

    private void beat() {
      long now = System.nanoTime();
      start = consumed == 0 ? now : start;
      longestGap = consumed == 0 ? 0 : Math.max(longestGap, now - last);
      last = now;
    }

    synchronized void report(int sensors, String order, Table table) {
      table.row(
          sensors,
          order,
          Table.decimal((last - start) / 1e9, 1),
          Table.decimal(longestGap / 1e9, 1),
          consumed - expected,
          late);
    }
  }

  static void run(PrintStream out) throws Exception {
    var table =
        new Table(
            out,
            "sensors",
            "order",
            "seconds to the new Σ",
            "longest pause, s",
            "taken twice",
            "late");
    measure(36, false, table);
    measure(1000, true, table);
  }

  /** Years of simulated readings would end in the future, and be taken for a wrong date. */
  private static List<Reading> inThePast(List<Reading> readings) {
    return readings.stream()
        .map(
            each ->
                new Reading(
                    each.network(),
                    each.sensor(),
                    each.time().minus(Duration.ofDays(3650)),
                    each.value()))
        .toList();
  }

  private static void measure(int sensors, boolean byStation, Table table) throws Exception {
    var network = new SimulatedNetwork("net", sensors, 1);
    List<Reading> history = new ArrayList<>(inThePast(network.next(READINGS / sensors)));
    if (byStation) {
      history.sort(Comparator.comparing(Reading::sensor));
    }
    List<Reading> live = inThePast(network.next(LIVE_FRAMES));
    NetworkSettings settings =
        NetworkSettings.builder("net")
            .targets(List.of("s01", "s02", "s03"))
            .select(6)
            .step(SimulatedNetwork.STEP)
            .set(
                Settings.HISTORY,
                byStation
                    ? SimulatedNetwork.STEP.multipliedBy(READINGS / sensors + LIVE_FRAMES)
                    : null)
            .build();
    var watch = new Watch(live.size() + history.size());
    try (var lane = new Lane(1, Map.of())) {
      lane.send(live);
      lane.send(history);
      lane.run(
          EstimatorTopology.build(new LiveSettings(List.of(settings)), 1, watch), watch.revised);
    }
    watch.report(sensors, byStation ? "station by station" : "oldest first", table);
  }
}
