package io.sensorselect.ingest.live.mqtt;

import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.Sink;
import io.sensorselect.ingest.message.Batch;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes readings from an MQTT subscription. A message is acknowledged only once the sink has it,
 * and the broker keeps the session, so neither side's restart loses one; it may come twice instead.
 */
public final class MqttSource extends MqttJob {
  private static final Logger LOG = LoggerFactory.getLogger(MqttSource.class);

  /** A session that brings nothing for this long has nothing queued. */
  private static final Duration DRAINED_AFTER = Duration.ofSeconds(1);

  /** A session that devices keep busy never falls quiet, but its queue is gone by then. */
  private static final Duration LONGEST_DRAIN = Duration.ofSeconds(20);

  private final MqttMessages messages;
  private final Intake intake;

  /** The default id of release 0.1.0, until it is certain that no session is left under it. */
  private @Nullable String formerId;

  /**
   * Starts to connect in the background.
   *
   * @param instance names this process, from one start to the next
   */
  public MqttSource(MqttSettings settings, String instance, Intake intake) {
    super(settings.broker(), settings.clientId().ofSubscriber(instance));
    this.intake = intake;
    messages = new MqttMessages(settings, intake);
    formerId = settings.clientId().chosen() ? null : settings.clientId().name();
    start();
  }

  @Override
  void connectAndWork() throws IOException, InterruptedException {
    try (var own = new MqttConnection(broker, clientId)) {
      own.resume();
      if (formerId == null || !takeOver(formerId, own)) {
        own.subscribe(messages.filter());
      }
      while (running()) {
        boolean subscribed = own.confirmed();
        relay(own);
        if (subscribed) {
          working("Taking readings from " + messages.filter());
        }
      }
    }
  }

  /**
   * Stores what is queued in the former session, moves the subscription to our own, and ends the
   * former. The two overlap for a moment, so a message may come twice but none is lost.
   *
   * @return whether there was such a session, in which case {@code own} is now subscribed
   */
  private boolean takeOver(String id, MqttConnection own) throws IOException, InterruptedException {
    boolean found;
    try (var former = new MqttConnection(broker, id)) {
      try {
        found = former.resume();
      } catch (IOException e) {
        LOG.debug("The broker does not let client {} in, so its session is left alone", id, e);
        return false;
      }
      if (found) {
        LOG.info("Taking over the MQTT session of client {} as {}", id, clientId);
        drain(former, LONGEST_DRAIN);
        own.subscribe(messages.filter());
        relayUntilConfirmed(own);
        former.unsubscribe(messages.filter());
        relayUntilConfirmed(former);
        drain(former, Duration.ofDays(1));
      }
    }
    try (var eraser = new MqttConnection(broker, id)) {
      eraser.startClean();
    }
    formerId = null;
    return found;
  }

  private void relayUntilConfirmed(MqttConnection connection)
      throws IOException, InterruptedException {
    while (!connection.confirmed()) {
      relay(connection);
    }
  }

  private void drain(MqttConnection connection, Duration atMost)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    long lastMessage = start;
    while (System.nanoTime() - lastMessage < DRAINED_AFTER.toNanos()
        && lastMessage - start < atMost.toNanos()) {
      if (relay(connection)) {
        lastMessage = System.nanoTime();
      }
      connection.requireConnected();
    }
  }

  /** Stores and acknowledges the messages that have come. Returns whether there were any. */
  private boolean relay(MqttConnection connection) throws IOException, InterruptedException {
    List<Mqtt3Publish> deliveries = connection.poll();
    if (!deliveries.isEmpty()) {
      store(deliveries.stream().map(this::read).toList());
      deliveries.forEach(Mqtt3Publish::acknowledge);
    }
    return !deliveries.isEmpty();
  }

  private Batch read(Mqtt3Publish message) {
    Instant arrival = message.isRetain() ? null : Intake.now();
    return messages.read(message.getTopic().toString(), message.getPayloadAsBytes(), arrival);
  }

  /** Tries until the sink has the batches, or the source is closed. */
  private void store(List<Batch> batches) throws IOException, InterruptedException {
    do {
      try {
        intake.store(batches);
        return;
      } catch (Sink.UnavailableException e) {
        report("MQTT readings are waiting: " + e.getMessage());
      }
    } while (pause());
    throw new IOException("stopped before the readings were stored");
  }
}
