package io.sensorselect.estimator.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ingest has heard of a network before the estimator has. */
class UnknownNetworkTest {
  private final LiveSettings settings = new LiveSettings(List.of());
  private TopologyTestDriver driver;

  @BeforeEach
  void start(@TempDir Path folder) {
    var properties = new Properties();
    properties.put("state.dir", folder.toString());
    driver =
        new TopologyTestDriver(
            EstimatorTopology.build(settings, 1, new EstimatorEvents() {}), properties);
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @Test
  void heldReadingsGoFirstOnceTheNetworkIsAdded() {
    send(0, 12);
    driver.advanceWallClockTime(Duration.ofMinutes(1));
    settings.apply(
        List.of(NetworkSettings.builder("net").select(1).step(Duration.ofHours(1)).build()));
    send(12, 24);
    driver.advanceWallClockTime(Duration.ofSeconds(1));

    assertThat(read(Topics.REJECTED, Rejection.class)).isEmpty();
    assertThat(read(Topics.STATUS, NetworkStatus.class))
        .last()
        .matches(status -> status.readings() == 24 && status.outOfOrder() == 0);
    try (var held =
        driver
            .<String, byte[]>getKeyValueStore(ReadingProcessor.STORE)
            .prefixScan("/held/", new StringSerializer())) {
      assertThat(held).isExhausted();
    }
  }

  @Test
  void eachIsRejectedWhenItHasWaitedInVain() {
    send(0, 3);
    driver.advanceWallClockTime(ReadingProcessor.PATIENCE.dividedBy(2));
    send(3, 5);
    assertThat(read(Topics.REJECTED, Rejection.class)).isEmpty();

    driver.advanceWallClockTime(ReadingProcessor.PATIENCE.dividedBy(2));

    assertThat(read(Topics.REJECTED, Rejection.class))
        .hasSize(3)
        .allMatch(rejection -> rejection.reason() == Rejection.Reason.UNKNOWN_NETWORK);
  }

  private void send(int fromHour, int toHour) {
    var readings =
        driver.createInputTopic(Topics.READINGS, new StringSerializer(), new ByteArraySerializer());
    for (int hour = fromHour; hour < toHour; hour++) {
      var reading =
          new Reading(
              "net", "a", Instant.parse("2024-01-01T00:00:00Z").plus(Duration.ofHours(hour)), hour);
      var record = new TestRecord<>("net", Json.write(reading));
      record.headers().add(Topics.KNOWN_NETWORK_HEADER, null);
      readings.pipeInput(record);
    }
  }

  private <T extends Message> List<T> read(String topic, Class<T> type) {
    return driver
        .createOutputTopic(topic, new StringDeserializer(), (name, json) -> Json.read(json, type))
        .readValuesToList();
  }
}
