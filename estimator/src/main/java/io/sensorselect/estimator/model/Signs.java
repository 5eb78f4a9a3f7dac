package io.sensorselect.estimator.model;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;

/**
 * The sensors that have ever read below 0. The others may measure something that cannot be
 * negative.
 */
public final class Signs {
  /** With its mean nearer to 0 than this, a normal variable is negative over once in 160 times. */
  private static final double STDS_FROM_ZERO = 2.5;

  private final Set<String> negative = new TreeSet<>();

  /** Whether readings that have never been negative come so near to 0 that they must stop there. */
  public static boolean crowdZero(double mean, double std) {
    return mean < STDS_FROM_ZERO * std;
  }

  public void note(Frame frame) {
    for (int position = 0; position < frame.size(); position++) {
      if (frame.valueAt(position) < 0) {
        negative.add(frame.sensorAt(position));
      }
    }
  }

  public boolean hasBeenNegative(String sensor) {
    return negative.contains(sensor);
  }

  void forget(Collection<String> sensors) {
    sensors.forEach(negative::remove);
  }

  public void write(StateWriter out) {
    out.putAll(negative, out::putText);
  }

  public void read(StateReader in) {
    negative.addAll(in.getAll(in::getText));
  }
}
