package io.sensorselect.app.devices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import io.sensorselect.ingest.live.mqtt.PlansToTell;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What cloud brokers ask of a client, tried on a real Mosquitto: TLS, client certificates,
 * WebSockets and access lists.
 */
class BrokerAccessIT {

  @TempDir private Path folder;

  private final int port = Ports.any();
  private final PlansToTell plans = new PlansToTell(plan -> true);
  private final List<Reading> stored = new CopyOnWriteArrayList<>();
  private final Set<String> carried = ConcurrentHashMap.newKeySet();
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private Mosquitto mosquitto;

  @BeforeEach
  void makeCertificates() throws IOException {
    openssl(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out ca.pem"
            + " -subj /CN=test -addext subjectAltName=IP:127.0.0.1");
    // Amazon issues its keys in this older form.
    openssl("genrsa -traditional -out client.key 2048");
    openssl("req -x509 -key client.key -CA ca.pem -CAkey key.pem -out client.pem -subj /CN=client");
    plans.offer(
        new Plan("air", 1, Instant.now(), Duration.ofHours(1), 6, Map.of(), Set.of("a", "b")));
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  private void openssl(String words) throws IOException {
    List<String> command =
        Stream.concat(Stream.of(Needs.program("openssl").toString()), Stream.of(words.split(" ")))
            .toList();
    assertThat(
            new ProcessBuilder(command)
                .directory(folder.toFile())
                .start()
                .onExit()
                .join()
                .exitValue())
        .isZero();
  }

  /** Starts Mosquitto with a second listener, in whose settings FOLDER stands for the test's. */
  private void listen(String settings) {
    mosquitto =
        new Mosquitto(
            folder,
            ("listener " + port + " 127.0.0.1\n" + settings).replace("FOLDER", folder.toString()));
    started.push(mosquitto);
    mosquitto.subscribe("out/#", (topic, json) -> carried.add(topic));
  }

  private MqttSettings entry(String keys) {
    Path file =
        Simulated.write(
            folder.resolve("settings.yaml"),
            "networks: {air: {select: 1, step: 1h, survey-every: 6}}\n"
                + "mqtt: [{network: air, topic: 'in/{sensor}', publish: 'out/{sensor}', "
                + keys.replace("PORT", String.valueOf(port))
                + "}]");
    return new SettingsWatch(file, Map.of(), warning -> {}).read().mqtt().get(0);
  }

  private Part source(String keys) {
    return new MqttSource(
        entry(keys), "one", Intakes.of((readings, others) -> stored.addAll(readings), "air"));
  }

  private Part publisher(String keys) {
    return new SchedulePublisher(entry(keys), "one", plans, InstantSource.system());
  }

  private void assertWorksBothWays(String keys) {
    try (Part source = source(keys);
        Part publisher = publisher(keys)) {
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(() -> assertThat(source.notReady().or(publisher::notReady)).isEmpty());
      mosquitto.publish("in/a", "13.5");
      await().atMost(Program.PATIENCE).until(() -> !stored.isEmpty() && carried.size() == 2);
    }
  }

  private void assertFails(String keys, String remedy) {
    try (Part source = source(keys);
        Part publisher = publisher(keys)) {
      for (Part part : List.of(source, publisher)) {
        await()
            .atMost(Program.PATIENCE)
            .untilAsserted(
                () ->
                    assertThat(part.notReady().orElse(""))
                        .contains(remedy)
                        .doesNotContain("netty", "Exception", "javax."));
      }
    }
  }

  @Test
  void onlyATrustedCertificateForThatHostWillDo() {
    listen("certfile FOLDER/ca.pem\nkeyfile FOLDER/key.pem");
    assertFails("url: 'ssl://127.0.0.1:PORT'", "check ca-file");
    assertFails("url: 'ssl://localhost:PORT', ca-file: ca.pem", "check ca-file");
    assertFails("url: 'ssl://localhost:PORT', ca-file: ca.pem, alpn: mqtt", "check ca-file");
    assertFails("url: 'tcp://127.0.0.1:PORT'", "port");
    assertFails("url: '" + mosquitto.url().replace("tcp", "ssl") + "'", "port");
    assertWorksBothWays("url: 'ssl://127.0.0.1:PORT', ca-file: ca.pem");
  }

  @Test
  void aBrokerThatWantsAClientCertificateGetsIt() {
    listen(
        "certfile FOLDER/ca.pem\n"
            + "keyfile FOLDER/key.pem\n"
            + "cafile FOLDER/ca.pem\n"
            + "require_certificate true");
    String broker = "url: 'ssl://127.0.0.1:PORT', ca-file: ca.pem";
    assertFails(broker, "client certificate");
    assertThatThrownBy(() -> entry(broker + ", cert-file: client.pem, key-file: key.pem"))
        .hasMessageContaining("is not the key of cert-file");
    assertThatThrownBy(() -> entry(broker + ", cert-file: client.pem, key-file: client.pem"))
        .hasMessageContaining("holds no private key");
    assertWorksBothWays(
        broker + ", cert-file: client.pem, key-file: client.key, alpn: x-amzn-mqtt-ca");
  }

  /** Mosquitto takes no notice of ALPN, so the first bytes of the handshake are read here. */
  @Test
  void bothClientsAskForTheProtocolInTheirHandshake() throws IOException {
    String keys = "url: 'ssl://127.0.0.1:PORT', alpn: x-amzn-mqtt-ca";
    for (Function<String, Part> client :
        List.<Function<String, Part>>of(this::source, this::publisher)) {
      try (var server = new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
          Part part = client.apply(keys);
          Socket socket = server.accept()) {
        int length = ByteBuffer.wrap(socket.getInputStream().readNBytes(5)).getShort(3);
        assertThat(new String(socket.getInputStream().readNBytes(length), UTF_8))
            .contains("x-amzn-mqtt-ca");
        assertThat(part.notReady()).isPresent();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void webSocketsCarryBothWays(boolean encrypted) {
    listen(
        "protocol websockets\nsocket_domain ipv4\n"
            + (encrypted ? "certfile FOLDER/ca.pem\nkeyfile FOLDER/key.pem" : ""));
    assertWorksBothWays(
        encrypted
            ? "url: 'wss://127.0.0.1:PORT/mqtt', ca-file: ca.pem"
            : "url: 'ws://127.0.0.1:PORT/mqtt'");
  }

  @Test
  void aScheduleThatTheAccessListDropsIsNotTakenAsPublished() {
    Simulated.write(folder.resolve("acl"), "topic readwrite #\nuser service\ntopic write out/a\n");
    listen("acl_file FOLDER/acl");
    try (Part publisher = publisher("url: 'tcp://127.0.0.1:PORT', username: service")) {
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(publisher.notReady().orElse(""))
                      .contains("1 device", "'out/b' (NOT_AUTHORIZED)", "access rules"));
      await().atMost(Program.PATIENCE).until(() -> carried.equals(Set.of("out/a")));
      Simulated.write(
          folder.resolve("acl"), "topic readwrite #\nuser service\ntopic write out/#\n");
      mosquitto.reload();
      await()
          .atMost(Program.PATIENCE)
          .until(() -> publisher.notReady().isEmpty() && carried.size() == 2);
    }
  }

  /**
   * The server here turns down MQTT 5 as the older standard says, and then looks at the next
   * attempt.
   */
  @Test
  void anOlderBrokerIsSpokenToInItsOwnVersion() throws IOException {
    List<Integer> versions = new ArrayList<>();
    try (var server = new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
        Part publisher = publisher("url: 'tcp://127.0.0.1:PORT'")) {
      while (versions.size() < 2) {
        try (Socket socket = server.accept()) {
          versions.add(
              (int)
                  socket.getInputStream().readNBytes(socket.getInputStream().readNBytes(2)[1])[6]);
          socket.getOutputStream().write(new byte[] {0x20, 2, 0, 1});
        }
      }
      assertThat(publisher.failure()).isEmpty();
    }
    assertThat(versions).containsExactly(5, 4);
  }
}
