package io.sensorselect.estimator.learning;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The sensors that a network knows: which of their values are believed, and who comes and goes. */
final class Roster {
  private final Map<String, SensorTracker> trackers = new HashMap<>();

  int size() {
    return trackers.size();
  }

  boolean has(String sensor) {
    return trackers.containsKey(sensor);
  }

  /** A sensor's tracker. Asking makes it known. */
  SensorTracker of(String sensor) {
    return trackers.computeIfAbsent(sensor, SensorTracker::new);
  }

  /** How many usable values a sensor has given. */
  long values(String sensor) {
    return has(sensor) ? of(sensor).frames() : 0;
  }

  Collection<SensorTracker> all() {
    return trackers.values();
  }

  /**
   * Notes the values, and returns the frame without its glitches and stuck values, of which it
   * tells.
   */
  Frame screen(
      Frame frame,
      @Nullable CovarianceModel model,
      EstimatorSettings settings,
      BiConsumer<String, Reason> refused) {
    return frame.where(
        position -> {
          String sensor = frame.sensorAt(position);
          double value = frame.valueAt(position);
          Reason reason =
              of(sensor)
                  .report(
                      frame.time(), value, excursion(frame, position, model, settings), settings);
          if (reason != null) {
            refused.accept(sensor, reason);
          }
          return reason == null;
        });
  }

  /** What {@link #screen} would return, with nothing noted. */
  Frame preview(Frame frame, @Nullable CovarianceModel model, EstimatorSettings settings) {
    return frame.where(
        position -> {
          SensorTracker tracker = trackers.get(frame.sensorAt(position));
          return tracker == null
              || tracker.wouldUse(
                  frame.valueAt(position), excursion(frame, position, model, settings), settings);
        });
  }

  /** A value's departure from its mean if it is an outlier that stands alone, and otherwise 0. */
  private static double excursion(
      Frame frame, int position, @Nullable CovarianceModel model, EstimatorSettings settings) {
    if (model == null) {
      return 0;
    }
    String sensor = frame.sensorAt(position);
    double limit = settings.glitchLimit();
    double excursion = model.excursion(sensor, frame.valueAt(position), limit);
    return excursion == 0
            || Witnesses.confirm(
                frame,
                sensor,
                limit,
                other -> model.score(other, frame.value(other)),
                other -> model.correlation(sensor, other))
        ? 0
        : excursion;
  }

  /** See {@link Learner#callTheRoll}. */
  boolean call(Instant time, long gap, Plan plan, Predicate<String> paused) {
    // When all the selected sensors have died, only the surveys are left to count the time by.
    long steps = Math.max(1, Math.min(gap, plan.surveyEvery()));
    boolean woken = false;
    for (SensorTracker tracker : trackers.values()) {
      woken |= !paused.test(tracker.sensor()) && tracker.passed(plan, time, steps);
    }
    return woken && plan.hasSurveys();
  }

  /**
   * Brings every sensor's state up to date, and returns whether the candidates may have changed.
   */
  boolean review(@Nullable CovarianceModel model, NetworkSettings network) {
    boolean changed = false;
    for (SensorTracker tracker : trackers.values()) {
      changed |=
          tracker.review(model, network.estimator())
              && !network.targets().contains(tracker.sensor());
    }
    return changed;
  }

  /** The sensors that have left. Targets never leave. */
  List<String> leavers(NetworkSettings network) {
    List<String> leavers = new ArrayList<>();
    for (SensorTracker tracker : trackers.values()) {
      if (tracker.hasLeft(network.estimator()) && !network.targets().contains(tracker.sensor())) {
        leavers.add(tracker.sensor());
      }
    }
    return leavers;
  }

  void forget(Collection<String> sensors) {
    sensors.forEach(trackers::remove);
  }

  void write(StateWriter out) {
    out.putAll(trackers.values(), tracker -> tracker.write(out));
  }

  void read(StateReader in) {
    trackers.clear();
    in.getAll(() -> SensorTracker.read(in))
        .forEach(tracker -> trackers.put(tracker.sensor(), tracker));
  }
}
