package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.model.Stations;
import java.util.Arrays;

/** A function of sensors as a function of stations: all sensors of a station share its x. */
final class TiedFunction implements ConcaveFunction {
  private final ConcaveFunction ofSensors;
  private final Stations stations;
  private final double[] slopes;

  TiedFunction(ConcaveFunction ofSensors, Stations stations) {
    this.ofSensors = ofSensors;
    this.stations = stations;
    slopes = new double[stations.sensorCount()];
  }

  /** Each station's x, repeated for its sensors. */
  static double[] spread(double[] x, Stations stations) {
    double[] spread = new double[stations.sensorCount()];
    for (int j = 0; j < stations.count(); j++) {
      Arrays.fill(spread, stations.start(j), stations.end(j), x[j]);
    }
    return spread;
  }

  @Override
  public double evaluate(double[] x, double[] gradient) {
    double value = ofSensors.evaluate(spread(x, stations), slopes);
    for (int j = 0; j < stations.count(); j++) {
      gradient[j] = sum(slopes, stations, j);
    }
    return value;
  }

  @Override
  public double[][] curvature(int[] indices) {
    double[][] fine = ofSensors.curvature(stations.sensorsOf(indices));
    Stations chosen = stations.only(indices);
    double[][] coarse = new double[indices.length][indices.length];
    for (int i = 0; i < indices.length; i++) {
      for (int sensor = chosen.start(i); sensor < chosen.end(i); sensor++) {
        for (int j = 0; j < indices.length; j++) {
          coarse[i][j] += sum(fine[sensor], chosen, j);
        }
      }
    }
    return coarse;
  }

  private static double sum(double[] values, Stations stations, int station) {
    double sum = 0;
    for (int sensor = stations.start(station); sensor < stations.end(station); sensor++) {
      sum += values[sensor];
    }
    return sum;
  }

  @Override
  public double rounding() {
    return ofSensors.rounding();
  }
}
