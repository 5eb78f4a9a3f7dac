package io.sensorselect.ingest.live.mqtt;

import com.hivemq.client.mqtt.MqttClientState;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient.Mqtt3Publishes;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.sensorselect.core.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A subscriber's connection to an MQTT broker. It is never reconnected: a message id means
 * something only on the connection that brought it, so a new one starts clean, and the broker sends
 * again whatever was not acknowledged.
 */
final class MqttConnection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MqttConnection.class);
  private static final int MOST_AT_ONCE = 1_000;

  private final Mqtt3Client client;
  private final Mqtt3Publishes messages;
  private CompletableFuture<?> request = new CompletableFuture<>();

  MqttConnection(MqttBroker broker, String clientId) {
    client = broker.client(clientId);
    messages = client.toBlocking().publishes(MqttGlobalPublishFilter.ALL, true);
  }

  /** Connects in a session that the broker keeps. Returns whether it had one for this client. */
  boolean resume() throws IOException, InterruptedException {
    return connect(false);
  }

  /** Connects in a session that ends with the connection, and replaces any that the broker kept. */
  void startClean() throws IOException, InterruptedException {
    connect(true);
  }

  private boolean connect(boolean clean) throws IOException, InterruptedException {
    return MqttBroker.finish(
            client
                .toAsync()
                .connectWith()
                .cleanSession(clean)
                .keepAlive(MqttBroker.KEEP_ALIVE_SECONDS)
                .send(),
            MqttBroker.CONNECT_SECONDS)
        .isSessionPresent();
  }

  /** Asks for a subscription without waiting, since queued messages may come before the answer. */
  void subscribe(String filter) {
    request =
        client.toAsync().subscribeWith().topicFilter(filter).qos(MqttQos.AT_LEAST_ONCE).send();
  }

  /** Asks for the end of a subscription, also without waiting. */
  void unsubscribe(String filter) {
    request = client.toAsync().unsubscribeWith().topicFilter(filter).send();
  }

  /** Whether the broker has agreed to the last of those requests yet. */
  boolean confirmed() throws IOException, InterruptedException {
    requireConnected();
    if (!request.isDone()) {
      return false;
    }
    MqttBroker.finish(request, 0);
    return true;
  }

  void requireConnected() throws IOException {
    if (!client.getState().isConnected()) {
      throw new IOException("the connection was lost");
    }
  }

  /** The messages that have come, in order; none if there is none within a moment. */
  List<Mqtt3Publish> poll() throws IOException, InterruptedException {
    List<Mqtt3Publish> taken = new ArrayList<>();
    long bytes = 0;
    while (taken.size() < MOST_AT_ONCE && bytes < Limits.BODY_BYTES) {
      Optional<Mqtt3Publish> next;
      try {
        next = messages.receive(taken.isEmpty() ? 200 : 1, TimeUnit.MILLISECONDS);
      } catch (RuntimeException e) {
        throw new IOException(e.getMessage(), e);
      }
      if (next.isEmpty()) {
        break;
      }
      taken.add(next.get());
      bytes += next.get().getPayload().map(ByteBuffer::remaining).orElse(0);
    }
    return taken;
  }

  @Override
  public void close() {
    try {
      // Once the messages are closed the client acknowledges them itself, so it must be gone first.
      if (client.getState().isConnected()) {
        MqttBroker.finish(client.toAsync().disconnect(), 2);
      }
    } catch (IOException e) {
      LOG.debug("The MQTT connection did not close cleanly", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (client.getState() == MqttClientState.DISCONNECTED) {
      messages.close();
    }
  }
}
