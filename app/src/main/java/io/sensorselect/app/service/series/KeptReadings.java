package io.sensorselect.app.service.series;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.ReadingJson;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.fill.FillRequest;
import io.sensorselect.estimator.fill.Sample;
import io.sensorselect.estimator.frame.FrameWindow;
import io.sensorselect.estimator.history.Pauses;
import io.sensorselect.ingest.recording.SortedReadings;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One network's readings in some period, in order of time, as Kafka still has them. Each is under
 * its sensor's present id, and those that are out of range, from a pause or dated far ahead are
 * left out. Past a million they wait in a temporary file.
 */
final class KeptReadings implements AutoCloseable {
  private static final int FAR_STEPS = 100;
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private final NetworkSettings network;
  private final FillRequest.Period wanted;
  private final SortedReadings sorted = new SortedReadings();
  private final Pauses pauses = new Pauses();
  private final SortedMap<String, FillRequest.Period> heard = new TreeMap<>();
  private final Map<String, Integer> resets = new HashMap<>();
  private final Map<Unit, String> keys = new HashMap<>();
  private final List<Unit> units = new ArrayList<>();
  private int resetsOfAll;
  private final @Nullable Instant networkTime;
  private Instant arrival = Instant.MIN;
  private @Nullable Instant deletedUpTo;

  private record Unit(String sensor, int number) {}

