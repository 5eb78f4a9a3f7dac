package io.sensorselect.dashboards.page;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.Proposal;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Savings;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.TrialScore;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.Steer;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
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
 * @param trial whether the plan is only tried, so that every device reports
 * @param waiting the change that waits for approval
 * @param savings absent until sensors have had time to sleep; in a trial, what that would have
 *     saved
 * @param orders the latest, oldest first
 */
public record PlanView(
    String network,
    long number,
    @Nullable Instant from,
    Duration step,
    @Nullable Duration surveyPeriod,
    Steer steer,
    boolean trial,
    @Nullable Proposal waiting,
    List<Warning> warnings,
    @Nullable Savings savings,
    List<Order> orders,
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
   * @param command the last one that its device was sent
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
      @Nullable Instant changedAt,
      @Nullable TrialScore trial,
      @Nullable Command command) {}

  /** A device's last command, and how many it has had in the last 24 hours. */
  public record Command(Instant time, Duration period, int inADay) {

    static @Nullable Command of(Commands.@Nullable Device device, Instant now) {
      return device == null || device.commanded() == null
          ? null
          : new Command(
              Collections.max(device.sent()), device.commanded(), device.sentInTheDayTo(now));
    }
  }

  public static PlanView of(NetworkHistory history, Instant now) {
    Plan plan = history.plan();
    List<SensorHealth> health = history.status().map(NetworkStatus::sensors).orElse(List.of());
    Map<String, Instant> emptyAt = new HashMap<>();
    for (BatteryForecast battery :
        NetworkView.batteries(
            history.settings(), history.status().orElse(null), history.selection().orElse(null))) {
      Optional.ofNullable(battery.emptyAt()).ifPresent(time -> emptyAt.put(battery.sensor(), time));
    }
    Map<String, Command> commands = new HashMap<>();
    NetworkSettings network = history.settings();
    history
        .commanded()
        .forEach(
            (id, device) ->
                Optional.ofNullable(Command.of(device, now))
                    .ifPresent(last -> commands.put(network.currentId(id), last)));
    return new PlanView(
        plan.network(),
        plan.number(),
        plan.number() == 0 ? null : plan.from(),
        plan.step(),
        plan.hasSurveys() ? plan.surveyPeriod() : null,
        network.get(Settings.STEER),
        plan.steering().trial(),
        plan.steering().waiting(),
        plan.warnings(),
        plan.number() == 0 ? null : Savings.of(history.settings(), health).orElse(null),
        history.orders(),
        health.stream()
            .map(
                each ->
                    row(
                        plan,
                        each,
                        emptyAt.get(each.sensor()),
                        commands.get(network.directory().station(each.sensor())),
                        now))
            .toList());
  }

  private static Row row(
      Plan plan,
      SensorHealth health,
      @Nullable Instant emptyAt,
      @Nullable Command command,
      Instant now) {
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
        (duty == null || !plan.hasSurveys() || plan.steering().trial())
            ? null
            : Objects.equals(health.awakeUnder(), duty.order()),
        health.state() != SensorHealth.State.SILENT && !health.sleepless(),
        health.state(),
        health.lastSeen(),
        usage.reports(),
        usage.duty(),
        usage.charge(),
        emptyAt,
        usage.changedAt(),
        health.trial(),
        command);
  }
}
