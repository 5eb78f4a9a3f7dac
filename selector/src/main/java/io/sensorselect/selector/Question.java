package io.sensorselect.selector;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.solver.Constraints;
import io.sensorselect.solver.Problem;
import java.util.ArrayList;
import java.util.List;

/**
 * What to ask the solver about one snapshot: the settings, bent as little as the live sensors make
 * necessary. Each bend is recorded as a shortfall, in words for the user.
 */
final class Question {

  private final List<String> candidates;
  private final SensorDirectory directory;

  /** What the solver chooses among: the candidates, or their stations. */
  private final List<String> stations;

  private final List<String> shortfalls = new ArrayList<>();
  private final ConstraintSettings constraints;
  private int size;

  /** It has a {@link #problem} only if there is at least one candidate. */
  Question(NetworkSettings network, List<String> candidates) {

    this.candidates = candidates;
    directory = network.directory();
    stations = directory.stations(candidates);
    ConstraintSettings wanted = network.constraints();
    constraints =
        new ConstraintSettings(
            living(directory.stations(wanted.require())),
            List.of(),
            wanted.sensors(),
            wanted.budget(),
            wanted.groupLimits().stream().map(this::reachable).toList(),
            wanted.minDistance(),
            wanted.together());
    size = Math.min(network.select(), stations.size());
    if (size < network.select()) {
      shortfalls.add("select is " + network.select() + ", but only " + size + " candidates report");
    }
  }

  List<String> shortfalls() {
    return shortfalls;
  }

  /** The problem with no limit on changes. */
  Problem problem(LabelledMatrix covariance, List<String> targets) {
    return problem(covariance, targets, SolverConstraints.of(constraints, candidates));
  }

  /**
   * The problem in which so many sensors may be swapped, beside filling the places that are empty.
   */
  Problem problem(
      LabelledMatrix covariance, List<String> targets, List<String> current, int maxChanges) {
    List<String> kept = current.stream().filter(stations::contains).toList();
    int emptyPlaces = Math.max(0, select() - kept.size());
    return problem(
        covariance,
        targets,
        SolverConstraints.of(constraints, candidates)
            .maxChanges(kept, Math.min(maxChanges, stations.size()) + emptyPlaces));
  }

  private Problem problem(
      LabelledMatrix covariance, List<String> targets, Constraints.Builder constraints) {
    return Problem.builder(covariance.labels(), covariance.rows())
        .targets(targets)
        .candidates(candidates)
        .stations(directory.stationMap(candidates))
        .select(select())
        .constraints(constraints.build())
        .build();
  }

  int select() {
    return size;
  }

  int required() {
    return constraints.require().size();
  }

  /** Asks for fewer sensors than the settings allow. */
  void lowerSelect(int fewer) {
    size = Math.min(size, fewer);
  }

  private List<String> living(List<String> required) {
    for (String station : required) {
      if (!stations.contains(station)) {
        shortfalls.add(
            "required %s %s is not reporting usable values, so it is left out"
                .formatted(directory.unit(), Names.quote(station)));
      }
    }
    return required.stream().filter(stations::contains).toList();
  }

  private ConstraintSettings.GroupLimit reachable(ConstraintSettings.GroupLimit limit) {
    int live =
        (int) stations.stream().filter(station -> directory.isIn(limit.group(), station)).count();
    if (live >= limit.min()) {
      return limit;
    }
    shortfalls.add(
        "group %s needs %s %ss, but only %s report"
            .formatted(Names.quote(limit.group()), limit.min(), directory.unit(), live));
    return new ConstraintSettings.GroupLimit(limit.group(), live, limit.max());
  }
}
