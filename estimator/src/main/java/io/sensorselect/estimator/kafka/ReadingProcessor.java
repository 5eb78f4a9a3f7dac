package io.sensorselect.estimator.kafka;

import io.sensorselect.core.Durations;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.estimator.store.StoredNetwork;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Function;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The estimator's one processor, which gives each record of a partition to its {@link Networks}.
 *
 * <p>It holds back the records of a network that cannot take them just now, and passes them on in
 * their order once it can. Either a fault has set the network aside, or ingest knew it and this
 * process does not yet: each process learns of an edited settings file at its own moment.
 */
final class ReadingProcessor implements Processor<String, byte[], String, Message> {
  static final String STORE = "networks";

  /** How long records are held for an unknown network. They then go on, to be rejected. */
  static final Duration PATIENCE = Duration.ofMinutes(10);

  private static final Logger LOG = LoggerFactory.getLogger(ReadingProcessor.class);
  private static final Duration TICK = Duration.ofSeconds(1);

  private final Function<ProcessorContext<String, Message>, Networks> opener;
  private final LiveSettings settings;
  private final EstimatorEvents events;
  private final TimeSlice slice = new TimeSlice(System::nanoTime);
  private ProcessorContext<String, Message> context;
  private Bookmarker bookmarker;
  private Networks networks;
  private HeldRecords held;

  ReadingProcessor(
      Function<ProcessorContext<String, Message>, Networks> opener,
      LiveSettings settings,
      EstimatorEvents events) {
    this.opener = opener;
    this.settings = settings;
    this.events = events;
  }

  /** After an aborted transaction the store is rolled back, and this is called again. */
  @Override
  public void init(ProcessorContext<String, Message> context) {
    this.context = context;
    bookmarker = new Bookmarker(context);
    networks = opener.apply(context);
    held = networks.held();
    BeforeCommit.run(context, this::save);
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  private void save() {
    networks.saveAll();
    bookmarker.save();
  }

  @Override
  public void process(Record<String, byte[]> record) {
    bookmarker.once(() -> take(record));
  }

  private void take(Record<String, byte[]> record) {
    events.consumed();
    networks.followSettings();
    Message input = networks.read(record);
    if (input == null) {
      return;
    }
    String network = input.network();
    // Two go for each that comes, so that the queue shrinks however busy the network is.
    if (releaseOldest(network)) {
      releaseOldest(network);
    }
    if (networks.isSetAside(network) || held.count(network) > 0 || isAwaited(network, record)) {
      hold(input, record);
    } else {
      networks.pass(input, record);
    }
    boolean forgetsAll = input instanceof Notice.Reset reset && reset.sensor() == null;
    if (forgetsAll && held.count(network) > 0 && isKnown(network)) {
      startAfresh(input, record);
    }
  }

  private boolean isKnown(String network) {
    return settings.networks().containsKey(network);
  }

  private boolean isAwaited(String network, Record<String, byte[]> record) {
    return !isKnown(network) && record.headers().lastHeader(Topics.KNOWN_NETWORK_HEADER) != null;
  }

  /** Past the limit a reading is rejected, unless its network is already working off its queue. */
  private void hold(Message input, Record<String, byte[]> record) {
    String network = input.network();
    if (input instanceof Reading reading && networks.isSetAside(network) && held.isFull()) {
      String detail = "the network is set aside, and no more can be kept; " + SetAside.REMEDY;
      networks.publish(Rejection.of(reading, Reason.OVER_LIMIT, detail));
    } else if (!isKnown(network) && held.isFull()) {
      networks.pass(input, record);
    } else {
      if (!isKnown(network) && held.count(network) == 0) {
        LOG.info(
            "Ingest has taken readings for {}, which this process's settings lack. They are held"
                + " for {}, in case it is being added.",
            Names.quote(network),
            Durations.format(PATIENCE));
      }
      held.add(network, record, context.currentSystemTimeMs());
    }
  }

  /** After their own work, the networks take turns at their held records. */
  private void tick(long now) {
    networks.tick(now);
    slice.renew();
    Queue<String> turns = new ArrayDeque<>(held.networks());
    while (!turns.isEmpty() && slice.hasTime()) {
      String network = turns.remove();
      if (releaseOldest(network)) {
        turns.add(network);
      }
    }
  }

  /** Passes on one record, if its network can take it or it is overdue. Returns whether it did. */
  private boolean releaseOldest(String network) {
    if (held.count(network) == 0 || networks.isSetAside(network)) {
      return false;
    }
    long since =
        isKnown(network) ? Long.MAX_VALUE : context.currentSystemTimeMs() - PATIENCE.toMillis();
    Optional<Record<String, byte[]>> oldest = held.poll(network, since);
    oldest.ifPresent(
        record ->
            Optional.ofNullable(networks.read(record))
                .ifPresent(input -> networks.pass(input, record)));
    return oldest.isPresent();
  }

  /** A reset waits neither behind what it would forget, nor for a state that cannot be opened. */
  private void startAfresh(Message reset, Record<String, byte[]> record) {
    String network = reset.network();
    LOG.info("The reset of {} drops its {} kept readings", network, held.count(network) - 1);
    List<Record<String, byte[]>> dropped = held.removeAll(network);
    networks.reinstate(network);
    networks.pass(reset, record);
    if (networks.reinstate(network)) {
      StoredNetwork.erase(context.getStateStore(STORE), network);
      releaseOldest(network);
    }
    // The plan and the pauses outlast a reset, so the network must still hear of them.
    dropped.stream()
        .filter(each -> outlastsAReset(networks.read(each)))
        .forEach(notice -> held.add(network, notice, context.currentSystemTimeMs()));
  }

  private static boolean outlastsAReset(@Nullable Message input) {
    return input instanceof Notice.Planned || input instanceof Notice.Maintenance;
  }

  @Override
  public void close() {
    networks.close();
  }
}
