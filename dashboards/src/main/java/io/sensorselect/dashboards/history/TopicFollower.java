package io.sensorselect.dashboards.history;

import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.kafka.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/**
 * Feeds the read model from every partition of the output topics. It joins no group and commits
 * nothing, so each dashboard process knows all networks, and any number of them can run.
 */
public final class TopicFollower implements Part {
  private static final List<String> WHOLE =
      List.of(
          Topics.SELECTIONS,
          Topics.PLANS,
          Topics.ORDERS,
          Topics.COMMANDS,
          Topics.COVARIANCES,
          Topics.STATUS);

  /** These topics are not compacted and can be huge, so only each partition's tail is read. */
  private static final List<String> TAILED =
      List.of(Topics.ESTIMATES, Topics.ALARMS, Topics.REJECTED);

  private static final long TAIL = 250_000;
  private static final Duration STARTING_POLL = Duration.ofMillis(100);
  private static final Duration IDLE_POLL = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(10);

  private final CountDownLatch caughtUp = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "dashboard");
  private final Consumer<String, byte[]> consumer;
  private final ReadModel model;

  /** The offset of the newest record that was taken from each partition. */
  private final Map<TopicPartition, Long> taken = new HashMap<>();

  /** What {@link #taken} was when the topics began to be read again for a joining network. */
  private Map<TopicPartition, Long> takenBefore = Map.of();

  private volatile boolean answering = true;
  private volatile @Nullable Throwable failure;

  /** Starts following, and takes the consumer over. */
  public TopicFollower(Consumer<String, byte[]> consumer, ReadModel model) {
    this.consumer = consumer;
    this.model = model;
    thread.setUncaughtExceptionHandler((unused, cause) -> failure = cause);
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    try {
      boolean open = true;
      while (open) {
        open = followForAWhile();
      }
    } finally {
      // It has nothing to commit, and would only wait for its last fetch.
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  /** Reads up to the present ends and on for a moment. Returns false once it is told to stop. */
  private boolean followForAWhile() {
    try {
      long nextCheck = System.nanoTime() + CHECK_EVERY.toNanos();
      Map<TopicPartition, Long> ends = assign();
      answering = true;
      do {
        if (model.followSettings()) {
          takenBefore = Map.copyOf(taken);
          consumer.unsubscribe();
          return true;
        }
        consumer.poll(caughtUp.getCount() > 0 ? STARTING_POLL : IDLE_POLL).forEach(this::take);
        ends.entrySet()
            .removeIf(end -> consumer.position(end.getKey(), PATIENCE) >= end.getValue());
        if (ends.isEmpty()) {
          takenBefore = Map.of();
          model.admitJoining();
          caughtUp.countDown();
        }
      } while (System.nanoTime() - nextCheck < 0);
    } catch (RetriableException e) {
      answering = false;
    } catch (WakeupException e) {
      return false;
    }
    return true;
  }

  private void take(ConsumerRecord<String, byte[]> record) {
    var partition = new TopicPartition(record.topic(), record.partition());
    if (record.offset() > takenBefore.getOrDefault(partition, -1L)) {
      taken.put(partition, record.offset());
      model.add(record.topic(), record.key(), record.value());
    } else {
      model.addAgain(record.topic(), record.key(), record.value());
    }
  }

  /**
   * Takes on any new partition, and returns where each ends. Polling alone cannot tell that Kafka
   * is gone.
   */
  private Map<TopicPartition, Long> assign() {
    List<TopicPartition> partitions =
        Stream.concat(WHOLE.stream(), TAILED.stream())
            .flatMap(topic -> consumer.partitionsFor(topic, PATIENCE).stream())
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList();
    Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(partitions, PATIENCE));
    Set<TopicPartition> fresh = new HashSet<>(partitions);
    fresh.removeAll(consumer.assignment());
    if (!fresh.isEmpty()) {
      consumer.assign(partitions);
    }
    for (TopicPartition partition : fresh) {
      // An offset that retention has removed falls back to the earliest.
      long start = ends.getOrDefault(partition, 0L) - TAIL;
      if (start > 0 && TAILED.contains(partition.topic())) {
        consumer.seek(partition, start);
      }
    }
    return ends;
  }

  /** Waits until all that was published before the start has been read. */
  public boolean awaitCaughtUp(Duration patience) {
    try {
      return caughtUp.await(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  @Override
  public Optional<String> notReady() {
    if (failure != null) {
      return Optional.of("it has stopped");
    }
    if (!answering) {
      return Optional.of("Kafka does not answer");
    }
    return caughtUp.getCount() > 0 ? Optional.of("it is reading the history") : Optional.empty();
  }

  @Override
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public Map<MetricName, ? extends Metric> kafkaMetrics() {
    return consumer.metrics();
  }

  @Override
  public void close() {
    consumer.wakeup();
    try {
      thread.join(PATIENCE.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
