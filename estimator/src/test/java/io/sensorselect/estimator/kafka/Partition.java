package io.sensorselect.estimator.kafka;

import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.estimator.Bench;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** One partition's processors, with commits, ticks and restarts where a test wants them. */
final class Partition implements EstimatorEvents {
  final LiveSettings settings = new LiveSettings(List.of());
  final List<Message> sent = new ArrayList<>();
  final KeyValueStore<String, byte[]> store =
      Stores.keyValueStoreBuilder(
              Stores.inMemoryKeyValueStore(ReadingProcessor.STORE),
              Serdes.String(),
              Serdes.ByteArray())
          .withLoggingDisabled()
          .build();

  /** Sees each message as it is published, and may throw. */
  Consumer<Message> onPublish = message -> {};

  /** Sees each key of a stored blob as it is read, and may throw. */
  Consumer<String> onRead = key -> {};

  /** What the timer gains each time that it is read. */
  Duration timerStep = Duration.ZERO;

  private long nanos;
  private MockProcessorContext<String, Message> context = new MockProcessorContext<>();
  private BeforeCommit beforeCommit;
  private ReadingProcessor processor;

  Partition(String... networks) {
    store.init(context.getStateStoreContext(), store);
    settings.apply(Stream.of(networks).map(name -> network(name).build()).toList());
    start();
  }

  static NetworkSettingsBuilder network(String name) {
    return NetworkSettings.builder(name)
        .targets(List.of("a"))
        .select(2)
        .step(Duration.ofHours(1))
        .warmUp(Duration.ofHours(48));
  }

  /** Four readings for each hour. */
  static List<Reading> hours(String network, int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(hour -> Bench.frame(new Random(hour * 1_000_003L), hour, "abcd"))
        .flatMap(List::stream)
        .map(each -> new Reading(network, each.sensor(), each.time(), each.value()))
        .toList();
  }

  private void start() {
    context = new MockProcessorContext<>();
    context.setCurrentSystemTimeMs(Bench.at(100_000).toEpochMilli());
    beforeCommit = new BeforeCommit();
    context.addStateStore(beforeCommit);
    context.addStateStore(watchedStore());
    var slice = new TimeSlice(this::readTimer);
    processor =
        new ReadingProcessor(
            task -> new Networks(task, settings, 1, this, new IngestRefusals(), slice),
            settings,
            this);
    processor.init(context);
  }

  private KeyValueStore<?, ?> watchedStore() {
    return (KeyValueStore<?, ?>)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {KeyValueStore.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("get")) {
                onRead.accept((String) arguments[0]);
              }
              return method.invoke(store, arguments);
            });
  }

  private long readTimer() {
    nanos += timerStep.toNanos();
    return nanos;
  }

  @Override
  public void published(Message message) {
    onPublish.accept(message);
    sent.add(message);
  }

  Partition send(List<? extends Message> records) {
    long now = context.currentSystemTimeMs();
    records.forEach(each -> processor.process(new Record<>(each.network(), Json.write(each), now)));
    return this;
  }

  Partition commit() {
    beforeCommit.flushCache();
    return this;
  }

  Partition tick() {
    long now = context.currentSystemTimeMs() + 1000;
    context.setCurrentSystemTimeMs(now);
    context.scheduledPunctuators().forEach(each -> each.getPunctuator().punctuate(now));
    return commit();
  }

  /** Lets a quarter of a minute pass without input. */
  Partition pause() {
    IntStream.range(0, 15).forEach(second -> tick());
    return this;
  }

  Partition restart() {
    commit();
    processor.close();
    start();
    return this;
  }

  <T extends Message> List<T> sent(String network, Class<T> type) {
    return sent.stream()
        .filter(each -> type.isInstance(each) && each.network().equals(network))
        .map(type::cast)
        .toList();
  }

  NetworkStatus status(String network) {
    List<NetworkStatus> all = sent(network, NetworkStatus.class);
    return all.get(all.size() - 1);
  }
}
