package io.sensorselect.estimator.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Notice;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.estimator.store.StoredNetwork;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The Kafka Streams shell around the estimators of one partition's networks. */
final class ReadingProcessor implements Processor<String, byte[], String, Message> {
  static final String STORE = "networks";

  private static final Duration TICK = Duration.ofSeconds(1);

  private final LiveSettings settings;
  private final int partitions;
  private final EstimatorEvents events;
  private final IngestRefusals refusals;
  private final Map<String, StoredNetwork> networks = new HashMap<>();
  private final TimeSlice slice = new TimeSlice();
  private final Queue<String> unfinished = new ArrayDeque<>();

  /** The networks whose status is to be sent at the next tick. */
  private final Set<StoredNetwork> changed = new LinkedHashSet<>();

  /** The networks that are to be saved before the next commit. */
  private final Set<StoredNetwork> unsaved = new LinkedHashSet<>();

  private ProcessorContext<String, Message> context;
  private KeyValueStore<String, byte[]> store;
  private long revision;

  ReadingProcessor(
      LiveSettings settings, int partitions, EstimatorEvents events, IngestRefusals refusals) {
    this.refusals = refusals;
    this.settings = settings;
    this.partitions = partitions;
    this.events = events;
  }

  @Override
  public void init(ProcessorContext<String, Message> context) {
    this.context = context;
    this.store = context.getStateStore(STORE);
    unsaved.clear();
    BeforeCommit.run(context, this::save);
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
    settings.networks().keySet().stream()
        .filter(name -> StoredNetwork.hasWorkLeft(store, name))
        .forEach(unfinished::add);
  }

  /** Gives each network its turn at the work that waits for a pause, and sends the new statuses. */
  private void tick(long now) {
    slice.renew();
    followSettings();
    refusals
        .take(this::isHome, now)
        .forEach(each -> countRefusals(each.network(), each.count(), each.detail()));
    while (!unfinished.isEmpty() && slice.hasTime()) {
      settings.network(unfinished.remove()).ifPresent(this::load);
    }
    for (StoredNetwork network : networks.values()) {
      if (slice.hasTime() && network.tick(now)) {
        changed.add(network);
      }
    }
    changed.forEach(network -> publish(network.status()));
    changed.clear();
  }

  private void save() {
    unsaved.forEach(StoredNetwork::save);
    unsaved.clear();
  }

  @Override
  public void process(Record<String, byte[]> record) {
    events.consumed();
    slice.renew();
    followSettings();
    byte[] json = Objects.requireNonNullElse(record.value(), new byte[0]);
    Reading reading;
    try {
      reading = ReadingJson.read(json, record.key());
    } catch (BadInputException e) {
      Notice.read(json)
          .ifPresentOrElse(
              this::take, () -> refuse(record.key(), json, String.valueOf(e.getMessage())));
      return;
    }
    StoredNetwork network = networks.get(reading.network());
    if (network == null) {
      network = open(reading);
    }
    if (network != null) {
      // A producer may stamp a record as it likes, but it cannot have arrived later than now.
      network.accept(
          reading, new Arrival(Math.min(record.timestamp(), context.currentSystemTimeMs())));
      changed.add(network);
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
    if (isHome(name)) {
      settings
          .network(name)
          .map(this::load)
          .ifPresent(
              network -> {
                network.refused(count, detail);
                changed.add(network);
              });
    }
  }

  private void take(Notice notice) {
    Optional<NetworkSettings> known = settings.network(notice.network());
    if (known.isPresent() && isHome(notice.network())) {
      StoredNetwork network = load(known.get());
      network.take(notice, new Arrival(context.currentSystemTimeMs()));
      changed.add(network);
    } else if (notice instanceof Notice.Reset) {
      Reason reason = known.isEmpty() ? Reason.UNKNOWN_NETWORK : Reason.WRONG_PARTITION;
      String detail = "the reset was not done; check the network's name, and key the record by it";
      publish(new Rejection(notice.network(), reason, detail, null, null, null, null));
    }
  }

  private boolean isHome(String network) {
    return Topics.partitionOf(network, partitions) == context.taskId().partition();
  }

  /** Hands edited settings to the loaded networks. A removed network stays in the store. */
  private void followSettings() {
    if (revision == settings.revision()) {
      return;
    }
    revision = settings.revision();
    for (var loaded : Map.copyOf(networks).entrySet()) {
      NetworkSettings edited = settings.networks().get(loaded.getKey());
      if (edited == null) {
        loaded.getValue().save();
        networks.remove(loaded.getKey());
        changed.remove(loaded.getValue());
        events.released(loaded.getKey());
      } else if (loaded.getValue().reconfigure(edited)) {
        changed.add(loaded.getValue());
      }
    }
  }

  /** Loads the reading's network, or rejects the reading if that network does not belong here. */
  private @Nullable StoredNetwork open(Reading reading) {
    String name = reading.network();
    NetworkSettings network = settings.networks().get(name);
    if (network == null) {
      publish(
          Rejection.of(
              reading,
              Reason.UNKNOWN_NETWORK,
              "the settings have no such network; add it under networks"));
      return null;
    }
    int home = Topics.partitionOf(name, partitions);
    if (home != context.taskId().partition()) {
      publish(
          Rejection.of(
              reading,
              Reason.WRONG_PARTITION,
              "this network belongs on partition "
                  + home
                  + "; key the record by its name, and use the murmur2 partitioner"));
      return null;
    }
    return load(network);
  }

  private StoredNetwork load(NetworkSettings network) {
    return networks.computeIfAbsent(
        network.name(),
        absent -> new StoredNetwork(store, network, this::publish, slice::hasTime, unsaved::add));
  }

  /**
   * The record is stamped with the present, because retention would delete one with an old event
   * time.
   */
  private void publish(Message message) {
    context.forward(new Record<>(message.network(), message, context.currentSystemTimeMs()));
    events.published(message);
  }

  /** After an aborted transaction the store is rolled back and this object is used again. */
  @Override
  public void close() {
    networks.keySet().forEach(events::released);
    networks.clear();
    unfinished.clear();
    changed.clear();
  }
}
