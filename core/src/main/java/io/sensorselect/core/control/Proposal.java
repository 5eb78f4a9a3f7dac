package io.sensorselect.core.control;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Warning;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A change of the sensors that are on, which waits for approval. Its ids are those of stations, if
 * the network has any.
 *
 * @param number that of the first plan that proposed it. An approval quotes this.
 * @param since the network's time from which some change has been waiting
 * @param failed those of the approved sensors that no longer work, or may no longer be selected
 */
public record Proposal(
    long number,
    Instant since,
    List<String> selected,
    List<String> added,
    List<String> removed,
    List<String> failed) {

  Optional<Warning> warning() {
    return failed.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Warning(
                Warning.Kind.APPROVAL,
                "some approved sensors are out of service ("
                    + Names.quotedSample(failed)
                    + "), and stand-ins are called where there are any; approve the new selection"
                    + " to settle that"));
  }
}
