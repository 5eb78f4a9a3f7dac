package io.sensorselect.app.service.metrics;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Savings;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.settings.NetworkSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What sleeping gains in one network, and a gauge for each battery whose charge is known. */
final class BatteryMeters {
  private final Meters meters;
  private final Tags tags;
  private final List<Meter> ofNetwork;
  private final Map<String, Meter> bySensor = new HashMap<>();
  private volatile Map<String, Double> charges = Map.of();
  private volatile @Nullable Savings savings;

  BatteryMeters(Meters meters, String network) {
    this.meters = meters;
    tags = Tags.of("network", network);
    ofNetwork =
        List.of(
            gauge(
                "reports.saved.ratio",
                "The share of the reports that sleeping has saved",
                Savings::reportsSaved),
            gauge(
                "duty.max.ratio",
                "The share of the steps in which the busiest sensor has reported",
                Savings::maxDuty),
            gauge(
                "first.battery.gain",
                "How many times as long the first battery lasts",
                Savings::firstBatteryLasts),
            gauge(
                "extra.error.ratio",
                "The share by which sleeping raises the targets' errors",
                Savings::extraError));
  }

  private Meter gauge(String name, String help, Function<Savings, @Nullable Double> value) {
    return meters.gauge(
        name, help, tags, () -> Optional.ofNullable(savings).map(value).orElse(Double.NaN));
  }

  void show(NetworkSettings network, NetworkStatus status) {
    savings = Savings.of(network, status.sensors()).orElse(null);
    Map<String, Double> known = new HashMap<>();
    for (SensorHealth health : status.sensors()) {
      Optional.ofNullable(health.usage())
          .map(Usage::charge)
          .ifPresent(charge -> known.put(health.sensor(), charge));
    }
    charges = known;
    List.copyOf(bySensor.keySet()).stream()
        .filter(sensor -> !known.containsKey(sensor))
        .forEach(sensor -> meters.remove(requireNonNull(bySensor.remove(sensor))));
    known.keySet().forEach(sensor -> bySensor.computeIfAbsent(sensor, this::chargeGauge));
  }

  private Meter chargeGauge(String sensor) {
    return meters.gauge(
        "battery.charge.percent",
        "A battery's charge",
        tags.and("sensor", sensor),
        () -> charges.getOrDefault(sensor, Double.NaN));
  }

  void remove() {
    ofNetwork.forEach(meters::remove);
    bySensor.values().forEach(meters::remove);
  }
}
