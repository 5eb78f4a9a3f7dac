package io.sensorselect.ingest.live.mqtt;

import static java.util.Objects.requireNonNull;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.ingest.live.command.CommandStore;
import io.sensorselect.ingest.live.command.Commander;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;

/**
 * Sends devices the commands that their {@link Commander} calls for. Each is stored before it goes
 * out. A crash in between loses it, which the device's reports then show, as they do any lost
 * command.
 */
public final class CommandPublisher extends MqttPublisher {

  private static final Duration IDLE = Duration.ofSeconds(1);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(5);

  /** Bounds what a restart reads again. */
  private static final long RECORDS_BETWEEN_SAVES = 100_000;

  /** Told of each round of one network, once its commands are out. */
  @FunctionalInterface
  public interface Counts {
    /** The round took into account this plan, and the readings up to {@code latest}. */
    void commanded(Plan plan, int devices, Instant latest);
  }

  /** One network, for as long as this process keeps it. */
  private static final class Steered {
    final Commander commander;
    Instant latest;
    final Map<String, String> refused = new TreeMap<>();
    Instant retry = Instant.MIN;

    Steered(Commander commander, Map<String, Commands.Device> stored) {
      this.commander = commander;
      latest =
          stored.values().stream()
              .map(Commands.Device::heard)
              .max(Instant::compareTo)
              .orElse(Instant.EPOCH);
    }
  }

  private final CommandSettings commands;
  private final KafkaSettings kafka;
  private final LiveSettings networks;
  private final Counts counts;

  /** Starts to connect in the background. The settings must have commands. */
  public CommandPublisher(
      MqttSettings settings,
      PlansToTell plans,
      KafkaSettings kafka,
      LiveSettings networks,
      Counts counts) {
    super(settings, kafka.instance(), plans);
    this.commands = requireNonNull(settings.commands());
    this.kafka = kafka;
    this.networks = networks;
    this.counts = counts;
    start();
  }

  @Override
  void connectAndWork() throws IOException, InterruptedException {
    // The Things Stack has only MQTT 3.1.1 and QoS 0.
    try (Outlet outlet =
            commands.platform() == Platform.THINGS_STACK
                ? Outlet.openInVersion3(broker, clientId, MqttQos.AT_MOST_ONCE)
                : Outlet.open(broker, clientId);
        var store = new CommandStore(kafka)) {
      while (running()) {
        steer(outlet, store);
      }
    } catch (KafkaException e) {
      throw new IOException("commands wait for Kafka: " + kafka.describe(e), e);
    }
  }

  /** Works until the networks or their settings change. */
  private void steer(Outlet outlet, CommandStore store) throws IOException, InterruptedException {
    long revision = networks.revision();
    Map<String, NetworkSettings> known = networks.networks();
    Map<String, Long> tenures = tenures(latest(known));
    Map<String, Commands> stored = store.follow(tenures.keySet());
    Map<String, Steered> steered = new HashMap<>();
    for (String name : tenures.keySet()) {
      Map<String, Commands.Device> devices =
          stored.containsKey(name) ? stored.get(name).devices() : Map.of();
      steered.put(
          name,
          new Steered(new Commander(requireNonNull(known.get(name)), commands, devices), devices));
    }
    long offers = 0;
    for (var latest = latest(known);
        running() && revision == networks.revision() && tenures(latest).equals(tenures);
        latest = latest(known)) {
      if (latest.isEmpty()) {
        offers = plans.awaitOffer(offers, IDLE);
      } else if (hear(store, latest, steered)) {
        outlet.requireConnected();
        for (var each : latest.entrySet()) {
          command(
              outlet, store, each.getValue().plan(), requireNonNull(steered.get(each.getKey())));
        }
      }
      outlet.requireConnected();
      conclude(
          "Sending commands",
          outlet,
          steered.values().stream().flatMap(each -> each.refused.values().stream()).toList());
    }
  }

  private Map<String, PlansToTell.Latest> latest(Map<String, NetworkSettings> known) {
    return plansToTell().stream()
        .filter(each -> known.containsKey(each.plan().network()))
        .collect(Collectors.toMap(each -> each.plan().network(), each -> each));
  }

  private static Map<String, Long> tenures(Map<String, PlansToTell.Latest> latest) {
    return latest.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, each -> each.getValue().tenure()));
  }

  private static boolean hear(
      CommandStore store, Map<String, PlansToTell.Latest> latest, Map<String, Steered> steered) {
    return store.poll(
        reading -> {
          Steered network = requireNonNull(steered.get(reading.network()));
          network.commander.hear(
              reading, requireNonNull(latest.get(reading.network())).plan(), Instant.now());
          network.latest = reading.time();
        });
  }

  private void command(Outlet outlet, CommandStore store, Plan plan, Steered network)
      throws IOException, InterruptedException {
    Instant now = Instant.now();
    Set<String> waiting =
        now.isBefore(network.retry) ? Set.copyOf(network.refused.keySet()) : Set.of();
    List<SensorSchedule> due = network.commander.due(plan, now, waiting);
    if (!due.isEmpty() || store.unsaved(plan.network()) > RECORDS_BETWEEN_SAVES) {
      store.save(plan.network(), network.commander);
    }
    Map<String, String> refused =
        outlet.send(due.stream().flatMap(each -> letters(each).stream()).toList(), false);
    network.refused.keySet().retainAll(waiting);
    if (!refused.isEmpty()) {
      refused.keySet().forEach(network.commander::takeBack);
      store.save(plan.network(), network.commander);
      network.refused.putAll(refused);
      network.retry = now.plus(RETRY_AFTER);
    }
    counts.commanded(plan, due.size() - refused.size(), network.latest);
  }
}
