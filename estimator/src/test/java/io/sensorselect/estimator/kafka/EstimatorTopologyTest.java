package io.sensorselect.estimator.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.store.StoredNetwork;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What the shell does with records that never reach an estimator. Tests in app use a real broker.
 */
class EstimatorTopologyTest {
  private static final String READING =
      "{\"network\": \"%s\", \"sensor\": \"a\", \"time\": \"2024-01-01T00:00:00Z\", \"value\": 1}";

  @Test
  void rejectsWhatItCannotUseAndGoesOn(@TempDir Path folder) {
    String here = nameOnPartition(0);
    String there = nameOnPartition(1);
    Map<String, NetworkSettings> networks =
        Stream.of(here, there)
            .collect(
                Collectors.toMap(
                    name -> name,
                    name ->
                        NetworkSettings.builder(name).select(1).step(Duration.ofHours(1)).build()));
    var properties = new Properties();
    properties.put("state.dir", folder.toString());

    try (var driver =
        new TopologyTestDriver(
            EstimatorTopology.build(
                new LiveSettings(networks.values()), 2, new EstimatorEvents() {}),
            properties)) {
      TestInputTopic<String, String> readings =
          driver.createInputTopic(Topics.READINGS, new StringSerializer(), new StringSerializer());
      readings.pipeInput(here, "{\"sensor\":");
      readings.pipeInput(here, (String) null);
      readings.pipeInput("nowhere", READING.formatted("nowhere"));
      readings.pipeInput(there, READING.formatted(there));
      readings.pipeInput(null, READING.formatted(here));
      driver.advanceWallClockTime(Duration.ofSeconds(1));

      assertThat(read(driver, Topics.REJECTED, Rejection.class))
          .extracting(Rejection::reason)
          .containsExactly(
              Reason.MALFORMED, Reason.MALFORMED, Reason.UNKNOWN_NETWORK, Reason.WRONG_PARTITION);
      assertThat(read(driver, Topics.STATUS, NetworkStatus.class))
          .singleElement()
          .matches(status -> status.network().equals(here) && status.readings() == 1);
    }
  }

  /** This fails if a new version of Kafka Streams no longer calls {@link BeforeCommit}. */
  @Test
  void aReadingIsInTheStoreByTheTimeThatItIsCommitted(@TempDir Path folder) {
    var settings = NetworkSettings.builder("net").select(1).step(Duration.ofHours(1)).build();
    var properties = new Properties();
    properties.put("state.dir", folder.toString());

    try (var driver =
        new TopologyTestDriver(
            EstimatorTopology.build(
                new LiveSettings(List.of(settings)), 1, new EstimatorEvents() {}),
            properties)) {
      driver
          .createInputTopic(Topics.READINGS, new StringSerializer(), new StringSerializer())
          .pipeInput("net", READING.formatted("net"));

      KeyValueStore<String, byte[]> store = driver.getKeyValueStore(ReadingProcessor.STORE);
      var restarted = new StoredNetwork(store, settings, sent -> {}, () -> true, unsaved -> {});
      assertThat(restarted.status().readings()).isEqualTo(1);
    }
  }

  private static String nameOnPartition(int partition) {
    return IntStream.range(0, 100)
        .mapToObj(i -> "net" + i)
        .filter(name -> Topics.partitionOf(name, 2) == partition)
        .findFirst()
        .orElseThrow();
  }

  private static <T extends Message> List<T> read(
      TopologyTestDriver driver, String topic, Class<T> type) {
    return driver
        .createOutputTopic(topic, new StringDeserializer(), (name, json) -> Json.read(json, type))
        .readValuesToList();
  }
}
