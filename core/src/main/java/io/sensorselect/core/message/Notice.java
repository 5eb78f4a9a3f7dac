package io.sensorselect.core.message;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A record of the readings topic that is no reading. It travels there so that the estimator meets
 * it in order with the readings. Its JSON has a field {@code notice}, which says what it is.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "notice")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Notice.Reset.class, name = "reset"),
  @JsonSubTypes.Type(value = Notice.Planned.class, name = "plan")
})
public sealed interface Notice extends Message {
  /** Forgets all that was learnt of one sensor, or without a sensor, of the whole network. */
  record Reset(String network, @Nullable String sensor) implements Notice {
    public Reset {
      Names.network(network);
      sensor = sensor == null ? null : Names.sensor(sensor);
    }
  }

  /** The devices have been given a plan. The same plan may be announced again. */
  record Planned(String network, Plan plan) implements Notice {
    public Planned {
      Names.network(network);
      requireNonNull(plan, "plan");
    }
  }

  /** Reads a record that has proved to be no reading; empty if it is no notice either. */
  static Optional<Notice> read(byte[] json) {
    try {
      return Optional.of(Json.read(json, Notice.class));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
