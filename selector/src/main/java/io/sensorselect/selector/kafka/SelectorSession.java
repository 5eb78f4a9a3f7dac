package io.sensorselect.selector.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.LastRecords;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.selector.NetworkSelector;
import io.sensorselect.selector.PendingPlans;
import io.sensorselect.selector.SelectorEvents;
import io.sensorselect.selector.SolverPool;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * The selector's Kafka clients, from their creation to their first failure. Whenever partitions are
 * assigned it reads their last selections and plans back, and their compacted snapshots and their
 * orders from the beginning, so it needs no state of its own. Selections are written in a
 * transaction with the group's offsets, and so are plans. That fences off a process which has lost
 * its partitions, so an older selection never follows a newer one.
 */
final class SelectorSession implements ConsumerRebalanceListener, AutoCloseable {
  private static final int SOLVERS = Math.max(4, Runtime.getRuntime().availableProcessors());
  private static final Duration TURN = Duration.ofSeconds(1);
  private static final Duration IDLE_POLL = Duration.ofSeconds(1);
  private static final Duration STARTING_POLL = Duration.ofMillis(100);
  private static final Duration BUSY_POLL = Duration.ofMillis(2);
  private static final Duration COMMIT_INTERVAL = Duration.ofMillis(100);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

  private final LiveSettings settings;
  private final KafkaSettings kafka;
  private final List<SelectorEvents> listeners;
  private final KafkaConsumer<String, byte[]> consumer;
  private final KafkaProducer<String, byte[]> producer;
  private final KafkaProducer<String, byte[]> announcer;
  private final Map<String, NetworkSelector> selectors = new HashMap<>();
  private final Map<TopicPartition, Long> catchingUp = new HashMap<>();
  private final List<Message> unsent = new ArrayList<>();
  private final Map<String, NetworkSettings> networks = new HashMap<>();

  /** The networks for which the topics are being read again, and where the others had got to. */
  private final Set<String> reading = new HashSet<>();

  private final Map<TopicPartition, Long> takenBefore = new HashMap<>();

  private long revision;
  private final SolverPool pool = new SolverPool(this::selector, SOLVERS, TURN);
  private final PendingPlans plans = new PendingPlans(networks);
  private Map<TopicPartition, OffsetAndMetadata> committed = Map.of();
  private long nextCommit = System.nanoTime();
  private boolean assigned;
  private boolean restored;

