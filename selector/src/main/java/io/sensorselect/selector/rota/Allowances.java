package io.sensorselect.selector.rota;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Every candidate's {@link Allowance} at one snapshot: the caps that a rota must keep, and whose
 * turn it is.
 */
public final class Allowances {
  private static final double MOST_STRAIN = 3;
  private static final int BISECTIONS = 14;

  /** Up to this share of the caps can be planned with, and leave enough for the handovers. */
  private static final double HEADROOM = 0.9;

  /** Turns towards a date can be long, so they need less. */
  private static final double HEADROOM_TO_A_DATE = 0.97;

  /** A cap counts as broken once the sensors are so many turns over it on average, or one is. */
  private static final double MEAN_TURNS_OVER = 0.3;

  private static final double MOST_TURNS_OVER = 3;

  private final NetworkSettings network;
  private final Map<String, Allowance> stations = new LinkedHashMap<>();

  /** Settles the accounts of the selection before, if there is one. */
  public Allowances(
      NetworkSettings network,
      Snapshot snapshot,
      List<String> candidates,
      @Nullable Selection previous) {
    this.network = network;
    SensorDirectory directory = network.directory();
    Map<String, List<SensorHealth>> health =
        snapshot.health().stream()
            .collect(Collectors.groupingBy(each -> directory.station(each.sensor())));
    boolean steered =
        snapshot.health().stream()
            .anyMatch(each -> each.awakeUnder() != null && each.trial() == null);
    Consumer<Boolean> open =
        tight ->
            directory
                .stations(candidates)
                .forEach(
                    station ->
                        stations.put(
                            station,
                            new Allowance(
                                network,
                                station,
                                health.getOrDefault(station, List.of()),
                                snapshot.time(),
                                steered,
                                tight)));
    open.accept(false);
    if (HEADROOM * affordable() < network.select()) {
      open.accept(true);
    }
    if (previous != null && !snapshot.time().isBefore(previous.time())) {
      double steps = network.estimator().stepsBetween(previous.time(), snapshot.time());
      List<String> on = directory.stations(previous.selected());
      previous
          .turns()
          .accounts()
          .forEach(
              (station, account) -> {
                if (stations.containsKey(station)) {
                  of(station).settle(account, steps, on.contains(station));
                }
              });
    }
  }

  private Allowance of(String station) {
    return requireNonNull(stations.get(station));
  }

  /** Whether a problem's size leaves every cap some room. */
  public boolean afford(Problem problem, Solver solver) {
    double withHandovers = network.isSetForAny(Settings.MAX_DUTY) ? HEADROOM : HEADROOM_TO_A_DATE;
    double usable = network.estimator().surveyEvery() == 0 ? 1 : withHandovers;
    return solver.dutyShortfall(
            capped(problem, each -> each.cap(1, 0) < 1 ? usable * each.cap(1, 0) : 1))
        == 0;
  }

