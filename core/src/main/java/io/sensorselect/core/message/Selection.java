package io.sensorselect.core.message;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.sensorselect.core.Position;
import io.sensorselect.core.Worded;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which sensors to keep on, how far from the best that can be, and how well the targets are known.
 *
 * @param time the event time of the snapshot that was solved
 * @param leftOut the sensors that were not candidates, apart from the targets
 * @param schedule present when {@code survey-every} is set
 * @param notes whatever could not be done as asked, in words, and then the warnings' messages
 * @param settings a fingerprint of the settings that it was chosen under
 * @param revision that of the snapshot that was solved
 * @param stations with {@code together}, each station that is on and those of its sensors that
 *     work; {@code added}, {@code removed} and the explanations then name stations too
 * @param turns where the sensors take turns, the proof is then of the rota's mean over time
 * @param goal present with {@code max-error}
 * @param firstEmpty the battery that is expected to run out first, if any is known
 */
public record Selection(
    String network,
    Instant time,
    List<String> selected,
    @JsonUnwrapped Proof proof,
    @JsonUnwrapped Changes changes,
    List<Target> targets,
    List<LeftOut> leftOut,
    List<Explanation> explanations,
    @Nullable Schedule schedule,
    List<String> notes,
    String settings,
    List<Warning> warnings,
    Revision revision,
    @Nullable Map<String, List<String>> stations,
    @JsonUnwrapped Turns turns,
    @Nullable Goal goal,
    @Nullable BatteryForecast firstEmpty)
    implements Message {
  public Selection {
    requireNonNull(network, "network");
    requireNonNull(time, "time");
    selected = List.copyOf(selected);

    leftOut = List.copyOf(leftOut);
    warnings = Objects.requireNonNullElse(warnings, List.of());
    revision = Objects.requireNonNullElse(revision, Revision.FIRST);
    turns = Objects.requireNonNullElse(turns, Turns.NONE);
  }

  /**
   * How good the selection is, and what it took to know that.
   *
   * @param status {@code optimal}, {@code within-gap} or {@code time-limit}
   */
  public record Proof(
      double objective, double upperBound, double gap, String status, long nodes, double seconds) {}

  /**
   * How it differs from the selection before.
   *
   * @param since for each selected sensor, the time from which it has been selected without a break
   */
  public record Changes(List<String> added, List<String> removed, Map<String, Instant> since) {
    public Changes {
      since = Collections.unmodifiableMap(new TreeMap<>(since));
    }
  }

  /**
   * How the sensors take turns. Without a cap on duty both parts are absent from the JSON.
   *
   * @param rota the teams, the largest share first
   * @param accounts by sensor, or by station
   */
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public record Turns(List<Team> rota, Map<String, Account> accounts) {
    public static final Turns NONE = new Turns(List.of(), Map.of());

    public Turns {
      rota = List.copyOf(Objects.requireNonNullElse(rota, List.of()));
      accounts =
          Collections.unmodifiableMap(
              new TreeMap<>(Objects.requireNonNullElse(accounts, Map.of())));
    }
  }

  /** Some sensors that are on together, for a share of the time. */
  public record Team(List<String> selected, double share, double objective) {}

  /**
   * One sensor's allowance. The next selection carries it on, so it outlasts a restart.
   *
   * @param duty the share of the steps in which it is meant to report from now on
   * @param ahead the reports by which it is ahead of that allowance; negative if it is owed a turn
   * @param reports its count at this time; absent while its device follows no plan
   */
  public record Account(double duty, double ahead, @Nullable Long reports) {}

  /**
   * What {@code max-error} has led to.
   *
   * @param select how many sensors it calls for, within the setting of that name
   * @param since when that number last changed
   * @param target the one whose expected {@code error} is the largest share of its {@code maxError}
   */
  public record Goal(int select, Instant since, String target, double error, double maxError) {}

  /** The same selection, to be sent again with other warnings. */
  public Selection withWarnings(List<Warning> others) {
    return copy(selected, new Changes(List.of(), List.of(), changes.since), others);
  }

  public Selection withChanges(Changes others) {
    return copy(selected, others, warnings);
  }

  public Selection withTargets(List<Target> others) {
    return new Selection(
        network,
        time,
        selected,
        proof,
        changes,
        others,
        leftOut,
        explanations,
        schedule,
        notes,
        settings,
        warnings,
        revision,
        stations,
        turns,
        goal,
        firstEmpty);
  }

  public Selection with(
      Turns otherTurns, @Nullable Goal otherGoal, @Nullable BatteryForecast first) {
    return new Selection(
        network,
        time,
        selected,
        proof,
        changes,
        targets,
        leftOut,
        explanations,
        schedule,
        notes,
        settings,
        warnings,
        revision,
        stations,
        otherTurns,
        otherGoal,
        first);
  }

  private Selection copy(List<String> selected, Changes changes, List<Warning> warnings) {
    List<String> ownNotes = notes.subList(0, notes.size() - this.warnings.size());
    List<String> allNotes =
        Stream.concat(ownNotes.stream(), warnings.stream().map(Warning::message)).toList();
    return new Selection(
        network,
        time,
        selected,
        proof,
        changes,
        targets,
        leftOut,
        explanations,
        schedule,
        allNotes,
        settings,
        warnings,
        revision,
        stations,
        turns,
        goal,
        firstEmpty);
  }

  /** The warnings that the selector added to those of the snapshot. */
  public List<Warning> ownWarnings() {
    return warnings.stream().filter(each -> each.kind().isOfSelector()).toList();
  }

  /**
   * Whether it is an earlier selection, sent again with other warnings or made again after an edit
   * that did not bear on it.
   */
  public boolean repeats(Selection earlier) {
    return time.equals(earlier.time)
        && revision.equals(earlier.revision)
        && (settings.equals(earlier.settings)
            || Math.abs(proof.objective - earlier.proof.objective) < 1e-9)
        && selected.equals(earlier.selected);
  }

  /** How many sensors or stations it took off. A network's first selection has none. */
  public int switches() {
    return changes.removed.size();
  }

  /**
   * For showing to a person: {@code selected} and {@code since} name stations, if there are any.
   */
  public Selection byStation() {
    if (stations == null) {
      return this;
    }
    Map<String, Instant> stationSince = new HashMap<>();
    stations.forEach(
        (station, sensors) ->
            sensors.stream()
                .map(changes.since::get)
                .filter(Objects::nonNull)
                .min(Instant::compareTo)
                .ifPresent(time -> stationSince.put(station, time)));
    return copy(
        List.copyOf(stations.keySet()),
        new Changes(changes.added, changes.removed, stationSince),
        warnings);
  }

  /**
   * A target's standard deviation knowing nothing, and knowing the selected sensors.
   *
   * @param lastSeen when the target itself last reported, which is the age of its evidence; absent
   *     for a place, and when all that is known of it comes from the prior
   * @param position present for a place
   */
  public record Target(
      String sensor,
      double stdBefore,
      double stdAfter,
      @Nullable Instant lastSeen,
      @Nullable Position position) {
    /** A target that has a sensor. */
    public Target(String sensor, double stdBefore, double stdAfter, @Nullable Instant lastSeen) {
      this(sensor, stdBefore, stdAfter, lastSeen, null);
    }

    /** The same target, which has been heard at a time, unless that is null or earlier. */
    public Target seenAt(@Nullable Instant time) {
      return time == null || (lastSeen != null && time.isBefore(lastSeen))
          ? this
          : new Target(sensor, stdBefore, stdAfter, time, position);
    }
  }

  /** A sensor that was not a candidate. */
  public record LeftOut(String sensor, Reason reason) {
    /** Why not. */
    public enum Reason implements Worded {
      SILENT,
      CONSTANT,
      NEW,
      PAUSED,
      DRIFTING,
      EXCLUDED
    }
  }

  /**
   * How much of the objective is lost without a selected sensor, alone and with its best stand-in.
   */
  public record Explanation(
      String sensor, double loss, @Nullable String standIn, @Nullable Double lossWithStandIn) {}

  /**
   * When to report. Selected sensors report at every step, and the others once a {@code
   * surveyPeriod}.
   *
   * @param nextReport every known sensor's and station's first report from the selection's time on
   */
  public record Schedule(Duration step, Duration surveyPeriod, Map<String, Instant> nextReport) {}
}
