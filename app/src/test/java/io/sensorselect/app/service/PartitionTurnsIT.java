package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.app.service.broker.EmbeddedBroker;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.service.cluster.TopicSetup;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import io.sensorselect.estimator.kafka.EstimatorService;
import io.sensorselect.estimator.kafka.EstimatorTopology;
import io.sensorselect.ingest.live.KafkaSink;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Partitions that share a thread take turns. */
class PartitionTurnsIT {
  /** Past the first fetch, which is short if it meets the backlog half written. */
  private static final int SMALL_COMES_AT = 2_000;

  @Test
  void aReadingWaitsForLittleOfAnotherPartitionsBacklog(@TempDir Path folder) {
    try (var broker = new EmbeddedBroker(folder.resolve("kafka"), Ports.any())) {
      var kafka = new KafkaSettings(broker.bootstrapServers(), Map.of(), "test");
      TopicSetup.ensure(kafka, 3, null);
      try (var sink = new KafkaSink(kafka)) {
        sink.store(readings("small", 1), List.of());
        var heavy = new AtomicInteger();
        var heavyBeforeSmall = new AtomicInteger();

        // Neither network is known, so each reading gives one rejection as it is taken. The backlog
        // comes only once the small network's partition is being read, as tasks start one by one.
        var events =
            new EstimatorEvents() {
              @Override
              public void published(Message message) {
                if (message.network().equals("heavy")) {
                  if (heavy.incrementAndGet() == SMALL_COMES_AT) {
                    sink.store(readings("small", 1), List.of());
                  }
                } else if (heavy.get() == 0) {
                  sink.store(readings("heavy", 20_000), List.of());
                } else {
                  heavyBeforeSmall.set(heavy.get() - SMALL_COMES_AT);
                }
              }
            };
        var topology = EstimatorTopology.build(new LiveSettings(List.of()), 3, events);
        try (var estimator = new EstimatorService(topology, kafka, null, folder.resolve("state"))) {
          await().atMost(Program.PATIENCE).until(() -> heavyBeforeSmall.get() > 0);
          assertThat(estimator.failure()).isEmpty();
        }

        assertThat(heavyBeforeSmall).hasValueLessThan(7_000);
      }
    }
  }

  private static List<Reading> readings(String network, int count) {
    return Collections.nCopies(count, new Reading(network, "a", Instant.EPOCH, 1));
  }
}
