package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Plan.Duty;
import io.sensorselect.core.control.Plan.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettings;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Who must be on for a subset. A device hears a plan only when it reports, so this makes before it
 * breaks: for each sensor that has been called and not heard awake, one that has left the subset
 * stays on. Without {@code together}, each sensor is a station of its own.
 */
final class Handovers {

  private final NetworkSettings network;

  /** The stations that are on. */
  private Map<String, Duty> duties = new TreeMap<>();

  Handovers(NetworkSettings network) {
    this.network = network;
  }

  Map<String, Duty> duties() {
    return duties;
  }

  /** The stations that are on for a reason. */
  List<String> on(Reason reason) {
    return duties.keySet().stream()
        .filter(station -> requireNonNull(duties.get(station)).reason() == reason)
        .toList();
  }

  /**
   * Moves towards a subset.
   *
   * @param wanted its stations, each with its reason
   * @param order the number of the next plan
   */
  void update(Map<String, Reason> wanted, List<SensorHealth> health, boolean outage, long order) {
    Map<String, Duty> next = new TreeMap<>();
    wanted.forEach((station, reason) -> next.put(station, call(station, reason, order)));
    if (network.estimator().surveyEvery() > 0) {
      Set<String> working = stations(health, each -> each.state().works());
      if (outage) {
        survivors(next, health, working)
            .forEach(station -> next.put(station, call(station, Reason.OUTAGE, order)));
      }
      keepUntilRelieved(next, working, stations(health, each -> isAwake(each, next)), outage);
    }
    duties = next;
  }

  /** A sensor in its handover may have gone to sleep by the selection, so it is called anew. */
  private Duty call(String station, Reason reason, long order) {
    Duty before = duties.get(station);
    return new Duty(
        reason, before == null || before.reason() == Reason.HANDOVER ? order : before.order());
  }

  /** Makes up for the selected sensors that are silent, with any candidates that are not. */
  private List<String> survivors(
      Map<String, Duty> next, List<SensorHealth> health, Set<String> working) {
    long missing = next.keySet().stream().filter(station -> !working.contains(station)).count();
    return fit(health).stream()
        .filter(station -> !next.containsKey(station))
        .limit(missing)
        .toList();
  }

  /** The stations that work and may be selected. */
  Set<String> fit(List<SensorHealth> health) {
    Predicate<String> barred = Candidates.barred(network);
    return stations(health, each -> each.state().works() && !barred.test(each.sensor()));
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

  Set<String> stations(List<SensorHealth> health, Predicate<SensorHealth> test) {
    return health.stream()
        .filter(test)
        .map(each -> station(each.sensor()))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  String station(String id) {
    return network.directory().station(network.currentId(id));
  }
}
