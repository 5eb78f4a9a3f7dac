package io.sensorselect.app.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Tags;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What an operator sees of the estimator. */
final class EstimatorMeters implements EstimatorEvents {
  private final Meters meters;
  private final LiveSettings networks;
  private final Counter readings;
  private final Counter snapshots;
  private final Consumer<Rejection.Reason> rejected;
  private final RejectionLog log = new RejectionLog();
  private final WarningLog warnings = new WarningLog();
  private final Map<String, TargetMeters> targets = new ConcurrentHashMap<>();
  private final Map<String, BatteryMeters> batteries = new ConcurrentHashMap<>();
  private final Map<String, Latest<NetworkStatus>> statuses = new ConcurrentHashMap<>();

  EstimatorMeters(Meters meters, LiveSettings networks) {
    this.meters = meters;
    this.networks = networks;
    readings =
        meters.counter("estimator.readings", "Records that the estimator has taken", Tags.empty());
    snapshots = meters.counter("snapshots", "Snapshots published", Tags.empty());
    rejected = meters.rejections(Role.ESTIMATOR);
  }

  @Override
  public void consumed() {
    readings.increment();
  }

  @Override
  public void published(Message message) {
    if (message instanceof Rejection rejection) {
      rejected.accept(rejection.reason());
      log.accept(rejection);
    } else if (message instanceof NetworkStatus status) {
      statuses.computeIfAbsent(status.network(), network -> watch(status)).show(status);
      warnings.accept(status.network(), status.warnings());
      networks
          .network(status.network())
          .ifPresent(
              network ->
                  batteries
                      .computeIfAbsent(network.name(), name -> new BatteryMeters(meters, name))
                      .show(network, status));
    } else if (message instanceof Estimate estimate) {
      targets
          .computeIfAbsent(estimate.network(), network -> new TargetMeters(meters, network))
          .show(estimate);
    } else if (message instanceof Alarm alarm && alarm.until() == null) {
      raised(alarm.network()).increment();
    } else if (message instanceof Snapshot) {
      snapshots.increment();
      Optional.ofNullable(statuses.get(message.network())).ifPresent(Latest::resetAge);
    }
  }

  @Override
  public void released(String network) {
    Optional.ofNullable(statuses.remove(network)).ifPresent(Latest::remove);
    Optional.ofNullable(targets.remove(network)).ifPresent(TargetMeters::remove);
    Optional.ofNullable(batteries.remove(network)).ifPresent(BatteryMeters::remove);
  }

  private Counter raised(String network) {
    return meters.counter(
        "alarms.raised", "Alarms that have been raised", Tags.of("network", network));
  }

  private Latest<NetworkStatus> watch(NetworkStatus first) {
    Latest<NetworkStatus> latest =
        new Latest<>(meters, networks, first)
            .total("frames", "Frames closed", NetworkStatus::frames)
            .total(
                "out.of.order",
                "Readings used although they came out of order",
                NetworkStatus::outOfOrder)
            .age(
                "covariance.age.seconds",
                "Time since the last snapshot, or since this process took the network over");
    for (SensorHealth.State state : SensorHealth.State.values()) {
      latest.gauge(
          "sensors",
          "Sensors by state",
          status -> status.sensors().stream().filter(sensor -> sensor.state() == state).count(),
          "state",
          state.word());
    }
    // A rate must see the counter at 0 before the first alarm.
    raised(first.network());
    for (Alarm.Basis basis : Alarm.Basis.values()) {
      latest.gauge(
          "alarms",
          "Alarms that stand",
          status -> status.alarms().stream().filter(alarm -> alarm.basis() == basis).count(),
          "basis",
          basis.word());
    }
    Stream.of(Warning.Kind.values())
        .filter(Warning.Kind::isOfEstimator)
        .forEach(kind -> latest.warning(kind, NetworkStatus::warnings));

    return latest;
  }
}
