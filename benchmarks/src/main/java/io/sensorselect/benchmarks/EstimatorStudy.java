package io.sensorselect.benchmarks;

import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import io.sensorselect.estimator.kafka.EstimatorTopology;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;

/**
 * The estimator's topology beside one that only copies its input, on real brokers, under the same
 * guarantee and on the same simulated readings. The two take turns, and the first round is not
 * counted.
 */
final class EstimatorStudy {
  private static final int READINGS = 1_000_000;
  private static final int ROUNDS = 2;
  private static final int MISSING = 3;

  private EstimatorStudy() {}

  static void run(PrintStream out) throws Exception {
    var table =
        new Table(
            out,
            "sensors",
            "pass-through, readings/s",
            "estimator, readings/s",
            "ratio",
            "ms a frame",
            "the same without Kafka");
    for (int sensors : List.of(30, 100, 300, 1000)) {
      measure(sensors, false, table);
    }
    measure(100, true, table);
  }

  private static void measure(int sensors, boolean daily, Table table)
      throws IOException, InterruptedException {
    try (var copier = new Lane(1, Map.of());
        var estimator = new Lane(1, Map.of())) {
      measure(sensors, daily, copier, estimator, table);
    }
  }

  /** Each logger sends its last 24 hours at its own hour of the day. */
  private static void uploadDaily(List<Reading> readings) {
    readings.sort(
        Comparator.<Reading>comparingLong(
                reading -> {
                  long hour = reading.time().getEpochSecond() / 3600;
                  return hour
                      + Math.floorMod(Integer.parseInt(reading.sensor().substring(1)) - hour, 24);
                })
            .thenComparing(Reading::sensor));
  }

  private static void measure(int sensors, boolean daily, Lane copier, Lane estimator, Table table)
      throws InterruptedException {
    NetworkSettings settings =
        NetworkSettings.builder("net")
            .targets(List.of("s01", "s02", "s03"))
            .select(6)
            .step(SimulatedNetwork.STEP)
            .halfLife(SimulatedNetwork.STEP.multipliedBy(10L * sensors))
            .every(Duration.ofDays(7))
            .build();
    var network = new SimulatedNetwork("net", sensors, 1);
    var plain = new NetworkEstimator(settings, message -> {});
    var random = new Random(1);
    int frames = READINGS / sensors;
    double[] seconds = new double[3];
    long counted = 0;
    for (int round = 0; round <= ROUNDS; round++) {
      List<Reading> readings = new ArrayList<>();
      for (int frame = 0; frame < frames; frame++) {
        List<Reading> all = network.next();
        IntStream.range(0, MISSING).forEach(gap -> all.remove(random.nextInt(all.size())));
        readings.addAll(all);
      }
      if (daily) {
        uploadDaily(readings);
      }
      double copying = time(copier, readings, EstimatorStudy::passThrough);
      double estimating = time(estimator, readings, consumed -> estimator(settings, consumed));
      long start = System.nanoTime();
      readings.forEach(plain::accept);
      if (round > 0) {
        seconds[0] += copying;
        seconds[1] += estimating;
        seconds[2] += (System.nanoTime() - start) / 1e9;
        counted += readings.size();
      }
    }
    table.row(
        daily ? sensors + ", each uploading daily" : sensors,
        Table.count(Math.round(counted / seconds[0])),
        Table.count(Math.round(counted / seconds[1])),
        Table.decimal(seconds[0] / seconds[1], 2),
        Table.decimal(1e3 * seconds[1] / (ROUNDS * frames), 3),
        Table.decimal(1e3 * seconds[2] / (ROUNDS * frames), 3));
  }

  /**
   * The seconds from a backlog's second record to its last. The first one loads the stored state.
   */
  private static double time(
      Lane lane, List<Reading> readings, Function<Runnable, Topology> topology)
      throws InterruptedException {
    lane.send(readings);
    var left = new CountDownLatch(readings.size());
    var start = new AtomicLong();
    Runnable consumed =
        () -> {
          if (left.getCount() == readings.size() - 1) {
            start.set(System.nanoTime());
          }
          left.countDown();
        };
    return (lane.run(topology.apply(consumed), left) - start.get()) / 1e9;
  }

  private static Topology passThrough(Runnable consumed) {
    var builder = new StreamsBuilder();
    builder.stream(Topics.READINGS, Consumed.with(Serdes.String(), Serdes.ByteArray()))
        .peek((network, json) -> consumed.run())
        .to(Topics.ESTIMATES, Produced.with(Serdes.String(), Serdes.ByteArray()));
    return builder.build();
  }

  private static Topology estimator(NetworkSettings settings, Runnable consumed) {
    return EstimatorTopology.build(
        new LiveSettings(List.of(settings)),
        1,
        new EstimatorEvents() {
          @Override
          public void consumed() {
            consumed.run();
          }
        });
  }
}
