package io.sensorselect.selector;

import io.sensorselect.core.control.Proposal;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Under {@code steer: approve}, keeps the approved subset on until the operator approves another.
 */
final class Approvals {

  private @Nullable Proposal waiting;
  private long approved;

  @Nullable Proposal waiting() {
    return waiting;
  }

  void resumeFrom(@Nullable Proposal stored) {
    waiting = stored;
  }

  void approve(long proposal) {
    approved = proposal;
  }

  /** The subset of the waiting proposal, once that has been approved. It then waits no longer. */
  Optional<List<String>> takeApproved() {
    Optional<Proposal> taken =
        Optional.ofNullable(waiting).filter(each -> each.number() == approved);
    taken.ifPresent(unused -> waiting = null);
    return taken.map(Proposal::selected);
  }

  /**
   * Lets a subset wait. A proposal keeps its number for as long as it is of the same subset.
   *
   * @param inForce empty while the plan is only tried
   * @param fit the stations that work and may be selected
   * @param number that of the next plan
   */
  Proposal propose(
      List<String> selected, List<String> inForce, Set<String> fit, Instant time, long number) {
    waiting =
        new Proposal(
            waiting != null && waiting.selected().equals(selected) ? waiting.number() : number,
            waiting != null ? waiting.since() : time,
            selected,
            without(selected, inForce),
            without(inForce, selected),
            without(inForce, fit));
    return waiting;
  }

  void withdraw() {
    waiting = null;
  }

  private static List<String> without(List<String> stations, Collection<String> others) {
    return stations.stream().filter(station -> !others.contains(station)).toList();
  }
}