  SelectorSession(LiveSettings settings, KafkaSettings kafka, List<SelectorEvents> listeners) {
    this.settings = settings;
    this.kafka = kafka;
    this.listeners = listeners;
    Map<String, Object> consuming = kafka.member();
    consuming.putAll(kafka.consumer());
    consuming.put(ConsumerConfig.GROUP_ID_CONFIG, SelectorService.GROUP);
    // This assignor gives a network's snapshots and its orders to the same process.
    consuming.put(
        ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG, RangeAssignor.class.getName());
    consumer = new KafkaConsumer<>(consuming);
    Map<String, Object> producing = kafka.producer();
    producing.put(
        ProducerConfig.TRANSACTIONAL_ID_CONFIG,
        SelectorService.GROUP + "-" + kafka.transactionName());
    producing.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 10_000);
    producer = new KafkaProducer<>(producing);
    announcer = new KafkaProducer<>(kafka.producer());
  }

  void open() {
    producer.initTransactions();
    consumer.subscribe(List.of(Topics.COVARIANCES, Topics.ORDERS), this);
  }

  /**
   * One round of polling, solving and publishing. Returns whether it has caught up and is at work.
   */
  boolean turn() {
    ConsumerRecords<String, byte[]> records = consumer.poll(pollTimeout());
    if (!assigned) {
      return false;
    }
    if (restored) {
      records.forEach(this::take);
    }
    if (!restored || revision != settings.revision()) {
      restore();
      return false;
    }
    catchingUp.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
    if (catchingUp.isEmpty()) {
      reading.clear();
      takenBefore.clear();
      for (NetworkSelector.Outcome outcome : pool.advance()) {
        unsent.addAll(outcome.messages());
        plans.offer(outcome, pool.hasMoreOf(outcome.snapshot().network()), Instant.now());
      }
      unsent.addAll(plans.due(Instant.now()));
      commit();
    }
    return catchingUp.isEmpty();
  }

  /** A snapshot ends a poll at once, but a finished solve has to wait for its end. */
  private Duration pollTimeout() {
    if (pool.isBusy() || !unsent.isEmpty()) {
      return BUSY_POLL;
    }
    return restored && catchingUp.isEmpty() ? IDLE_POLL : STARTING_POLL;
  }

  Map<MetricName, Metric> metrics() {
    Map<MetricName, Metric> metrics = new HashMap<>(consumer.metrics());
    metrics.putAll(producer.metrics());
    return metrics;
  }

  private void take(ConsumerRecord<String, byte[]> record) {
    if (record.value() == null || record.key() == null || !networks.containsKey(record.key())) {
      return;
    }
    var partition = new TopicPartition(record.topic(), record.partition());
    if (record.offset() < takenBefore.getOrDefault(partition, 0L)
        && !reading.contains(record.key())) {
      return;
    }
    boolean seenBefore = catchingUp.containsKey(partition);
    try {
      if (record.topic().equals(Topics.ORDERS)) {
        plans.offer(read(record.key(), record.value(), Order.class));
        return;
      }
      int skipped = pool.offer(read(record.key(), record.value(), Snapshot.class));
      listeners.forEach(listener -> listener.skipped(seenBefore ? 0 : skipped));
    } catch (BadInputException e) {
      unsent.add(
          Rejection.malformed(
              record.key(),
              "",
              record.topic() + " at offset " + record.offset() + ": " + e.getMessage()));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails the transaction.
  private void commit() {
    if (System.nanoTime() - nextCommit < 0) {
      return;
    }
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    consumer
        .assignment()
        .forEach(
            partition ->
                offsets.put(partition, new OffsetAndMetadata(consumer.position(partition))));
    if (offsets.isEmpty() || (unsent.isEmpty() && offsets.equals(committed))) {
      return;
    }
    producer.beginTransaction();
    for (Message message : unsent) {
      producer.send(
          new ProducerRecord<>(Topics.of(message), message.network(), Json.write(message)));
    }
    // The records must be in the log before the fence is passed.
    producer.flush();
    producer.sendOffsetsToTransaction(offsets, consumer.groupMetadata());
    producer.commitTransaction();
    listeners.forEach(listener -> unsent.forEach(listener::published));
    announce(unsent);
    unsent.clear();
    committed = offsets;
    nextCommit = System.nanoTime() + COMMIT_INTERVAL.toNanos();
  }

  /**
   * Tells the estimator, through the readings topic, of the committed plans that let sensors sleep,
   * and returns once Kafka has them. It writes outside the transactions, since one that was left
   * open would hold up every reading.
   */
  private void announce(List<? extends Message> messages) {
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (Message message : messages) {
      if (message instanceof Plan plan && plan.hasSurveys()) {
        byte[] notice = Json.write(new Notice.Planned(plan.network(), plan));
        var record = new ProducerRecord<>(Topics.READINGS, plan.network(), notice);
        record.headers().add(Topics.KNOWN_NETWORK_HEADER, null);
        sent.add(announcer.send(record));
      }
    }
    try {
      for (Future<RecordMetadata> each : sent) {
        each.get();
      }
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /**
   * Starts anew with each network that is new or edited, since its snapshots were passed over or
   * must be solved again. The others' solves go on.
   */
  private void restore() {
    revision = settings.revision();
    Map<String, NetworkSettings> edited = settings.networks();
    for (NetworkSettings old : List.copyOf(networks.values())) {
      NetworkSettings now = edited.get(old.name());
      if (now == null || !now.fingerprint().equals(old.fingerprint())) {
        release(old.name());
      }
    }
    Set<String> fresh = new HashSet<>(edited.keySet());
    fresh.removeAll(networks.keySet());
    fresh.forEach(name -> networks.put(name, requireNonNull(edited.get(name))));
    Set<TopicPartition> partitions = consumer.assignment();
    if (!partitions.isEmpty() && !fresh.isEmpty()) {
      reading.addAll(fresh);
      if (restored) {
        partitions.forEach(each -> takenBefore.merge(each, consumer.position(each), Math::max));
      }
      consumer.seekToBeginning(partitions);
      catchingUp.putAll(consumer.endOffsets(partitions));
      for (Selection last : readBack(Topics.SELECTIONS, Selection.class, fresh)) {
        selector(last.network()).resumeFrom(last);
        plans.planner(last.network()).resumeFrom(last);
      }
      List<Plan> lastPlans = readBack(Topics.PLANS, Plan.class, fresh);
      lastPlans.forEach(last -> plans.planner(last.network()).resumeFrom(last));
      // The last owner may have stopped between publishing a plan and announcing it.
      announce(lastPlans);
    }
    restored = true;
  }

  private <T extends Message> List<T> readBack(String topic, Class<T> type, Set<String> names) {
    List<T> messages = new ArrayList<>();
    LastRecords.of(kafka, topic, consumer.assignment(), names)
        .forEach(
            (network, json) -> {
              try {
                messages.add(read(network, json, type));
              } catch (BadInputException e) {
                unsent.add(
                    Rejection.malformed(
                        network, new String(json, UTF_8), topic + ": " + e.getMessage()));
              }
            });
    listeners.forEach(listener -> messages.forEach(listener::restored));
    return messages;
  }

  private static <T extends Message> T read(String key, byte[] json, Class<T> type) {
    T message = Json.read(json, type);
    if (!message.network().equals(key)) {
      throw new BadInputException("its key is not its network");
    }
    return message;
  }

  private NetworkSelector selector(String network) {
    return selectors.computeIfAbsent(
        network, name -> new NetworkSelector(requireNonNull(networks.get(name))));
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    forget();
    assigned = true;
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    forget();
  }

  private void release(String network) {
    pool.drop(network);
    plans.drop(network);
    selectors.remove(network);
    networks.remove(network);
    unsent.removeIf(message -> message.network().equals(network));
    listeners.forEach(listener -> listener.released(network));
  }

  private void forget() {
    List.copyOf(networks.keySet()).forEach(this::release);
    reading.clear();
    takenBefore.clear();
    catchingUp.clear();
    unsent.clear();
    committed = Map.of();
    assigned = false;
    restored = false;
  }

  @Override
  public void close() {
    // An interrupt only ends a wait for Kafka, whose clients log errors if they close under one.
    Thread.interrupted();
    forget();
    pool.close();
    try {
      announcer.close(Duration.ZERO);
      producer.close(CLOSE_TIMEOUT);
    } finally {
      // It has nothing to commit, and would only wait for its last fetch.
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
