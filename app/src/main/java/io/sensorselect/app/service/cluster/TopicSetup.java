package io.sensorselect.app.service.cluster;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.service.cluster.TopicSpec.Wish;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Creates the topics that are missing, and waits until all can be written to. Existing ones are
 * left as they are. A setting that the cluster's policy refuses is left out, with a warning.
 */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int QUIET_SECONDS = 4;

  private final KafkaSettings kafka;
  private final Admin admin;
  private final Optional<Short> replication;

  /** The topics from which each setting had to be left out. */
  private final Map<Wish, List<String>> refused = new LinkedHashMap<>();

  private TopicSetup(KafkaSettings kafka, Admin admin, @Nullable Integer replication) {
    this.kafka = kafka;
    this.admin = admin;
    this.replication = Optional.ofNullable(replication).map(Integer::shortValue);
  }

  /**
   * Returns the number of partitions that the topics have.
   *
   * @param replication null for the broker's default
   */
  public static int ensure(KafkaSettings kafka, int partitions, @Nullable Integer replication) {
    Map<String, Object> settings = kafka.common();
    settings.putIfAbsent(
        AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
    try (Admin admin = Admin.create(settings)) {
      return new TopicSetup(kafka, admin, replication).ensure(partitions);
    } catch (ExecutionException | KafkaException e) {
      throw explain(kafka, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while creating the topics", e);
    }
  }

  private int ensure(int wanted) throws ExecutionException, InterruptedException {
    Set<String> existing = existing();
    // A topic that is missing beside the others gets as many partitions as they have.
    int partitions =
        existing.contains(Topics.READINGS) ? partitionsOf(Topics.READINGS).size() : wanted;
    for (TopicSpec topic : TopicSpec.ALL) {
      if (existing.contains(topic.name())) {
        checkCleanup(topic);
      } else {
        create(topic, partitions);
      }
    }
    refused.forEach(
        (wish, topics) ->
            LOG.warn(
                "The cluster refuses {}={} on {}. Without it, {}.",
                wish.key(),
                wish.value(),
                String.join(", ", topics),
                wish.otherwise()));
    requireAlike(Topics.COVARIANCES, Topics.SELECTIONS);
    requireAlike(Topics.COVARIANCES, Topics.ORDERS);
    requireAlike(Topics.READINGS, Topics.COMMANDS);
    requireAlike(Topics.READINGS, TopicSpec.CHANGELOG.name());
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    for (TopicSpec topic : TopicSpec.ALL) {
      partitionsOf(topic.name()).forEach(partition -> ends.put(partition, OffsetSpec.latest()));
    }
    onceKnown(() -> admin.listOffsets(ends).all());
    return partitionsOf(Topics.READINGS).size();
  }

  private Set<String> existing() throws ExecutionException, InterruptedException {
    KafkaFuture<Set<String>> names = admin.listTopics().names();
    CompletableFuture.delayedExecutor(QUIET_SECONDS, TimeUnit.SECONDS)
        .execute(
            () -> {
              if (!names.isDone()) {
                LOG.info("Waiting for Kafka at {}", kafka.bootstrapServers());
              }
            });
    return names.get();
  }

  /**
   * A refusal does not say which setting it means, other than in prose, so each choice is tried.
   */
  private void create(TopicSpec topic, int partitions)
      throws ExecutionException, InterruptedException {
    for (int attempt = 0; ; attempt++) {
      List<Wish> givenUp = topic.givenUpAt(attempt);
      var request =
          new NewTopic(topic.name(), Optional.of(partitions), replication)
              .configs(topic.settingsWithout(givenUp));
      try {
        admin.createTopics(List.of(request)).all().get();
        givenUp.forEach(
            wish -> refused.computeIfAbsent(wish, first -> new ArrayList<>()).add(topic.name()));
        return;
      } catch (ExecutionException e) {
        if (e.getCause() instanceof TopicExistsException) {
          return;
        } else if (!isRefusal(e.getCause())) {
          throw e;
        } else if (attempt + 1 == topic.attempts()) {
          throw new BadInputException(
              "the cluster refuses to create "
                  + topic.name()
                  + " ("
                  + kafka.describe(e)
                  + "); change partitions or replication under kafka in the settings, or create it"
                  + " yourself with cleanup.policy="
                  + topic.cleanupPolicy(),
              e);
        }
      }
    }
  }

  private static boolean isRefusal(@Nullable Throwable failure) {
    return failure instanceof PolicyViolationException
        || (failure instanceof InvalidConfigurationException
            && !(failure instanceof AuthorizationException))
        || failure instanceof InvalidRequestException;
  }

  /** A topic that was made by hand, or by a client's first request, may lose what it is given. */
  private void checkCleanup(TopicSpec topic) throws InterruptedException {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
    try {
      Config settings =
          requireNonNull(admin.describeConfigs(List.of(resource)).all().get().get(resource));
      ConfigEntry policy = settings.get("cleanup.policy");
      if (policy != null && !topic.cleanupPolicy().equals(policy.value())) {
        LOG.warn(
            "{} has cleanup.policy={}, so Kafka will delete {}; change it to {}.",
            topic.name(),
            policy.value(),
            topic.compacted()
                ? "the last messages of a quiet network"
                : "all but the last message of each network",
            topic.cleanupPolicy());
      }
    } catch (ExecutionException e) {
      LOG.debug("The settings of {} cannot be read: {}", topic.name(), kafka.describe(e));
    }
  }

  private void requireAlike(String one, String other)
      throws ExecutionException, InterruptedException {
    if (partitionsOf(one).size() != partitionsOf(other).size()) {
      throw new BadInputException(
          one + " and " + other + " differ in their number of partitions; create them alike");
    }
  }

  private List<TopicPartition> partitionsOf(String topic)
      throws ExecutionException, InterruptedException {
    return onceKnown(() -> Partitions.of(admin, List.of(topic)));
  }

  /** A broker learns of a new topic a moment after the controller has made it. */
  private static <T> T onceKnown(Supplier<KafkaFuture<T>> request)
      throws ExecutionException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      try {
        return request.get().get();
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException)
            || System.nanoTime() - deadline > 0) {
          throw e;
        }
        TimeUnit.MILLISECONDS.sleep(50);
      }
    }
  }

  /** A failure to reach Kafka or to set up a client, as one line that holds no secret. */
  public static BadInputException explain(KafkaSettings kafka, Exception failure) {
    String what =
        failure.getCause() instanceof TimeoutException ? "no answer" : kafka.describe(failure);
    return new BadInputException(
        "cannot use Kafka at "
            + kafka.bootstrapServers()
            + " ("
            + what
            + (what.matches("(?s).*(No LoginModule found|could not be found|cannot be found).*")
                ? "); name the jar that has this class in SENSOR_SELECT_CLASSPATH"
                : "); check --bootstrap-server and the kafka settings"));
  }
}
