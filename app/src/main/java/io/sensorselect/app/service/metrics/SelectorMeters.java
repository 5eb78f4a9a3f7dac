package io.sensorselect.app.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Tags;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.selector.SelectorEvents;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The metrics of the selector. */
final class SelectorMeters implements SelectorEvents {
  private static final Duration[] SOLVE_BUCKETS =
      LongStream.of(1, 3, 10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final Meters meters;
  private final LiveSettings networks;
  private final Counter skipped;
  private final Counter nodes;
  private final Consumer<Rejection.Reason> rejected;
  private final WarningLog warnings = new WarningLog();

  private final Map<String, Latest<Selection>> selections = new HashMap<>();
  private final WarningLog planWarnings = new WarningLog();
  private final Map<String, Latest<Plan>> plans = new HashMap<>();

  SelectorMeters(Meters meters, LiveSettings networks) {
    this.meters = meters;
    this.networks = networks;
    skipped =
        meters.counter("snapshots.skipped", "Snapshots overtaken by a newer one", Tags.empty());
    nodes = meters.counter("solve.nodes", "Nodes of the search", Tags.empty());
    rejected = meters.rejections(Role.SELECTOR);
  }

  @Override
  public void published(Message message) {
    if (message instanceof Rejection rejection) {
      rejected.accept(rejection.reason());
    } else if (show(message) && message instanceof Selection selection) {
      nodes.increment((double) selection.proof().nodes());
      switches(selection).increment(selection.switches());
      meters
          .timer(
              "solve",
              "Time to solve",
              Tags.of("status", selection.proof().status()),
              SOLVE_BUCKETS)
          .record((long) (selection.proof().seconds() * 1e9), TimeUnit.NANOSECONDS);
    }
  }

  @Override
  public void restored(Message message) {
    show(message);
  }

  /** Returns whether the message comes from a new solve. */
  private boolean show(Message message) {
    if (message instanceof Selection selection) {
      warnings.accept(selection.network(), selection.ownWarnings());
      Latest<Selection> before = selections.get(selection.network());
      boolean solved =
          before == null
              || !selection.repeats(before.message())
              || !selection.proof().equals(before.message().proof());
      Latest<Selection> latest =
          selections.computeIfAbsent(selection.network(), network -> watch(selection));
      latest.show(selection);
      if (solved) {
        latest.resetAge();
      }
      return solved;
    }
    if (message instanceof Plan plan && plan.hasSurveys()) {
      planWarnings.accept(plan.network(), plan.warnings());
      plans.computeIfAbsent(plan.network(), network -> watch(plan)).show(plan);
    }
    return false;
  }

  @Override
  public void skipped(int snapshots) {
    skipped.increment(snapshots);
  }

  @Override
  public void released(String network) {
    Optional.ofNullable(selections.remove(network)).ifPresent(Latest::remove);
    Optional.ofNullable(plans.remove(network)).ifPresent(Latest::remove);
  }

  private Latest<Plan> watch(Plan first) {
    return new Latest<>(meters, networks, first)
        .warning(Warning.Kind.APPROVAL, Plan::warnings)
        .gauge(
            "plan.waiting",
            "1 while a change waits for approval",
            plan -> plan.steering().waiting() == null ? 0 : 1);
  }

  private Latest<Selection> watch(Selection first) {
    switches(first).increment(0);
    var latest = new Latest<>(meters, networks, first);
    Stream.of(Warning.Kind.values())
        .filter(Warning.Kind::isOfSelector)
        .forEach(kind -> latest.warning(kind, Selection::warnings));
    return latest
        .gauge(
            "rota.teams",
            "The teams that take turns; 0 without a rota",
            each -> each.turns().rota().size())
        .gauge(
            "first.battery.seconds",
            "The time from the latest selection until the first battery is empty",
            SelectorMeters::secondsOfBattery)
        .gauge(
            "selection.objective",
            "The objective of the latest selection",
            each -> each.proof().objective())
        .gauge("selection.upper.bound", "Its upper bound", each -> each.proof().upperBound())
        .gauge("selection.gap", "How far from the best it can be", each -> each.proof().gap())
        .gauge("selected.sensors", "Its size", selection -> selection.selected().size())
        .age(
            "selection.age.seconds",
            "Time since the last selection, or since this process took the network over");
  }

  private static double secondsOfBattery(Selection selection) {
    return Optional.ofNullable(selection.firstEmpty())
        .map(BatteryForecast::emptyAt)
        .map(end -> (double) Duration.between(selection.time(), end).toSeconds())
        .orElse(Double.NaN);
  }

  private Counter switches(Selection selection) {
    return meters.counter(
        "switches", "Sensors that a selection took off", Tags.of("network", selection.network()));
  }
}
