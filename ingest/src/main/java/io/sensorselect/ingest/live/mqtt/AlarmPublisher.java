package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes the alarms on to an MQTT broker, retained, so that each sensor's topic holds its latest.
 * The processes share the work as a consumer group, which moves past an alarm only once the broker
 * has it. So none is lost in a crash, and only one that was on its way then can come twice.
 */
public final class AlarmPublisher extends MqttJob {
  private static final String GROUP = "sensor-select.alarms.";

  private static final Logger LOG = LoggerFactory.getLogger(AlarmPublisher.class);
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final MqttSettings settings;
  private final KafkaSettings kafka;
  private final TopicPattern topics;

  /**
   * A new entry tells of the alarms from an hour before its start, and not of the topic's whole
   * past.
   */
  private final Instant started = Instant.now();

  /** Starts to connect in the background. The settings must have a topic for alarms. */
  public AlarmPublisher(MqttSettings settings, KafkaSettings kafka) {
    super(settings.broker(), settings.clientId().ofAlarms(kafka.instance()));
    this.settings = settings;
    this.kafka = kafka;
    topics = TopicPattern.ofDestination(requireNonNull(settings.alarms()), null);
    start();
  }

  @Override
  void connectAndWork() throws IOException, InterruptedException {
    try (Outlet outlet = Outlet.open(broker, clientId)) {
      var consumer = new KafkaConsumer<String, byte[]>(consumerSettings());
      try {
        consumer.subscribe(List.of(Topics.ALARMS));
        while (running()) {
          outlet.requireConnected();
          pass(consumer, outlet);
          working("Publishing alarms to " + settings.alarms() + outlet.caveat());
        }
      } finally {
        // Kafka's clients log errors if they close under an interrupt.
        Thread.interrupted();
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    } catch (KafkaException e) {
      throw new IOException("alarms wait for Kafka: " + kafka.describe(e), e);
    }
  }

  private Map<String, Object> consumerSettings() {
    Map<String, Object> config = kafka.consumer();
    config.putAll(kafka.member());
    // A copy of the entry for another broker must get every alarm too.
    String entry =
        settings.broker().url() + " " + settings.clientId().name() + " " + settings.alarms();
    config.put(
        ConsumerConfig.GROUP_ID_CONFIG, GROUP + UUID.nameUUIDFromBytes(entry.getBytes(UTF_8)));
    config.put(
        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
        "by_duration:" + Duration.between(started, Instant.now()).plusHours(1));
    return config;
  }

  private void pass(KafkaConsumer<String, byte[]> consumer, Outlet outlet)
      throws IOException, InterruptedException {
    for (ConsumerRecord<String, byte[]> record : consumer.poll(POLL)) {
      if (!deliver(letter(record).stream().toList(), outlet)) {
        return;
      }
      consumer.commitSync(
          Map.of(
              new TopicPartition(record.topic(), record.partition()),
              new OffsetAndMetadata(record.offset() + 1)),
          PATIENCE);
    }
  }

  /** Tries until the broker takes them, and returns false if the job is closed first. */
  private boolean deliver(List<Outlet.Letter> letters, Outlet outlet)
      throws IOException, InterruptedException {
    for (var refused = outlet.send(letters, true);
        !refused.isEmpty();
        refused = outlet.send(letters, true)) {
      report(
          "MQTT at "
              + broker.url()
              + " refuses the alarm on "
              + refused.get(refused.firstKey())
              + "; let this client write there in the broker's access rules");
      if (!pause()) {
        return false;
      }
    }
    return true;
  }

  private Optional<Outlet.Letter> letter(ConsumerRecord<String, byte[]> record) {
    if (record.key() == null || record.value() == null || !settings.isFor(record.key())) {
      return Optional.empty();
    }
    try {
      Alarm alarm = Json.read(record.value(), Alarm.class);
      return Optional.of(
          new Outlet.Letter(
              alarm.sensor(), topics.fill(alarm.network(), alarm.sensor()), record.value()));
    } catch (BadInputException e) {
      LOG.warn("Skipped an alarm that cannot be read: {}", e.getMessage());
      return Optional.empty();
    }
  }
}
