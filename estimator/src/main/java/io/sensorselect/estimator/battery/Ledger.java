package io.sensorselect.estimator.battery;

import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameWindow;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a network's sensors have spent. Reports are counted as they arrive, and apart from all that
 * is learnt, because a battery does not fill up again when the network is reset or learns anew.
 */
public final class Ledger {
  /** A sensor that has left may come back with its battery, so only so many others push it out. */
  private static final int MOST_SENSORS = 2 * Limits.SENSORS;

  private final Map<String, ReportCount> counts = new HashMap<>();

  /** Absent until sensors have been told to sleep. */
  private @Nullable Plan plan;

  public void count(String sensor, Instant time, EstimatorSettings settings) {
    ReportCount count = counts.get(sensor);
    if (count == null) {
      count = open(sensor, time, 0);
    }
    count.add(time, plan == null ? 0 : settings.surveyEvery(), settings);
  }

  private ReportCount open(String sensor, Instant time, long reportsBefore) {
    if (counts.size() >= MOST_SENSORS) {
      counts.remove(
          Collections.min(
                  counts.entrySet(),
                  Map.Entry.<String, ReportCount>comparingByValue(
                          Comparator.comparing(ReportCount::last))
                      .thenComparing(Map.Entry.comparingByKey()))
              .getKey());
    }
    var count = new ReportCount(time, reportsBefore);
    count.follow(plan == null ? null : plan.on().get(sensor));
    counts.put(sensor, count);
    return count;
  }

  /**
   * Takes the frames of state that was stored without a ledger for its reports.
   *
   * @param learnt the end of the frames that the health counts. The window has the rest.
   */
  public void openFrom(
      List<SensorHealth> health,
      FrameWindow window,
      @Nullable Instant learnt,
      EstimatorSettings settings) {
    for (SensorHealth each : health) {
      if (each.lastSeen() != null) {
        open(each.sensor(), each.lastSeen(), each.frames());
      }
    }
    long step = window.ceiling(learnt == null ? FrameWindow.BEFORE_ALL : settings.stepOf(learnt));
    for (; window.has(step); step = window.ceiling(step + 1)) {
      Frame frame = window.frame(step, settings);
      frame.sensors().forEach(sensor -> count(sensor, frame.time(), settings));
    }
  }

  /** Takes the plan that says which reports are owed. */
  public void follow(Plan latest, @Nullable Instant now) {
    if (latest.number() > 0 && latest.hasSurveys()) {
      if (plan == null) {
        measureFrom(now);
      }
      plan = latest;
      counts.forEach((sensor, count) -> count.follow(latest.on().get(sensor)));
    }
  }

  /**
   * Measures every duty from the network's present time on, which is null before its time has
   * started.
   */
  public void measureFrom(@Nullable Instant now) {
    counts.values().forEach(count -> count.measureFrom(now));
  }

  /**
   * Takes a battery's charge for each sensor of its device, and returns whether the battery is new.
   *
   * @param arrival no charge can have been stated later than this
   * @param now the network's present time, at which an operator's notice holds
   */
  public boolean take(
      Notice.Battery notice, Instant arrival, @Nullable Instant now, NetworkSettings network) {
    String device = network.currentId(notice.sensor());
    // The sensors of a station share its battery.
    String station = network.directory().station(device);
    Instant time = notice.time();
    boolean changed = false;
    for (Map.Entry<String, ReportCount> each : counts.entrySet()) {
      ReportCount count = each.getValue();
      if (!network.directory().isPartOf(each.getKey(), station)) {
        continue;
      }
      if (time == null) {
        Instant at = now == null || now.isBefore(count.last()) ? count.last() : now.minusMillis(1);
        count.battery.change(notice.charge(), at.isBefore(arrival) ? at : arrival, count.reports());
        changed = true;
      } else {
        changed |=
            count.battery.gauge(
                notice.charge(), time.isBefore(arrival) ? time : arrival, count.reports());
      }
    }
    return changed;
  }

  /** Whether a selector has a use for the counts. */
  public boolean mattersTo(NetworkSettings network) {
    return network.hasRota()
        || network.isSetForAny(Settings.BATTERY_REPORTS)
        || counts.values().stream().anyMatch(count -> count.battery.isStated());
  }

  /** The same health, with each sensor's usage at the network's present time. */
  public List<SensorHealth> addTo(
      List<SensorHealth> health, @Nullable Instant now, NetworkSettings network) {
    return health.stream().map(each -> each.with(usage(each.sensor(), now, network))).toList();
  }

  private @Nullable Usage usage(String sensor, @Nullable Instant now, NetworkSettings network) {
    ReportCount count = counts.get(sensor);
    return count == null
        ? null
        : count.battery.usage(
            count.reports(),
            now == null ? null : count.duty(now, network.estimator()),
            network.isOnMains(sensor) ? null : network.find(Settings.BATTERY_REPORTS, sensor));
  }

  public void forget(String sensor) {
    counts.remove(sensor);
  }

  /** Goes on through a reset, after which the history may be sent again. */
  public void outlast(Instant reset) {
    counts.values().forEach(count -> count.closeAt(reset));
  }

  /** Two sensors that come to share an id were one device, so their reports add up. */
  public void rename(UnaryOperator<String> ids) {
    Map<String, ReportCount> before = new TreeMap<>(counts);
    counts.clear();
    before.forEach((sensor, count) -> counts.merge(ids.apply(sensor), count, ReportCount::joined));
  }

  public void write(StateWriter out) {
    out.putOptional(plan, out::putPlan);
    out.putAll(counts.entrySet(), each -> each.getValue().write(out.putText(each.getKey())));
  }

  public void read(StateReader in) {
    plan = in.getOptional(in::getPlan);
    in.repeat(() -> counts.put(in.getText(), ReportCount.read(in)));
  }
}
