package io.sensorselect.ingest.live;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Follows one network on the status topic, and can look at its latest readings. */
public final class KafkaStatusSource implements StatusSource, AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaSettings kafka;
  private final String network;
  private final KafkaConsumer<String, byte[]> consumer;
  private byte @Nullable [] latest;

  public KafkaStatusSource(KafkaSettings kafka, String network) {
    this.kafka = kafka;
    this.network = network;
    Map<String, Object> settings = kafka.consumer();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    // A fetch that waits at the end of one topic would hold up the reading of the next.
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, (int) POLL.toMillis());
    consumer = new KafkaConsumer<>(settings);
  }

  @Override
  public Optional<NetworkStatus> status() {
    read(
        Topics.STATUS,
        Long.MAX_VALUE,
        record -> latest = network.equals(record.key()) ? record.value() : latest);
    try {
      return Optional.ofNullable(latest).map(json -> Json.read(json, NetworkStatus.class));
    } catch (BadInputException e) {
      throw unreadable(Topics.STATUS, e);
    }
  }

  /** The network's sensors in as many of the latest readings as its open frames can hold. */
  Set<String> latestSensors() {
    Set<String> sensors = new HashSet<>();
    read(Topics.READINGS, Limits.OPEN_READINGS, record -> sensorOf(record).ifPresent(sensors::add));
    return sensors;
  }

  private Optional<String> sensorOf(ConsumerRecord<String, byte[]> record) {
    return Optional.ofNullable(record.value())
        .flatMap(json -> ReadingJson.find(json, record.key()))
        .filter(reading -> reading.network().equals(network))
        .map(Reading::sensor);
  }

  /** Reads on to the end of the network's partition, but no more than so many of its records. */
  private void read(String topic, long most, Consumer<ConsumerRecord<String, byte[]>> each) {
    try {
      int partitions = consumer.partitionsFor(topic, PATIENCE).size();
      if (partitions == 0) {
        throw new Sink.UnavailableException("no service has run on this Kafka", null);
      }
      var partition = new TopicPartition(topic, Topics.partitionOf(network, partitions));
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);
      consumer.seek(partition, Math.max(consumer.position(partition, PATIENCE), end - most));
      long deadline = System.nanoTime() + 6 * PATIENCE.toNanos();
      while (consumer.position(partition, PATIENCE) < end) {
        if (System.nanoTime() - deadline > 0) {
          throw new Sink.UnavailableException(topic + " could not be read to its end", null);
        }
        consumer.poll(POLL).forEach(each);
      }
    } catch (KafkaException e) {
      throw unreadable(topic, e);
    }
  }

  private Sink.UnavailableException unreadable(String topic, RuntimeException cause) {
    return new Sink.UnavailableException(
        topic + " cannot be read (" + kafka.describe(cause) + ")", cause);
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
