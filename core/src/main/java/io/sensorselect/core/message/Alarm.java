package io.sensorselect.core.message;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.sensorselect.core.Names;
import io.sensorselect.core.Worded;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One episode in which a sensor or a place is past a limit. It is sent once when it is raised and
 * once when it is cleared, and its network, sensor and {@code since} identify it.
 *
 * @param meanOver the time of the running mean that the limit is on; absent for single values
 * @param since the start of its first frame
 * @param until the start of the frame that cleared it; absent while it stands
 * @param value the furthest past the limit so far. A measured value takes the place of any that was
 *     inferred.
 * @param chance the probability that the true value was past the limit then
 */
public record Alarm(
    String network,
    String sensor,
    Side side,
    double limit,
    @Nullable Duration meanOver,
    Instant since,
    @Nullable Instant until,
    Basis basis,
    double value,
    double chance)
    implements Message {
  /** Which limit. */
  public enum Side implements Worded {
    ABOVE,
    BELOW
  }

  /** What its value rests on. */
  public enum Basis implements Worded {
    /** The sensor's own readings alone. */
    MEASURED,
    /** Estimates, in whole or in part. */
    INFERRED
  }

  public Alarm {
    Names.network(network);
    sensor = Names.sensor(sensor);
    requireNonNull(since, "since");
  }

  /** The word by which a subscriber tells the two messages apart. */
  @JsonProperty("state")
  public String state() {
    return until == null ? "raised" : "cleared";
  }

  /** The same episode with another end, or with none. */
  public Alarm endingAt(@Nullable Instant end) {
    return new Alarm(network, sensor, side, limit, meanOver, since, end, basis, value, chance);
  }

  /** The same episode under a sensor's new id. */
  public Alarm of(String id) {
    return new Alarm(network, id, side, limit, meanOver, since, until, basis, value, chance);
  }

  /** The same episode with another start. */
  public Alarm startingAt(Instant start) {
    return new Alarm(network, sensor, side, limit, meanOver, start, until, basis, value, chance);
  }
}
