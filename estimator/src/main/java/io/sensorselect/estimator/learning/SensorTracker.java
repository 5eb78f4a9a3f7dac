package io.sensorselect.estimator.learning;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Accuracy;
import io.sensorselect.core.message.Drift;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.TrialScore;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.model.CovarianceModel;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's recent behaviour. Silence is counted in the network's frames and not by the clock,
 * so that an outage of the whole network is nobody's fault.
 */
final class SensorTracker {

  private static final int HALF_LIVES_TO_FORGET = 5;

  private final String sensor;
  private final Outliers outliers = new Outliers();
  private final Attendance attendance = new Attendance();
  private @Nullable Instant lastSeen;
  private long frames;

  private double lastValue = Double.NaN;
  private long repeats;
  private State state = State.NEW;

  SensorTracker(String sensor) {
    this.sensor = sensor;
  }

  String sensor() {
    return sensor;
  }

  long frames() {
    return frames;
  }

  /** Notes a value, and returns why it must not be used, if so. */
  @Nullable Reason report(
      Instant time, double value, double excursion, EstimatorSettings settings) {
    lastSeen = time;

    repeats = repeatsWith(value);
    lastValue = value;
    if (isStuck(repeats, settings)) {
      return Reason.STUCK;
    }
    if (!outliers.believe(value, excursion)) {
      return Reason.GLITCH;
    }
    frames++;
    return null;
  }

  /** Whether {@link #report} would let the value through. */
  boolean wouldUse(double value, double excursion, EstimatorSettings settings) {
    return !isStuck(repeatsWith(value), settings) && outliers.wouldBelieve(value, excursion);
  }

  /** Notes the end of a frame, and returns whether the sensor has just answered a call. */
  boolean passed(Plan plan, Instant time, long steps) {
    return attendance.passed(plan, sensor, time, steps, time.equals(lastSeen));
  }

  /** Brings the state up to date, and returns whether the sensor has just failed or recovered. */
  boolean review(@Nullable CovarianceModel model, EstimatorSettings settings) {
    State before = state;
    state = judge(model, settings, 0);
    return before.works() != state.works();
  }

  /** The state, if the last so many steps are not held against the sensor. */
  private State judge(@Nullable CovarianceModel model, EstimatorSettings settings, long grace) {
    if (lastSeen == null || attendance.hasFailed(settings, grace)) {
      return State.SILENT;
    }
    if (isStuck(repeats, settings)) {
      return State.CONSTANT;
    }
    if (model != null && model.varies(sensor)) {
      boolean unheard = attendance.missedSteps() - grace >= settings.silentAfterSteps();
      return unheard ? State.IDLE : State.REPORTING;
    }
    return model == null || model.row(sensor) < 0 ? State.NEW : State.CONSTANT;
  }

  void goBackTo(Instant time) {
    lastSeen = lastSeen != null && !lastSeen.isBefore(time) ? time.minusMillis(1) : lastSeen;
  }

  /** Whether it has been silent for so long that nothing known of it still holds. */
  boolean hasLeft(EstimatorSettings settings) {
    return state == State.SILENT
        && attendance.missedSteps() >= HALF_LIVES_TO_FORGET * settings.steps(settings.halfLife());
  }

  SensorHealth health(
      @Nullable CovarianceModel model,
      EstimatorSettings settings,
      long grace,
      @Nullable Accuracy accuracy,
      @Nullable TrialScore trial,
      @Nullable Drift drift,
      boolean distrusted) {
    State now = grace == 0 ? state : judge(model, settings, grace);
    return new SensorHealth(
        sensor,
        distrusted && now.works() ? State.DRIFTING : now,
        frames,
        lastSeen,
        attendance.awakeUnder(),
        attendance.isSleepless(),
        null,
        accuracy,
        trial,
        drift);
  }

  boolean isAwake() {
    return attendance.awakeUnder() != null;
  }

  private long repeatsWith(double value) {
    return value == lastValue ? repeats + 1 : 1;
  }

  private static boolean isStuck(long repeats, EstimatorSettings settings) {
    return settings.stuckAfter() > 0 && repeats >= settings.stuckAfter();
  }

  void write(StateWriter out) {
    attendance.write(out.putText(sensor).putOptional(lastSeen, out::putTime).putLong(frames));
    outliers.write(out.putDouble(lastValue).putLong(repeats).putText(state.name()));
  }

  static SensorTracker read(StateReader in) {
    var record = new SensorTracker(in.getText());
    record.lastSeen = in.getOptional(in::getTime);
    record.frames = in.getLong();
    record.attendance.read(in);
    record.lastValue = in.getDouble();
    record.repeats = in.getLong();
    record.state = State.valueOf(in.getWord());
    record.outliers.read(in);
    return record;
  }
}
