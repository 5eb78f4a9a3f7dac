package io.sensorselect.core.message;

import static java.util.Objects.requireNonNull;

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
    @Nullable Map<String, List<String>> stations)
    implements Message {
  public Selection {
    requireNonNull(network, "network");
    requireNonNull(time, "time");
    selected = List.copyOf(selected);

    leftOut = List.copyOf(leftOut);
    warnings = Objects.requireNonNullElse(warnings, List.of());
    revision = Objects.requireNonNullElse(revision, Revision.FIRST);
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

  /** The same selection, to be sent again with other warnings. */
  public Selection withWarnings(List<Warning> others) {
    return copy(selected, new Changes(List.of(), List.of(), changes.since), others);
  }

  public Selection withChanges(Changes others) {
    return copy(selected, others, warnings);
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
        stations);
  }

  /** The warnings that the selector added to those of the snapshot. */
  public List<Warning> ownWarnings() {
    return warnings.stream().filter(each -> each.kind() == Warning.Kind.UNSOLVABLE).toList();
  }

  /** Whether it is an earlier selection, sent again with other warnings. */
  public boolean repeats(Selection earlier) {
    return time.equals(earlier.time)
        && revision.equals(earlier.revision)
        && settings.equals(earlier.settings)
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
  }

  /** A sensor that was not a candidate. */
  public record LeftOut(String sensor, Reason reason) {
    /** Why not. */
    public enum Reason implements Worded {
      SILENT,
      CONSTANT,
      NEW,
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
