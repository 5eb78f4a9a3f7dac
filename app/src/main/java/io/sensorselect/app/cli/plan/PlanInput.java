package io.sensorselect.app.cli.plan;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.selector.SolverConstraints;
import io.sensorselect.solver.Constraints;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code solve}, {@code curve} and {@code assess} work on: a covariance with its places and
 * sites added.
 */
final class PlanInput {
  private final KrigedPlaces places;
  private final Attendance attendance;
  private final List<String> sensors;
  private final List<String> candidates;
  private final List<String> targets;
  private final ConstraintSettings constraints;
  private final SensorDirectory directory;
  private final Problem.Builder problem;
  private final Consumer<String> warnings;

  /** Kriges the places, and warns where that is on thin ice. */
  PlanInput(
      SensorMoments moments,
      Attendance attendance,
      ProblemOptions options,
      PlaceOptions.Given given,
      ConstraintSettings constraints,
      Consumer<String> warnings) {
    this.warnings = warnings;
    this.attendance = attendance;
    // Shrinkage mends the sensors' matrix, so it comes before the places are made of them.
    boolean shrinkFirst =
        !given.places().isEmpty() && options.shrinkage() > 0 && options.shrinkage() <= 1;
    places = given.places().krige(shrinkFirst ? moments.shrunk(options.shrinkage()) : moments);
    places.cautions().forEach(warnings);
    List<String> sites = places.sites().stream().map(KrigedPlaces.Row::id).toList();
    sensors = Stream.concat(moments.sensors().stream(), sites.stream()).toList();
    this.constraints = constraints.withRows(siteRows(given.sites(), constraints.together()));
    directory = this.constraints.directory();
    List<String> recorded = options.candidates(moments.sensors(), directory);
    candidates =
        Stream.concat(
                (options.candidates().isEmpty() ? reporting(recorded) : recorded).stream(),
                sites.stream())
            .toList();
    targets = options.targets(moments.sensors(), directory);
    IdList.known("--require", constraints.require(), sensors, directory);
    IdList.known("--exclude", constraints.exclude(), sensors, directory);
    SolverConstraints.requireNoTarget(directory, constraints.require(), targets);
    LabelledMatrix covariance = places.extended();
    problem =
        Problem.builder(covariance.labels(), covariance.rows())
            .targets(places.targetsAfter(targets))
            .candidates(candidates)
            .stations(directory.stationMap(sensors))
            .shrinkage(shrinkFirst ? 0 : options.shrinkage());
  }

  /** Without those that have fallen silent, unless a constraint names them. */
  private List<String> reporting(List<String> recorded) {
    Predicate<String> named =
        directory.among(constraints.require()).or(directory.among(constraints.exclude()));
    Map<String, Instant> silent = attendance.silent(recorded);
    silent.keySet().removeIf(named);
    if (!silent.isEmpty()) {
      List<String> words = new ArrayList<>();
      silent.forEach((id, last) -> words.add(Names.quote(id) + " (last read " + last + ")"));
      warnings.accept(
          "sensors left out because they fell silent before the end: "
              + Names.sample(words)
              + "; if one will report again, name it with --candidates, along with the others");
    }
    return recorded.stream().filter(id -> !silent.containsKey(id)).toList();
  }

  /**
   * The sites as rows of the sensor table. With stations a site is one, whatever it measures.
   * Without, each of its quantities is a sensor with the site's cost.
   */
  private List<SensorInfo> siteRows(List<SensorInfo> sites, @Nullable String together) {
    if (together != null) {
      return sites.stream()
          .map(
              row ->
                  row.label(together) != null
                      ? row
                      : row.with(
                          row.quantity(), Map.of(together.toLowerCase(Locale.ROOT), row.sensor())))
          .toList();
    }
    Map<String, SensorInfo> byName =
        sites.stream().collect(Collectors.toMap(SensorInfo::sensor, row -> row));
    List<SensorInfo> rows = new ArrayList<>();
    for (KrigedPlaces.Row site : places.sites()) {
      SensorInfo row = requireNonNull(byName.get(site.place().name()));
      rows.add(SensorInfo.of(site.id(), row.position(), row.cost(), row.group()));
    }
    return rows;
  }

  /** The input's sensors, and the sites. */
  List<String> sensors() {
    return sensors;
  }

  /** The sensors to choose from, before any exclusion. */
  List<String> candidates() {
    return candidates;
  }

  /** What can be selected: the candidates that are not excluded, or their stations. */
  List<String> choices() {
    return directory.stations(
        candidates.stream().filter(directory.among(constraints.exclude()).negate()).toList());
  }

  /** Some stations with their sensors; null without stations. */
  @Nullable Map<String, List<String>> stations(List<String> sensors) {
    return directory.hasStations() ? directory.byStation(sensors) : null;
  }

  SensorDirectory directory() {
    return directory;
  }

  Constraints.Builder constraints() {
    return SolverConstraints.of(constraints, candidates);
  }

  Problem problem(int select, Constraints constraints) {
    Problem built = problem.select(select).constraints(constraints).build();
    built.warnings().forEach(warnings);
    return built;
  }

  /** Warns if a solution counts on a sensor that has hardly reported together with a target. */
  void warnOfStrangers(Problem solved, List<Solution> solutions) {
    List<String> used =
        solutions.stream()
            .flatMap(solution -> solution.rota().stream())
            .flatMap(team -> solved.sensorsOf(team.selected()).stream())
            .filter(places.moments().sensors()::contains)
            .toList();
    attendance.strangers(used).ifPresent(warnings);
  }

  /** Each choice's cap on duty, from the sensor table or else the flag; empty if there is none. */
  Map<String, Double> caps(@Nullable Double ofAll) {
    Map<String, Double> caps = new HashMap<>();
    for (String station : choices()) {
      Double cap = directory.setting(Settings.MAX_DUTY, station, ofAll);
      if (cap != null) {
        caps.put(station, cap);
      }
    }
    return caps;
  }

  /**
   * Each target's greatest allowed error, from the tables or else the flag; empty if there is none.
   */
  Map<String, Double> goals(List<String> ids, @Nullable Double ofAll) {
    new SettingValues().set(Settings.MAX_ERROR, ofAll).completed(List.of(Settings.MAX_ERROR));
    if (ofAll != null && ids.isEmpty()) {
      throw new BadInputException(
          "--max-error is the error at the targets; name them with --targets");
    }
    Map<String, Double> goals = new HashMap<>();
    for (String target : ids) {
      Double goal = directory.setting(Settings.MAX_ERROR, target, ofAll);
      if (goal != null) {
        goals.put(target, goal);
      }
    }
    return goals;
  }

  /** The targets that are sensors. */
  List<String> targets() {
    return targets;
  }

  /** In the words of a published selection. */
  List<Selection.Target> targets(List<Problem.Deviation> deviations) {
    Map<String, Position> positions = places.positions();
    return deviations.stream()
        .map(
            each ->
                new Selection.Target(
                    each.target(), each.before(), each.after(), null, positions.get(each.target())))
        .toList();
  }
}
