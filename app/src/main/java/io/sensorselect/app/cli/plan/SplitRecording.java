package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.options.SensorCount;
import io.sensorselect.app.closing.Readings;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.ingest.recording.Recording;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A recording in two parts: one to learn from, and a later one to score on. Glitches and stuck
 * values stay in both, because telling them would carry knowledge from one part to the other.
 *
 * @param unknown the sensors of which the first part tells too little; neither part has them
 */
record SplitRecording(Readings first, Readings later, List<String> unknown) {
  /** Steps times sensors. The table and its copies then take about half a gigabyte. */
  private static final long MOST_CELLS = 20_000_000;

  /** The fewest steps in either part, and the fewest readings of a sensor in the first. */
  private static final int LEAST_STEPS = 24;

  /** The flags that say how readings become frames. */
  static final class Flags extends RecordingCovariance.Flags {
    Flags() {
      super(List.of(Settings.STEP, Settings.VALID_RANGE));
    }
  }

  /**
   * Reads and splits a recording.
   *
   * @param until where the later part starts; null for half of the steps
   */
  static SplitRecording of(
      Recording recording,
      Flags flags,
      @Nullable Instant until,
      Attendance attendance,
      Consumer<String> warnings) {
    requireWithinLimit(recording, flags);
    Readings whole = read(recording, flags, attendance, warnings);
    int steps = whole.times().size();
    int split =
        until == null ? steps / 2 : (int) whole.times().stream().filter(until::isAfter).count();
    if (Math.min(split, steps - split) < LEAST_STEPS) {
      throw new BadInputException(
          "the record has %d steps to learn from and %d to score on, and each part needs %d; %s"
              .formatted(
                  split,
                  steps - split,
                  LEAST_STEPS,
                  steps < 2 * LEAST_STEPS
                      ? "give more of it, or shorten --step"
                      : "give a --train-until from %s to %s"
                          .formatted(
                              whole.times().get(LEAST_STEPS),
                              whole.times().get(steps - LEAST_STEPS))));
    }
    Readings first = whole.part(0, split, whole.sensors());
    List<String> known = new ArrayList<>();
    List<String> unknown = new ArrayList<>();
    for (int sensor = 0; sensor < whole.sensors().size(); sensor++) {
      (tellsEnough(first.of(sensor).summaryStatistics()) ? known : unknown)
          .add(whole.sensors().get(sensor));
    }
    if (known.size() < 2) {
      throw new BadInputException(
          "fewer than two sensors have %d readings that vary before %s; give a later --train-until"
              .formatted(LEAST_STEPS, whole.times().get(split)));
    }
    return new SplitRecording(
        whole.part(0, split, known), whole.part(split, steps, known), unknown);
  }

  private static boolean tellsEnough(DoubleSummaryStatistics readings) {
    return readings.getCount() >= LEAST_STEPS && readings.getMax() > readings.getMin();
  }

  private static void requireWithinLimit(Recording recording, Flags flags) {
    SensorCount.requireWithinLimit(recording.sensors());
    Duration span = Duration.between(recording.first(), recording.last());
    long steps =
        Optional.ofNullable(flags.values().find(Settings.STEP))
            .or(recording::step)
            .map(
                step ->
                    Math.min(recording.count(), span.toMillis() / Math.max(1, step.toMillis()) + 1))
            .orElse(1L);
    if (steps * recording.sensors().size() > MOST_CELLS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the recording has %,d steps of %d sensors, and the limit is %,d steps times sensors;"
                  + " lengthen --step",
              steps,
              recording.sensors().size(),
              MOST_CELLS));
    }
  }

  private static Readings read(
      Recording recording, Flags flags, Attendance attendance, Consumer<String> warnings) {
    List<String> sensors = recording.sensors();
    var whole = new Readings(sensors, new ArrayList<>(), new ArrayList<>());
    Consumer<Frame> keep =
        frame -> {
          attendance.add(frame);
          if (frame.size() > 0) {
            whole.times().add(frame.time());
            whole.rows().add(sensors.stream().mapToDouble(frame::value).toArray());
          }
        };
    SortedSet<String> suspect = new TreeSet<>();
    RecordingCovariance.run(
            recording, flags, keep, odd -> suspect.add(String.valueOf(odd.sensor())))
        .status()
        .rejected()
        .forEach(
            (reason, count) -> {
              if (reason != Rejection.Reason.GLITCH && reason != Rejection.Reason.STUCK) {
                warnings.accept(RecordingCovariance.leftOut(reason, count));
              }
            });
    if (!suspect.isEmpty()) {
      warnings.accept(
          "some readings of "
              + Names.quotedSample(suspect)
              + " look like glitches or stuck values, and are taken as true; if they are not, drop"
              + " them with --valid-range or --missing");
    }
    return whole;
  }

  /** Why the unknown sensors are that, for a message. */
  String lack() {
    return "under %d readings, or only one value, before %s"
        .formatted(LEAST_STEPS, later.times().get(0));
  }
}
