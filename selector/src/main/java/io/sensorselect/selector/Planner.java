package io.sensorselect.selector;

import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.Plan.Duty;
import io.sensorselect.core.control.Plan.Reason;
import io.sensorselect.core.control.Proposal;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.Steer;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes a network's {@link Plan}s, for the service and for a replay alike. {@link Approvals} may
 * hold a selection back, and {@link Handovers} says who must be on for it. Beside those, a plan
 * keeps on the sensors that are new, those that the operator or an alarm has woken, and in a trial
 * all others. It knows no Kafka and reads no clock. Not thread-safe.
 */
public final class Planner {

  private static final Set<Reason> FOR_THE_SUBSET =
      EnumSet.of(Reason.SELECTED, Reason.HANDOVER, Reason.OUTAGE, Reason.STAND_IN);

  /** What the latest snapshot called for. */
  private record Wanted(
      List<String> stations,
      Instant time,
      List<SensorHealth> health,
      boolean outage,
      List<String> inDoubt) {}

  private final NetworkSettings network;
  private final Handovers handovers;
  private final Approvals approvals = new Approvals();
  private final Wakes wakes = new Wakes();
  private Plan plan;

  /** Null until a snapshot has come. Only a wake can change the plan then. */
  private @Nullable Wanted wanted;

  /** Whether some subset is in force at the devices. */
  private boolean steering;

  /** Whether any device may ever have been sent to sleep. */
  private boolean told;

  /** The service's clock, by which wakes end. */
  private Instant now = Instant.MIN;

  public Planner(NetworkSettings network) {
    this.network = network;
    this.handovers = new Handovers(network);
    this.plan = Plan.none(network);
  }

  /** Carries on from a plan that was published earlier. */
  public void resumeFrom(Plan last) {
    plan = last;
    handovers.duties().clear();
    last.on()
        .forEach(
            (id, duty) -> {
              if (FOR_THE_SUBSET.contains(duty.reason())) {
                handovers.duties().put(handovers.station(id), duty);
              }
            });
    approvals.resumeFrom(last.steering().waiting());
    steering = last.hasSurveys() && !last.steering().trial() && last.isAllowedBy(steer());
    told = last.hasSurveys() && !last.steering().untold();
  }

  /**
   * Carries on from a selection that the devices were given without a plan, as in release 0.2.0.
   */
  public void resumeFrom(Selection last) {
    last.selected()
        .forEach(
            id ->
                handovers
                    .duties()
                    .putIfAbsent(handovers.station(id), new Duty(Reason.SELECTED, 1)));
    told = last.schedule() != null;
    steering = told && steer() == Steer.AUTO;
  }

  /** Takes an order, which shows in the next plan. */
  public void take(Order order) {
    if (order.kind() == Order.Kind.WAKE && order.until() != null) {
      wakes.add(order.sensors().stream().map(handovers::station).toList(), order.until());
    } else if (order.kind() == Order.Kind.APPROVE && order.proposal() != null) {
      approvals.approve(order.proposal());
    }
  }

  /**
   * Takes the time by the service's clock, and returns whether a wake has ended since the last
   * call.
   */
  public boolean advanceTo(Instant time) {
    boolean ended = wakes.endBetween(now, time);
    now = time;
    return ended;
  }

  /** The next plan towards a selection, unless the present one still serves. */
  public Optional<Plan> update(Selection selection, Snapshot snapshot) {
    boolean outage = Warning.kinds(snapshot.warnings()).contains(Warning.Kind.OUTAGE);
    return update(
        new Wanted(
            stations(selection.selected()),
            snapshot.time(),
            snapshot.health(),
            outage,
            snapshot.inDoubt()));
  }

  /**
   * The same for any subset.
   *
   * @param time the end of the last frame that the health rests on
   */
  public Optional<Plan> update(
      Collection<String> subset, Instant time, List<SensorHealth> health, boolean outage) {
    return update(new Wanted(stations(subset), time, health, outage, List.of()));
  }

  private List<String> stations(Collection<String> ids) {
    return ids.stream().map(handovers::station).distinct().sorted().toList();
  }

  private Optional<Plan> update(Wanted latest) {
    wanted = latest;
    Optional<Plan> next = update();
    // Without surveys no order can change the plan, so the health need not be kept.
    wanted = network.estimator().surveyEvery() == 0 ? null : wanted;
    return next;
  }

  /** The next plan after an order or the end of a wake, unless the present one still serves. */
  public Optional<Plan> update() {
    if (wanted == null && (plan.number() == 0 || !plan.hasSurveys())) {
      return Optional.empty();
    }
    if (wanted != null) {
      handovers.update(allowed(wanted), wanted.health(), wanted.outage(), plan.number() + 1);
    }
    Plan proposed = write();
    if (plan.number() > 0 && proposed.asksTheSameAs(plan)) {
      return Optional.empty();
    }
    plan = proposed;
    return Optional.of(plan);
  }

