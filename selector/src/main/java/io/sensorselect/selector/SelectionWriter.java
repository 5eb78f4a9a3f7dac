package io.sensorselect.selector;

import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Plan;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.solver.Problem;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Puts a solution into the words of a {@link Selection}: what changed, what it tells, and who
 * reports when.
 */
final class SelectionWriter {
  private final Snapshot snapshot;
  private final NetworkSettings network;
  private final String fingerprint;
  private final Map<String, Instant> selectedBefore;

  SelectionWriter(
      Snapshot snapshot,
      NetworkSettings network,
      String fingerprint,
      @Nullable Selection previous) {
    this.snapshot = snapshot;
    this.network = network;
    this.fingerprint = fingerprint;
    this.selectedBefore = previous == null ? Map.of() : previous.changes().since();
  }

  Selection write(Candidates candidates, KrigedPlaces places, Answer answer) {
    List<String> selected = answer.selected();
    Map<String, Instant> since = new TreeMap<>();
    selected.forEach(sensor -> since.put(sensor, selectedSince(sensor)));
    SensorDirectory directory = network.directory();
    List<String> now = directory.stations(selected);
    List<String> before = directory.stations(selectedBefore.keySet());
    List<String> added = now.stream().filter(station -> !before.contains(station)).toList();
    List<String> removed = before.stream().filter(station -> !now.contains(station)).toList();
    List<String> notes = new ArrayList<>(answer.notes());
    if (!candidates.unlisted().isEmpty()) {
      notes.add(
          "excluded, because the sensor table lacks them: " + Names.sample(candidates.unlisted()));
    }
    notes.addAll(places.cautions());
    snapshot.warnings().forEach(warning -> notes.add(warning.message()));
    List<Selection.Explanation> explanations =
        answer.explanations().stream()
            .map(
                each ->
                    new Selection.Explanation(
                        each.sensor(), each.loss(), each.standIn(), each.lossWithStandIn()))
            .toList();
    return new Selection(
        network.name(),
        snapshot.time(),
        selected,
        answer.proof(),
        new Selection.Changes(added, removed, since),
        targets(answer.deviations(), places),
        candidates.leftOut(),
        explanations,
        schedule(selected),
        notes,
        fingerprint,
        snapshot.warnings(),
        snapshot.revision(),
        directory.hasStations() ? directory.byStation(selected) : null);
  }

  /** No later than now, also when the last selection was made under a wrong date. */
  private Instant selectedSince(String sensor) {
    Instant before = selectedBefore.getOrDefault(sensor, snapshot.time());
    return before.isBefore(snapshot.time()) ? before : snapshot.time();
  }

  private List<Selection.Target> targets(List<Problem.Deviation> deviations, KrigedPlaces places) {
    Map<String, Instant> lastSeen = new HashMap<>();
    for (SensorHealth health : snapshot.health()) {
      if (health.lastSeen() != null) {
        lastSeen.put(health.sensor(), health.lastSeen());
      }
    }
    Map<String, Position> positions = places.positions();
    return deviations.stream()
        .map(each -> inUnits(each, places))
        .map(
            each ->
                new Selection.Target(
                    each.target(),
                    each.before(),
                    each.after(),
                    lastSeen.get(each.target()),
                    positions.get(each.target())))
        .toList();
  }

  /** Takes standard deviations from the snapshot's scale to the readings' units. */
  private Problem.Deviation inUnits(Problem.Deviation deviation, KrigedPlaces places) {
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

  /**
   * For programs that follow the selections alone: who would report when, were there no handover.
   */
  private Selection.@Nullable Schedule schedule(List<String> selected) {
    if (network.estimator().surveyEvery() == 0) {
      return null;
    }
    Plan plan =
        new Planner(network)
            .update(selected, snapshot.time(), snapshot.health(), false)
            .orElseThrow();
    Map<String, Instant> nextReport = new TreeMap<>();
    plan.ids().forEach(id -> nextReport.put(id, plan.nextReport(id, snapshot.time())));
    return new Selection.Schedule(plan.step(), plan.surveyPeriod(), nextReport);
  }
}
