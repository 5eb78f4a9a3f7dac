package io.sensorselect.app.devices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.broker.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.function.BiConsumer;

/** A real Mosquitto on loopback, with a client for the test to use. */
final class Mosquitto implements AutoCloseable {
  private final Path folder;
  private final int port = Ports.any();
  private Process process;
  private Mqtt3BlockingClient client;

  /** Starts it, with more lines for its settings. */
  Mosquitto(Path folder, String moreSettings) {
    this.folder = folder;
    Simulated.write(
        folder.resolve("mosquitto.conf"),
        """
        allow_anonymous true
        persistence_location %s/
        max_queued_messages 100000
        set_tcp_nodelay true
        user %s
        listener %d 127.0.0.1
        %s
        """
            .formatted(folder, System.getProperty("user.name"), port, moreSettings));
    start();
  }

  String url() {
    return "tcp://127.0.0.1:" + port;
  }

  void start() {
    try {
      process =
          new ProcessBuilder(
                  Needs.program("mosquitto").toString(),
                  "-c",
                  folder.resolve("mosquitto.conf").toString())
              .redirectErrorStream(true)
              .redirectOutput(
                  ProcessBuilder.Redirect.appendTo(folder.resolve("mosquitto.log").toFile()))
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    await()
        .atMost(Program.PATIENCE)
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
    client = newClient("test");
    client.connect();
  }

  /** A client that has not connected yet. */
  Mqtt3BlockingClient newClient(String id) {
    return Mqtt3Client.builder()
        .identifier(id)
        .serverHost("127.0.0.1")
        .serverPort(port)
        .buildBlocking();
  }

  void publish(String topic, String payload) {
    client
        .publishWith()
        .topic(topic)
        .payload(payload.getBytes(UTF_8))
        .qos(MqttQos.AT_LEAST_ONCE)
        .send();
  }

  /** Hands on the retained messages under a filter, and all later ones, until it stops. */
  void subscribe(String filter, BiConsumer<String, byte[]> listener) {
    client
        .toAsync()
        .subscribeWith()
        .topicFilter(filter)
        .qos(MqttQos.AT_LEAST_ONCE)
        .callback(
            message -> listener.accept(message.getTopic().toString(), message.getPayloadAsBytes()))
        .send()
        .join();
  }

  /** Stops it. It can be started again. */
  @Override
  public void close() {
    if (client.getState().isConnected()) {
      client.disconnect();
    }
    process.destroy();
    process.onExit().join();
  }

  /** Has it read its access list again. */
  void reload() {
    try {
      assertThat(
              new ProcessBuilder("sh", "-c", "kill -HUP " + process.pid())
                  .start()
                  .onExit()
                  .join()
                  .exitValue())
          .isZero();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
