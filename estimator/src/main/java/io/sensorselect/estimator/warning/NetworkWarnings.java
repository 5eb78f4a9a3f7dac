package io.sensorselect.estimator.warning;

import io.sensorselect.core.Angles;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import io.sensorselect.estimator.frame.NetworkClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Gathers a network's warnings. Each says what is wrong and what to do about it. */
public final class NetworkWarnings {
  /** The kinds that say that something is missing, and which a late reading can end. */
  public static final Set<Warning.Kind> OF_ABSENCE =
      Set.of(
          Warning.Kind.SILENT_TARGET,
          Warning.Kind.MISSED_REPORTS,
          Warning.Kind.OUTAGE,
          Warning.Kind.GAP,
          Warning.Kind.UNKNOWN_SENSOR);

  /** A gap is warned of for so many times its length. That is {@code silent-after} at the least. */
  private static final int GAP_LENGTHS_TO_WARN = 4;

  /** And so many times {@code silent-after} at the most. */
  private static final int LONGEST_GAP_WARNING = 10;

  /** More steps than this are a wrong date, or the time between two campaigns. */
  private static final int LONGEST_GAP = 1_000;

  /** So many of the sensors that report most are looked at for directions, over so many steps. */
  private static final int SENSORS_FOR_DIRECTIONS = 4;

  private static final int STEPS_FOR_DIRECTIONS = 120;

  private NetworkWarnings() {}

  /** The warnings as things stand, at most one of each kind. */
  public static List<Warning> of(
      NetworkSettings network,
      InputTally tally,
      FrameAligner aligner,
      List<SensorHealth> health,
      boolean warmedUp) {
    var sensors = new SensorWarnings(network, health);
    return Stream.of(
            tally.warning(),
            stalled(aligner.clock(), network.estimator()),
            sensors.outage(),
            gap(aligner, network),
            sensors.silentTargets(),
            sensors.missedReports(),
            sensors.notSleeping(),
            sensors.drifting(),
            sensors.unknownIds().filter(unused -> warmedUp),
            clocks(aligner, network.estimator()),
            directions(aligner, network.estimator(), health))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<Warning> stalled(NetworkClock clock, EstimatorSettings settings) {
    if (!clock.isHoldingAJump() && !clock.standsStill(settings)) {
      return Optional.empty();
    }
    String where =
        clock.step() == FrameWindow.BEFORE_ALL
            ? "the network's time has not started"
            : "the network's time stands still at " + settings.startOf(clock.step());
    String cause =
        clock.isHoldingAJump()
            ? ", because its readings are stamped far ahead of the time at which they arrive; set"
                + " the date of the sensors or their gateway, or of this machine"
            : " although readings come; it moves when most sensors, and at least two, report a"
                + " later time, so check that they are on and that their clocks run";
    return Optional.of(new Warning(Warning.Kind.STALLED, where + cause));
  }

  /** The latest run of steps without any reading that is still worth a warning. */
  private static Optional<Warning> gap(FrameAligner aligner, NetworkSettings network) {
    EstimatorSettings settings = network.estimator();
    FrameWindow window = aligner.window();
    long now = aligner.clock().step();
    // With nobody on, the steps between two surveys are meant to be empty.
    long shortest =
        Math.max(
            network.select() == 0 ? Math.max(2, settings.surveyEvery()) : 2,
            settings.silentAfterSteps() / GAP_LENGTHS_TO_WARN);
    long oldest =
        Math.max(aligner.firstUnsettled(), now - LONGEST_GAP_WARNING * settings.silentAfterSteps());
    for (long end = window.floor(now); end > oldest; ) {
      long before = window.floor(end - 1);
      long length = end - before - 1;
      if (length >= shortest && length <= LONGEST_GAP && now - end < GAP_LENGTHS_TO_WARN * length) {
        return Optional.of(
            new Warning(
                Warning.Kind.GAP,
                "no sensor has a reading in the "
                    + Durations.format(settings.step().multipliedBy(length))
                    + " from "
                    + settings.startOf(before + 1)
                    + "; if they were taken, they were lost on the way, so check the gateway and"
                    + " the broker's queue, and send them again"));
      }
      end = before;
    }
    return Optional.empty();
  }

  private static Optional<Warning> directions(
      FrameAligner aligner, EstimatorSettings settings, List<SensorHealth> health) {
    if (settings.transform() == Transform.Kind.ANGLE
        || aligner.clock().step() == FrameWindow.BEFORE_ALL) {
      return Optional.empty();
    }
    var detector = new Angles.Detector();
    long end = aligner.firstOpen();
    health.stream()
        .sorted(Comparator.comparingLong(each -> -each.frames()))
        .limit(SENSORS_FOR_DIRECTIONS)
        .forEach(
            each ->
                aligner
                    .window()
                    .values(each.sensor(), end - STEPS_FOR_DIRECTIONS, end)
                    .forEach(value -> detector.add(each.sensor(), value)));
    return detector.seesDirections()
        ? Optional.of(
            new Warning(
                Warning.Kind.DIRECTIONS,
                Angles.Detector.FINDING
                    + "; set 'transform: angle', on a network that has only directions"))
        : Optional.empty();
  }

  private static Optional<Warning> clocks(FrameAligner aligner, EstimatorSettings settings) {
    List<String> groups = new ArrayList<>();
    aligner
        .clock()
        .hoursOff(settings)
        .forEach(
            (hours, sensors) -> {
              Duration size = Duration.ofHours(Math.abs(hours));

              if (sensors.stream().allMatch(aligner.clock()::isAheadOfArrival)
                  || ShiftTest.confirms(
                      sensors, Integer.signum(hours) * settings.steps(size), aligner, settings)) {
                groups.add(
                    "about "
                        + size.toHours()
                        + "h "
                        + (hours > 0 ? "ahead" : "behind")
                        + " ("
                        + Names.sample(sensors)
                        + ")");
              }
            });
    if (groups.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new Warning(
            Warning.Kind.CLOCKS,
            "some clocks seem to be "
                + String.join(" and ", groups)
                + ", so their readings join the wrong frames; check their time zone, and send times"
                + " in UTC or with their true offset"));
  }
}
