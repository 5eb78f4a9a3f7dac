package io.sensorselect.dashboards.page;

import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Plan;
import io.sensorselect.core.message.Savings;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.SensorSchedule;
import io.sensorselect.core.message.Usage;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A network's {@link Plan} sensor by sensor, beside how each follows it. {@code GET /plan} answers
 * with it, and the page draws it.
 *
 * @param from absent until there is a plan
 * @param savings absent until sensors have had time to sleep
 */
public record PlanView(
    String network,
    long number,
    @Nullable Instant from,
    Duration step,
    @Nullable Duration surveyPeriod,
    @Nullable Savings savings,
    List<Row> sensors) {

  /**
   * One sensor.
   *
   * @param reason absent until there is a plan, when every sensor is on
   * @param awake present while it is on in a closed loop: whether it has been heard between surveys
   * @param obeys false while it misses reports that it owes, or reports when it should sleep
   * @param reports as {@link Usage} has them, like {@code duty}, {@code charge} and {@code
   *     changedAt}
   * @param emptyAt when its battery is expected to be empty
   */
  public record Row(
      String sensor,
      boolean on,
      Plan.@Nullable Reason reason,
      Duration period,
      Number periodSeconds,
      Instant nextReport,
      @Nullable Boolean awake,
      boolean obeys,
      SensorHealth.State state,
      @Nullable Instant lastSeen,
      long reports,
      @Nullable Double duty,
      @Nullable Double charge,
      @Nullable Instant emptyAt,
      @Nullable Instant changedAt) {}

  public static PlanView of(NetworkHistory history, Instant now) {
    Plan plan = history.plan();
    List<SensorHealth> health = history.status().map(NetworkStatus::sensors).orElse(List.of());
    Map<String, Instant> emptyAt = new HashMap<>();
    for (BatteryForecast battery :
        NetworkView.batteries(
            history.settings(), history.status().orElse(null), history.selection().orElse(null))) {
      Optional.ofNullable(battery.emptyAt()).ifPresent(time -> emptyAt.put(battery.sensor(), time));
    }
    return new PlanView(
        plan.network(),
        plan.number(),
        plan.number() == 0 ? null : plan.from(),
        plan.step(),
        plan.hasSurveys() ? plan.surveyPeriod() : null,
        plan.number() == 0 ? null : Savings.of(history.settings(), health).orElse(null),
        health.stream().map(each -> row(plan, each, emptyAt.get(each.sensor()), now)).toList());
  }

  private static Row row(Plan plan, SensorHealth health, @Nullable Instant emptyAt, Instant now) {
    Usage usage =
        Objects.requireNonNullElse(
            health.usage(), new Usage(health.frames(), null, null, null, null));
    SensorSchedule schedule = plan.schedule(health.sensor(), now);
    Plan.Duty duty = plan.on().get(health.sensor());
    return new Row(
        health.sensor(),
        schedule.on(),
        plan.number() == 0 ? null : plan.reason(health.sensor()),
        schedule.period(),
        schedule.periodSeconds(),
        schedule.nextReport(),
        (duty == null || !plan.hasSurveys())
            ? null
            : Objects.equals(health.awakeUnder(), duty.order()),
        health.state() != SensorHealth.State.SILENT && !health.sleepless(),
        health.state(),
        health.lastSeen(),
        usage.reports(),
        usage.duty(),
        usage.charge(),
        emptyAt,
        usage.changedAt());
  }
}
