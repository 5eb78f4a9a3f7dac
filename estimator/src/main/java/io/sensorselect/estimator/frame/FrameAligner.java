package io.sensorselect.estimator.frame;

import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The rules for putting readings into frames: which are refused, when a frame closes, and what
 * happens to frames with a wrong date. See {@link FrameStages} for the life of a frame.
 */
public final class FrameAligner {
  private static final long NONE = FrameWindow.BEFORE_ALL;

  /** Hears what happens besides the closing and settling of frames. */
  public interface Output {
    /** A closed frame has changed. */
    void amended(long step);

    /**
     * A reading was refused.
     *
     * @param lost false for the repeat of a reading that was used
     */
    void rejected(Rejection rejection, boolean lost);

    /**
     * The frames from a step on will be withdrawn, and the network's time will go back.
     *
     * @param settledToo whether even settled frames are ahead; then the whole window goes
     */
    void withdrawing(long step, boolean settledToo);
  }

  private final FrameWindow window = new FrameWindow();
  private final FrameStages stages = new FrameStages(window);
  private final NetworkClock clock = new NetworkClock();
  private final String network;
  private final Output output;
  private EstimatorSettings settings;
  private Plan plan;

  public FrameAligner(NetworkSettings network, Output output) {
    this.network = network.name();
    this.settings = network.estimator();
    this.plan = Plan.none(network);
    this.output = output;
  }

  public FrameWindow window() {
    return window;
  }

  public NetworkClock clock() {
    return clock;
  }

  /** Frames before this step have closed. */
  public long firstOpen() {
    return stages.firstOpen();
  }

  /** Frames before this step are final. */
  public long firstUnsettled() {
    return stages.firstUnsettled();
  }

  /** Returns whether the reading has joined a frame. */
  public boolean add(Reading reading, Arrival arrival) {
    long step = settings.stepOf(reading.time());
    long latest = arrival.latestStep(settings);
    if (clock.wrongDates.isComingBack(step, latest, Math.max(clock.step(), firstUnsettled()))) {
      if (clock.wrongDates.cameBack(reading.sensor(), clock.quorum())) {
        withdraw(step, arrival);
      } else if (step < firstUnsettled() && clock.wrongDates.keep(reading)) {
        return false;
      }
    }
    int openFrames = stages.openFrames();
    SensorClock sensor = place(reading, step);
    clock.standstill.heard(arrival, stages.openFrames() > openFrames, settings);
    if (sensor != null && clock.heard(sensor, reading, arrival, settings, plan)) {
      clock.wrongDates.release().forEach(this::place);
      stages.closeBefore(clock.step() - settings.latenessSteps());
      evictStrays(arrival, step);
    }
    while (stages.openFrames() > mostOpenFrames() || stages.openReadings() > Limits.OPEN_READINGS) {
      makeRoom();
    }
    stages.settle(settings.historySteps());
    return sensor != null;
  }

  private void place(Reading reading) {
    place(reading, settings.stepOf(reading.time()));
  }

  /** Puts a reading into its frame and returns its sensor's clock, or else rejects it. */
  private @Nullable SensorClock place(Reading reading, long step) {
    SensorClock sensor = clock.find(reading.sensor());
    if (step < firstUnsettled()) {
      reject(
          reading,
          Reason.LATE,
          "frames before "
              + settings.startOf(firstUnsettled())
              + " are settled; if the time is right, raise history so that readings as late as this"
              + " are used from now on, or reset the network and send all of its readings oldest"
              + " first");
      return null;
    }
    if (sensor == null && clock.sensors() >= Limits.SENSORS) {
      reject(
          reading,
          Reason.OVER_LIMIT,
          "the network already has " + Limits.SENSORS + " sensors, which is the limit; split it");
      return null;
    }
    if (step < clock.step() - settings.historySteps()
        && clock.of(reading.sensor()).habit.keepsPace(step, clock.step())) {
      reject(
          reading,
          Reason.LATE,
          "the sensor's time keeps running far behind the rest of the network, which is at "
              + settings.startOf(clock.step())
              + "; set its clock");
      return null;
    }
    boolean isNew = !window.has(step);
    FrameReadings.Outcome outcome =
        window.add(
            reading.sensor(),
            step,
            nanosIntoStep(reading.time(), step),
            reading.value(),
            settings.transform());
    if (outcome != FrameReadings.Outcome.ADDED) {
      boolean lost = outcome == FrameReadings.Outcome.CONFLICT;
      String detail =
          lost
              ? "the sensor has already reported another value for this time, and the first stands;"
                  + " check that its clock runs, and that no two sensors share its id"
              : "the sensor has already reported for this time, and the first value stands";
      output.rejected(Rejection.of(reading, Reason.DUPLICATE, detail), lost);
      return null;
    }
    stages.count(step, isNew ? 1 : 0, 1);
    if (step < firstOpen()) {
      output.amended(step);
    }
    return sensor != null ? sensor : clock.of(reading.sensor());
  }

