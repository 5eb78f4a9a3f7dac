package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.linalg.Decompositions;
import java.util.Arrays;

/** A function of sensors as a function of stations: all sensors of a station share its x. */
final class TiedFunction implements ConcaveFunction {
  private final ConcaveFunction ofSensors;
  private final int[] stationOf;
  private final int stations;
  private final double[] slopes;

  TiedFunction(ConcaveFunction ofSensors, int[] stationOf, int stations) {
    this.ofSensors = ofSensors;
    this.stationOf = stationOf;
    this.stations = stations;
    slopes = new double[stationOf.length];
  }

  /** Each station's x, repeated for its sensors. */
  static double[] spread(double[] x, int[] stationOf) {
    return Decompositions.vector(stationOf.length, sensor -> x[stationOf[sensor]]);
  }

  @Override
  public double evaluate(double[] x, double[] gradient) {
    double value = ofSensors.evaluate(spread(x, stationOf), slopes);
    Arrays.fill(gradient, 0, stations, 0);
    for (int sensor = 0; sensor < slopes.length; sensor++) {
      gradient[stationOf[sensor]] += slopes[sensor];
    }
    return value;
  }

  @Override
  public double[][] curvature(int[] indices) {
    int[] place = new int[stations];
    Arrays.fill(place, -1);
    for (int i = 0; i < indices.length; i++) {
      place[indices[i]] = i;
    }
    int[] sensors = new int[stationOf.length];
    int[] places = new int[stationOf.length];
    int count = 0;
    for (int sensor = 0; sensor < stationOf.length; sensor++) {
      sensors[count] = sensor;
      places[count] = place[stationOf[sensor]];
      count += places[count] < 0 ? 0 : 1;
    }
    double[][] fine = ofSensors.curvature(Arrays.copyOf(sensors, count));
    double[][] coarse = new double[indices.length][indices.length];
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        coarse[places[i]][places[j]] += fine[i][j];
      }
    }
    return coarse;
  }

  @Override
  public double rounding() {
    return ofSensors.rounding();
  }
}
