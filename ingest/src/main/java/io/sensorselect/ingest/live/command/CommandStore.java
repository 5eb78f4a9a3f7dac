package io.sensorselect.ingest.live.command;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.LastRecords;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** A commander's Kafka clients, which bring it the readings and keep what it has commanded. */
public final class CommandStore implements AutoCloseable {

  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int RECORDS_IN_A_POLL = 5_000;

  /** A network that has never had a command is read from so many records back. */
  private static final long FIRST_LOOK_BACK = 10_000;

  private final KafkaSettings kafka;
  private final KafkaConsumer<String, byte[]> consumer;
  private final KafkaProducer<String, byte[]> producer;
  private final Map<String, TopicPartition> homes = new HashMap<>();
  private final Map<String, Long> starts = new HashMap<>();
  private final Map<TopicPartition, Long> catchingUp = new HashMap<>();

  public CommandStore(KafkaSettings kafka) {
    this.kafka = kafka;
    Map<String, Object> settings = kafka.consumer();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, RECORDS_IN_A_POLL);
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 1_000);
    consumer = new KafkaConsumer<>(settings);
    producer = new KafkaProducer<>(kafka.producer());
  }

  /** Turns to these networks, each from where it was last stored, and returns what was stored. */
  public Map<String, Commands> follow(Set<String> networks) {
    int partitions = consumer.partitionsFor(Topics.READINGS, PATIENCE).size();
    homes.clear();
    starts.clear();
    catchingUp.clear();
    networks.forEach(
        name ->
            homes.put(
                name, new TopicPartition(Topics.READINGS, Topics.partitionOf(name, partitions))));
    Set<TopicPartition> assigned = Set.copyOf(homes.values());
    consumer.assign(assigned);
    Map<String, Commands> stored = new HashMap<>();
    if (networks.isEmpty()) {
      return stored;
    }
    LastRecords.of(kafka, Topics.COMMANDS, assigned, networks)
        .forEach((name, json) -> stored.put(name, Json.read(json, Commands.class)));
    catchingUp.putAll(consumer.endOffsets(assigned, PATIENCE));
    Map<TopicPartition, Long> first = new HashMap<>();
    homes.forEach(
        (name, home) -> {
          long end = requireNonNull(catchingUp.get(home));
          Commands last = stored.get(name);
          long start =
              last == null ? Math.max(0, end - FIRST_LOOK_BACK) : Math.min(end, last.offset());
          starts.put(name, start);
          first.merge(home, start, Math::min);
        });
    first.forEach(consumer::seek);
    return stored;
  }

  /**
   * Hands on the readings that come within a moment, and returns whether those were all that there
   * are.
   */
  public boolean poll(Consumer<Reading> each) {
    ConsumerRecords<String, byte[]> records = consumer.poll(POLL);
    for (ConsumerRecord<String, byte[]> record : records) {
      if (record.value() != null
          && record.offset() >= starts.getOrDefault(record.key(), Long.MAX_VALUE)) {
        ReadingJson.find(record.value(), record.key())
            .filter(reading -> reading.network().equals(record.key()))
            .ifPresent(each);
      }
    }
    catchingUp
        .entrySet()
        .removeIf(end -> consumer.position(end.getKey(), PATIENCE) >= end.getValue());
    return catchingUp.isEmpty() && records.count() < RECORDS_IN_A_POLL;
  }

  /** The records that a restart would have to read again for a network. */
  public long unsaved(String network) {
    return position(network) - requireNonNull(starts.get(network));
  }

  private long position(String network) {
    return consumer.position(requireNonNull(homes.get(network)), PATIENCE);
  }

  /** Returns once Kafka has it. */
  public void save(String network, Commander commander) throws InterruptedException {
    long offset = position(network);
    try {
      producer
          .send(
              new ProducerRecord<>(
                  Topics.COMMANDS,
                  requireNonNull(homes.get(network)).partition(),
                  network,
                  Json.write(commander.stored(offset))))
          .get();
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    }
    starts.put(network, offset);
  }

  @Override
  public void close() {
    // Kafka's clients log errors if they close under an interrupt.
    Thread.interrupted();
    producer.close(Duration.ZERO);
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
