package io.sensorselect.app.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.estimator.kafka.EstimatorEvents;
import io.sensorselect.estimator.kafka.EstimatorService;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.mqtt.CommandPublisher;
import io.sensorselect.selector.SelectorEvents;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * The metrics of one process. Labels come from closed sets and from the names of the configured
 * networks, never from a reading, so that no input can add a series.
 */
public final class Metrics {
  /** Our names for the totals of Kafka's clients. */
  private static final Map<String, String> KAFKA_TOTALS =
      Map.of(
          "records.sent",
          "record-send-total",
          "record.errors",
          "record-error-total",
          "record.retries",
          "record-retry-total",
          "records.consumed",
          "records-consumed-total",
          "sent.bytes",
          "outgoing-byte-total",
          "received.bytes",
          "incoming-byte-total",
          "rebalances",
          "rebalance-total");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Meters meters = new Meters(registry);
  private final LiveSettings networks;

  public Metrics(LiveSettings networks) {
    this.networks = networks;
    List.of(
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  public String scrape() {
    return registry.scrape();
  }

  public void readiness(BooleanSupplier ready) {
    meters.gauge(
        "ready",
        "1 while every part of this process makes progress",
        Tags.empty(),
        () -> ready.getAsBoolean() ? 1 : 0);
  }

  /**
   * Shows whether the latest edit of the settings was refused, and returns a count of the others.
   */
  public Runnable settings() {
    meters.gauge(
        "settings.error",
        "1 while the latest edit of the settings is refused",
        Tags.empty(),
        () -> networks.error().isPresent() ? 1 : 0);
    return meters.counter(
            "settings.reloads", "Times that the settings were read again and applied", Tags.empty())
        ::increment;
  }

  public void brokerDisk(LongSupplier used, long limit) {
    meters.gauge(
        "broker.disk.bytes",
        "The messages in the inside broker's folder",
        Tags.empty(),
        used::getAsLong);
    meters.gauge(
        "broker.disk.limit.bytes", "The most that they may take", Tags.empty(), () -> limit);
  }

  /** The estimator must outlive the registry, which holds it weakly. */
  public void lostRecords(EstimatorService estimator) {
    meters.total(
        "lost.records",
        "Records that Kafka deleted before the estimator took them",
        Tags.empty(),
        estimator,
        EstimatorService::lostRecords);
  }

  public void lag(Role role, LongSupplier records) {
    meters.gauge(
        "lag.records",
        "Records that the part's whole group has still to commit",
        Meters.part(role),
        records::getAsLong);
  }

  /** The part must outlive the registry, which holds it weakly. */
  public void kafkaClients(Role role, Part part) {
    KAFKA_TOTALS.forEach(
        (ours, theirs) ->
            meters.total(
                "kafka." + ours,
                "Kafka's " + theirs + ", over the part's clients",
                Meters.part(role),
                part,
                clients -> sum(clients, theirs)));
    meters.gauge(
        "kafka.connections",
        "Open connections to Kafka",
        Meters.part(role),
        () -> sum(part, "connection-count"));
  }

  private static double sum(Part part, String name) {
    return part.kafkaMetrics().values().stream()
        .filter(
            metric ->
                metric.metricName().name().equals(name) && metric.metricName().tags().size() == 1)
        .mapToDouble(
            metric -> metric.metricValue() instanceof Number value ? value.doubleValue() : 0)
        .sum();
  }

  public Intake.Counts ingest() {
    Counter accepted =
        meters.counter("ingested.readings", "Readings that Kafka has acknowledged", Tags.empty());
    Consumer<Rejection.Reason> refused = meters.rejections(Role.INGEST);
    return new Intake.Counts() {
      @Override
      public void accepted(String network, int readings) {
        accepted.increment(readings);
      }

      @Override
      public void refused(String network, Rejection.Reason reason, int entries) {
        IntStream.range(0, entries).forEach(entry -> refused.accept(reason));
        if (!network.isEmpty()) {
          meters
              .counter("refused", "Entries that ingest could not read", Tags.of("network", network))
              .increment(entries);
        }
      }
    };
  }

  public EstimatorEvents estimator() {
    return new EstimatorMeters(meters, networks);
  }

  public SelectorEvents selector() {
    return new SelectorMeters(meters, networks);
  }

  public CommandPublisher.Counts commands() {
    return new CommandMeters(meters);
  }
}
