package io.sensorselect.core.control;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Names;
import io.sensorselect.core.Worded;
import io.sensorselect.core.message.Message;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an operator has asked for. Orders are kept for good, and each reader works out from them
 * what holds now.
 *
 * @param time when it was given, by the service's clock
 * @param sensors those that it is about. A wake without any is for all.
 * @param from the start of a pause, or for a resume its end; absent for the network's present time
 * @param until the end of a wake or of a pause
 * @param proposal the number of the {@link Proposal} that is approved
 */
public record Order(
    String network,
    Kind kind,
    Instant time,
    List<String> sensors,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Long proposal)
    implements Message {

  /** What is asked. */
  public enum Kind implements Worded {
    APPROVE,
    WAKE,
    PAUSE,
    RESUME,
    /** Takes a drifting sensor's new level for right. */
    ACCEPT;

    /** Whether it changes what is learnt, and so must reach the estimator. */
    public boolean isMaintenance() {
      return this != APPROVE && this != WAKE;
    }
  }

  public Order {
    Names.network(network);
    requireNonNull(kind, "kind");
    requireNonNull(time, "time");
    sensors = sensors.stream().map(Names::sensor).toList();
  }

  public static Order approve(String network, Instant time, Proposal proposal) {
    return new Order(
        network, Kind.APPROVE, time, proposal.selected(), null, null, proposal.number());
  }

  /** It takes the place of earlier wakes of the same sensors, so one that is over ends those. */
  public static Order wake(String network, Instant time, List<String> sensors, Instant until) {
    return new Order(network, Kind.WAKE, time, sensors, null, until, null);
  }

  public static Order pause(
      String network,
      Instant time,
      String sensor,
      @Nullable Instant from,
      @Nullable Instant until) {
    return new Order(network, Kind.PAUSE, time, List.of(sensor), from, until, null);
  }

  public static Order resume(String network, Instant time, String sensor, @Nullable Instant from) {
    return new Order(network, Kind.RESUME, time, List.of(sensor), from, null, null);
  }

  public static Order accept(String network, Instant time, String sensor) {
    return new Order(network, Kind.ACCEPT, time, List.of(sensor), null, null, null);
  }
}
