package io.sensorselect.selector;

import io.sensorselect.core.Position;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Accuracy;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.solver.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes the solver's standard deviations to the readings' units, and to the errors that the surveys
 * show.
 */
final class TargetErrors {
  /** A target's error is believed once it has been checked so often. */
  private static final int CHECKS_TO_BELIEVE = 8;

  private final Snapshot snapshot;
  private final KrigedPlaces places;
  private final Map<String, SensorHealth> health = new HashMap<>();

  TargetErrors(Snapshot snapshot, KrigedPlaces places) {
    this.snapshot = snapshot;
    this.places = places;
    snapshot.health().forEach(each -> health.put(each.sensor(), each));
  }

  /** In the words of a selection. */
  List<Selection.Target> targets(List<Problem.Deviation> deviations) {
    Map<String, Position> positions = places.positions();
    return deviations.stream()
        .map(this::inUnits)
        .map(
            each ->
                new Selection.Target(
                    each.target(),
                    each.before(),
                    each.after(),
                    health.containsKey(each.target()) ? health.get(each.target()).lastSeen() : null,
                    positions.get(each.target())))
        .toList();
  }

  /**
   * The error that Σ implies, times the factor by which the target's real errors have differed from
   * such.
   */
  double expected(Problem.Deviation deviation) {
    Accuracy seen = believed(deviation.target());
    return inUnits(deviation).after() * (seen == null ? 1 : seen.error() / seen.expected());
  }

  /** Whether some targets report, and none has been checked often enough yet. */
  boolean awaitChecks(List<String> targets) {
    return targets.stream()
            .map(health::get)
            .filter(Objects::nonNull)
            .noneMatch(each -> believed(each.sensor()) != null)
        && targets.stream()
            .map(health::get)
            .filter(Objects::nonNull)
            .anyMatch(each -> each.state().works());
  }

  private @Nullable Accuracy believed(String target) {
    SensorHealth own = health.get(target);
    Accuracy seen = own == null ? null : own.accuracy();
    return seen != null && seen.checks() >= CHECKS_TO_BELIEVE && seen.expected() > 0 ? seen : null;
  }

  private Problem.Deviation inUnits(Problem.Deviation deviation) {
    Transform transform = snapshot.transform();
    if (transform == null) {
      return deviation;
    }
    String target = deviation.target();
    double mean =
        places.rows().stream()
            .filter(place -> place.id().equals(target))
            .findFirst()
            .map(place -> place.sum().of(snapshot.mean()))
            .orElseGet(() -> snapshot.mean()[snapshot.sensors().indexOf(target)]);
    return new Problem.Deviation(
        target,
        transform.stdOf(mean, deviation.before()),
        transform.errorOf(mean, deviation.before(), deviation.after()));
  }
}
