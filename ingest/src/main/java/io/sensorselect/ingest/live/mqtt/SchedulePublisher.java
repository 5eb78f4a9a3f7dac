package io.sensorselect.ingest.live.mqtt;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorSchedule;
import io.sensorselect.core.settings.Settings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each sensor's schedule at a broker, as a retained message. A message is sent when the
 * schedule changes. All are sent again on each new connection, since the broker may have lost them.
 */
public final class SchedulePublisher implements Part {
  /** How soon a lost connection, or a selection whose delay has passed, is noticed. */
  private static final Duration CHECK_EVERY = Duration.ofSeconds(1);

  /** What one connection has told one network's sensors, and from which selection. */
  private record Told(SelectionsToTell.Due due, Map<String, SensorSchedule> schedules) {}

  private final MqttSettings settings;
  private final MqttBroker broker;
  private final TopicPattern topics;
  private final SelectionsToTell selections;
  private final String clientId;
  private final Reconnector reconnector;

  /**
   * Starts to connect in the background. The settings must have a topic to publish to.
   *
   * @param instance names this process, from one start to the next
   */
  public SchedulePublisher(MqttSettings settings, String instance, SelectionsToTell selections) {
    this.settings = settings;
    this.selections = selections;
    broker = new MqttBroker(settings.broker());
    topics = TopicPattern.ofDestination(requireNonNull(settings.publish()));
    clientId = settings.clientId().ofPublisher(instance);
    reconnector = new Reconnector("mqtt-" + clientId, broker.url(), this::connectAndPublish);
    reconnector.start();
  }

  private void connectAndPublish() throws IOException, InterruptedException {
    try (var connection = new MqttConnection(broker, clientId)) {
      connection.startClean();
      Map<String, Told> told = new HashMap<>();
      long offers = 0;
      while (reconnector.running()) {
        connection.requireConnected();
        for (SelectionsToTell.Due due : selections.due()) {
          String network = due.network().name();
          if (settings.network() == null || settings.network().equals(network)) {
            told.put(network, tell(connection, due, told.get(network)));
          }
        }
        reconnector.working("Publishing schedules to " + settings.publish());
        offers = selections.awaitOffer(offers, CHECK_EVERY);
      }
    }
  }

  private Told tell(MqttConnection connection, SelectionsToTell.Due due, @Nullable Told before)
      throws IOException, InterruptedException {
    Selection selection = due.selection();
    if (before != null && before.due().equals(due)) {
      return before;
    }
    // While the network was away, another process may have told it something else.
    boolean trusted = before != null && before.due().tenure() == due.tenure();
    Map<String, SensorSchedule> schedules =
        new HashMap<>(before == null ? Map.of() : before.schedules());
    Set<String> sensors = new TreeSet<>(schedules.keySet());
    if (selection.schedule() != null) {
      sensors.addAll(selection.schedule().nextReport().keySet());
      // A device may still go by the id that it had before an alias.
      sensors.addAll(due.network().get(Settings.ALIASES).values());
    }
    Map<String, byte[]> messages = new LinkedHashMap<>();
    Instant now = Instant.now();
    for (String sensor : sensors) {
      SensorSchedule schedule = SensorSchedule.of(due.network(), selection, sensor, now);
      SensorSchedule old = schedules.put(sensor, schedule);
      if (!trusted || old == null || !old.asksTheSameAs(schedule)) {
        messages.put(topics.fill(selection.network(), sensor), Json.write(schedule));
      }
    }
    connection.retain(messages);
    return new Told(due, schedules);
  }

  @Override
  public Optional<String> notReady() {
    return reconnector.trouble();
  }

  @Override
  public Optional<Throwable> failure() {
    return reconnector.failure();
  }

  @Override
  public void close() {
    reconnector.stop();
  }
}
