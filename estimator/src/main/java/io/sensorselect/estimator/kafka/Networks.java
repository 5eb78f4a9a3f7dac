package io.sensorselect.estimator.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.estimator.store.StoredNetwork;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The estimators of one partition's networks: loaded when needed, given turns, and saved before
 * each commit.
 *
 * <p>A fault in one network sets that network aside, as its last save left it, so that the others
 * go on. What it had taken since then goes to the {@link HeldRecords}.
 */
final class Networks {
  private static final Logger LOG = LoggerFactory.getLogger(Networks.class);
  private static final Duration LONG_WAIT = Duration.ofSeconds(5);

  private final LiveSettings settings;
  private final int partitions;
  private final EstimatorEvents events;
  private final IngestRefusals refusals;
  private final TimeSlice slice;
  private final Map<String, StoredNetwork> networks = new HashMap<>();
  private final Map<String, SetAside> setAside = new HashMap<>();

  /** The last status of each network that is loaded or set aside. */
  private final Map<String, NetworkStatus> statuses = new HashMap<>();

  /** The networks that a tick may have work for, with the one that has waited longest first. */
  private final Set<String> turns = new LinkedHashSet<>();

  /** The networks whose status is to be sent at the next tick. */
  private final Set<StoredNetwork> changed = new HashSet<>();

  /** The networks that are to be saved before the next commit. */
  private final Map<String, StoredNetwork> unsaved = new LinkedHashMap<>();

  private final ProcessorContext<String, Message> context;
  private final KeyValueStore<String, byte[]> store;
  private final HeldRecords held;
  private long revision;
  private boolean toldOfWait;

  Networks(
      ProcessorContext<String, Message> context,
      LiveSettings settings,
      int partitions,
      EstimatorEvents events,
      IngestRefusals refusals,
      TimeSlice slice) {
    this.refusals = refusals;
    this.settings = settings;
    this.partitions = partitions;
    this.events = events;
    this.slice = slice;
    this.context = context;
    this.store = context.getStateStore(ReadingProcessor.STORE);
    this.held = new HeldRecords(store);
    settings.networks().keySet().stream()
        .filter(name -> StoredNetwork.hasWorkLeft(store, name))
        .forEach(turns::add);
  }

  /** Gives each network its turn at the work that waits for a pause, and sends the new statuses. */
  void tick(long now) {
    slice.renew();
    followSettings();
    refusals
        .take(this::isHome, now)
        .forEach(each -> countRefusals(each.network(), each.count(), each.detail()));
    for (String name : List.copyOf(turns)) {
      if (slice.hasTime()) {
        takeTurn(name, now);
      }
    }
    for (String name : List.copyOf(networks.keySet())) {
      if (changed.remove(networks.get(name))) {
        withNetwork(name, network -> report(network.status()));
      }
    }
    setAside.values().stream()
        .map(aside -> aside.status(statuses.get(aside.network()), held))
        .filter(status -> !status.equals(statuses.get(status.network())))
        .forEach(this::report);
  }

  /** The network then goes last, so those for which it left no time are first at the next tick. */
  private void takeTurn(String name, long now) {
    withNetwork(
        name,
        network -> {
          if (network.tick(now)) {
            changed.add(network);
          }
        });
    turns.remove(name);
    if (networks.containsKey(name) || setAside.containsKey(name)) {
      turns.add(name);
    }
  }

  void saveAll() {
    List.copyOf(unsaved.keySet()).forEach(this::save);
  }

  private void save(String name) {
    guard(
        name,
        () -> {
          Optional.ofNullable(unsaved.get(name)).ifPresent(StoredNetwork::save);
          unsaved.remove(name);
          held.saved(name);
        });
  }

  /** The reading or the notice in a record. Anything else is refused. */
  @Nullable Message read(Record<String, byte[]> record) {
    slice.renew();
    byte[] json = Objects.requireNonNullElse(record.value(), new byte[0]);
    try {
      return ReadingJson.read(json, record.key());
    } catch (BadInputException e) {
      Notice notice = Notice.read(json).orElse(null);
      if (notice == null) {
        refuse(record.key(), json, String.valueOf(e.getMessage()));
      }
      return notice;
    }
  }

  /** Gives what was read from a record to its network, which must not be set aside. */
  void pass(Message input, Record<String, byte[]> record) {
    String name = input.network();
    noteWait(record);
    held.taken(name, record);
    guard(name, () -> take(input, record.timestamp()));
    if (!unsaved.containsKey(name)) {
      held.saved(name);
    }
  }

  /** Says once what an operator can do about a backlog that holds up other networks. */
  private void noteWait(Record<String, byte[]> record) {
    long waited = context.currentSystemTimeMs() - record.timestamp();
    if (waited > LONG_WAIT.toMillis() && networks.size() > 1 && !toldOfWait) {
      toldOfWait = true;
      LOG.info(
          "Readings have waited over {} on partition {}, where the networks {} share one queue."
              + " If one's backlog must not delay the others, they need partitions of their own:"
              + " see 'Networks that share a partition' in the manual.",
          Durations.format(LONG_WAIT),
          context.taskId().partition(),
          Names.sample(new TreeSet<>(networks.keySet())));
    }
  }

