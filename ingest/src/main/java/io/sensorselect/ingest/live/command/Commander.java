package io.sensorselect.ingest.live.command;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which commands one network's devices get. A device is a station, if the network has any,
 * and otherwise a sensor under the id that it reports by. It knows no Kafka and reads no clock. Not
 * thread-safe.
 */
public final class Commander {

  private static final Logger LOG = LoggerFactory.getLogger(Commander.class);

  /**
   * A LoRaWAN server answers an uplink for some seconds, and a command that came meanwhile would be
   * a report early.
   */
  private static final Duration ANSWER_WINDOW = Duration.ofSeconds(10);

  private final NetworkSettings network;
  private final CommandSettings settings;
  private final Map<String, Pace> devices = new TreeMap<>();
  private final Map<String, Commands.Device> beforeTheLastCommands = new HashMap<>();
  private final Set<String> overTheAllowance = new HashSet<>();

  public Commander(
      NetworkSettings network, CommandSettings settings, Map<String, Commands.Device> stored) {
    this.network = network;
    this.settings = settings;
    stored.forEach((id, device) -> devices.put(id, new Pace(settings, device)));
  }

  public void hear(Reading reading, Plan plan, Instant clock) {
    String id = network.directory().hasStations() ? station(reading.sensor()) : reading.sensor();
    devices
        .computeIfAbsent(id, first -> new Pace(settings, reading.time(), plan))
        .hear(reading.time(), plan, clock);
    if (devices.size() > Limits.SENSORS) {
      devices.remove(
          Collections.min(
                  devices.entrySet(), Comparator.comparing(each -> each.getValue().lastHeard()))
              .getKey());
    }
  }

  private String station(String id) {
    return network.directory().station(network.currentId(id));
  }

  /** The commands to send now to all but some devices. It takes them as sent. */
  public List<SensorSchedule> due(Plan plan, Instant clock, Set<String> except) {
    beforeTheLastCommands.clear();
    List<SensorSchedule> commands = new ArrayList<>();
    Duration answerWindow = Collections.min(List.of(ANSWER_WINDOW, plan.step().dividedBy(2)));
    devices.forEach(
        (id, pace) -> {
          boolean beingAnswered =
              settings.platform() != null
                  && Duration.between(pace.lastHeard(), clock).abs().compareTo(answerWindow) < 0;
          if (beingAnswered || except.contains(id)) {
            return;
          }
          // A feed that is played faster than life is ahead of our clock.
          Instant now =
              Collections.max(List.of(clock, pace.lastHeard(), plan.from().minus(plan.step())));
          boolean on = plan.period(station(id)).equals(plan.step());
          pace.wanted(on, plan, now)
              .filter(period -> isAllowed(id, pace.mayBeSent(period, on, plan, now)))
              .ifPresent(
                  period -> {
                    beforeTheLastCommands.put(id, pace.stored());
                    pace.command(period, now);
                    commands.add(
                        new SensorSchedule(network.name(), id, on, Instant.EPOCH, period, now));
                  });
        });
    return commands;
  }

  private boolean isAllowed(String id, boolean allowed) {
    if (allowed) {
      overTheAllowance.remove(id);
    } else if (overTheAllowance.add(id)) {
      LOG.warn(
          "Device {} of network {} has used up its commands-per-day, so its next one waits. If that"
              + " repeats, check that it gets and obeys them.",
          Names.quote(id),
          network.name());
    }
    return allowed;
  }

  /** One of the last commands was refused on its way, and so never counted. */
  public void takeBack(String id) {
    devices.put(id, Pace.before(settings, requireNonNull(beforeTheLastCommands.get(id))));
  }

  /** What to store, given the first record that it has not heard. */
  public Commands stored(long offset) {
    Map<String, Commands.Device> all = new TreeMap<>();
    devices.forEach((id, pace) -> all.put(id, pace.stored()));
    return new Commands(network.name(), offset, all);
  }
}
