package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Plan;
import io.sensorselect.core.message.Plan.Duty;
import io.sensorselect.core.message.Plan.Reason;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes a network's {@link Plan}s, for the service and for a replay alike. A device hears a plan
 * only when it reports, so the planner makes before it breaks: for each selected sensor that has
 * not been heard awake, one that has left the selection stays on. It knows no Kafka and no clock.
 * Without {@code together}, each sensor is a station of its own. Not thread-safe.
 */
public final class Planner {
  private final NetworkSettings network;
  private Plan plan;

  /** The stations that are on. */
  private Map<String, Duty> duties = new TreeMap<>();

  public Planner(NetworkSettings network) {
    this.network = network;
    this.plan = Plan.none(network);
  }

  /** Carries on from a plan that was published earlier. */
  public void resumeFrom(Plan last) {
    plan = last;
    duties.clear();
    last.on().forEach((id, duty) -> duties.put(station(id), duty));
  }

  /**
   * Carries on from a selection that the devices were given without a plan, as in release 0.2.0.
   */
  public void resumeFrom(Selection last) {
    last.selected().forEach(id -> duties.putIfAbsent(station(id), new Duty(Reason.SELECTED, 1)));
  }

  /** The next plan towards a selection, unless the present one still serves. */
  public Optional<Plan> update(Selection selection, Snapshot snapshot) {
    boolean outage = Warning.kinds(snapshot.warnings()).contains(Warning.Kind.OUTAGE);
    return update(selection.selected(), snapshot.time(), snapshot.health(), outage);
  }

  /**
   * The same for any subset.
   *
   * @param time the end of the last frame that the health rests on
   */
  public Optional<Plan> update(
      Collection<String> subset, Instant time, List<SensorHealth> health, boolean outage) {
    Map<String, Duty> next = new TreeMap<>();
    subset.forEach(id -> next.put(station(id), call(station(id), Reason.SELECTED)));
    if (network.estimator().surveyEvery() > 0) {
      Set<String> working = stations(health, each -> each.state().works());
      if (outage) {
        callSurvivors(next, health, working);
      }
      keepUntilRelieved(next, working, stations(health, each -> isAwake(each, next)), outage);
    }
    duties = next;
    Plan proposed = write(time, health);
    if (plan.number() > 0 && proposed.asksTheSameAs(plan)) {
      return Optional.empty();
    }
    plan = proposed;
    return Optional.of(plan);
  }

  /** A sensor in its handover may have gone to sleep by the selection, so it is called anew. */
  private Duty call(String station, Reason reason) {
    Duty before = duties.get(station);
    return new Duty(
        reason,
        before == null || before.reason() == Reason.HANDOVER ? plan.number() + 1 : before.order());
  }

  /** Makes up for the selected sensors that are silent, with any candidates that are not. */
  private void callSurvivors(
      Map<String, Duty> next, List<SensorHealth> health, Set<String> working) {
    Predicate<String> barred = Candidates.barred(network);
    long missing = next.keySet().stream().filter(station -> !working.contains(station)).count();
    stations(health, each -> each.state().works() && !barred.test(each.sensor())).stream()
        .filter(station -> !next.containsKey(station))
        .limit(missing)
        .toList()
        .forEach(station -> next.put(station, call(station, Reason.OUTAGE)));
  }

  /** Those that have failed stay on too while anyone is missing, since they may come back. */
  private void keepUntilRelieved(
      Map<String, Duty> next, Set<String> working, Set<String> awake, boolean outage) {
    long unheard = next.keySet().stream().filter(station -> !awake.contains(station)).count();
    boolean missing = unheard > 0 || outage || next.size() < network.select();
    List<String> leaving =
        duties.keySet().stream().filter(station -> !next.containsKey(station)).toList();
    Stream<String> healthy =
        leaving.stream()
            .filter(working::contains)
            .sorted(Comparator.comparing(station -> !awake.contains(station)))
            .limit(unheard);
    Stream<String> failed =
        leaving.stream().filter(station -> missing && !working.contains(station));
    for (String station : Stream.concat(healthy, failed).toList()) {
      next.put(station, new Duty(Reason.HANDOVER, requireNonNull(duties.get(station)).order()));
    }
  }

  private boolean isAwake(SensorHealth health, Map<String, Duty> next) {
    String station = station(health.sensor());
    Duty duty = next.getOrDefault(station, duties.get(station));
    return duty != null
        && health.state().works()
        && Objects.equals(health.awakeUnder(), duty.order());
  }

  private Set<String> stations(List<SensorHealth> health, Predicate<SensorHealth> test) {
    return health.stream()
        .filter(test)
        .map(each -> station(each.sensor()))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private String station(String id) {
    return network.directory().station(network.currentId(id));
  }

  /** The last frame closed when the readings that follow {@code lateness} had been taken. */
  private Plan write(Instant time, List<SensorHealth> health) {
    Set<String> ids = new HashSet<>(duties.keySet());
    ids.addAll(stations(health, each -> true));
    health.forEach(each -> ids.add(each.sensor()));
    ids.addAll(network.get(Settings.ALIASES).values());
    Map<String, Duty> on = new HashMap<>();
    for (String id : ids) {
      Optional.ofNullable(duties.get(station(id))).ifPresent(duty -> on.put(id, duty));
    }
    ids.removeAll(on.keySet());
    EstimatorSettings settings = network.estimator();
    Instant from = settings.startOf(settings.stepOf(time) + settings.latenessSteps() + 1);
    return new Plan(
        network.name(), plan.number() + 1, from, settings.step(), settings.surveyEvery(), on, ids);
  }
}
