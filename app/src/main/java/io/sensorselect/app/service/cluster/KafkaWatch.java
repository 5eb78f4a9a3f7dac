package io.sensorselect.app.service.cluster;

import io.sensorselect.core.Durations;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.kafka.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/**
 * Watches Kafka from outside the parts: whether it answers, and whether their consumer groups
 * commit. A client can say that it is running while it retries one record for ever; offsets that
 * stand still behind a backlog cannot. It also ends the transactions that hang.
 */
public final class KafkaWatch implements AutoCloseable {
  private static final Duration INTERVAL = Duration.ofSeconds(10);
  private static final Duration TRANSACTIONS_INTERVAL = Duration.ofMinutes(5);
  private static final int TIMEOUT_MILLIS = 5_000;

  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final List<Group> groups = new CopyOnWriteArrayList<>();
  private final List<Group> othersGroups = new CopyOnWriteArrayList<>();
  private final Admin admin;
  private final TransactionRepair repair;
  private volatile Map<String, String> trouble = Map.of();
  private volatile Map<String, String> othersTrouble = Map.of();
  private volatile Set<String> unusableIds = Set.of();
  private List<TopicPartition> partitions = List.of();

  private record Group(Role role, String id, String topic, Stalls stalls, AtomicLong lag) {}

  /**
   * Ends the transactions that hang now, and then starts watching.
   *
   * @param ownBroker whether Kafka is the broker inside this process
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Each look keeps its own failure as trouble.
  public KafkaWatch(KafkaSettings kafka, boolean ownBroker) {
    Map<String, Object> settings = kafka.common();
    settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
    settings.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
    admin = Admin.create(settings);
    repair = new TransactionRepair(admin, ownBroker);
    repairTransactions();
    timer.scheduleWithFixedDelay(
        this::look, INTERVAL.toMillis(), INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    timer.scheduleWithFixedDelay(
        this::repairTransactions,
        TRANSACTIONS_INTERVAL.toMillis(),
        TRANSACTIONS_INTERVAL.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** The client that it watches with, which others may share until this is closed. */
  public Admin admin() {
    return admin;
  }

  /**
   * Follows a role's group on the readings or the snapshots, and returns the number of records that
   * the whole group has still to commit.
   */
  public LongSupplier follow(Role role, String group, String topic) {
    var lag = new AtomicLong();
    groups.add(new Group(role, group, topic, new Stalls(), lag));
    return lag::get;
  }

  /** Follows the group of a role that only other processes run. */
  public void followOthers(Role role, String group, String topic) {
    othersGroups.add(new Group(role, group, topic, new Stalls(), new AtomicLong()));
  }

  /** A name for this process's transactional ids: its instance, unless Kafka cannot use that. */
  public String transactionName(String instance) {
    return Stream.iterate(instance, name -> "again-" + name)
        .filter(name -> unusableIds.stream().noneMatch(id -> id.contains(name)))
        .findFirst()
        .orElseThrow();
  }

  /** What is wrong, by the name of the part. */
  public Map<String, String> trouble() {
    return trouble;
  }

  /** What is wrong with the roles of other processes, which leaves this one ready. */
  public Map<String, String> othersTrouble() {
    return othersTrouble;
  }

  private void repairTransactions() {
    try {
      unusableIds = repair.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void look() {
    Map<String, String> found = new HashMap<>();
    try {
      if (partitions.isEmpty()) {
        partitions = Partitions.of(admin, List.of(Topics.READINGS, Topics.COVARIANCES)).get();
      }
      Map<TopicPartition, Long> ends = offsets(partitions, OffsetSpec.latest());
      for (Group group : groups) {
        stall(group, ends).ifPresent(why -> found.put(group.role().word(), why));
      }
      othersTrouble = lookAtOthers(ends);
    } catch (ExecutionException | RuntimeException e) {
      partitions = List.of();
      found.put("kafka", "it does not answer");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    trouble = found;
  }

  private Map<String, String> lookAtOthers(Map<TopicPartition, Long> ends)
      throws InterruptedException {
    Map<String, String> found = new HashMap<>();
    for (Group group : othersGroups) {
      String role = group.role().word();
      String absent = "no process runs it; start one with --role " + role;
      try {
        (hasMembers(group) ? stall(group, ends) : Optional.of(absent))
            .ifPresent(why -> found.put(role, why));
      } catch (ExecutionException e) {
        boolean neverRan = e.getCause() instanceof GroupIdNotFoundException;
        found.put(role, neverRan ? absent : "Kafka does not describe its group " + group.id());
      }
    }
    return found;
  }

  private boolean hasMembers(Group group) throws ExecutionException, InterruptedException {
    return admin.describeConsumerGroups(List.of(group.id())).all().get().values().stream()
        .anyMatch(described -> !described.members().isEmpty());
  }

  private Optional<String> stall(Group group, Map<TopicPartition, Long> ends)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetAndMetadata> committed =
        admin.listConsumerGroupOffsets(group.id()).partitionsToOffsetAndMetadata().get();
    Map<TopicPartition, Long> positions = new HashMap<>();
    for (TopicPartition partition : partitions) {
      if (partition.topic().equals(group.topic())) {
        OffsetAndMetadata offset = committed.get(partition);
        positions.put(partition, offset == null ? 0 : offset.offset());
      }
    }
    // Offsets expire, and retention deletes records. What is gone does not wait.
    List<TopicPartition> trailing =
        positions.keySet().stream().filter(each -> behind(each, positions, ends) > 0).toList();
    offsets(trailing, OffsetSpec.earliest())
        .forEach((partition, first) -> positions.merge(partition, first, Math::max));
    long total = 0;
    String stall = null;
    for (Map.Entry<TopicPartition, Long> position : positions.entrySet()) {
      TopicPartition partition = position.getKey();
      long behind = behind(partition, positions, ends);
      total += behind;
      if (group
          .stalls()
          .isStalled(partition.partition(), position.getValue(), behind, System.nanoTime())) {
        stall =
            "records have waited on "
                + partition
                + " for over "
                + Durations.format(Stalls.PATIENCE);
      }
    }
    group.lag().set(total);
    return Optional.ofNullable(stall);
  }

  private static long behind(
      TopicPartition partition,
      Map<TopicPartition, Long> positions,
      Map<TopicPartition, Long> ends) {
    return Math.max(0, ends.getOrDefault(partition, 0L) - positions.getOrDefault(partition, 0L));
  }

  private Map<TopicPartition, Long> offsets(List<TopicPartition> asked, OffsetSpec which)
      throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetSpec> request =
        asked.stream().collect(Collectors.toMap(Function.identity(), each -> which));
    return admin.listOffsets(request).all().get().entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, found -> found.getValue().offset()));
  }

  @Override
  public void close() {
    timer.shutdownNow();
    admin.close(Duration.ZERO);
  }
}
