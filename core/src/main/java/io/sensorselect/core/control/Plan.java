package io.sensorselect.core.control;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.Worded;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Steer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who is to report when. The devices, the routes, the page, a replay and the estimator all read it,
 * and only the selector's planner makes it. Steps and surveys are counted from 1970.
 *
 * @param number rises by one with each of a network's plans; 0 stands for none
 * @param from the first step in which a device can act on it
 * @param surveyEvery the steps from one survey to the next; 0 if nobody may sleep
 * @param on the ids that are kept on. A device may go by the id of a sensor, the name of its
 *     station or an id from before an alias, so all of these are listed.
 * @param off the ids that report at the surveys alone. An id that is in neither list is new, and
 *     reports at every step.
 */
public record Plan(
    String network,
    long number,
    Instant from,
    Duration step,
    int surveyEvery,
    Map<String, Duty> on,
    Set<String> off,
    @JsonUnwrapped Steering steering)
    implements Message {
  /** Why a sensor reports as often as it does. */
  public enum Reason implements Worded {
    /** It is in the selection. */
    SELECTED,
    /** It has left the selection, and stays on until a successor has been heard. */
    HANDOVER,
    /** It is among the few that still answer while most of the network is silent. */
    OUTAGE,
    /** It takes the place of a sensor that has failed, while that change waits for approval. */
    STAND_IN,
    /** Too little is known of it yet. */
    NEW,
    /** An alarm stands, and it is among those most in doubt. */
    EPISODE,
    /** The operator has woken it. */
    OPERATOR,
    /** It would be off, were this not a trial. */
    TRIAL,
    /** It is off, and reports at the surveys. */
    SURVEY
  }

  /**
   * Why a sensor is on.
   *
   * @param order the number of the plan that called it. The estimator quotes this once it has heard
   *     the sensor awake, so that old news of a sensor cannot pass for an answer to a new call.
   */
  public record Duty(Reason reason, long order) {}

  /**
   * What the setting {@code steer} holds back. All of it is absent from the JSON under {@code
   * auto}.
   *
   * @param trial whether the plan is only tried, and so keeps every sensor on
   * @param untold whether no device has been sent to sleep so far, so that none needs to hear of it
   * @param approved whether the subset in force has the operator's approval
   */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  public record Steering(
      boolean trial, boolean untold, boolean approved, @Nullable Proposal waiting) {
    public static final Steering AUTO = new Steering(false, false, false, null);
  }

  /** A plan that nothing holds back. */
  public Plan(
      String network,
      long number,
      Instant from,
      Duration step,
      int surveyEvery,
      Map<String, Duty> on,
      Set<String> off) {
    this(network, number, from, step, surveyEvery, on, off, Steering.AUTO);
  }

  public Plan {
    Names.network(network);
    steering = Objects.requireNonNullElse(steering, Steering.AUTO);
    requireNonNull(from, "from");
    if (step.toMillis() < 1 || surveyEvery < 0) {
      throw new BadInputException("a plan needs a positive step, and surveyEvery of 0 or more");
    }
    on = Collections.unmodifiableMap(new TreeMap<>(on));
    off = Collections.unmodifiableSet(new TreeSet<>(off));
  }

  /** What holds before a network's first plan: nobody has been told to sleep. */
  public static Plan none(NetworkSettings network) {
    EstimatorSettings settings = network.estimator();
    return new Plan(
        network.name(),
        0,
        Instant.EPOCH,
        settings.step(),
        settings.surveyEvery(),
        Map.of(),
        Set.of());
  }

  /** Whether the network runs in a closed loop. */
  public boolean hasSurveys() {
    return surveyEvery > 0;
  }

  /** Without surveys, every step counts as one. */
  public Duration surveyPeriod() {
    return step.multipliedBy(Math.max(1, surveyEvery));
  }

  /** Whether every sensor is to report in the step that starts at a time. */
  public boolean isSurvey(Instant start) {
    return !hasSurveys() || start.toEpochMilli() % (surveyEvery * step.toMillis()) == 0;
  }

  public boolean isOn(String sensor) {
    return number == 0 || on.containsKey(sensor) || (hasSurveys() && !off.contains(sensor));
  }

  /** Whether a sensor is to report in the step that starts at a time. */
  public boolean reportsAt(String sensor, Instant start) {
    return isOn(sensor) || isSurvey(start);
  }

  public Reason reason(String sensor) {
    Duty duty = on.get(sensor);
    return duty != null ? duty.reason() : isOn(sensor) ? Reason.NEW : Reason.SURVEY;
  }

  /** Whether it keeps some sensor on because an alarm stands. */
  public boolean isForAnEpisode() {
    return on.values().stream().anyMatch(duty -> duty.reason() == Reason.EPISODE);
  }

  /** False for a plan that was made under another {@code steer}, and does what this one forbids. */
  public boolean isAllowedBy(Steer steer) {
    return steer == Steer.AUTO
        || steering.trial()
        || (steer == Steer.APPROVE && steering.approved());
  }

  /** The plan that would hold, were this not a trial. */
  public Plan tried() {
    if (!steering.trial()) {
      return this;
    }
    Map<String, Duty> kept = new HashMap<>(on);
    kept.values().removeIf(duty -> duty.reason() == Reason.TRIAL);
    Set<String> asleep = new HashSet<>(on.keySet());
    asleep.removeAll(kept.keySet());
    return new Plan(network, number, from, step, surveyEvery, kept, asleep, steering);
  }

  /** The warning, if sensors have failed while a change waits for approval. */
  public List<Warning> warnings() {
    return Stream.ofNullable(steering.waiting()).flatMap(each -> each.warning().stream()).toList();
  }

  /**
   * How long a schedule holds unless it is renewed. A sleeper has three chances to read a newer
   * one.
   */
  public Duration lease() {
    return Collections.max(List.of(surveyPeriod().multipliedBy(3), Duration.ofMinutes(10)));
  }

  /** Every id that it lists. */
  public List<String> ids() {
    return Stream.concat(on.keySet().stream(), off.stream()).sorted().toList();
  }

  public Duration period(String sensor) {
    return isOn(sensor) ? step : surveyPeriod();
  }

  /** A sensor's first report from a time on. */
  public Instant nextReport(String sensor, Instant time) {
    long millis = time.toEpochMilli();
    return Instant.ofEpochMilli(millis + Math.floorMod(-millis, period(sensor).toMillis()));
  }

  /** What one device is told at a time. */
  public SensorSchedule schedule(String sensor, Instant now) {
    Instant start = now.isAfter(from) ? now : from;
    Instant next = nextReport(sensor, start);
    Instant validUntil = start.plus(lease()).truncatedTo(ChronoUnit.SECONDS);
    return new SensorSchedule(network, sensor, isOn(sensor), next, period(sensor), validUntil);
  }

  /** Whether the other asks the same of every sensor. */
  public boolean asksTheSameAs(Plan other) {
    return equals(
        new Plan(
            network,
            number,
            from,
            other.step,
            other.surveyEvery,
            other.on,
            other.off,
            other.steering));
  }
}
