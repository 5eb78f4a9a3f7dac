package io.sensorselect.core.control;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A record of the readings topic that is no reading. It travels there so that the estimator meets
 * it in order with the readings. Its JSON has a field {@code notice}, which says what it is.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "notice")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Notice.Reset.class, name = "reset"),
  @JsonSubTypes.Type(value = Notice.Planned.class, name = "plan"),
  @JsonSubTypes.Type(value = Notice.Battery.class, name = "battery"),
  @JsonSubTypes.Type(value = Notice.Maintenance.class, name = "maintenance")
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

  /**
   * A battery's charge, in percent.
   *
   * @param sensor a sensor, a station, or the part of some ids before a slash
   * @param time when the device stated it; absent when an operator says that the battery was
   *     changed
   */
  record Battery(
      String network,
      String sensor,
      @Nullable Instant time,
      @JsonProperty(required = true) double charge)
      implements Notice {
    public Battery {
      Names.network(network);
      sensor = Names.sensor(sensor);
      if (!(charge >= 0 && charge <= 100)) {
        throw new BadInputException(
            "the charge is " + charge + "; give it in percent, from 0 to 100");
      }
    }
  }

  /** An operator has ordered a pause or its end, or has accepted a sensor's new level. */
  record Maintenance(String network, Order order) implements Notice {
    public Maintenance {
      Names.network(network);
      if (!order.kind().isMaintenance()) {
        throw new BadInputException("maintenance takes an order to pause, resume or accept");
      }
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
