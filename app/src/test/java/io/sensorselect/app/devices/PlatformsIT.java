package io.sensorselect.app.devices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.javalin.Javalin;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.InProcess;
import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.app.web.OpenApi;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.http.WriteRoutes;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import io.sensorselect.ingest.message.Batch;
import io.sensorselect.ingest.message.Origin;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The settings blocks of docs/operator/devices.md, each with a payload in the form that its
 * platform documents. The values are made up.
 */
class PlatformsIT {
  private static final String THINGS_STACK =
      """
      {"end_device_ids": {"device_id": "north", "application_ids": {"application_id": "town"}, "dev_eui": "70B3D57ED0000001"},
       "correlation_ids": ["as:up:01HSTE"], "received_at": "2024-03-25T14:00:00.250000001Z",
       "uplink_message": {"f_port": 2, "f_cnt": 41, "frm_payload": "AIc=", "decoded_payload": {"pm25": 13.5},
        "rx_metadata": [{"gateway_ids": {"gateway_id": "roof"}, "timestamp": 2000111222, "rssi": -97, "snr": 6.5}],
        "settings": {"frequency": "868300000"}, "received_at": "2024-03-25T14:00:00.041Z", "network_ids": {"net_id": "000013"}}}\
      """;

  private static final String CHIRPSTACK =
      """
      {"deduplicationId": "5b1f0c52-77aa-4c1e-9d10-0c2f6a1e8b01", "time": "2024-03-25T14:00:00.250000001+00:00",
       "deviceInfo": {"applicationName": "town", "deviceName": "north", "devEui": "70b3d57ed0000001", "tags": {}},
       "devAddr": "01a2b3c4", "dr": 5, "fCnt": 41, "fPort": 2, "data": "AIc=", "object": {"pm25": 13.5},
       "rxInfo": [{"gatewayId": "0016c001f0000001", "rssi": -97, "snr": 6.5}], "txInfo": {"frequency": 868300000}}\
      """;

  private static final String ZIGBEE =
      """
      {"battery": 91, "humidity": 48.25, "last_seen": 1711375200250, "linkquality": 112, "temperature": 21.5, "voltage": 2985}\
      """;

  private static final String TASMOTA =
      """
      {"Time":"2024-03-25T15:00:00","AM2301":{"Temperature":4.5,"Humidity":81.0,"DewPoint":1.5},"TempUnit":"C"}\
      """;

  private static final Reading UPLINK = reading("north", "00.250000001", 13.5);

  @TempDir private Path folder;
  private final List<Reading> readings = new CopyOnWriteArrayList<>();
  private final List<Message> others = new CopyOnWriteArrayList<>();
  private final Intake intake =
      Intakes.of(
          (newReadings, newOthers) -> {
            others.addAll(newOthers);
            readings.addAll(newReadings);
          },
          "air");

  private static Reading reading(String sensor, String seconds, double value) {
    return new Reading("air", sensor, Instant.parse("2024-03-25T14:00:" + seconds + "Z"), value);
  }

  /** The first block under a heading, with its broker replaced. */
  private ServiceSettings block(String heading, String url) throws IOException {
    String block = Manual.block(heading, url);
    Path file =
        Simulated.write(
            folder.resolve("settings.yaml"),
            "networks: {air: {step: 5m, select: 1, survey-every: 6, together: /}}" + block);
    return new SettingsWatch(file, Map.of("TTS_API_KEY", "secret"), warning -> {}).read();
  }