  /** Reads the network's whole partition, since a reading of any time may have come at any time. */
  KeptReadings(
      KafkaSettings kafka,
      NetworkSettings network,
      FillRequest.Period wanted,
      @Nullable Instant networkTime) {
    this.networkTime = networkTime;
    this.network = network;
    this.wanted = wanted;
    Map<String, Object> settings = kafka.consumer();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000);
    // A longer wait at the end of one topic would hold up the first fetch from the next.
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10);
    var consumer = new KafkaConsumer<String, byte[]>(settings);
    try {
      read(consumer);
      sorted.finish();
    } catch (RuntimeException e) {
      close();
      throw e;
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private void read(KafkaConsumer<String, byte[]> consumer) {
    // A pause outlasts its notice among the readings, and orders are kept for good.
    List<Order> orders = new ArrayList<>();
    scan(consumer, Topics.ORDERS, record -> order(record).ifPresent(orders::add));
    scan(
        consumer,
        Topics.READINGS,
        new Consumer<>() {
          private boolean started;

          @Override
          public void accept(ConsumerRecord<String, byte[]> record) {
            if (!started && record.offset() > 0) {
              Instant start = Instant.ofEpochMilli(record.timestamp());
              deletedUpTo = start;
              orders.stream()
                  .filter(order -> order.time().isBefore(start))
                  .forEach(KeptReadings.this::take);
            }
            started = true;
            take(record);
          }
        });
  }

  /** Goes through the network's partition of a topic, up to where it ends now. */
  private void scan(
      KafkaConsumer<String, byte[]> consumer,
      String topic,
      Consumer<ConsumerRecord<String, byte[]>> each) {
    int partitions = consumer.partitionsFor(topic, PATIENCE).size();
    if (partitions == 0) {
      throw new KafkaException("it has no topic " + topic);
    }
    var partition = new TopicPartition(topic, Topics.partitionOf(network.name(), partitions));
    consumer.assign(List.of(partition));
    long end = requireNonNull(consumer.endOffsets(List.of(partition), PATIENCE).get(partition));
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (consumer.position(partition, PATIENCE) < end) {
      ConsumerRecords<String, byte[]> records = consumer.poll(POLL);
      records.forEach(each);
      if (!records.isEmpty()) {
        deadline = System.nanoTime() + PATIENCE.toNanos();
      } else if (System.nanoTime() - deadline > 0) {
        throw new KafkaException("it stopped answering");
      }
    }
  }

  private boolean isOurs(ConsumerRecord<String, byte[]> record) {
    return record.value() != null && (record.key() == null || record.key().equals(network.name()));
  }

  private Optional<Order> order(ConsumerRecord<String, byte[]> record) {
    try {
      return isOurs(record)
          ? Optional.of(Json.read(record.value(), Order.class))
          : Optional.empty();
    } catch (BadInputException noOrder) {
      // The selector has published it as a rejection.
      return Optional.empty();
    }
  }

  private void take(ConsumerRecord<String, byte[]> record) {
    arrival = Instant.ofEpochMilli(record.timestamp());
    if (isOurs(record)) {
      ReadingJson.find(record.value(), record.key())
          .<Message>map(reading -> reading)
          .or(() -> Notice.read(record.value()))
          .filter(message -> message.network().equals(network.name()))
          .ifPresent(this::take);
    }
  }

  private void take(Message message) {
    if (message instanceof Reading reading) {
      add(reading);
    } else if (message instanceof Notice.Maintenance maintenance) {
      take(maintenance.order());
    } else if (message instanceof Order order
        && (order.kind() == Order.Kind.PAUSE || order.kind() == Order.Kind.RESUME)) {
      pauses.take(
          order,
          heard.isEmpty()
              ? FrameWindow.BEFORE_ALL
              : network.estimator().stepOf(present(Instant.MIN)),
          network);
    } else if (message instanceof Notice.Reset reset) {
      if (reset.sensor() == null) {
        resetsOfAll++;
      } else {
        resets.merge(network.currentId(reset.sensor()), 1, Integer::sum);
      }
    }
  }

  private void add(Reading reading) {
    String id = network.currentId(reading.sensor());
    Instant time = reading.time();
    if (networkTime != null && isFarAfter(time, networkTime) && isFarAfter(time, arrival)) {
      return;
    }
    if (heard.size() == Limits.RECORDED_SENSORS && !heard.containsKey(id)) {
      throw new BadInputException(
          "Kafka has readings of over "
              + Limits.RECORDED_SENSORS
              + " sensors for this network, which is the limit; mend the sender's ids");
    }
    heard.merge(id, new FillRequest.Period(time, time), FillRequest.Period::union);

    if (wanted.contains(time) && network.estimator().validRange().contains(reading.value())) {
      String key =
          keys.computeIfAbsent(
              new Unit(id, resetsOfAll + resets.getOrDefault(id, 0)), this::newKey);
      sorted.add(key, time.getEpochSecond() * 1_000_000 + time.getNano() / 1_000, reading.value());
    }
  }

  /** The sort numbers its keys in the order in which they first come, as {@link #units} does. */
  private String newKey(Unit unit) {
    units.add(unit);
    return String.valueOf(units.size());
  }

  /** Whether a time is so far after another that its date must be wrong. */
  private boolean isFarAfter(Instant time, Instant other) {
    EstimatorSettings steps = network.estimator();
    return steps.stepsBetween(other, time) > Math.max(FAR_STEPS, 2.0 * steps.surveyEvery());
  }

  /**
   * The time of the latest reading that is not far after most sensors' last, or after a known time.
   * There must be one.
   */
  Instant present(Instant known) {
    List<Instant> lasts = heard.values().stream().map(FillRequest.Period::last).sorted().toList();
    Instant usual = Collections.max(List.of(lasts.get((lasts.size() - 1) / 2), known));
    return lasts.stream()
        .filter(time -> !isFarAfter(time, usual))
        .reduce((earlier, latest) -> latest)
        .orElseThrow();
  }

  /** Each sensor's first and last reading, also outside the period. */
  SortedMap<String, FillRequest.Period> heard() {
    return heard;
  }

  /** When the oldest record that Kafka has arrived, if it has deleted earlier ones. */
  Optional<Instant> deletedUpTo() {
    return Optional.ofNullable(deletedUpTo);
  }

  /** Those in a part of the period. They can be gone through many times. */
  Iterable<Sample> samples(FillRequest.Period period) {
    return () -> {
      var paused = new PausedNow();
      return StreamSupport.stream(sorted.spliterator(), false)
          .map(
              entry ->
                  new Sample(
                      units.get(entry.sensor()).sensor,
                      units.get(entry.sensor()).number,
                      TimeFormat.instant(entry.micros()),
                      entry.value()))
          .filter(sample -> period.contains(sample.time()) && !paused.test(sample))
          .iterator();
    };
  }

  /** Looks the pauses up once a step. */
  private final class PausedNow implements Predicate<Sample> {
    private long step = FrameWindow.BEFORE_ALL;
    private Predicate<String> sensors = sensor -> false;

    @Override
    public boolean test(Sample sample) {
      if (step != network.estimator().stepOf(sample.time())) {
        step = network.estimator().stepOf(sample.time());
        sensors = pauses.in(step, network);
      }
      return sensors.test(sample.sensor());
    }
  }

  @Override
  public void close() {
    sorted.close();
  }
}
