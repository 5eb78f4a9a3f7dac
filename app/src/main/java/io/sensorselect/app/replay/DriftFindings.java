package io.sensorselect.app.replay;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Drift;
import io.sensorselect.core.message.SensorHealth;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Every flag that a replay gave to a drifting sensor, in order of time. */
public final class DriftFindings {
  private final List<Finding> findings = new ArrayList<>();

  /** Where each flag that stands is in the list. */
  private final Map<String, Integer> standing = new HashMap<>();

  /**
   * One flag. Its size is the largest that was measured while it stood.
   *
   * @param time when it was flagged
   * @param since when the drift seems to have begun
   * @param until when the flag went; absent if it never did
   */
  public record Finding(
      String sensor,
      Instant time,
      Instant since,
      @Nullable Instant until,
      double offset,
      @Nullable Double gain) {
    /** For a person. */
    public String inWords() {
      return Names.quote(sensor)
          + " "
          + new Drift(time, since, offset, gain, List.of()).inWords()
          + "; it was flagged from "
          + time
          + (until == null ? " to the end" : " to " + until);
    }
  }

  /** Takes the sensors' health at a time. */
  void take(List<SensorHealth> health, Instant time) {
    Map<String, Integer> before = new HashMap<>(standing);
    standing.clear();
    for (SensorHealth each : health) {
      Drift drift = each.drift();
      if (drift != null) {
        var now =
            new Finding(
                each.sensor(), drift.time(), drift.since(), null, drift.offset(), drift.gain());
        Integer at = before.remove(each.sensor());
        standing.put(each.sensor(), at == null ? findings.size() : at);
        if (at == null) {
          findings.add(now);
        } else if (Math.abs(now.offset) > Math.abs(findings.get(at).offset)) {
          findings.set(at, now);
        }
      }
    }
    for (int at : before.values()) {
      Finding ended = findings.get(at);
      findings.set(
          at, new Finding(ended.sensor, ended.time, ended.since, time, ended.offset, ended.gain));
    }
  }

  List<Finding> all() {
    return List.copyOf(findings);
  }
}
