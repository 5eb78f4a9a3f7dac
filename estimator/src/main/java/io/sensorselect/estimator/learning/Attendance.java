package io.sensorselect.estimator.learning;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How one sensor follows the {@link Plan}. A device hears its schedule only when it reports, and
 * that message can be lost. So it owes a report at every step only once it has been heard awake,
 * and until then no more than the surveys.
 */
final class Attendance {
  private static final int SURVEYS_TO_MISS = 2;

  /** A call is sent so often, once at each report, before the sensor is given up. */
  private static final int CHANCES = 3;

  /** One that was given up can be called again after so many surveys. */
  private static final int SURVEYS_TO_RETRY = 20;

  /** A plan takes a moment to reach a device, and may be lost, but not for so many reports. */
  private static final int REPORTS_TO_FALL_ASLEEP = 6;

  /** The longest period that the device may still be keeping, in milliseconds. */
  private long longestSleep;

  /** The order under which it is on, or 0. */
  private long order;

  private boolean awake;

  /** Its reports under the present order, or since it is off, that went against the plan. */
  private long unheeded;

  private long surveysGivenUp;

  // What it has missed since its last report.
  private long missedSteps;
  private long missedSurveys;
  private long missedOwedSteps;

  /**
   * Notes the end of a frame, and returns whether the sensor has just been heard awake.
   *
   * @param steps the frame stands for so many
   */
  boolean passed(Plan plan, String sensor, Instant time, long steps, boolean heard) {
    Plan.Duty duty = plan.on().get(sensor);
    if ((duty == null ? 0 : duty.order()) != order) {
      order = duty == null ? 0 : duty.order();
      awake = false;
      unheeded = 0;
    }
    long step = plan.step().toMillis();
    longestSleep = Math.max(longestSleep, step * Math.max(1, plan.surveyEvery()));
    boolean isSurvey = plan.isSurvey(time);
    surveysGivenUp = Math.max(0, surveysGivenUp - (isSurvey ? 1 : 0));
    if (!heard) {

      boolean owed = longestSleep == step || (awake && isReliedOn(plan, sensor));
      missedOwedSteps += owed ? steps : 0;
      missedSteps += steps;
      missedSurveys += isSurvey ? 1 : 0;
      return false;
    }
    boolean wasAwake = awake;
    heard(plan, sensor, time, isSurvey);
    missedSteps = 0;
    missedSurveys = 0;
    missedOwedSteps = 0;
    return awake && !wasAwake;
  }

  private void heard(Plan plan, String sensor, Instant time, boolean isSurvey) {
    long step = plan.step().toMillis();
    boolean slept = (missedSteps + 1) * step >= longestSleep;
    if (time.toEpochMilli() % longestSleep != 0) {
      longestSleep = step * Math.max(1, plan.surveyEvery());
    }
    if (order == 0) {
      unheeded = slept ? 0 : unheeded + (!isSurvey && plan.off().contains(sensor) ? 1 : 0);
    } else if (longestSleep == step || (!isSurvey && !slept)) {
      awake = true;
      surveysGivenUp = 0;
    } else if (!awake && isReliedOn(plan, sensor) && ++unheeded > CHANCES) {
      surveysGivenUp = SURVEYS_TO_RETRY;
    }
  }

  /**
   * Only such a call is held against a sensor, since a device that goes by the selection alone
   * hears no other.
   */
  private static boolean isReliedOn(Plan plan, String sensor) {
    return switch (plan.reason(sensor)) {
      case SELECTED, OUTAGE, STAND_IN -> true;
      case HANDOVER, NEW, EPISODE, OPERATOR, TRIAL, SURVEY -> false;
    };
  }

  /** The network's steps since its last report. */
  long missedSteps() {
    return missedSteps;
  }

  /** Whether it has missed too much, if the last so many steps are not held against it. */
  boolean hasFailed(EstimatorSettings settings, long grace) {
    long sleep = Math.max(1, longestSleep / settings.stepMillis());
    long patience = settings.silentAfterSteps();
    return surveysGivenUp > 0
        || missedOwedSteps - grace >= patience
        || (missedSurveys - grace / sleep >= SURVEYS_TO_MISS
            && missedSteps - grace >= Math.max(patience, sleep + 1));
  }

  /** The order that it has been heard to follow. */
  @Nullable Long awakeUnder() {
    return awake ? order : null;
  }

  boolean isSleepless() {
    return order == 0 && unheeded >= REPORTS_TO_FALL_ASLEEP && missedSurveys < SURVEYS_TO_MISS;
  }

  void write(StateWriter out) {
    out.putLong(missedSteps).putLong(missedSurveys).putLong(missedOwedSteps);
    out.putLong(longestSleep)
        .putLong(order)
        .putFlag(awake)
        .putLong(unheeded)
        .putLong(surveysGivenUp);
  }

  void read(StateReader in) {
    missedSteps = in.getLong();
    missedSurveys = in.getLong();
    missedOwedSteps = in.getLong();
    longestSleep = in.getLong();
    order = in.getLong();
    awake = in.getFlag();
    unheeded = in.getLong();
    surveysGivenUp = in.getLong();
  }
}
