package io.sensorselect.estimator.learning;

import io.sensorselect.estimator.frame.Frame;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Tells an episode from a glitch in the very frame in which it starts. An outlier is real if the
 * sensors that are most like its own have jumped with it.
 */
final class Witnesses {
  /** So many are asked, so that an episode over a few neighbours is believed. */
  private static final int ASKED = 3;

  /** A witness must be out by this share of the glitch limit. */
  private static final double SHARE_OF_THE_LIMIT = 0.5;

  /** And by this share of the outlier, which still catches an error code amid an episode. */
  private static final double SHARE_OF_THE_OUTLIER = 0.1;

  /** A witness whose correlation is below this is expected to jump the other way. */
  private static final double OPPOSED = -0.5;

  private Witnesses() {}

  /**
   * Whether most witnesses confirm one sensor's value. One that has exactly the same value is not
   * asked, because that is how the error code of a shared gateway looks.
   *
   * @param score a sensor's departure in this frame, in its standard deviations; NaN if unknown
   * @param correlation another sensor's with this one
   */
  static boolean confirm(
      Frame frame,
      String sensor,
      double limit,
      ToDoubleFunction<String> score,
      ToDoubleFunction<String> correlation) {
    double own = score.applyAsDouble(sensor);
    if (!Double.isFinite(own)) {
      return false;
    }
    double value = frame.value(sensor);
    List<String> asked =
        frame.sensors().stream()
            .filter(
                other -> frame.value(other) != value && Double.isFinite(score.applyAsDouble(other)))
            .map(other -> Map.entry(other, -Math.abs(correlation.applyAsDouble(other))))
            .sorted(Map.Entry.comparingByValue())
            .limit(ASKED)
            .map(Map.Entry::getKey)
            .toList();
    double least = Math.max(SHARE_OF_THE_LIMIT * limit, SHARE_OF_THE_OUTLIER * Math.abs(own));
    int agreeing = 0;
    for (String other : asked) {
      double direction = Math.signum(correlation.applyAsDouble(other) < OPPOSED ? -own : own);
      agreeing += direction * score.applyAsDouble(other) >= least ? 1 : 0;
    }
    return 2 * agreeing > asked.size();
  }
}
