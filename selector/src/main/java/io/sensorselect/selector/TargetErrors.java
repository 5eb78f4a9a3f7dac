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

  /** With less, the size would swing between its ends on a small change in the errors. */
  private static final double LEAST_POWER = 0.3;

  private final Snapshot snapshot;
  private final boolean surveys;
  private final KrigedPlaces places;
  private final Map<String, SensorHealth> health = new HashMap<>();

  TargetErrors(Snapshot snapshot, KrigedPlaces places, boolean surveys) {
    this.surveys = surveys;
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
   * The error to expect where Σ implies a standard deviation. The surveys show two points of that
   * relation: the error with the sensors that were on, and that with none. A power law joins them.
   * Its exponent is under 1 because the filter remembers the last survey, which helps most when few
   * are on.
   */
  double expected(Problem.Deviation deviation) {
    Accuracy seen = believed(deviation.target());
    Problem.Deviation implied = inUnits(deviation);
    if (seen == null) {
      return implied.after();
    }
    boolean remembers = surveys && implied.before() > seen.expected() && seen.error() > 0;
    double power =
        remembers
            ? Math.log(seen.alone() / seen.error()) / Math.log(implied.before() / seen.expected())
            : 1;
    return seen.error()
        * Math.pow(implied.after() / seen.expected(), Math.max(LEAST_POWER, Math.min(1, power)));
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
    return seen != null && seen.isReliable() && seen.expected() > 0 ? seen : null;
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
