package io.sensorselect.selector;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.Steer;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.solver.Explanation;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import java.time.Instant;
import java.util.ArrayList;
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
  private final Candidates candidates;
  private final KrigedPlaces places;
  private final TargetErrors errors;
  private final Map<String, Instant> selectedBefore;

  SelectionWriter(
      Snapshot snapshot,
      NetworkSettings network,
      Candidates candidates,
      KrigedPlaces places,
      @Nullable Selection previous) {
    this.snapshot = snapshot;
    this.network = network;
    this.candidates = candidates;
    this.places = places;
    this.errors = new TargetErrors(snapshot, places, network.estimator().surveyEvery() > 0);
    this.selectedBefore = previous == null ? Map.of() : previous.changes().since();
  }

  /**
   * What was decided.
   *
   * @param chosen the stations to keep on, which under a rota need not be the solution's first team
   * @param notes what could not be done as the settings ask
   */
  record Decision(
      Problem problem,
      Solution solution,
      List<String> chosen,
      List<String> notes,
      Selection.Turns turns,
      Selection.@Nullable Goal goal) {}

  TargetErrors errors() {
    return errors;
  }

  /** With no candidate, or none to select, the empty subset is the best, and tells nothing. */
  Selection writeEmpty(LabelledMatrix covariance, List<String> targets) {
    List<Problem.Deviation> deviations = new ArrayList<>();
    for (String target : targets) {
      int row = covariance.labels().indexOf(target);
      if (row >= 0) {
        double std = Math.sqrt(covariance.rows()[row][row]);
        deviations.add(new Problem.Deviation(target, std, std));
      }
    }
    var proof = new Selection.Proof(0, 0, 0, Solution.Status.OPTIMAL.word(), 0, 0);
    return write(
        List.of(),
        proof,
        deviations,
        List.of(),
        network.select() == 0 ? List.of() : List.of("no candidate reports"));
  }

  Selection write(Decision decision) {
    Problem problem = decision.problem();
    Solution solution = decision.solution();
    List<String> chosen = decision.chosen();
    var proof =
        new Selection.Proof(
            solution.objective(),
            solution.upperBound(),
            solution.upperBound() - solution.objective(),
            solution.status().word(),
            solution.nodes(),
            solution.time().toNanos() / 1e9);
    return write(
            problem.sensorsOf(chosen),
            proof,
            problem.deviations(chosen),
            Explanation.of(problem, chosen),
            decision.notes())
        .with(decision.turns(), decision.goal(), null);
  }

  /** The selected ids are sensors, also where the solver chose stations. */
  private Selection write(
      List<String> selected,
      Selection.Proof proof,
      List<Problem.Deviation> deviations,
      List<Explanation> explained,
      List<String> shortfalls) {
    Map<String, Instant> since = new TreeMap<>();
    selected.forEach(sensor -> since.put(sensor, selectedSince(sensor)));
    SensorDirectory directory = network.directory();
    List<String> now = directory.stations(selected);
    List<String> before = directory.stations(selectedBefore.keySet());
    List<String> added = now.stream().filter(station -> !before.contains(station)).toList();
    List<String> removed = before.stream().filter(station -> !now.contains(station)).toList();
    List<String> notes = new ArrayList<>(shortfalls);
    if (!candidates.unlisted().isEmpty()) {
      notes.add(
          "excluded, because the sensor table lacks them: " + Names.sample(candidates.unlisted()));
    }
    notes.addAll(places.cautions());
    snapshot.warnings().forEach(warning -> notes.add(warning.message()));
    List<Selection.Explanation> explanations =
        explained.stream()
            .map(
                each ->
                    new Selection.Explanation(
                        each.sensor(), each.loss(), each.standIn(), each.lossWithStandIn()))
            .toList();
    return new Selection(
        network.name(),
        snapshot.time(),
        selected,
        proof,
        new Selection.Changes(added, removed, since),
        errors.targets(deviations),
        candidates.leftOut(),
        explanations,
        schedule(selected),
        notes,
        network.fingerprint(),
        snapshot.warnings(),
        snapshot.revision(),
        directory.hasStations() ? directory.byStation(selected) : null,
        Selection.Turns.NONE,
        null,
        null);
  }

  /** No later than now, also when the last selection was made under a wrong date. */
  private Instant selectedSince(String sensor) {
    Instant before = selectedBefore.getOrDefault(sensor, snapshot.time());
    return before.isBefore(snapshot.time()) ? before : snapshot.time();
  }

  /**
   * For programs that follow the selections alone: who would report when, were there no handover.
   * They get none unless plans reach the devices at once.
   */
  private Selection.@Nullable Schedule schedule(List<String> selected) {
    if (network.estimator().surveyEvery() == 0 || network.get(Settings.STEER) != Steer.AUTO) {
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
