package io.sensorselect.ingest.live;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/**
 * Stores readings on their topic, keyed by network. It gives up within seconds when Kafka is away,
 * because its callers still hold the readings and can send them again.
 */
public final class KafkaSink implements Sink, Part {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** A failure is forgotten after this long, or an unready service would never be tried again. */
  private static final Duration MEMORY = Duration.ofSeconds(15);

  private record Failure(String reason, long nanoTime) {}

  private final Producer<String, byte[]> producer;
  private final List<Header> headers;
  private final Supplier<Optional<String>> full;
  private volatile @Nullable Failure lastFailure;

  public KafkaSink(KafkaSettings kafka) {
    this(new KafkaProducer<>(settings(kafka)));
  }

  KafkaSink(Producer<String, byte[]> producer) {
    this(producer, List.of(), Optional::empty);
  }

  private KafkaSink(
      Producer<String, byte[]> producer, List<Header> headers, Supplier<Optional<String>> full) {
    this.producer = producer;
    this.headers = headers;
    this.full = full;
  }

  /**
   * The service's own sink, which is given readings of known networks only, and marks them so.
   *
   * @param full why nothing more may be stored just now; empty while there is room
   */
  public static KafkaSink ofService(KafkaSettings kafka, Supplier<Optional<String>> full) {
    Header known = new RecordHeader(Topics.KNOWN_NETWORK_HEADER, null);
    return new KafkaSink(new KafkaProducer<>(settings(kafka)), List.of(known), full);
  }

  private static Map<String, Object> settings(KafkaSettings kafka) {
    Map<String, Object> settings = kafka.producer();
    int patience = (int) PATIENCE.toMillis();
    settings.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, patience / 2);
    settings.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    // Kafka relates these three, so a user who sets one is left with Kafka's values for the others.
    if (!settings.containsKey(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG)
        && !settings.containsKey(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG)
        && !settings.containsKey(ProducerConfig.LINGER_MS_CONFIG)) {
      settings.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, patience / 2);
      settings.put(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, patience);
    }
    return settings;
  }

  @Override
  public void store(List<Reading> readings, List<Message> others) {
    full.get()
        .ifPresent(
            why -> {
              throw new UnavailableException(why, null);
            });
    List<Future<RecordMetadata>> sent = new ArrayList<>(readings.size() + others.size());
    try {
      Queue<Message> rest =
          new ArrayDeque<>(
              others.stream().sorted(Comparator.comparing(KafkaSink::dueAfter)).toList());
      for (Reading reading : readings) {
        while (!rest.isEmpty() && dueAfter(rest.element()).isBefore(reading.time())) {
          sent.add(send(rest.remove()));
        }
        sent.add(send(Topics.READINGS, reading.network(), ReadingJson.write(reading)));
      }
      for (Message message : rest) {
        sent.add(send(message));
      }
      for (Future<RecordMetadata> result : sent) {
        result.get();
      }
      if (!sent.isEmpty()) {
        lastFailure = null;
      }
    } catch (ExecutionException e) {
      throw failed(Objects.requireNonNullElse(e.getCause(), e));
    } catch (KafkaException | IllegalStateException e) {
      throw failed(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failed(e);
    }
  }

  private static Instant dueAfter(Message message) {
    return message instanceof Notice.Battery battery && battery.time() != null
        ? battery.time()
        : Instant.MAX;
  }

  private Future<RecordMetadata> send(Message message)
      throws ExecutionException, InterruptedException {
    return send(Topics.of(message), message.network(), Json.write(message));
  }

  private Future<RecordMetadata> send(String topic, String network, byte[] json)
      throws ExecutionException, InterruptedException {
    Future<RecordMetadata> result =
        producer.send(
            new ProducerRecord<>(
                topic, null, network, json, topic.equals(Topics.READINGS) ? headers : null));
    if (result.isDone()) {
      // Without a broker each send waits in vain, so the first failure must end the batch.
      result.get();
    }
    return result;
  }

  private UnavailableException failed(Throwable cause) {
    String reason =
        "Kafka did not take the readings: "
            + Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName())
                .replaceFirst("\\.$", "");
    lastFailure = new Failure(reason, System.nanoTime());
    return new UnavailableException(reason, cause);
  }

  @Override
  public Optional<String> notReady() {
    return Optional.ofNullable(lastFailure)
        .filter(failure -> System.nanoTime() - failure.nanoTime() < MEMORY.toNanos())
        .map(Failure::reason);
  }

  @Override
  public Map<MetricName, ? extends Metric> kafkaMetrics() {
    return producer.metrics();
  }

  @Override
  public void close() {
    producer.close(PATIENCE);
  }
}
