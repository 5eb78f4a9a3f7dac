package io.sensorselect.estimator.frame;

import io.sensorselect.core.message.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * All that is known of time in one network: its watermark, each sensor's habits, and whether some
 * dates are wrong. The {@link FrameAligner} tells it of each reading.
 */
public final class NetworkClock {
  final WrongDates wrongDates = new WrongDates();
  private final Standstill standstill = new Standstill();
  private final ClockOffsets offsets = new ClockOffsets();
  Watermark watermark = new Watermark();
  private long outOfOrder;

  /** The step that most sensors have reached, or {@link FrameWindow#BEFORE_ALL}. */
  public long step() {
    return watermark.step();
  }

  /** The sensors that count towards the limit. */
  public int sensors() {
    return watermark.clocks().size();
  }

  public boolean knows(String sensor) {
    return watermark.find(sensor) != null;
  }

  /** The readings that came after a later one of the same sensor. */
  public long outOfOrder() {
    return outOfOrder;
  }

  /** Counts a sensor towards the limit before it has reported, so that there is room for it. */
  public void expect(String sensor) {
    watermark.clock(sensor);
  }

  /** The steps by which a sensor is usually behind the network. */
  public long grace(String sensor, EstimatorSettings settings) {
    SensorClock clock = watermark.find(sensor);
    return clock == null ? 0 : clock.habit.grace(step(), settings.silentAfterSteps());
  }

  /** Whether a slow sensor is expected to upload readings from before a step. */
  public boolean awaitsUploadsBefore(long step, long now) {
    return watermark.clocks().stream()
        .anyMatch(clock -> clock.step + 1 < step && clock.habit.isAwaited(now));
  }

  /** The sensors whose last reading was dropped as far ahead. */
  public List<String> caughtAhead() {
    return watermark.clocks().stream()
        .filter(clock -> clock.wrong)
        .map(clock -> clock.sensor)
        .toList();
  }

  /** The sensors whose clocks seem to be off, by the hours that they are ahead. */
  public SortedMap<Integer, List<String>> hoursOff(EstimatorSettings settings) {
    long recent = step() - settings.silentAfterSteps() - settings.surveyEvery();
    return watermark.clocks().stream()
        .filter(clock -> clock.offset.hours() != 0 && clock.offset.lastHeard() >= recent)
        .sorted(Comparator.comparing(clock -> clock.sensor))
        .collect(
            Collectors.groupingBy(
                clock -> clock.offset.hours(),
                TreeMap::new,
                Collectors.mapping(clock -> clock.sensor, Collectors.toList())));
  }

  /**
   * Whether a sensor's last reading was stamped well ahead of its arrival, which no delay explains.
   */
  public boolean isAheadOfArrival(String sensor) {
    SensorClock clock = watermark.find(sensor);
    return clock != null && clock.offset.isAheadOfArrival();
  }

  /** Whether most readings are stamped ahead of their arrival, and the network has not followed. */
  public boolean isHoldingAJump() {
    return wrongDates.isHolding(watermark);
  }

  /** Whether readings have long been coming without moving the watermark. */
  public boolean standsStill(EstimatorSettings settings) {
    return standstill.isTooLong(settings);
  }

  /** Notes a reading from far behind, and returns whether its sensor's clock seems to run there. */
  boolean keepsPaceFarBehind(String sensor, long step) {
    return watermark.clock(sensor).habit.keepsPace(step, step());
  }

  /** Notes any reading, used or not. */
  void arrived(Arrival arrival, boolean openedAFrame, EstimatorSettings settings) {
    standstill.heard(arrival, openedAFrame, settings);
  }

  /** Notes a reading that was put in its frame, and returns whether the watermark moved. */
  boolean heard(
      SensorClock clock, Reading reading, Arrival arrival, EstimatorSettings settings, Plan plan) {
    long step = settings.stepOf(reading.time());
    long before = step();
    long lateness = settings.latenessSteps();
    outOfOrder += step < clock.step ? 1 : 0;
    if (step > clock.step && arrival.isKnown()) {
      clock.offset.heard(reading.time().toEpochMilli() - arrival.millis(), before);
    }
    if (step > clock.step && step < before - lateness) {
      clock.habit.cameLate(step, before, arrival.millis());
    }
    long latest = arrival.latestStep(settings);
    if (arrival.isKnown() && step <= latest) {
      watermark.believe(clock);
    }
    if (wrongDates.holds(step, latest, watermark, settings)
        || !watermark.heard(clock, step, before + lateness + WrongDates.FAR_STEPS, plan)) {
      return false;
    }
    wrongDates.advanced(before, step(), latest);
    standstill.advanced();
    if (arrival.isKnown()) {
      offsets.compare(
          watermark.clocks(),
          step() * settings.stepMillis(),
          arrival.millis(),
          settings.stepMillis());
    }
    return true;
  }

  void goBack(long to, long latest) {
    watermark.goBack(to);
    wrongDates.advanced(to, to, latest);
    standstill.advanced();
  }

  /** Forgets all but the sensors' ids, for when steps are counted anew. */
  void restart() {
    List<String> sensors = watermark.clocks().stream().map(clock -> clock.sensor).toList();
    watermark = new Watermark();
    sensors.forEach(this::expect);
    standstill.advanced();
  }

  void rename(UnaryOperator<String> ids) {
    var out = new StateWriter();
    watermark.write(out);
    watermark = Watermark.read(new StateReader(out.bytes()).renaming(ids));
  }

  void write(StateWriter out) {
    watermark.write(out.putLong(outOfOrder));
    wrongDates.write(out);
    standstill.write(out);
    offsets.write(out);
  }

  void read(StateReader in, String network) {
    outOfOrder = in.getLong();
    watermark = Watermark.read(in);
    wrongDates.read(in, network);
    standstill.read(in);
    offsets.read(in);
  }
}