  /** Runs a network's work, and sets the network aside if it fails. Kafka's failures go through. */
  private void guard(String name, Runnable work) {
    try {
      work.run();
    } catch (KafkaException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      LOG.error("A fault has stopped the estimator of network {}; please report it", name, e);
      setAside.put(name, new SetAside(name, e));
      changed.remove(networks.remove(name));
      unsaved.remove(name);
      held.takeBack(name, context.currentSystemTimeMs());
      StoredNetwork.leaveWork(store, name);
      turns.add(name);
    }
  }

  HeldRecords held() {
    return held;
  }

  boolean isSetAside(String name) {
    return setAside.containsKey(name);
  }

  /** Lets a network take records again, and returns whether it was set aside. */
  boolean reinstate(String name) {
    return setAside.remove(name) != null;
  }

  /** Works on a network, if it is known, belongs here and is not set aside. */
  private void withNetwork(String name, Consumer<StoredNetwork> work) {
    if (isHome(name) && !setAside.containsKey(name)) {
      guard(name, () -> settings.network(name).map(this::load).ifPresent(work));
    }
  }

  private void refuse(@Nullable String key, byte[] json, String detail) {
    String network = key != null && settings.network(key).isPresent() ? key : "";
    publish(
        Rejection.malformed(
            network,
            new String(json, 0, Math.min(json.length, Limits.READING_BYTES), UTF_8),
            detail));
    countRefusals(network, 1, detail);
  }

  private void countRefusals(String name, int count, String detail) {
    withNetwork(
        name,
        network -> {
          network.refused(count, detail);
          changed.add(network);
        });
  }

  private void take(Message input, long timestamp) {
    String name = input.network();
    StoredNetwork network = networks.get(name);
    if (network == null && isHome(name)) {
      network = settings.network(name).map(this::load).orElse(null);
    }
    if (network == null) {
      turnAway(input);
      return;
    }
    long now = context.currentSystemTimeMs();
    if (input instanceof Reading reading) {
      // A producer may stamp a record as it likes, but it cannot have arrived later than now.
      network.accept(reading, new Arrival(Math.min(timestamp, now)));
    } else {
      network.take((Notice) input, new Arrival(now));
    }
    changed.add(network);
  }

  /** Rejects a reading or a reset whose network is unknown, or does not belong here. */
  private void turnAway(Message input) {
    String name = input.network();
    boolean known = settings.network(name).isPresent();
    Reason reason = known ? Reason.WRONG_PARTITION : Reason.UNKNOWN_NETWORK;
    if (input instanceof Reading reading) {
      String detail =
          known
              ? "this network belongs on partition "
                  + Topics.partitionOf(name, partitions)
                  + "; key the record by its name, and use the murmur2 partitioner"
              : "the settings have no such network; add it under networks";
      publish(Rejection.of(reading, reason, detail));
    } else if (input instanceof Notice.Reset) {
      String detail = "the reset was not done; check the network's name, and key the record by it";
      publish(new Rejection(name, reason, detail, null, null, null, null));
    }
  }

  private boolean isHome(String network) {
    return Topics.partitionOf(network, partitions) == context.taskId().partition();
  }

  /**
   * Hands edited settings to the loaded networks, and tries those again that are set aside. A
   * removed network stays in the store.
   */
  void followSettings() {
    if (revision == settings.revision()) {
      return;
    }
    revision = settings.revision();
    slice.renew();
    setAside.clear();
    for (String name : List.copyOf(statuses.keySet())) {
      NetworkSettings edited = settings.networks().get(name);
      if (edited == null) {
        guard(name, () -> Optional.ofNullable(networks.get(name)).ifPresent(StoredNetwork::retire));
        save(name);
        changed.remove(networks.remove(name));
        setAside.remove(name);
        statuses.remove(name);
        events.released(name);
      } else {
        withNetwork(
            name,
            network -> {
              if (network.reconfigure(edited)) {
                changed.add(network);
              }
            });
      }
    }
  }

  private StoredNetwork load(NetworkSettings network) {
    return networks.computeIfAbsent(network.name(), absent -> restore(network));
  }

  private StoredNetwork restore(NetworkSettings network) {
    String name = network.name();
    try {
      var restored =
          new StoredNetwork(
              store, network, this::publish, slice::hasTime, which -> unsaved.put(name, which));
      statuses.put(name, restored.status());
      changed.add(restored);
      turns.add(name);
      return restored;
    } catch (BadInputException laterFormat) {
      // This is no fault of one network: the release is the wrong one, and must change nothing.
      throw new StreamsException(laterFormat);
    }
  }

  private void report(NetworkStatus status) {
    statuses.put(status.network(), status);
    publish(status);
  }

  /**
   * The record is stamped with the present, because retention would delete one with an old event
   * time.
   */
  void publish(Message message) {
    context.forward(new Record<>(message.network(), message, context.currentSystemTimeMs()));
    events.published(message);
  }

  void close() {
    statuses.keySet().forEach(events::released);
    statuses.clear();
  }
}
