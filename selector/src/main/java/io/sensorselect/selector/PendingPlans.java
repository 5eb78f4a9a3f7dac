package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides when each network's {@link Planner} runs. A live selection is planned for at once. A load
 * of history gives old selections in quick succession, so an old one must first stand for a while
 * as the newest, and the devices hear only of the last. An operator's order never waits. Not
 * thread-safe.
 */
public final class PendingPlans {
  private static final Duration QUIET = Duration.ofSeconds(5);

  private record Pending(Selection selection, Snapshot snapshot, Instant due) {}

  private final Map<String, NetworkSettings> networks;
  private final Map<String, Planner> planners = new HashMap<>();
  private final Map<String, Pending> pending = new HashMap<>();

  /** The networks that have had an order since their last plan. */
  private final Set<String> ordered = new HashSet<>();

  public PendingPlans(Map<String, NetworkSettings> networks) {
    this.networks = networks;
  }

  public Planner planner(String network) {
    return planners.computeIfAbsent(
        network, name -> new Planner(requireNonNull(networks.get(name))));
  }

  /**
   * Takes what a network's selector made of a snapshot.
   *
   * @param moreToCome whether a later snapshot is on its way. After a restart the snapshots are
   *     read again, and an early one must not undo the plan of a later one.
   */
  public void offer(NetworkSelector.Outcome outcome, boolean moreToCome, Instant now) {
    Selection selection = outcome.standing();
    if (selection != null
        && !(moreToCome && planner(selection.network()).isAheadOf(outcome.snapshot()))) {
      Pending before = pending.get(selection.network());
      Instant due =
          outcome.solved() ? now.plus(delay(selection, now)) : before == null ? now : before.due();
      pending.put(selection.network(), new Pending(selection, outcome.snapshot(), due));
    }
  }

  public void offer(Order order) {
    planner(order.network()).take(order);
    ordered.add(order.network());
  }

  /** Forgets a network, whose settings have changed. */
  public void drop(String network) {
    planners.remove(network);
    pending.remove(network);
    ordered.remove(network);
  }

  private Duration delay(Selection selection, Instant now) {
    EstimatorSettings settings = requireNonNull(networks.get(selection.network())).estimator();
    Duration solve = Duration.ofMillis((long) (1e3 * selection.proof().seconds()));
    Duration usualAge =
        settings.lateness().plus(settings.step().multipliedBy(2)).plus(solve).plus(QUIET);
    return settings.surveyEvery() > 0 && selection.time().plus(usualAge).isBefore(now)
        ? QUIET.plus(solve.multipliedBy(2))
        : Duration.ZERO;
  }

  /** The new plans whose time has come. */
  public List<Plan> due(Instant now) {
    List<Plan> plans = new ArrayList<>();
    planners.forEach(
        (network, planner) -> {
          if (planner.advanceTo(now) || planner.isForbidden()) {
            ordered.add(network);
          }
        });
    for (Pending each : List.copyOf(pending.values())) {
      if (!each.due().isAfter(now)) {
        String network = each.selection().network();
        pending.remove(network);
        planner(network).update(each.selection(), each.snapshot()).ifPresent(plans::add);
      }
    }
    ordered.forEach(network -> planner(network).update().ifPresent(plans::add));
    ordered.clear();
    return plans;
  }
}
