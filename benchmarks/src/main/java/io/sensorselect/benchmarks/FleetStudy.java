package io.sensorselect.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.app.service.Service;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.ingest.live.KafkaSink;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * A thousand simulated networks of 30 sensors on two processes with 1 GB of heap and every role.
 * The usual stream is 120 steps: a warm-up and three more snapshots. The windows of 1,000 frames
 * are full from the ninth such length on. After each of eleven lengths, it waits until every
 * network has its selection, and reads each process's heap after a full collection.
 */
final class FleetStudy {
  private static final int NETWORKS = 1_000;
  private static final int SENSORS = 30;
  private static final int STEPS = 120;
  private static final int LENGTHS = 11;
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final String SETTINGS =
      """
      defaults: {targets: [s01, s02, s03], select: 5, step: 1h, warm-up: 2d}
      networks:
      """;

  private FleetStudy() {}

  static void run(PrintStream out) throws Exception {
    List<SimulatedNetwork> networks =
        IntStream.range(0, NETWORKS)
            .mapToObj(i -> new SimulatedNetwork("n" + i, SENSORS, i).unreliable(0.03, 0))
            .toList();
    String settings =
        IntStream.range(0, NETWORKS)
            .mapToObj(i -> "  n" + i + ": {}\n")
            .collect(Collectors.joining("", SETTINGS, ""));
    try (var lane = new Lane(Service.CLUSTER_PARTITIONS, Map.of("compression.type", "lz4"));
        var sink = new KafkaSink(lane.kafka);
        var selections = new KafkaConsumer<String, byte[]>(lane.kafka.consumer());
        var services = new Services(settings)) {
      List<Process> instances = List.of(start(services, lane), start(services, lane));
      selections.assign(
          IntStream.range(0, Service.CLUSTER_PARTITIONS)
              .mapToObj(i -> new TopicPartition(Topics.SELECTIONS, i))
              .toList());
      var table =
          new Table(out, "steps", "readings", "seconds", "live heap of one, MB", "of the other");
      long readings = 0;
      long start = System.nanoTime();
      for (int length = 1; length <= LENGTHS; length++) {
        for (int step = 0; step < STEPS; step++) {
          List<Reading> batch =
              networks.stream().flatMap(network -> network.next().stream()).toList();
          sink.store(batch, List.of());
          readings += batch.size();
        }
        awaitSelections(selections, networks.get(0).time().minus(Duration.ofDays(1)), instances);
        table.row(
            length * STEPS,
            Table.count(readings),
            (System.nanoTime() - start) / 1_000_000_000,
            liveHeap(instances.get(0)),
            liveHeap(instances.get(1)));
      }
    }
  }

  private static Process start(Services services, Lane lane) throws IOException {
    return services.start(
        List.of("-Xmx1g", "-XX:+ExitOnOutOfMemoryError"),
        ProcessBuilder.Redirect.INHERIT,
        "--port",
        0,
        "--bootstrap-server",
        lane.kafka.bootstrapServers());
  }

  private static void awaitSelections(
      KafkaConsumer<String, byte[]> selections, Instant due, List<Process> instances) {
    Set<String> done = new HashSet<>();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (done.size() < NETWORKS) {
      if (System.nanoTime() - deadline > 0 || !instances.stream().allMatch(Process::isAlive)) {
        throw new IllegalStateException(
            "only " + done.size() + " networks got their selection for " + due);
      }
      for (ConsumerRecord<String, byte[]> record : selections.poll(Duration.ofMillis(200))) {
        if (!Json.read(record.value(), Selection.class).time().isBefore(due)) {
          done.add(record.key());
        }
      }
    }
  }

  /** A histogram of live objects forces a full collection, and ends with their total size. */
  private static long liveHeap(Process instance) throws IOException {
    Process histogram =
        new ProcessBuilder(
                Services.tool("jcmd"), String.valueOf(instance.pid()), "GC.class_histogram")
            .start();
    String text = new String(histogram.getInputStream().readAllBytes(), UTF_8).strip();
    return Long.parseLong(text.substring(text.lastIndexOf(' ') + 1)) / 1_000_000;
  }
}
