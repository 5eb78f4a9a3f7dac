package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.selector.NetworkSelector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes a baseline obey the selection's constraints, {@code max-changes} among them, but not its
 * caps on duty. The service's own selector does that. It is given independent sensors whose
 * variances fall along the baseline's order of preference, so that its subset of greatest entropy
 * is the allowed one that stands highest in that order.
 */
public final class AllowedSubsets {
  /** Any allowed subset from the solver's heuristics will do. */
  private static final double NO_PROOF = 1e9;

  /** The logarithm of the first choice's variance. That of the nth choice is this over n. */
  private static final double TOP_PREFERENCE = 10;

  private final NetworkSettings plain;
  private final boolean constrained;
  private @Nullable Selection previous;
  private @Nullable Selection proposed;

  public AllowedSubsets(NetworkSettings network) {
    constrained =
        network.find(Settings.MAX_CHANGES) != null
            || network.constraints().couplesSensors()
            || !network.constraints().require().isEmpty();
    plain =
        network
            .withoutLimits()
            .targets(List.of())
            .candidates(List.of())
            .set(Settings.PLACES, null)
            .set(Settings.AREA, null)
            .gap(NO_PROOF)
            .switchMargin(0)
            .build();
  }

  /** The allowed subset that best follows an order of all the stations. */
  public List<String> propose(Contender.Choice choice, List<String> order) {
    if (!constrained || order.isEmpty()) {
      return order.subList(0, Math.min(order.size(), choice.size()));
    }
    Selection.Goal goal = choice.selection().goal();
    var selector =
        new NetworkSelector(goal == null ? plain : plain.toBuilder().select(goal.select()).build());
    if (previous != null) {
      selector.resumeFrom(previous);
    }
    Selection standing = selector.accept(ranked(choice.snapshot(), order), () -> false).standing();
    proposed = Objects.requireNonNullElse(standing, choice.selection());
    return proposed.byStation().selected();
  }

  /** Makes the last proposal the subset from which changes are counted. */
  public void adopt() {
    previous = proposed;
  }

  boolean constrained() {
    return constrained;
  }

  private static Snapshot ranked(Snapshot real, List<String> order) {
    double[][] covariance = new double[order.size()][order.size()];
    for (int rank = 0; rank < order.size(); rank++) {
      covariance[rank][rank] = Math.exp(TOP_PREFERENCE / (rank + 1));
    }
    return new Snapshot(
        real.network(),
        real.time(),
        real.time(),
        real.weight(),
        order,
        new double[order.size()],
        PackedMatrix.of(covariance),
        order.stream()
            .map(id -> new SensorHealth(id, SensorHealth.State.REPORTING, 0, real.time()))
            .toList(),
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }
}
