package io.sensorselect.ingest.live.mqtt;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.exceptions.ConnectionFailedException;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckReasonCode;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishResult;
import io.sensorselect.core.Names;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A publisher's connection to an MQTT broker. It speaks MQTT 5 where it can, because in 3.1.1 a
 * broker acknowledges a message that its access rules drop.
 */
final class Outlet implements AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(Outlet.class);
  private static final int ANSWER_SECONDS = 30;

  /** One message for a device. */
  record Letter(String device, String topic, byte[] payload) {}

  private final MqttClient client;
  private final MqttQos qos;

  private Outlet(MqttClient client, MqttQos qos) {
    this.client = client;
    this.qos = qos;
  }

  /** Connects in MQTT 5, or in 3.1.1 if the broker turns that down. */
  static Outlet open(MqttBroker broker, String clientId) throws IOException, InterruptedException {
    Mqtt5Client client = broker.client5(clientId);
    try {
      MqttBroker.finish(
          client.toAsync().connectWith().keepAlive(MqttBroker.KEEP_ALIVE_SECONDS).send(),
          MqttBroker.CONNECT_SECONDS);
      return new Outlet(client, MqttQos.AT_LEAST_ONCE);
    } catch (IOException e) {
      // An older broker says so, or closes the connection.
      if (e.getCause() instanceof ConnectionFailedException
          || (e.getCause() instanceof Mqtt5ConnAckException refusal
              && refusal.getMqttMessage().getReasonCode()
                  != Mqtt5ConnAckReasonCode.UNSUPPORTED_PROTOCOL_VERSION)) {
        throw e;
      }
      return openInVersion3(broker, clientId, MqttQos.AT_LEAST_ONCE);
    }
  }

  static Outlet openInVersion3(MqttBroker broker, String clientId, MqttQos qos)
      throws IOException, InterruptedException {
    Mqtt3Client client = broker.client(clientId);
    MqttBroker.finish(
        client.toAsync().connectWith().keepAlive(MqttBroker.KEEP_ALIVE_SECONDS).send(),
        MqttBroker.CONNECT_SECONDS);
    return new Outlet(client, qos);
  }

  /** What the log should add about this connection. */
  String caveat() {
    return client instanceof Mqtt5Client
        ? ""
        : " (in MQTT 3.1.1, which does not tell when access rules drop a message)";
  }

  void requireConnected() throws IOException {
    if (!client.getState().isConnected()) {
      throw new IOException("the connection was lost");
    }
  }

  /**
   * Returns once the broker has answered for all. The result has the devices whose letters it
   * refused, each with the reason.
   */
  SortedMap<String, String> send(List<Letter> letters, boolean retain)
      throws IOException, InterruptedException {
    List<Future<?>> answers =
        letters.stream().<Future<?>>map(letter -> send(letter, retain)).toList();
    SortedMap<String, String> refused = new TreeMap<>();
    for (int i = 0; i < letters.size(); i++) {
      try {
        MqttBroker.finish(answers.get(i), ANSWER_SECONDS);
      } catch (IOException e) {
        if (!(e.getCause() instanceof Mqtt5PubAckException refusal)) {
          throw e;
        }
        refused.put(
            letters.get(i).device(),
            Names.quote(letters.get(i).topic())
                + " ("
                + refusal.getMqttMessage().getReasonCode()
                + ")");
      }
    }
    return refused;
  }

  private Future<?> send(Letter letter, boolean retain) {
    return client instanceof Mqtt5Client modern
        ? modern
            .toAsync()
            .publishWith()
            .topic(letter.topic())
            .payload(letter.payload())
            .qos(qos)
            .retain(retain)
            .send()
            .thenCompose(Outlet::failIfRefused)
        : ((Mqtt3Client) client)
            .toAsync()
            .publishWith()
            .topic(letter.topic())
            .payload(letter.payload())
            .qos(qos)
            .retain(retain)
            .send();
  }

  private static CompletableFuture<Mqtt5PublishResult> failIfRefused(Mqtt5PublishResult result) {
    return result
        .getError()
        .map(CompletableFuture::<Mqtt5PublishResult>failedFuture)
        .orElseGet(() -> CompletableFuture.completedFuture(result));
  }

  @Override
  public void close() {
    try {
      if (client.getState().isConnected()) {
        MqttBroker.finish(
            client instanceof Mqtt5Client modern
                ? modern.toAsync().disconnect()
                : ((Mqtt3Client) client).toAsync().disconnect(),
            2);
      }
    } catch (IOException e) {
      LOG.debug("The MQTT connection did not close cleanly", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
