package io.sensorselect.dashboards.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** What the dashboard remembers of one network. */
public final class NetworkHistory {
  private static final int MOST_SELECTIONS = 1_000;
  private static final int MOST_FRAMES = 240;
  private static final int MOST_REJECTIONS = 100;
  private static final int MOST_ORDERS = 100;
  private static final int MOST_ALARMS = 400;

  /** The latest, and one to fall back on if that cannot be read. */
  private static final int LATEST_AND_SPARE = 2;

  private final RecentMessages<Selection> selections;
  private final RecentMessages<Estimate> targetEstimates;

  /** With the sleeping sensors, which can make them so large that few are kept. */
  private final RecentMessages<Estimate> wholeEstimates;

  private final RecentMessages<Plan> plans;
  private final RecentMessages<Order> orders;
  private final RecentMessages<Alarm> alarms;
  private final RecentMessages<Commands> commands;
  private final RecentMessages<Snapshot> snapshots;
  private final RecentMessages<NetworkStatus> statuses;
  private final RecentMessages<Rejection> rejections;
  private final RecentMessages<Rejection> failures;
  private final AtomicLong edits = new AtomicLong();
  private volatile NetworkSettings settings;
  private volatile boolean statusWarns;
  private volatile boolean selectionWarns;
  private volatile boolean planWarns;

  NetworkHistory(NetworkSettings settings, long budget) {
    this.settings = settings;
    selections = new RecentMessages<>(Selection.class, MOST_SELECTIONS, NetworkHistory::replaces);
    targetEstimates = new RecentMessages<>(Estimate.class, MOST_FRAMES, NetworkHistory::replaces);
    wholeEstimates = new RecentMessages<>(Estimate.class, MOST_FRAMES, NetworkHistory::replaces);
    plans = new RecentMessages<>(Plan.class, LATEST_AND_SPARE);
    orders = new RecentMessages<>(Order.class, MOST_ORDERS);
    alarms = new RecentMessages<>(Alarm.class, MOST_ALARMS);
    commands = new RecentMessages<>(Commands.class, 1);
    snapshots = new RecentMessages<>(Snapshot.class, LATEST_AND_SPARE);
    statuses = new RecentMessages<>(NetworkStatus.class, LATEST_AND_SPARE);
    rejections = new RecentMessages<>(Rejection.class, MOST_REJECTIONS);
    failures = new RecentMessages<>(Rejection.class, LATEST_AND_SPARE);
    configure(settings, budget);
  }

  /** Takes the network's settings, and shares a budget of bytes out among the kinds of message. */
  void configure(NetworkSettings edited, long budget) {
    settings = edited;
    selections.limitTo(budget * 13 / 32);
    alarms.limitTo(budget / 32);
    orders.limitTo(budget / 32);
    commands.limitTo(budget / 32);
    targetEstimates.limitTo(budget / 8);
    wholeEstimates.limitTo(budget / 8);
    snapshots.limitTo(budget / 8);
    plans.limitTo(budget / 32);
    statuses.limitTo(budget / 32);
    rejections.limitTo(budget / 32);
    failures.limitTo(budget / 32);
    edits.incrementAndGet();
  }

  private static boolean replaces(Selection newer, Selection older) {
    return older.time().isAfter(newer.time())
        || (older.time().equals(newer.time()) && !older.revision().equals(newer.revision()));
  }

  private static boolean replaces(Estimate newer, Estimate older) {
    return !older.time().isBefore(newer.time());
  }

  void add(String topic, byte[] json) {
    switch (topic) {
      case Topics.SELECTIONS -> {
        selections.add(json);
        selectionWarns = JsonFields.hasItems(json, "warnings");
      }
      case Topics.PLANS -> {
        plans.add(json);
        planWarns = new String(json, UTF_8).contains("\"failed\":[\"");
      }
      case Topics.ORDERS -> orders.add(json);
      case Topics.ALARMS -> alarms.add(json);
      case Topics.COMMANDS -> commands.add(json);
      case Topics.ESTIMATES -> {
        targetEstimates.add(JsonFields.before(json, "sleeping").orElse(json));
        wholeEstimates.add(json);
      }
      case Topics.COVARIANCES -> snapshots.add(json);
      case Topics.STATUS -> {
        statuses.add(json);
        statusWarns = JsonFields.hasItems(json, "warnings") || JsonFields.hasItems(json, "alarms");
      }
      case Topics.REJECTED -> {
        boolean unsolvable =
            JsonFields.text(json, "reason").equals(Rejection.Reason.UNSOLVABLE.word());
        (unsolvable ? failures : rejections).add(json);
      }
      default -> throw new IllegalArgumentException("the dashboard does not follow " + topic);
    }
  }

  public Optional<Selection> selection() {
    return selections.latest();
  }

