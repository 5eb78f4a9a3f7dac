package io.sensorselect.solver.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which sensors are on or off together. Each station is a run of consecutive sensors. A subset, a
 * constraint and a branching always name stations; in most problems each is a single sensor.
 *
 * @param starts each station's first sensor, and then the number of sensors
 */
public record Stations(int[] starts) {
  /** Consecutive stations with these numbers of sensors. */
  public static Stations ofSizes(int[] sizes) {
    int[] starts = new int[sizes.length + 1];
    for (int j = 0; j < sizes.length; j++) {
      starts[j + 1] = starts[j] + sizes[j];
    }
    return new Stations(starts);
  }

  public int count() {
    return starts.length - 1;
  }

  public int sensorCount() {
    return starts[count()];
  }

  /** Whether every station is one sensor, so that the two have the same positions. */
  public boolean areSingleSensors() {
    return sensorCount() == count();
  }

  public int start(int station) {
    return starts[station];
  }

  public int end(int station) {
    return starts[station + 1];
  }

  public int size(int station) {
    return end(station) - start(station);
  }

  /** The sensors of some stations, station by station. */
  public int[] sensorsOf(int[] stations) {
    int total = 0;
    for (int station : stations) {
      total += size(station);
    }
    int[] sensors = new int[total];
    int next = 0;
    for (int station : stations) {
      for (int sensor = start(station); sensor < end(station); sensor++) {
        sensors[next++] = sensor;
      }
    }
    return sensors;
  }

  /** Some of the stations alone, with their sensors numbered as in {@link #sensorsOf}. */
  public Stations only(int[] stations) {
    return ofSizes(Arrays.stream(stations).map(this::size).toArray());
  }

  /** The most sensors that so many stations have. */
  public int mostSensors(int stations) {
    if (areSingleSensors()) {
      return stations;
    }
    return IntStream.range(0, count()).map(this::size).sorted().skip(count() - stations).sum();
  }

  /** For each sensor, its station. */
  public int[] stationOfEachSensor() {
    int[] stationOf = new int[sensorCount()];
    for (int station = 0; station < count(); station++) {
      Arrays.fill(stationOf, start(station), end(station), station);
    }
    return stationOf;
  }

  /** For each sensor, the first sensor of its station. */
  public int[] startOfEachSensor() {
    int[] first = new int[sensorCount()];
    for (int station = 0; station < count(); station++) {
      Arrays.fill(first, start(station), end(station), start(station));
    }
    return first;
  }
}
