package io.sensorselect.app.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Tags;
import io.sensorselect.core.control.Plan;
import io.sensorselect.ingest.live.mqtt.CommandPublisher;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The metrics of the commands to devices. */
final class CommandMeters implements CommandPublisher.Counts {

  private record Network(Counter sent, AtomicLong heard, AtomicLong plan) {}

  private final Meters meters;
  private final Map<String, Network> networks = new ConcurrentHashMap<>();

  CommandMeters(Meters meters) {
    this.meters = meters;
  }

  @Override
  public void commanded(Plan plan, int devices, Instant latest) {
    Network shown = networks.computeIfAbsent(plan.network(), this::watch);
    shown.plan().set(plan.number());
    shown.sent().increment(devices);
    shown.heard().set(latest.getEpochSecond());
  }

  private Network watch(String network) {
    Tags tags = Tags.of("network", network);
    var heard = new AtomicLong();
    meters.gauge(
        "commands.heard.seconds",
        "The Unix time of the last reading that the commands take into account",
        tags,
        heard::get);
    var plan = new AtomicLong();
    meters.gauge(
        "commands.plan", "The number of the plan that the commands follow", tags, plan::get);
    return new Network(
        meters.counter("commands", "Commands that the broker took", tags), heard, plan);
  }
}