  /** Exact for a step of up to 292 years, and harmlessly wrapped for a longer one. */
  private long nanosIntoStep(Instant time, long step) {
    return time.getEpochSecond() * 1_000_000_000
        + time.getNano()
        - step * settings.stepMillis() * 1_000_000;
  }

  /**
   * Drops the frames that lie beyond a gap ahead of the watermark, unless their arrival shows that
   * their time is possible.
   *
   * @param trigger the step of the reading that moved the watermark. If it is itself beyond the
   *     gap, the whole network may be on its way there.
   */
  private void evictStrays(Arrival arrival, long trigger) {
    if (window.floor(FrameWindow.AFTER_ALL) <= clock.step() + WrongDates.shortestJump(settings)) {
      return;
    }
    long latest = arrival.latestStep(settings);
    long previous =
        Math.max(
            clock.step(), window.floor(arrival.isKnown() ? Math.max(latest, trigger) : trigger));
    for (long step : window.steps(previous + 1, FrameWindow.AFTER_ALL).toArray()) {
      if (step - previous <= longestGapBefore(step, latest)) {
        previous = step;
      } else {
        evict(
            step,
            Reason.AHEAD,
            "the rest of the network is at "
                + settings.startOf(clock.step())
                + "; check the sensor's clock");
      }
    }
  }

  /**
   * A few clocks that are hours ahead keep their readings. When most sensors were ahead and have
   * come back, those readings must go, or they would take the place of the true ones.
   */
  private long longestGapBefore(long step, long latest) {
    long far = settings.latenessSteps() + WrongDates.FAR_STEPS;
    if (step <= latest || clock.step() >= latest) {
      return Math.max(far, settings.historySteps());
    }
    return window.sensors(step) >= clock.quorum() ? WrongDates.shortestJump(settings) : far;
  }

  private long mostOpenFrames() {
    return Math.max(Limits.OPEN_FRAMES, 2 * settings.historySteps());
  }

  /** Cuts the wait for late readings short, or else gives up what is furthest ahead. */
  private void makeRoom() {
    long first = window.ceiling(firstOpen());
    if (first <= clock.step() || stages.openFrames() == 1) {
      stages.closeBefore(first + 1);
    } else {
      evict(
          window.floor(FrameWindow.AFTER_ALL),
          Reason.OVER_LIMIT,
          "over "
              + mostOpenFrames()
              + " frames or "
              + Limits.OPEN_READINGS
              + " readings wait for the other sensors; send readings in order of time");
    }
  }

  private void evict(long step, Reason reason, String detail) {
    for (Reading reading : take(step)) {
      clock.setBack(
          clock.of(reading.sensor()),
          window.lastOf(reading.sensor(), firstOpen(), step),
          reason == Reason.AHEAD);
      reject(reading, reason, detail);
    }
  }

  private List<Reading> take(long step) {
    Frame frame = window.frame(step, settings);
    stages.count(step, -1, -window.readings(step));
    window.remove(step);
    return frame.sensors().stream()
        .map(sensor -> new Reading(network, sensor, frame.time(), frame.value(sensor)))
        .toList();
  }

