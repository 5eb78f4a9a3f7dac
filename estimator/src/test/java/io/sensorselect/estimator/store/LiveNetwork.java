package io.sensorselect.estimator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.frame.Arrival;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** A stored network as the service runs it: with a clock, ticks and restarts. */
final class LiveNetwork {
  /** The service's clock, unless a test moves it. It is years after {@link Bench}'s readings. */
  static final Instant TODAY = Instant.parse("2026-06-01T00:00:00Z");

  final KeyValueStore<String, byte[]> store = newStore();
  final List<Message> sent = new ArrayList<>();
  Instant now = TODAY;

  /** Stands in for the timer, which lets each call learn for a while. */
  int framesInASlice = Integer.MAX_VALUE;

  private final List<StoredNetwork> unsaved = new ArrayList<>();
  private int timeLeft = Integer.MAX_VALUE;
  StoredNetwork network;
  private NetworkSettings settings;

  LiveNetwork(NetworkSettingsBuilder settings) {
    this.settings = settings.build();
    restart();
  }

  static KeyValueStore<String, byte[]> newStore() {
    var store =
        Stores.keyValueStoreBuilder(
                Stores.inMemoryKeyValueStore("test"), Serdes.String(), Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    store.init(new MockProcessorContext<>().getStateStoreContext(), store);
    return store;
  }

  /** The simulated readings of some sensors, from one hour up to another. */
  static List<Reading> hours(int from, int to, String sensors) {
    return IntStream.range(from, to)
        .mapToObj(
            hour ->
                Bench.frame(new Random(new SplittableRandom(hour).nextLong()), hour, "abcdefgh"))
        .flatMap(List::stream)
        .filter(reading -> sensors.contains(reading.sensor()))
        .toList();
  }

  static Reading shifted(Reading reading, Duration by) {
    return new Reading(
        reading.network(), reading.sensor(), reading.time().plus(by), reading.value());
  }

  LiveNetwork tell(Notice notice) {
    network.take(notice, new Arrival(now.toEpochMilli()));
    return commit();
  }

  LiveNetwork restart() {
    commit();
    network = new StoredNetwork(store, settings, sent::add, () -> timeLeft-- > 0, unsaved::add);
    return this;
  }

  LiveNetwork edit(NetworkSettingsBuilder edited) {
    settings = edited.build();
    network.reconfigure(settings);
    return this;
  }

  LiveNetwork send(List<Reading> readings) {
    readings.forEach(this::take);
    return commit();
  }

  /** Takes a reading within a transaction that goes on. */
  void take(Reading reading) {
    timeLeft = framesInASlice;
    network.accept(reading, new Arrival(now.toEpochMilli()));
  }

  LiveNetwork tick() {
    now = now.plusSeconds(1);
    timeLeft = framesInASlice;
    network.tick(now.toEpochMilli());
    return commit();
  }

  LiveNetwork commit() {
    unsaved.forEach(StoredNetwork::save);
    unsaved.clear();
    return this;
  }

  /** Lets a quarter of a minute pass without input. */
  LiveNetwork pause() {
    IntStream.range(0, 15).forEach(second -> tick());
    return this;
  }

  <T> List<T> sent(Class<T> type) {
    return sent.stream().filter(type::isInstance).map(type::cast).toList();
  }

  Snapshot lastSnapshot() {
    List<Snapshot> snapshots = sent(Snapshot.class);
    return snapshots.get(snapshots.size() - 1);
  }

  NetworkStatus status() {
    return network.status();
  }

  Set<Warning.Kind> warnings() {
    return Warning.kinds(status().warnings());
  }

  SensorHealth health(String sensor) {
    return status().sensors().stream()
        .filter(each -> each.sensor().equals(sensor))
        .findFirst()
        .orElseThrow();
  }

  /**
   * Checks that the last snapshot, and the sensors' health now, are those of another run. The
   * reports that it took to get there may differ.
   */
  void assertEndsLike(LiveNetwork other) {
    Snapshot expected = other.lastSnapshot();
    assertThat(lastSnapshot().time()).isEqualTo(expected.time());
    assertThat(lastSnapshot().sensors()).isEqualTo(expected.sensors());
    assertThat(cells(lastSnapshot())).containsExactly(cells(expected), within(1e-9));
    assertThat(lastSnapshot().mean()).containsExactly(expected.mean(), within(1e-9));
    assertThat(status().sensors())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("usage")
        .isEqualTo(other.status().sensors());
    assertThat(status().frames()).isEqualTo(other.status().frames());
  }

  private static double[] cells(Snapshot snapshot) {
    return Stream.of(snapshot.covariance().rows()).flatMapToDouble(Arrays::stream).toArray();
  }
}
