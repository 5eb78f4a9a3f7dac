package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.TopicReader;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.live.Sink;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Mosquitto, which keeps its sessions on disk. */
class MqttIT {
  private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");

  /** What release 0.1.0 called every client of the topic that these tests use. */
  private static final String FORMER_ID = "sensor-select-fbad8602";

  @TempDir private Path folder;

  private final AtomicInteger published = new AtomicInteger();
  private final List<Reading> stored = new CopyOnWriteArrayList<>();
  private final Sink keeping = (readings, others) -> stored.addAll(readings);
  private Mosquitto mosquitto;

  @BeforeEach
  void start() {
    mosquitto = new Mosquitto(folder, "persistence true");
  }

  @AfterEach
  void stop() {
    if (mosquitto != null) {
      mosquitto.close();
    }
  }

  /** Publishes the next numbers, in turn as a JSON reading, as SenML and bare. */
  private void publish(int count) {
    for (int i = 0; i < count; i++) {
      int number = published.get();
      Instant time = START.plusSeconds(number);
      String payload =
          switch (number % 3) {
            case 0 -> "{\"time\":\"" + time + "\",\"value\":" + number + "}";
            case 1 -> "[{\"t\":" + time.getEpochSecond() + ",\"v\":" + number + "}]";
            default -> String.valueOf(number);
          };
      mosquitto.publish("air/city/s" + number % 5, payload);
      published.incrementAndGet();
    }
  }

  private void assertAllArrive(Supplier<List<Reading>> arrived) {
    List<Integer> expected = IntStream.range(0, published.get()).boxed().toList();
    await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .untilAsserted(
            () ->
                assertThat(
                        arrived.get().stream()
                            .map(reading -> (int) reading.value())
                            .distinct()
                            .sorted()
                            .toList())
                    .isEqualTo(expected));
  }

  @Test
  void nothingIsLostAcrossARestartOfMosquittoAndAKillOfOurs() throws IOException {
    Files.writeString(
        folder.resolve("settings.yaml"),
        """
        networks:
          city: {targets: [s0], select: 1, step: 1h}
        mqtt:
          - {url: '%s', topic: 'air/{network}/{sensor}'}
        """
            .formatted(mosquitto.url()));
    CompletableFuture<Void> publishing;
    try (Program service = Program.serve(folder, "--role", "ingest").ready()) {
      publish(300);
      mosquitto.close();
      await()
          .atMost(Program.PATIENCE)
          .until(() -> service.get("/health/ready").body().contains("MQTT"));
      mosquitto.start();
      publish(300);
      publishing = CompletableFuture.runAsync(() -> publish(1_500));
      await()
          .atMost(Program.PATIENCE)
          .pollInterval(Duration.ofMillis(10))
          .until(() -> service.metric("sensor_select_ingested_readings_total") > 700);
    }
    publishing.join();
    publish(300);
    mosquitto.close();
    mosquitto.start();

    try (Program service = Program.serve(folder, "--role", "ingest").ready();
        var topic = new TopicReader<>(service.bootstrapServers(), Topics.READINGS, Reading.class)) {
      publish(30);
      assertAllArrive(topic::poll);
      assertThat(service.stop()).isZero();
    }
  }

  @Test
  void whatKafkaDidNotTakeIsDeliveredAgain() {
    Sink away =
        (readings, rejections) -> {
          throw new Sink.UnavailableException("Kafka is away", null);
        };
    try (MqttSource source = source(away)) {
      await().atMost(Program.PATIENCE).until(() -> source.notReady().isEmpty());
      publish(50);
      await()
          .atMost(Program.PATIENCE)
          .until(() -> source.notReady().orElse("").contains("Kafka is away"));
    }
    try (MqttSource source = source(keeping)) {
      assertAllArrive(() -> stored);
      assertThat(source.failure()).isEmpty();
    }
  }

  @Test
  void twoProcessesDoNotDisplaceEachOther() {
    List<Reading> second = new CopyOnWriteArrayList<>();
    try (MqttSource one = source(keeping);
        MqttSource two =
            source(
                "url: " + mosquitto.url(),
                "another",
                (readings, others) -> second.addAll(readings))) {
      await()
          .atMost(Program.PATIENCE)
          .until(() -> one.notReady().isEmpty() && two.notReady().isEmpty());
      publish(30);

      assertAllArrive(() -> stored);
      assertAllArrive(() -> second);
    }
  }

  @Test
  void theSessionOfTheFirstReleaseIsEmptiedAndEnded() {
    Mqtt3BlockingClient former = mosquitto.newClient(FORMER_ID);
    former.connectWith().cleanSession(false).send();
    former.subscribeWith().topicFilter("air/+/+").qos(MqttQos.AT_LEAST_ONCE).send();
    former.disconnect();
    publish(200);

    try (MqttSource source = source(keeping)) {
      await()
          .atMost(Program.PATIENCE)
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(100))
          .until(
              () -> {
                if (published.get() < 210) {
                  publish(1);
                }
                return source.notReady().isEmpty();
              });
      publish(10);
      assertAllArrive(() -> stored);
    }

    Mqtt3BlockingClient again = mosquitto.newClient(FORMER_ID);
    assertThat(again.connectWith().cleanSession(false).send().isSessionPresent()).isFalse();
    again.disconnect();
  }

  private MqttSource source(Sink sink) {
    return source("url: " + mosquitto.url(), "one", sink);
  }

  private MqttSource source(String broker, String instance, Sink sink) {
    Path file =
        Simulated.write(
            folder.resolve("source.yaml"),
            "networks: {city: {select: 1, step: 1h}}\nmqtt: [{topic: 'air/{network}/{sensor}', "
                + broker
                + "}]");
    MqttSettings settings = new SettingsWatch(file, Map.of(), warning -> {}).read().mqtt().get(0);
    return new MqttSource(settings, instance, Intakes.of(sink, "city"));
  }
}
