package io.sensorselect.app.replay.scoring;

import io.sensorselect.estimator.frame.Frame;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * What each sensor's errors are divided by before they are pooled. That is 1 while all measure one
 * quantity. Otherwise it is the standard deviation of the sensor's recorded values, since degrees
 * and percent cannot be added.
 */
final class ErrorScales {
  private final Map<String, Spread> spreads = new HashMap<>();
  private boolean standardised;

  /** Welford's running variance. */
  private static final class Spread {
    long count;
    double mean;
    double squares;

    void add(double value) {
      double departure = value - mean;
      mean += departure / ++count;
      squares += departure * (value - mean);
    }
  }

  /** Decides by the quantities of the sensors that are scored. */
  void decide(Collection<String> quantities) {
    standardised = Set.copyOf(quantities).size() > 1;
  }

  boolean standardised() {
    return standardised;
  }

  void add(Frame recorded) {
    for (int position = 0; standardised && position < recorded.size(); position++) {
      spreads
          .computeIfAbsent(recorded.sensorAt(position), sensor -> new Spread())
          .add(recorded.valueAt(position));
    }
  }

  /** A sensor that never varied has no scale, and its errors then count as 0. */
  double of(String sensor) {
    Spread spread = spreads.get(sensor);
    if (spread == null) {
      return 1;
    }
    return spread.squares > 0 ? Math.sqrt(spread.squares / spread.count) : Double.POSITIVE_INFINITY;
  }
}
