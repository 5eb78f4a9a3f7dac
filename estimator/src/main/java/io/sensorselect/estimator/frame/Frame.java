package io.sensorselect.estimator.frame;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** What a network measured in one step: one value for each sensor that reported, in order of id. */
public final class Frame {
  private final Instant time;
  private final String[] sensors;
  private final double[] values;

  /** Takes ownership of the arrays. */
  public Frame(Instant time, String[] sortedSensors, double[] values) {
    this.time = time;
    this.sensors = sortedSensors;
    this.values = values;
  }

  /** A step in which nobody reported. */
  public static Frame empty(Instant time) {
    return new Frame(time, new String[0], new double[0]);
  }

  /** The start of the step. */
  public Instant time() {
    return time;
  }

  /** The sensors that reported. */
  public List<String> sensors() {
    return Collections.unmodifiableList(Arrays.asList(sensors));
  }

  /** A sensor's value, or NaN if it did not report. */
  public double value(String sensor) {
    int position = Arrays.binarySearch(sensors, sensor);
    return position < 0 ? Double.NaN : values[position];
  }

  /** The frame as it would be had only some sensors reported. */
  public Frame only(Predicate<String> reports) {
    return where(position -> reports.test(sensors[position]));
  }

  /** Keeps the positions that pass a test, which is called once for each, in order. */
  public Frame where(IntPredicate keep) {
    String[] keptSensors = new String[size()];
    double[] keptValues = new double[size()];
    int kept = 0;
    for (int position = 0; position < size(); position++) {
      if (keep.test(position)) {
        keptSensors[kept] = sensors[position];
        keptValues[kept++] = values[position];
      }
    }
    return kept == size()
        ? this
        : new Frame(time, Arrays.copyOf(keptSensors, kept), Arrays.copyOf(keptValues, kept));
  }

  public int size() {
    return sensors.length;
  }

  public String sensorAt(int position) {
    return sensors[position];
  }

  public double valueAt(int position) {
    return values[position];
  }

  /** A copy of the values, by position. */
  public double[] values() {
    return values.clone();
  }

  public void write(StateWriter out) {
    out.putTime(time).putAll(sensors(), out::putText).putDoubles(values);
  }

  public static Frame read(StateReader in) {
    Instant time = in.getTime();
    List<String> sensors = in.getAll(in::getText);
    double[] values = in.getDoubles();
    // The reader may have renamed sensors, which changes their order.
    Map<String, Double> sorted = new TreeMap<>();
    for (int position = 0; position < values.length; position++) {
      sorted.put(sensors.get(position), values[position]);
    }
    return new Frame(
        time,
        sorted.keySet().toArray(String[]::new),
        sorted.values().stream().mapToDouble(value -> value).toArray());
  }
}
