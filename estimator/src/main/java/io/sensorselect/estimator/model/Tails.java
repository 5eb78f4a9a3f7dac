package io.sensorselect.estimator.model;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.BitSet;

/**
 * How far a network's real values reach. Smoke and traffic jams take a sensor dozens of standard
 * deviations from its mean, and they are what users most want to know. Such a network also has the
 * values in between, which a network with mere glitches lacks. So the glitch limit is stretched by
 * the largest recent departure that was within it, over the largest that normal values have.
 */
final class Tails {
  /** A normal value is this many standard deviations out less than once in a million. */
  private static final double NORMAL_REACH = 5;

  private static final double MOST_STRETCH = 10;

  private double reach;

  /** The factor on {@code glitch-limit}, which is 1 for normal values. */
  double stretch() {
    return Math.max(1, Math.min(MOST_STRETCH, reach / NORMAL_REACH));
  }

  /** Takes the departures of a frame's values from their means. */
  void learn(Moments moments, BitSet given, double[] departures, double limit, double decay) {
    double within = limit * stretch();
    reach *= decay;
    for (int row = given.nextSetBit(0); row >= 0; row = given.nextSetBit(row + 1)) {
      double size = Math.abs(departures[row]) * Predictor.reciprocal(moments.std(row));
      if (size <= within) {
        reach = Math.max(reach, size);
      }
    }
  }

  void write(StateWriter out) {
    out.putDouble(reach);
  }

  void read(StateReader in) {
    reach = in.getDouble();
  }
}
