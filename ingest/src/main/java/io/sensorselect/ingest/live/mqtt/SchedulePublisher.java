package io.sensorselect.ingest.live.mqtt;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Plan;
import io.sensorselect.core.message.SensorSchedule;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each sensor's schedule at a broker, as a retained message. A message is sent when the
 * schedule changes. All are sent again on each new connection, since the broker may have lost them.
 */
public final class SchedulePublisher extends MqttJob {
  /** How soon a lost connection is noticed. */
  private static final Duration CHECK_EVERY = Duration.ofSeconds(1);

  /** What one connection has told one network's sensors, and from which plan. */
  private record Told(PlansToTell.Latest from, Map<String, SensorSchedule> schedules) {}

  private final MqttSettings settings;
  private final TopicPattern topics;
  private final PlansToTell plans;

  /**
   * Starts to connect in the background. The settings must have a topic to publish to.
   *
   * @param instance names this process, from one start to the next
   */
  public SchedulePublisher(MqttSettings settings, String instance, PlansToTell plans) {
    super(settings.broker(), settings.clientId().ofPublisher(instance));
    this.settings = settings;
    this.plans = plans;
    topics = TopicPattern.ofDestination(requireNonNull(settings.publish()));
    start();
  }

  @Override
  void connectAndWork() throws IOException, InterruptedException {
    try (var connection = new MqttConnection(broker, clientId)) {
      connection.startClean();
      Map<String, Told> told = new HashMap<>();
      long offers = 0;
      while (running()) {
        connection.requireConnected();
        for (PlansToTell.Latest latest : plans.all()) {
          String network = latest.plan().network();
          if (settings.network() == null || settings.network().equals(network)) {
            told.put(network, tell(connection, latest, told.get(network)));
          }
        }
        working("Publishing schedules to " + settings.publish());
        offers = plans.awaitOffer(offers, CHECK_EVERY);
      }
    }
  }

  private Told tell(MqttConnection connection, PlansToTell.Latest latest, @Nullable Told before)
      throws IOException, InterruptedException {
    if (before != null && before.from().equals(latest)) {
      return before;
    }
    Plan plan = latest.plan();
    // While the network was away, another process may have told it something else.
    boolean trusted = before != null && before.from().tenure() == latest.tenure();
    Map<String, SensorSchedule> schedules =
        new HashMap<>(before == null ? Map.of() : before.schedules());
    Set<String> sensors = new TreeSet<>(schedules.keySet());
    if (plan.hasSurveys()) {
      sensors.addAll(plan.ids());
    }
    Map<String, byte[]> messages = new LinkedHashMap<>();
    Instant now = Instant.now();
    for (String sensor : sensors) {
      SensorSchedule schedule = plan.schedule(sensor, now);
      SensorSchedule old = schedules.put(sensor, schedule);
      if (!trusted || old == null || !old.asksTheSameAs(schedule)) {
        messages.put(topics.fill(plan.network(), sensor), Json.write(schedule));
      }
    }
    connection.retain(messages);
    return new Told(latest, schedules);
  }
}
