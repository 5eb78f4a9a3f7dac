package io.sensorselect.ingest.live.mqtt;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.MqttSettings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each sensor's schedule at a broker, as a retained message. A message is sent when the
 * schedule changes, and renewed long before it expires. All are sent again on each new connection,
 * since the broker may have lost them.
 */
public final class SchedulePublisher extends MqttPublisher {

  /** How soon a lost connection is noticed. */
  private static final Duration CHECK_EVERY = Duration.ofSeconds(1);

  private static final Duration RETRY_AFTER = Duration.ofSeconds(5);
  private static final int RENEWALS_IN_A_LEASE = 6;

  /**
   * What one connection has told one network's sensors, and from which plan.
   *
   * @param renewal when all must be told again
   * @param retry when those that were refused are tried again
   */
  private record Told(
      PlansToTell.Latest from,
      Map<String, SensorSchedule> schedules,
      Map<String, String> refused,
      Instant renewal,
      Instant retry) {}

  private final InstantSource clock;

  /** Starts to connect in the background. The settings must have a topic to publish to. */
  public SchedulePublisher(
      MqttSettings settings, String instance, PlansToTell plans, InstantSource clock) {
    super(settings, instance, plans);
    this.clock = clock;
    start();
  }

  @Override
  void connectAndWork() throws IOException, InterruptedException {
    try (Outlet outlet = Outlet.open(broker, clientId)) {
      Map<String, Told> told = new HashMap<>();
      long offers = 0;
      while (running()) {
        outlet.requireConnected();
        List<String> refusals = new ArrayList<>();
        for (PlansToTell.Latest latest : plansToTell()) {
          Told now = tell(outlet, latest, told.get(latest.plan().network()));
          told.put(latest.plan().network(), now);
          refusals.addAll(now.refused().values());
        }
        conclude("Publishing schedules", outlet, refusals);
        offers = plans.awaitOffer(offers, CHECK_EVERY);
      }
    }
  }

  private Told tell(Outlet outlet, PlansToTell.Latest latest, @Nullable Told last)
      throws IOException, InterruptedException {
    Instant now = clock.instant();
    Plan plan = latest.plan();
    Told before = Objects.requireNonNullElse(last, new Told(latest, Map.of(), Map.of(), now, now));
    // While the network was away, another process may have told it something else.
    boolean all = before.from().tenure() != latest.tenure() || !now.isBefore(before.renewal());
    if (!all
        && before.from().equals(latest)
        && (before.refused().isEmpty() || now.isBefore(before.retry()))) {
      return before;
    }
    Map<String, SensorSchedule> schedules = new HashMap<>(before.schedules());
    Set<String> sensors = new TreeSet<>(schedules.keySet());
    if (plan.hasSurveys() && !plan.steering().untold()) {
      sensors.addAll(plan.ids());
    }
    List<Outlet.Letter> letters = new ArrayList<>();
    for (String sensor : sensors) {
      SensorSchedule schedule = plan.schedule(sensor, now);
      SensorSchedule old = schedules.put(sensor, schedule);
      if (all
          || old == null
          || !old.asksTheSameAs(schedule)
          || before.refused().containsKey(sensor)) {
        letters.addAll(letters(schedule));
      }
    }
    Instant renewal = now.plus(plan.lease().dividedBy(RENEWALS_IN_A_LEASE));
    return new Told(
        latest,
        schedules,
        outlet.send(letters, true),
        all || renewal.isBefore(before.renewal()) ? renewal : before.renewal(),
        now.plus(RETRY_AFTER));
  }
}
