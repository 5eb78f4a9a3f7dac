package io.sensorselect.app.replay;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.selector.Candidates;
import java.time.Instant;
import java.util.HashMap;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Counts what the simulated devices sent from the first selection on, beside what they would have
 * sent without sleeping.
 */
public final class Spending {
  private final NetworkSettings network;
  private final Predicate<String> barred;
  private final Map<String, Count> sensors = new HashMap<>();
  private @Nullable Instant first;
  private long steps;

  /** The shares of the steps in which the busiest candidate and the average one reported. */
  public record Duty(double max, double mean) {}

  private static final class Count {
    long recorded;
    long sent;
  }

  Spending(NetworkSettings network) {
    this.network = network;
    this.barred = Candidates.barred(network);
  }

  void add(Frame recorded, Set<String> sent) {
    first = first == null ? recorded.time() : first;
    steps = 1 + (long) network.estimator().stepsBetween(first, recorded.time());
    for (String sensor : recorded.sensors()) {
      Count count = sensors.computeIfAbsent(sensor, unseen -> new Count());
      count.recorded++;
      count.sent += sent.contains(sensor) ? 1 : 0;
    }
  }

  /**
   * The share of the readings that were taken, surveys included and targets apart; null if there
   * were none.
   */
  public @Nullable Double readingsUsed() {
    Predicate<String> counted = sensor -> !network.targets().contains(sensor);
    long recorded = summary(counted, count -> count.recorded).getSum();
    return recorded == 0
        ? null
        : (double) summary(counted, count -> count.sent).getSum() / recorded;
  }

  public @Nullable Duty duty() {
    LongSummaryStatistics sent = summary(barred.negate(), count -> count.sent);
    return sent.getCount() == 0
        ? null
        : new Duty((double) sent.getMax() / steps, sent.getAverage() / steps);
  }

  /**
   * How many times as long the first battery lasts as with every sensor on. A sensor on mains has
   * none.
   */
  public @Nullable Double firstBatteryLasts() {
    double without = 0;
    double with = 0;
    for (Map.Entry<String, Count> each : sensors.entrySet()) {
      if (!network.isOnMains(each.getKey())) {
        double size =
            Objects.requireNonNullElse(network.find(Settings.BATTERY_REPORTS, each.getKey()), 1);
        without = Math.max(without, each.getValue().recorded / size);
        with = Math.max(with, each.getValue().sent / size);
      }
    }
    return with == 0 ? null : without / with;
  }

  private LongSummaryStatistics summary(Predicate<String> among, ToLongFunction<Count> figure) {
    return sensors.entrySet().stream()
        .filter(each -> among.test(each.getKey()))
        .map(Map.Entry::getValue)
        .mapToLong(figure)
        .summaryStatistics();
  }
}