  /** A selection, with each target's {@code lastSeen} as it is now and not as it was then. */
  public Selection upToDate(Selection selection) {
    Map<String, Instant> heard = new HashMap<>();
    status()
        .ifPresent(
            status ->
                status.sensors().stream()
                    .filter(each -> each.lastSeen() != null)
                    .forEach(each -> heard.put(each.sensor(), requireNonNull(each.lastSeen()))));
    return selection.withTargets(
        selection.targets().stream()
            .map(target -> target.seenAt(heard.get(target.sensor())))
            .toList());
  }

  /** Oldest first. */
  public List<Selection> selections() {
    return selections(MOST_SELECTIONS);
  }

  /**
   * Up to so many of the newest selections, oldest first. One that was sent again, or made again
   * with the same result, is listed once.
   */
  public List<Selection> selections(int count) {
    List<Selection> distinct = new ArrayList<>();
    for (Selection selection : selections.newest(count)) {
      int last = distinct.size() - 1;
      if (last >= 0 && selection.repeats(distinct.get(last))) {
        distinct.set(last, selection.withChanges(distinct.get(last).changes()));
      } else {
        distinct.add(selection);
      }
    }
    return distinct;
  }

  public RecentMessages<Snapshot> snapshots() {
    return snapshots;
  }

  /** Why there is no selection yet. */
  public String waitingFor() {
    Optional<NetworkStatus> status = statuses.latest();
    return status
        .filter(latest -> latest.waitingFor() != null)
        .map(latest -> "waiting for " + latest.waitingFor() + " (" + tally(latest) + ")")
        .or(() -> failures.latest().map(Rejection::detail))
        .orElse(
            status.isPresent() ? "waiting for the first solve" : "waiting for the first reading");
  }

  private static String tally(NetworkStatus status) {
    long rejected = status.rejected().values().stream().mapToLong(Long::longValue).sum();
    return String.format(Locale.ROOT, "readings so far: %,d", status.readings())
        + (rejected == 0 ? "" : String.format(Locale.ROOT, "; rejected: %,d", rejected));
  }

  public NetworkSettings settings() {
    return settings;
  }

  public Optional<NetworkStatus> status() {
    return statuses.latest();
  }

  /** Those of the latest status, after any of the selector's own. */
  public List<Warning> warnings() {
    return Stream.of(
            selection().map(Selection::ownWarnings),
            plans.latest().map(Plan::warnings),
            status().map(NetworkStatus::warnings))
        .flatMap(Optional::stream)
        .flatMap(List::stream)
        .toList();
  }

  /** Whether it has any {@link #warnings} or alarms. While all is well, it costs nothing to ask. */
  public boolean isWarned() {
    return statusWarns || ((selectionWarns || planWarns) && !warnings().isEmpty());
  }

  /** The estimates of the targets alone, oldest first. */
  public List<Estimate> targetEstimates() {
    return targetEstimates.newest(MOST_FRAMES);
  }

  /** Oldest first. The older ones may have lost their sleeping sensors. */
  public List<Estimate> estimates() {
    Map<Instant, Estimate> byTime = new TreeMap<>();
    Stream.concat(targetEstimates().stream(), wholeEstimates.newest(MOST_FRAMES).stream())
        .forEach(estimate -> byTime.put(estimate.time(), estimate));
    return List.copyOf(byTime.values());
  }

  public Optional<Estimate> estimate() {
    return wholeEstimates.latest();
  }

  /** The plan that the devices have been given. */
  public Plan plan() {
    return plans.latest().orElseGet(() -> Plan.none(settings));
  }

  /** The operator's latest orders, oldest first. */
  public List<Order> orders() {
    return orders.newest(MOST_ORDERS);
  }

  /** The latest raisings and clearings, oldest first. */
  public List<Alarm> alarms() {
    return alarms.newest(MOST_ALARMS);
  }

  /** The devices that get commands, as they stood at the network's last one. */
  public Map<String, Commands.Device> commanded() {
    return commands.latest().map(Commands::devices).orElse(Map.of());
  }

  /** The kept rejections of input, oldest first, and then the kept failures to solve. */
  public List<Rejection> rejections() {
    return Stream.concat(
            rejections(MOST_REJECTIONS).stream(), failures.newest(LATEST_AND_SPARE).stream())
        .toList();
  }

  /** Up to so many of the newest rejections of input, oldest first. */
  public List<Rejection> rejections(int count) {
    return rejections.newest(count);
  }

  /** Why this selection has no successor: a newer Σ gave none, or the network is starting again. */
  public Optional<String> failureAfter(Selection latest) {
    return failures
        .latest()
        .filter(failure -> failure.time() != null && failure.time().isAfter(latest.time()))
        .map(Rejection::detail)
        .or(() -> status().map(NetworkStatus::waitingFor).map(what -> "waiting for " + what));
  }

  public long revision() {
    return edits.get() + shelves().mapToLong(RecentMessages::revision).sum();
  }

  long bytes() {
    return shelves().mapToLong(RecentMessages::bytes).sum();
  }

  private Stream<RecentMessages<?>> shelves() {
    return Stream.of(
        selections,
        plans,
        orders,
        alarms,
        commands,
        targetEstimates,
        wholeEstimates,
        snapshots,
        statuses,
        rejections,
        failures);
  }
}
