package io.sensorselect.estimator.kafka;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Limits;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.kafka.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/**
 * Runs a topology under exactly-once. Whether it makes progress is judged from its committed
 * offsets.
 */
public final class EstimatorService implements Part {
  /** The consumer group. */
  public static final String GROUP = "sensor-select.estimator";

  /** The topic that backs the state store. Kafka Streams derives the name. */
  public static final String CHANGELOG = GROUP + "-" + ReadingProcessor.STORE + "-changelog";

  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);

  /**
   * A thread works off one fetch of a partition before it fetches for the others, so this is the
   * length of a turn: some 2,500 readings. Kafka's default is four times as long.
   */
  private static final int TURN_BYTES = 256 << 10;

  private final KafkaStreams streams;
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private final AtomicLong lost = new AtomicLong();

  /**
   * Starts the topology. Kafka Streams wants a folder, though all state is in memory and in Kafka.
   */
  public EstimatorService(
      Topology topology, KafkaSettings kafka, @Nullable Integer replication, Path folder) {
    Map<String, Object> settings = configuration(kafka, folder);
    if (replication != null) {
      settings.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, replication);
    }
    TopicDescription readings = describeReadings(kafka);
    if (readings.partitions().size() > 1) {
      settings.putIfAbsent(
          StreamsConfig.mainConsumerPrefix(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG),
          TURN_BYTES);
    }
    streams =
        new KafkaStreams(
            topology,
            new StreamsConfig(settings),
            new Clients(kafka.transactionName(), readings.topicId(), lost::addAndGet));
    streams.setUncaughtExceptionHandler(
        cause -> {
          // However long Kafka is away, that is no reason to give up.
          if (Stream.iterate(cause, Objects::nonNull, Throwable::getCause)
              .anyMatch(RetriableException.class::isInstance)) {
            return StreamThreadExceptionResponse.REPLACE_THREAD;
          }
          failure.compareAndSet(null, cause);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.start();
  }

  private static TopicDescription describeReadings(KafkaSettings kafka) {
    try (Admin admin = Admin.create(kafka.common())) {
      Map<String, TopicDescription> topics =
          admin.describeTopics(List.of(Topics.READINGS)).allTopicNames().get();
      return requireNonNull(topics.get(Topics.READINGS));
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  private static Map<String, Object> configuration(KafkaSettings kafka, Path folder) {
    Map<String, Object> settings = kafka.member();
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, GROUP);
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    settings.putIfAbsent(StreamsConfig.CLIENT_ID_CONFIG, "estimator");

    // State is small and quick to restore, so a new process takes its share at once.
    settings.putIfAbsent(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Long.MAX_VALUE);
    settings.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Limits.RECORD_BYTES);
    // A broker may flush each batch, so they are large. They go one request at a time, because a
    // broker logs an error for each that overtakes a transaction's first.
    settings.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    settings.putIfAbsent(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
    settings.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 20_000);
    return settings;
  }

  /** The records that were deleted from the readings topic before this process could take them. */
  public long lostRecords() {
    return lost.get();
  }

  @Override
  public Optional<String> notReady() {
    KafkaStreams.State state = streams.state();
    return state == KafkaStreams.State.RUNNING
        ? Optional.empty()
        : Optional.of("its state is " + state.name().toLowerCase(Locale.ROOT));
  }

  @Override
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure.get());
  }

  @Override
  public Map<MetricName, ? extends Metric> kafkaMetrics() {
    return streams.metrics();
  }

  @Override
  public void close() {
    streams.close(CLOSE_TIMEOUT);
  }

  /**
   * Kafka's own clients, as a {@link ReadingsConsumer} and a {@link SparingProducer}. Without a
   * store on disk, Streams draws a new transactional id at each start, and must then wait for a
   * killed process's transaction to time out. An id that outlives the restart aborts it at once.
   */
  private record Clients(String name, Uuid readings, LongConsumer lost)
      implements KafkaClientSupplier {
    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> given) {
      Map<String, Object> settings = new HashMap<>(given);
      String drawn = String.valueOf(given.get(ProducerConfig.TRANSACTIONAL_ID_CONFIG));
      String thread = drawn.substring(drawn.lastIndexOf('-'));
      settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, GROUP + "-" + name + thread);
      return new SparingProducer(settings);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
      return new ReadingsConsumer(settings, readings, lost);
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
      return new KafkaConsumer<>(
          settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
      return getRestoreConsumer(settings);
    }

    @Override
    public Admin getAdmin(Map<String, Object> settings) {
      return Admin.create(settings);
    }
  }
}
