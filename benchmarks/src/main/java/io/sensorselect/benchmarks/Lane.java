package io.sensorselect.benchmarks;

import io.sensorselect.app.service.broker.EmbeddedBroker;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.service.cluster.TopicSetup;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.message.Reading;
import io.sensorselect.estimator.kafka.EstimatorService;
import io.sensorselect.ingest.live.KafkaSink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.Topology;

/** A broker for one topology, since any two would be the same consumer group. */
final class Lane implements AutoCloseable {
  private static final int BATCH = 50_000;

  private static final Duration PATIENCE = Duration.ofMinutes(5);

  final KafkaSettings kafka;
  private final Path folder = Files.createTempDirectory("sensor-select-benchmark");
  private final EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), Ports.any());

  Lane(int partitions, Map<String, String> properties) throws IOException {
    kafka = new KafkaSettings(broker.bootstrapServers(), properties, "benchmark");
    TopicSetup.ensure(kafka, partitions, null);
  }

  void send(List<Reading> readings) {
    try (var sink = new KafkaSink(kafka)) {
      for (int from = 0; from < readings.size(); from += BATCH) {
        sink.store(readings.subList(from, Math.min(readings.size(), from + BATCH)), List.of());
      }
    }
  }

  /** Runs a topology until it is done, and returns the {@link System#nanoTime} of that moment. */
  long run(Topology topology, CountDownLatch done) throws InterruptedException {
    try (var service = new EstimatorService(topology, kafka, null, folder.resolve("streams"))) {
      if (!done.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        throw new IllegalStateException("the topology stalled", service.failure().orElse(null));
      }
      return System.nanoTime();
    }
  }

  @Override
  public void close() throws IOException {
    broker.close();
    Utils.delete(folder.toFile());
  }
}
