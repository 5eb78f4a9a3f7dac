package io.sensorselect.app.closing;

import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.selector.SolverConstraints;
import io.sensorselect.solver.Constraints;
import io.sensorselect.solver.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The stations under review and their sensors. A sensor is known by its column in the readings. A
 * choice is an array that says of each station whether it stays open; the excluded stations are not
 * in it, since they close in any case.
 */
public final class Network {
  private final List<String> sensors;
  private final List<String> targets;
  private final List<String> candidates;
  private final ConstraintSettings settings;
  private final SensorDirectory directory;
  private final List<String> stations;
  private final int[][] members;
  private final int[] excluded;
  private final List<String> quantities;

  /**
   * Groups the candidates into stations.
   *
   * @param sensors the columns of the readings
   * @param targets the sensors whose error counts; without any, those that close
   * @param candidates the sensors under review, the excluded ones too
   */
  public Network(
      List<String> sensors,
      List<String> targets,
      List<String> candidates,
      ConstraintSettings settings) {
    this.sensors = sensors;
    this.targets = targets;
    this.candidates = candidates;
    this.settings = settings;
    directory = settings.directory();
    Map<String, List<String>> free =
        directory.byStation(
            candidates.stream().filter(directory.among(settings.exclude()).negate()).toList());
    stations = List.copyOf(free.keySet());
    members = free.values().stream().map(this::columns).toArray(int[][]::new);
    excluded =
        columns(
            candidates.stream().filter(id -> !free.containsKey(directory.station(id))).toList());
    quantities = List.copyOf(directory.quantities(sensors).values());
  }

  private int[] columns(List<String> ids) {
    return ids.stream().mapToInt(sensors::indexOf).toArray();
  }

  List<String> sensors() {
    return sensors;
  }

  ConstraintSettings settings() {
    return settings;
  }

  SensorDirectory directory() {
    return directory;
  }

  /** Those that may stay open. */
  List<String> stations() {
    return stations;
  }

  int[] members(int station) {
    return members[station];
  }

  /** How many stations there are, the excluded ones too. */
  int size() {
    return directory.stations(candidates).size();
  }

  int[] targets() {
    return columns(targets);
  }

  String quantity(int sensor) {
    return quantities.get(sensor);
  }

  /** Whether the errors that count are of several quantities, and so cannot be added. */
  boolean mixesQuantities() {
    return Arrays.stream(scored(new boolean[stations.size()]))
            .mapToObj(this::quantity)
            .distinct()
            .count()
        > 1;
  }

  int[] openSensors(boolean[] open) {
    return sensorsWhere(open, true).toArray();
  }

  int[] closedSensors(boolean[] open) {
    return IntStream.concat(sensorsWhere(open, false), Arrays.stream(excluded)).sorted().toArray();
  }

  /** The sensors whose error counts. */
  int[] scored(boolean[] open) {
    return targets.isEmpty() ? closedSensors(open) : targets();
  }

  private IntStream sensorsWhere(boolean[] open, boolean state) {
    return IntStream.range(0, open.length)
        .filter(station -> open[station] == state)
        .flatMap(station -> Arrays.stream(members[station]));
  }

  List<String> stationsOf(int[] columns) {
    return directory.stations(Arrays.stream(columns).mapToObj(sensors::get).toList());
  }

  /** The choice in which these stations stay open. */
  boolean[] choice(List<String> selected) {
    Set<String> kept = Set.copyOf(selected);
    boolean[] open = new boolean[stations.size()];
    for (int station = 0; station < open.length; station++) {
      open[station] = kept.contains(stations.get(station));
    }
    return open;
  }

  /**
   * The solver's problem of closing so many.
   *
   * @param exactly false lets the solver close more, as it may under a budget
   */
  Problem problem(double[][] covariance, int close, boolean exactly) {
    int keep = size() - close;
    Constraints.Builder constraints = SolverConstraints.of(settings, candidates);
    if (exactly && settings.couplesSensors()) {
      constraints.groupLimit("open", stations, keep, Integer.MAX_VALUE);
    }
    return Problem.builder(sensors, covariance)
        .targets(targets)
        .candidates(candidates)
        .stations(directory.stationMap(sensors))
        .select(keep)
        .constraints(constraints.build())
        .build();
  }
}