  /** The stations to call, which are those of the selection unless that waits for approval. */
  private Map<String, Reason> allowed(Wanted latest) {
    Steer steer = steer();
    Optional<List<String>> approved = approvals.takeApproved();
    steering =
        steer == Steer.AUTO || (steer == Steer.APPROVE && (steering || approved.isPresent()));
    List<String> inForce = steering ? approved.orElse(handovers.on(Reason.SELECTED)) : List.of();
    List<String> selected = latest.stations();
    Map<String, Reason> called = new HashMap<>();
    if (steer != Steer.APPROVE || (steering && selected.equals(inForce))) {
      approvals.withdraw();
    } else {
      Proposal waiting =
          approvals.propose(
              selected, inForce, handovers.fit(latest.health()), latest.time(), plan.number() + 1);
      // To wake a sensor does no harm, so a failure is made up for at once.
      List<String> standing = handovers.on(Reason.STAND_IN);
      waiting.added().stream()
          .sorted(Comparator.comparing(station -> !standing.contains(station)))
          .limit(waiting.failed().size())
          .forEach(station -> called.put(station, Reason.STAND_IN));
      selected = steering ? inForce : selected;
    }
    selected.forEach(station -> called.put(station, Reason.SELECTED));
    return called;
  }

  private Plan write() {
    Set<String> ids = new HashSet<>(handovers.duties().keySet());
    Map<String, Reason> besides = new HashMap<>();
    Instant from = plan.from();
    EstimatorSettings settings = network.estimator();
    if (wanted == null) {
      ids.addAll(plan.ids());
      plan.ids().stream()
          .filter(id -> plan.reason(id) == Reason.NEW || plan.reason(id) == Reason.EPISODE)
          .forEach(id -> besides.put(id, plan.reason(id)));
    } else {
      ids.addAll(handovers.stations(wanted.health(), each -> true));
      wanted.health().forEach(each -> ids.add(each.sensor()));
      ids.addAll(network.get(Settings.ALIASES).values());
      Predicate<String> excluded = network.directory().among(network.constraints().exclude());
      forTheEpisode(wanted, excluded).forEach(station -> besides.put(station, Reason.EPISODE));
      handovers
          .stations(
              wanted.health(),
              each -> each.state() == SensorHealth.State.NEW && !excluded.test(each.sensor()))
          .forEach(station -> besides.put(station, Reason.NEW));
      from = firstStepAfter(wanted.time());
    }
    Map<String, Duty> on = new HashMap<>();
    for (String id : ids) {
      Optional.ofNullable(duty(handovers.station(id), besides)).ifPresent(duty -> on.put(id, duty));
    }
    ids.removeAll(on.keySet());
    told |= steering;
    return new Plan(
        network.name(),
        plan.number() + 1,
        from,
        settings.step(),
        settings.surveyEvery(),
        on,
        ids,
        new Plan.Steering(
            !steering, !told, steering && steer() == Steer.APPROVE, approvals.waiting()));
  }

  /**
   * The stations that bring those on up to {@code episode-select}. One that has been called stays
   * on, since a successor would hear its call only at the next survey.
   */
  private List<String> forTheEpisode(Wanted latest, Predicate<String> excluded) {
    Set<String> subset = new HashSet<>(handovers.duties().keySet());
    handovers.on(Reason.HANDOVER).forEach(subset::remove);
    Set<String> fit =
        handovers.stations(
            latest.health(), each -> each.state().works() && !excluded.test(each.sensor()));
    int wantedOn = Objects.requireNonNullElse(network.find(Settings.EPISODE_SELECT), 0);
    return latest.inDoubt().stream()
        .map(handovers::station)
        .distinct()
        .filter(station -> fit.contains(station) && !subset.contains(station))
        .sorted(Comparator.comparing(station -> plan.reason(station) != Reason.EPISODE))
        .limit(Math.max(0, wantedOn - subset.size()))
        .toList();
  }

  /** The last frame closed when the readings that follow the lateness had been taken. */
  private Instant firstStepAfter(Instant frameEnd) {
    EstimatorSettings settings = network.estimator();
    return settings.startOf(settings.stepOf(frameEnd) + settings.latenessSteps() + 1);
  }

  /** Whether the present plan rests on a later snapshot than this. */
  boolean isAheadOf(Snapshot snapshot) {
    return plan.from().isAfter(firstStepAfter(snapshot.time()));
  }

  /** Whether the present plan must go, because {@code steer} has changed since it was made. */
  boolean isForbidden() {
    return plan.number() > 0 && plan.hasSurveys() && !plan.isAllowedBy(steer());
  }

  private Steer steer() {
    return network.get(Settings.STEER);
  }

  /** Null for a station that may sleep. */
  private @Nullable Duty duty(String station, Map<String, Reason> besides) {
    Duty forTheSubset = handovers.duties().get(station);
    if (forTheSubset != null || network.estimator().surveyEvery() == 0) {
      return forTheSubset;
    }
    Reason reason =
        besides.containsKey(station)
            ? besides.get(station)
            : !steering ? Reason.TRIAL : wakes.holds(station, now) ? Reason.OPERATOR : null;
    Duty before = plan.on().get(station);
    return reason == null
        ? null
        : before != null && before.reason() == reason
            ? before
            : new Duty(reason, plan.number() + 1);
  }
}
