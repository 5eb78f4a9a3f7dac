package io.sensorselect.app.cli.plan;

import io.sensorselect.app.replay.Overlap;
import io.sensorselect.estimator.frame.Frame;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Who reported when in a recording. Of a matrix it has seen nothing, and has nothing to say. */
final class Attendance {
  /** A last gap is an outage, unless it has this many frames and this share of all frames. */
  private static final int LEAST_SILENCE = 24;

  private static final double LEAST_SILENT_SHARE = 0.05;

  /** A sensor's last frame, and the most frames that it missed before coming back. */
  private record Seen(long frame, Instant time, long longestGap) {
    Seen then(Seen next) {
      return new Seen(next.frame, next.time, Math.max(longestGap, next.frame - frame - 1));
    }
  }

  private final Map<String, Seen> seen = new HashMap<>();
  private final Overlap overlap;
  private long frames;

  Attendance(List<String> targets) {
    overlap = new Overlap(targets);
  }

  void add(Frame frame) {
    overlap.add(frame);
    if (frame.size() > 0) {
      var now = new Seen(++frames, frame.time(), 0);
      frame.sensors().forEach(sensor -> seen.merge(sensor, now, Seen::then));
    }
  }

  /**
   * Those of some sensors that have been silent at the end for longer than ever before, each with
   * the time of its last frame. The record ends with its second-last sensor, so that one which runs
   * on alone does not make all the others silent.
   */
  Map<String, Instant> silent(List<String> sensors) {
    long end =
        seen.values().stream()
            .map(Seen::frame)
            .sorted(Comparator.reverseOrder())
            .skip(1)
            .findFirst()
            .orElse(0L);
    long least = Math.max(LEAST_SILENCE, Math.round(LEAST_SILENT_SHARE * (double) end));
    Map<String, Instant> silent = new LinkedHashMap<>();
    for (String sensor : sensors) {
      Seen last = seen.get(sensor);
      if (last != null && end - last.frame() > Math.max(least, last.longestGap())) {
        silent.put(sensor, last.time());
      }
    }
    return silent;
  }

  /** The warning about those of some sensors that have hardly met a target, if there are any. */
  Optional<String> strangers(Collection<String> sensors) {
    return Overlap.warning(overlap.strangers(sensors));
  }
}
