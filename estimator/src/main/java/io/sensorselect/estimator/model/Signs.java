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
  private final Set<String> negative = new TreeSet<>();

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
