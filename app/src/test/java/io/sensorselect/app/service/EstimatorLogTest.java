package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import io.sensorselect.estimator.kafka.EstimatorTopology;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** What the estimator tells an operator about its own working. */
class EstimatorLogTest {
  private static final Instant NOW = Instant.parse("2024-01-01T00:00:00Z");

  private final Logger logger = (Logger) LoggerFactory.getLogger("io.sensorselect.estimator");
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private TopologyTestDriver driver;

  @BeforeEach
  void start(@TempDir Path folder) {
    log.start();
    logger.addAppender(log);
    var settings =
        new LiveSettings(
            Stream.of("city", "coast")
                .map(name -> NetworkSettings.builder(name).select(1).step(Duration.ofHours(1)))
                .map(builder -> builder.build())
                .toList());
    var properties = new Properties();
    properties.put("state.dir", folder.toString());
    driver =
        new TopologyTestDriver(
            EstimatorTopology.build(settings, 1, new EstimatorEvents() {}), properties, NOW);
  }

  @AfterEach
  void stop() {
    driver.close();
    logger.detachAppender(log);
  }

  /** The test driver has no consumer of ours. */
  @Test
  void aPartitionWithoutABookmarkIsToldOf() {
    assertThat(logged("keeps no bookmark")).isOne();
  }

  @Test
  void aLongWaitOnASharedPartitionIsToldOnce() {
    send("city", NOW.minusSeconds(60));
    send("coast", NOW);
    send("city", NOW);
    assertThat(logged("share one queue")).isZero();

    send("city", NOW.minusSeconds(60));
    send("coast", NOW.minusSeconds(60));
    assertThat(logged("city, coast share one queue")).isOne();
  }

  private void send(String network, Instant arrival) {
    driver
        .createInputTopic(Topics.READINGS, new StringSerializer(), new ByteArraySerializer())
        .pipeInput(network, Json.write(new Reading(network, "a", NOW, 1)), arrival);
  }

  private long logged(String text) {
    return log.list.stream().filter(event -> event.getFormattedMessage().contains(text)).count();
  }
}
