package io.sensorselect.app;

import static org.awaitility.Awaitility.await;

import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Collects the committed messages of one topic, from its beginning. */
public final class TopicReader<T> implements AutoCloseable {
  private final KafkaConsumer<String, byte[]> consumer;
  private final Function<byte[], T> decoder;
  private final List<T> messages = new ArrayList<>();

  public TopicReader(String bootstrapServers, String topic, Class<T> type) {
    this(
        bootstrapServers,
        topic,
        json -> type.cast(Json.read(json, type.asSubclass(Message.class))));
  }

  public TopicReader(String bootstrapServers, String topic, Function<byte[], T> decoder) {
    this.decoder = decoder;
    // A fetch that waits at the broker would hold up the question for the topic's end.
    consumer =
        new KafkaConsumer<>(
            new KafkaSettings(bootstrapServers, Map.of("fetch.max.wait.ms", "20"), "test")
                .consumer());
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(each -> new TopicPartition(topic, each.partition()))
            .toList());
  }

  /** All that has come so far. */
  public List<T> poll() {
    fetch();
    return List.copyOf(messages);
  }

  /** Reads to the present end of the topic. */
  public List<T> all() {
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              boolean behind =
                  ends.keySet().stream().anyMatch(each -> consumer.position(each) < ends.get(each));
              if (behind) {
                fetch();
              }
              return !behind;
            });
    return List.copyOf(messages);
  }

  private void fetch() {
    consumer
        .poll(Duration.ofMillis(50))
        .forEach(record -> messages.add(decoder.apply(record.value())));
  }

  /** Waits until a message passes the test, and returns all that have come. */
  public List<T> until(Predicate<T> test) {
    return await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .until(this::poll, all -> all.stream().anyMatch(test));
  }

  @Override
  public void close() {
    consumer.close();
  }
}
