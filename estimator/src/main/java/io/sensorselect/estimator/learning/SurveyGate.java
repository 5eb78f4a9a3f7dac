package io.sensorselect.estimator.learning;

import io.sensorselect.core.control.Plan;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/**
 * Decides which frames Σ learns from in a closed loop. Between surveys most of a frame would be
 * filled in from Σ itself, which would wear Σ down by its shrinkage and outweigh the surveys. So
 * such a frame is learnt only if nobody sleeps, or if it has a sensor that the surveys do not
 * reach, such as a target that is read on field visits. That everybody is awake for an episode does
 * not count, as episodes would then outweigh ordinary days.
 */
final class SurveyGate {
  /** A sensor is out of the surveys' reach when it has missed this many. */
  private static final int SURVEYS_TO_MISS = 2;

  /** The sensors within reach, each with the time of the last learnt frame that had it. */
  private final Map<String, Instant> learnt = new TreeMap<>();

  /**
   * Whether to learn from the next frame.
   *
   * @param warmingUp lets in every frame that has most of the sensors, since nobody should sleep
   *     yet and frames are scarce
   */
  boolean admits(Frame frame, Plan plan, boolean warmingUp) {
    if (!plan.hasSurveys()) {
      return true;
    }
    Instant horizon = frame.time().minus(plan.surveyPeriod().multipliedBy(SURVEYS_TO_MISS));
    learnt.values().removeIf(time -> time.isBefore(horizon));
    boolean admitted =
        plan.isSurvey(frame.time())
            || (frame.size() >= (warmingUp ? learnt.size() / 2 + 1 : learnt.size())
                && !plan.isForAnEpisode())
            || !learnt.keySet().containsAll(frame.sensors());
    if (admitted) {
      frame.sensors().forEach(sensor -> learnt.put(sensor, frame.time()));
    }
    return admitted;
  }

  void forget(Collection<String> sensors) {
    sensors.forEach(learnt::remove);
  }

  void write(StateWriter out) {
    out.putAll(learnt.entrySet(), entry -> out.putText(entry.getKey()).putTime(entry.getValue()));
  }

  void read(StateReader in) {
    in.repeat(() -> learnt.put(in.getText(), in.getTime()));
  }
}