  /** The problem under the caps, which are stretched as little as it takes for a rota to exist. */
  public Problem applyTo(Problem problem, Solver solver) {
    double shortfall =
        solver.dutyShortfall(problem.withMaxDuty(DutyCaps.of(network, problem.candidates())));

    double excess = shortfall == 0 ? 0 : shortfall + 1e-7;
    DoubleFunction<Problem> strained = strain -> capped(problem, each -> each.cap(strain, excess));
    if (solver.dutyShortfall(strained.apply(0)) == 0) {
      return strained.apply(0);
    }
    double low = 0;
    double high = MOST_STRAIN;
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (low + high) / 2;
      boolean met = solver.dutyShortfall(strained.apply(middle)) == 0;
      low = met ? low : middle;
      high = met ? middle : high;
    }
    return strained.apply(high);
  }

  private Problem capped(Problem problem, ToDoubleFunction<Allowance> cap) {
    Map<String, Double> caps = new HashMap<>();
    stations.forEach((station, allowance) -> caps.put(station, cap.applyAsDouble(allowance)));
    return problem.withMaxDuty(caps);
  }

  /** The warning, if {@code max-duty} cannot be kept at a problem's size, or is not being kept. */
  public Optional<Warning> warning(Problem problem, Solver solver) {
    // One sensor may be well ahead for a while, but if all are ahead on average, nobody is left to
    // repay.
    double mean =
        stations.values().stream().mapToDouble(Allowance::turnsOverItsCap).average().orElse(0);
    List<String> over =
        stations.keySet().stream()
            .filter(
                station ->
                    of(station).turnsOverItsCap()
                        > (mean > MEAN_TURNS_OVER ? MEAN_TURNS_OVER : MOST_TURNS_OVER))
            .toList();
    return DutyCaps.complaint(network, problem, solver)
        .or(
            () ->
                Optional.of(
                        "some sensors report more than max-duty allows ("
                            + Names.sample(over)
                            + "); if they follow their schedules, the handovers cost too much, so"
                            + " lengthen every, raise max-duty or lower select")
                    .filter(unused -> !over.isEmpty()))
        .map(message -> new Warning(Warning.Kind.MAX_DUTY, message));
  }

  /**
   * The team that is most owed a turn. A change costs a handover, so those that are on have a lead,
   * and may stay together although Σ has moved the rota on.
   *
   * @param current the stations that are on
   * @param mayStay whether they still meet the constraints
   */
  public List<String> mostOwed(List<Solution.Team> rota, List<String> current, boolean mayStay) {
    Map<String, Double> shares = shares(rota);
    double steps = network.estimator().steps(network.estimator().every());
    // This brings the sum of the squared accounts lowest by the next selection.
    ToDoubleFunction<String> owed =
        station ->
            steps * (shares.getOrDefault(station, 0.0) - 0.5)
                - of(station).ahead()
                + (current.contains(station) ? of(station).staying : 0);
    List<List<String>> teams = new ArrayList<>(rota.stream().map(Solution.Team::selected).toList());
    if (mayStay && rota.size() > 1 && current.stream().noneMatch(this::isExhausted)) {
      teams.add(current);
    }
    return Collections.max(
        teams, Comparator.comparingDouble(team -> team.stream().mapToDouble(owed).sum()));
  }

  public boolean isExhausted(String station) {
    return of(station).isExhausted();
  }

  /** Puts first those that most need a rest. */
  public Comparator<String> byNeedOfRest() {
    return Comparator.comparing((String station) -> !isExhausted(station))
        .thenComparingDouble(station -> -of(station).ahead());
  }

  /** A rota and the accounts under it, as a selection carries them. */
  public Selection.Turns turns(Problem problem, List<Solution.Team> rota) {
    Map<String, Double> shares = shares(rota);
    Map<String, Selection.Account> accounts = new HashMap<>();
    stations.forEach(
        (station, allowance) ->
            accounts.put(station, allowance.account(shares.getOrDefault(station, 0.0))));
    return new Selection.Turns(teams(problem, rota), accounts);
  }

  /** A rota's teams by their sensors. */
  public static List<Selection.Team> teams(Problem problem, List<Solution.Team> rota) {
    return rota.stream()
        .map(
            team ->
                new Selection.Team(
                    problem.sensorsOf(team.selected()), team.share(), team.objective()))
        .toList();
  }

  private static Map<String, Double> shares(List<Solution.Team> rota) {
    Map<String, Double> shares = new HashMap<>();
    rota.forEach(
        team ->
            team.selected().forEach(station -> shares.merge(station, team.share(), Double::sum)));
    return shares;
  }

  /** The most stations that the batteries alone could keep on until their dates. */
  public int affordableSize() {
    return (int) affordable();
  }

  private double affordable() {
    return stations.values().stream().mapToDouble(each -> each.cap(1, 0)).sum();
  }
}