  /** Takes back the frames of a wrong date, because most sensors are at a possible time again. */
  private void withdraw(long step, Arrival arrival) {
    long latest = arrival.latestStep(settings);
    boolean settledToo = firstUnsettled() > latest;
    long now = settledToo ? step : Math.max(step, window.floor(latest));
    output.withdrawing(now - settings.latenessSteps(), settledToo);
    String detail =
        "most sensors have come back to "
            + settings.startOf(now)
            + ", so this date was wrong; check the clock that stamped it";
    for (long ahead :
        window.steps(Math.max(latest + 1, firstUnsettled()), FrameWindow.AFTER_ALL).toArray()) {
      take(ahead).forEach(reading -> reject(reading, Reason.AHEAD, detail));
    }
    if (settledToo) {
      window.dropBefore(FrameWindow.AFTER_ALL);
    }
    stages.divide(settledToo ? NONE : firstUnsettled(), now - settings.latenessSteps());
    clock.goBack(now, latest);
    clock.wrongDates.release().forEach(this::place);
  }

  private void reject(Reading reading, Reason reason, String detail) {
    output.rejected(Rejection.of(reading, reason, detail), true);
  }

  /** Closes the open frames, as at the end of a recording. */
  public void closeAll() {
    if (clock.step() != NONE) {
      evictStrays(Arrival.UNKNOWN, NONE);
    }
    stages.closeBefore(window.floor(FrameWindow.AFTER_ALL) + 1);
  }

  /** Closes the frames up to the watermark, without waiting for late readings. */
  public void closeToWatermark() {
    if (clock.step() != NONE) {
      stages.closeBefore(clock.step() + 1);
    }
  }

  /**
   * Carries on under other settings. If the step changes, the closed frames must have been learnt
   * from: they are settled, and the values of the open ones move to the new steps.
   */
  public void reconfigure(EstimatorSettings changed, Plan inForce) {
    plan = inForce;
    if (changed.stepMillis() == settings.stepMillis()) {
      settings = changed;
      return;
    }
    List<Reading> open = new ArrayList<>();
    Arrays.stream(window.steps(firstOpen(), FrameWindow.AFTER_ALL).toArray())
        .forEach(step -> open.addAll(take(step)));
    long first =
        firstOpen() == NONE
            ? NONE
            : changed.stepOf(settings.startOf(firstOpen()).minusMillis(1)) + 1;
    settings = changed;
    window.dropBefore(FrameWindow.AFTER_ALL);
    stages.divide(first, first);
    clock.restart();
    open.forEach(this::place);
  }

  /** Takes a new plan, by which the watermark knows whom not to wait for. */
  public void follow(Plan latest) {
    plan = latest;
    clock.follow(latest);
  }

  /**
   * Stops counting a sensor that left at a step, unless it has come back since. Returns whether it
   * did.
   */
  public boolean release(String sensor, long step) {
    boolean gone =
        clock.knows(sensor) && window.lastOf(sensor, step, FrameWindow.AFTER_ALL) == NONE;
    if (gone) {
      clock.forget(sensor);
    }
    return gone;
  }

  /** Takes a sensor out of every frame. */
  public void forget(String sensor) {
    window.forget(sensor);
    clock.forget(sensor);
    stages.divide(firstUnsettled(), firstOpen());
  }

  public void rename(UnaryOperator<String> ids) {
    window.rename(ids);
    clock.rename(ids);
    stages.divide(firstUnsettled(), firstOpen());
  }

  public void write(StateWriter out, Blobs blobs) {
    stages.write(out);
    clock.write(out);
    window.write(out, blobs);
  }

  /** Reads what an aligner wrote under the given settings and plan. */
  public void read(StateReader in, Blobs blobs, EstimatorSettings stored, Plan inForce) {
    settings = stored;
    plan = inForce;
    stages.read(in);
    clock.read(in, network);
    window.read(in, blobs);
  }

  /** Takes the watermark to have jumped to where it is, as nothing is known of how it got there. */
  public void doubtTheDate() {
    clock.wrongDates.doubt();
  }
}