  static Stream<Arguments> platforms() {
    return Stream.of(
        Arguments.of(
            "Devices",
            Map.of("sensors/north", "{\"pm25\": 13.5, \"ts\": 1711375200}"),
            List.of(reading("north", "00", 13.5))),
        Arguments.of(
            "The Things Stack",
            Map.of("v3/town@ttn/devices/north/up", THINGS_STACK),
            List.of(UPLINK)),
        Arguments.of(
            "ChirpStack 4",
            Map.of(
                "application/" + Manual.APPLICATION + "/device/70b3d57ed0000001/event/up",
                CHIRPSTACK),
            List.of(reading("70b3d57ed0000001", "00.250000001", 13.5))),
        Arguments.of(
            "Zigbee2MQTT",
            new TreeMap<>(
                Map.of(
                    "zigbee2mqtt/bulb",
                    "{\"state\": \"ON\", \"brightness\": 200}",
                    "zigbee2mqtt/kitchen",
                    ZIGBEE)),
            List.of(
                reading("kitchen/temperature", "00.25", 21.5),
                reading("kitchen/humidity", "00.25", 48.25))),
        Arguments.of(
            "Tasmota", Map.of("tele/shed/SENSOR", TASMOTA), List.of(reading("shed", "00", 4.5))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("platforms")
  void eachBlockReadsItsPlatformOverMqtt(
      String heading, Map<String, String> messages, List<Reading> expected) throws IOException {
    try (var mosquitto = new Mosquitto(folder, "");
        var source = new MqttSource(block(heading, mosquitto.url()).mqtt().get(0), "one", intake)) {
      await().atMost(Program.PATIENCE).until(() -> source.notReady().isEmpty());
      messages.forEach(mosquitto::publish);

      await().atMost(Program.PATIENCE).until(() -> !readings.isEmpty());
      assertThat(readings).isEqualTo(expected);
      assertThat(others).isEmpty();
    }
  }

  /** The LoRaWAN platforms' commands are in {@link DownlinkIT}. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Tasmota | cmnd/shed/TelePeriod | \\d{3,4}
          Tasmota in deep sleep | cmnd/shed/DeepSleepTime | 1800
          Zigbee2MQTT | zigbee2mqtt/bridge/request/device/configure_reporting | .*"id": "shed".*"maximum_report_interval": \\d{3,4},.*
          """)
  void eachBlockSendsADeviceToSleep(String heading, String topic, String payload)
      throws IOException {
    Map<String, String> carried = new ConcurrentHashMap<>();
    try (var mosquitto = new Mosquitto(folder, "")) {
      mosquitto.subscribe(topic, (to, text) -> carried.put(to, new String(text, UTF_8)));
      Path settings =
          Simulated.write(
              folder.resolve("settings.yaml"),
              "networks: {air: {step: 5m, select: 1, require: [hall], survey-every: 6, warm-up: 2h,"
                  + " together: /}}"
                  + Manual.block(heading, mosquitto.url()));
      try (var service = new InProcess(settings, folder.resolve("data"), null).ready()) {
        var luck = new Random(1);
        var step = new AtomicInteger();
        Instant start = Instant.now();
        await()
            .atMost(Program.PATIENCE)
            .until(
                () -> {
                  Instant time = start.plus(Duration.ofMinutes(5L * step.getAndIncrement()));
                  service.send(
                      Stream.of("hall", "shed")
                          .map(id -> new Reading("air", id, time, luck.nextGaussian()))
                          .toList());
                  return !carried.isEmpty();
                });
      }
    }
    assertThat(carried.get(topic)).matches("(?s)" + payload);
  }

  @Test
  void tasmotasOwnTimeIsReadRightInSummer() throws IOException {
    PayloadMapping mapping = block("Tasmota", "tcp://127.0.0.1").mqtt().get(0).mapping();
    byte[] july = TASMOTA.replace("03-25", "07-25").getBytes(UTF_8);
    assertThat(
            Batch.ofJson(new Origin("air", "shed", Instant.now(), true), mapping, july).readings())
        .extracting(Reading::time)
        .containsExactly(Instant.parse("2024-07-25T14:00:00Z"));
  }

  @Test
  void theWebhookReadsAnUplinkAndPassesOverAJoin() throws IOException {
    ServiceSettings settings = block("Webhooks", "");
    Javalin server =
        Javalin.create(new WriteRoutes(intake, settings::webhooks, null)::register)
            .start("127.0.0.1", 0);
    try {
      for (Map.Entry<String, String> event :
          Map.of("up", CHIRPSTACK, "join", CHIRPSTACK.replace("\"object\": {\"pm25\": 13.5},", ""))
              .entrySet()) {
        URI route =
            URI.create(
                "http://127.0.0.1:"
                    + server.port()
                    + "/api/webhooks/chirpstack?event="
                    + event.getKey());
        new OpenApi()
            .assertDescribes(
                "/api/webhooks/{webhook}",
                200,
                Program.send(
                    HttpRequest.newBuilder(route)
                        .POST(HttpRequest.BodyPublishers.ofString(event.getValue()))));
      }
    } finally {
      server.stop();
    }
    assertThat(readings).containsExactly(UPLINK);
  }

  @Test
  void withoutAMappingTheRejectionNamesTheSettingsOfTheManual() {
    assertThat(refusal(THINGS_STACK, null))
        .contains(
            "'sensor: /end_device_ids/device_id'", "'value: /uplink_message/decoded_payload/pm25'");
    assertThat(refusal(CHIRPSTACK, null))
        .contains("'sensor: /deviceInfo/deviceName'", "'value: /object/pm25'");
    assertThat(refusal(ZIGBEE, "kitchen")).contains("'value: /", "/humidity", "/temperature");
    assertThat(refusal(TASMOTA, "shed")).contains("'value: /AM2301/Temperature'");
  }

  private static String refusal(String payload, String sensor) {
    Rejection rejection =
        Batch.ofJson(
                new Origin("air", sensor, Instant.now(), true),
                PayloadMapping.NONE,
                payload.getBytes(UTF_8))
            .rejections()
            .findFirst()
            .orElseThrow();
    assertThat(rejection.input()).isEqualTo(payload);
    return rejection.detail();
  }
}
