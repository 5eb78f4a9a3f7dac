package io.sensorselect.app.simulation;

import io.sensorselect.core.Position;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.live.KafkaSink;
import io.sensorselect.ingest.live.Sink;
import java.time.Duration;
import java.time.Instant;
import java.time.Year;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/**
 * Plays the demo's simulated network into Kafka, through devices that sleep between surveys unless
 * the plan has them on, and hear of it only when they report.
 */
public final class DemoFeed implements AutoCloseable {
  private static final String NETWORK = "demo";
  private static final Duration WARM_UP = Duration.ofDays(5);
  private static final Duration PACE = Duration.ofMillis(125);

  private final SimulatedNetwork network = simulation();
  private final NetworkSettings settings = settings();
  private final SimulatedDevices devices =
      new SimulatedDevices(settings, SimulatedDevices.Behaviour.usual(settings));

  /** The warm-up ends tonight, because the service steers no devices while it is sent history. */
  private final Duration shift =
      Duration.between(
          SimulatedNetwork.START.plus(WARM_UP),
          Instant.now().truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(1)));

  private final KafkaSink sink;
  private final KafkaConsumer<String, byte[]> news;

  /** Connects, and carries on after the last selection if there is one. The topics must exist. */
  public DemoFeed(KafkaSettings kafka) {
    sink = new KafkaSink(kafka);
    news = new KafkaConsumer<>(kafka.consumer());
    int home = Topics.partitionOf(NETWORK, news.partitionsFor(Topics.SELECTIONS).size());
    news.assign(
        List.of(
            new TopicPartition(Topics.SELECTIONS, home), new TopicPartition(Topics.PLANS, home)));
    Duration ahead = settings.estimator().every().multipliedBy(2).minus(shift);
    news.endOffsets(news.assignment())
        .forEach(
            (partition, end) -> {
              while (news.position(partition) < end) {
                listen(PACE, selection -> network.skipTo(selection.time().plus(ahead)));
              }
            });
  }

  /** The demo's network, as a settings file would give it. */
  public static NetworkSettings settings() {
    return NetworkSettings.builder(NETWORK)
        .targets(List.of("s01", "s02", "s03", "s04"))
        .set(
            Settings.PLACES,
            List.of(SensorInfo.of("school", new Position.Degrees(45.1, 7.17), null, null)))
        .select(8)
        .step(SimulatedNetwork.STEP)
        .halfLife(Duration.ofDays(12))
        .warmUp(WARM_UP)
        .every(Duration.ofDays(1))
        .surveyEvery(4)
        .set(Settings.MAX_DUTY, 0.5)
        .set(Settings.BATTERY_REPORTS, 25_000)
        .set(
            Settings.LAST_UNTIL,
            Year.now(ZoneOffset.UTC).plusYears(5).atDay(1).atStartOfDay().toInstant(ZoneOffset.UTC))
        .set(Settings.SENSORS, simulation().table().stream().map(DemoFeed::withItsBattery).toList())
        .build();
  }

  /** Two of the batteries are weak, and so are spared. */
  private static SensorInfo withItsBattery(SensorInfo row) {
    return row.sensor().endsWith("17") || row.sensor().endsWith("29")
        ? row.with(null, Map.of(Settings.BATTERY_REPORTS.name(), "15000"))
        : row;
  }

  private static SimulatedNetwork simulation() {
    return new SimulatedNetwork(NETWORK, 40, 7).unreliable(0.03, 0.0001);
  }

  /**
   * Sends one step's readings, then listens until the next is due. The warm-up goes by at full
   * speed.
   */
  public void step(Consumer<Selection> onSelection) {
    long next = System.nanoTime() + PACE.toNanos();
    boolean warmingUp = network.time().isBefore(SimulatedNetwork.START.plus(WARM_UP));
    Instant time = network.time().plus(shift);
    List<Reading> measured = network.next();
    Set<String> sent = devices.step(time, measured.stream().map(Reading::sensor).toList()).sent();
    List<Reading> readings =
        measured.stream()
            .filter(each -> sent.contains(each.sensor()))
            .map(each -> new Reading(NETWORK, each.sensor(), time, each.value()))
            .toList();
    try {
      sink.store(readings, List.of());
    } catch (Sink.UnavailableException e) {
      LoggerFactory.getLogger(DemoFeed.class)
          .warn("One step of simulated readings is lost: {}", e.getMessage());
    }
    while (!warmingUp && next - System.nanoTime() > 0) {
      listen(Duration.ofNanos(Math.max(0, next - System.nanoTime())), onSelection);
    }
  }

  private void listen(Duration time, Consumer<Selection> onSelection) {
    for (ConsumerRecord<String, byte[]> record : news.poll(time)) {
      if (NETWORK.equals(record.key()) && record.topic().equals(Topics.PLANS)) {
        devices.tell(Json.read(record.value(), Plan.class));
      } else if (NETWORK.equals(record.key())) {
        onSelection.accept(Json.read(record.value(), Selection.class));
      }
    }
  }

  @Override
  public void close() {
    news.close();
    sink.close();
  }
}
