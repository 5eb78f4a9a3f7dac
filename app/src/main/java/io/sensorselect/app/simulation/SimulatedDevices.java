package io.sensorselect.app.simulation;

import io.sensorselect.core.Worded;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Simulated devices that follow a network's {@link Plan}s, as real ones follow their retained
 * schedules. Each reports at every step until it has heard otherwise.
 */
public final class SimulatedDevices {
  /** When a device hears its schedule. */
  public enum Kind implements Worded {
    /** Only just after it has reported, as on a battery. */
    SLEEPING,
    /** At once. */
    LISTENING
  }

  /**
   * How the devices behave.
   *
   * @param loss the share of the messages that is lost each way. Which ones depends on the device
   *     and the step alone, so that every fleet of a replay has the same luck.
   */
  public record Behaviour(Kind kind, double loss) {
    /** Devices sleep wherever there are surveys to wake at, and lose nothing. */
    public static Behaviour usual(NetworkSettings network) {
      return new Behaviour(
          network.estimator().surveyEvery() > 0 ? Kind.SLEEPING : Kind.LISTENING, 0);
    }

    /** Whether a report reaches the service. */
    public boolean arrives(String sensor, Instant time) {
      return survives(sensor, time, 0);
    }

    private boolean survives(String sensor, Instant time, int direction) {
      long luck = 2L * sensor.hashCode() + direction;
      return loss == 0
          || new SplittableRandom(new SplittableRandom(luck).nextLong() + time.toEpochMilli())
                  .nextDouble()
              >= loss;
    }
  }

  /**
   * What the devices did in one step.
   *
   * @param sent those that reported
   * @param on those that know themselves to be on. One that has heard no plan yet counts as on only
   *     if the first plan has it so.
   */
  public record Round(Set<String> sent, Set<String> on) {}

  private final Behaviour behaviour;
  private final Plan none;
  private final Deque<Plan> coming = new ArrayDeque<>();
  private final Map<String, Plan> heard = new HashMap<>();
  private Plan retained;
  private @Nullable Plan first;

  public SimulatedDevices(NetworkSettings network, Behaviour behaviour) {
    this.behaviour = behaviour;
    this.none = Plan.none(network);
    this.retained = none;
  }

  /** Publishes a plan, which can be heard from its own time on. */
  public void tell(Plan plan) {
    first = first == null ? plan : first;
    coming.add(plan);
  }

  /**
   * Plays the next step.
   *
   * @param working the devices that could report. The others hear nothing either.
   */
  public Round step(Instant time, List<String> working) {
    while (!coming.isEmpty() && !coming.element().from().isAfter(time)) {
      retained = coming.remove();
    }
    var round = new Round(new HashSet<>(), new HashSet<>());
    for (String sensor : working) {
      if (behaviour.kind() == Kind.LISTENING) {
        listen(sensor, time);
      }
      Plan followed = heard.getOrDefault(sensor, none);
      if (heard.getOrDefault(sensor, Objects.requireNonNullElse(first, none)).isOn(sensor)) {
        round.on().add(sensor);
      }
      if (followed.reportsAt(sensor, time)) {
        round.sent().add(sensor);
        listen(sensor, time);
      }
    }
    return round;
  }

  /** A device that no plan lists has no schedule to read. */
  private void listen(String sensor, Instant time) {
    boolean listed = retained.on().containsKey(sensor) || retained.off().contains(sensor);
    if (listed && behaviour.survives(sensor, time, 1)) {
      heard.put(sensor, retained);
    }
  }
}
