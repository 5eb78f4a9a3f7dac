package io.sensorselect.estimator.kafka;

import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Warning;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A network that a fault has stopped, and what its status says of that. */
record SetAside(String network, Throwable fault) {
  static final String REMEDY =
      "restart the service or edit the network's settings to try again, or reset the network";

  /**
   * The last status, with this for its only warning.
   *
   * @param last null if the network could not be opened
   */
  NetworkStatus status(@Nullable NetworkStatus last, HeldRecords held) {
    String message =
        "a fault (%s, in the log) has stopped this network's estimator; %d readings are kept%s; %s"
            .formatted(
                fault.getClass().getSimpleName(),
                held.count(network),
                held.isFull() ? ", and further ones are rejected for want of room" : "",
                REMEDY);
    List<Warning> warnings = List.of(new Warning(Warning.Kind.SET_ASIDE, message));
    return last == null
        ? new NetworkStatus(
            network, null, 0, "its estimator", 0, 0, 0, Map.of(), List.of(), warnings, List.of())
        : last.withWarnings(warnings);
  }
}
