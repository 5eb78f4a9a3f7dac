package io.sensorselect.app.service.metrics;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** A network's latest message, and the meters that show it while this process owns the network. */
final class Latest<T extends Message> {
  private final Meters meters;
  private final List<Meter> own = new ArrayList<>();
  private final Tags tags;
  private final LiveSettings settings;
  private final Meter every;
  private volatile T message;
  private volatile long ageStart = System.nanoTime();

  Latest(Meters meters, LiveSettings settings, T first) {
    this.meters = meters;
    this.settings = settings;
    message = first;
    tags = Tags.of("network", first.network());
    // Alerts compare ages with it. Both parts share it, so it goes only when the network does.
    String name = first.network();
    every =
        meters.gauge(
            "every.seconds",
            "The network's setting 'every'",
            tags,
            () -> settings.network(name).map(Latest::everySeconds).orElse(Double.NaN));
  }

  private static double everySeconds(NetworkSettings network) {
    return network.estimator().every().toMillis() / 1e3;
  }

  Latest<T> gauge(String name, String help, ToDoubleFunction<T> value, String... labels) {
    own.add(meters.gauge(name, help, tags.and(labels), () -> value.applyAsDouble(message)));
    return this;
  }

  /** Shows whether the message has a warning of one kind. */
  Latest<T> warning(Warning.Kind kind, Function<T, List<Warning>> warnings) {
    return gauge(
        "warning",
        "1 while the network has a warning of this kind",
        latest -> Warning.kinds(warnings.apply(latest)).contains(kind) ? 1 : 0,
        "kind",
        kind.word());
  }

  Latest<T> total(String name, String help, ToDoubleFunction<T> value) {
    own.add(meters.total(name, help, tags, this, latest -> value.applyAsDouble(latest.message)));
    return this;
  }

  /** Shows the seconds since {@link #resetAge}. */
  Latest<T> age(String name, String help) {
    return gauge(name, help, unused -> (System.nanoTime() - ageStart) / 1e9);
  }

  T message() {
    return message;
  }

  void show(T newer) {
    message = newer;
  }

  void resetAge() {
    ageStart = System.nanoTime();
  }

  void remove() {
    own.forEach(meters::remove);
    if (settings.network(message.network()).isEmpty()) {
      meters.remove(every);
    }
  }
}
