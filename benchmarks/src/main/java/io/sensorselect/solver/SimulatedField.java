package io.sensorselect.solver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Seeded points in a square, whose correlation decays with distance, read with 5% of noise. */
public final class SimulatedField {
  private SimulatedField() {}

  /** A problem that lacks only its size. */
  public static Problem.Builder of(int candidates, int targets) {
    return of(candidates, targets, distance -> Math.exp(-3 * distance));
  }

  /** The same with a Matérn-3/2 correlation of range 0.25. */
  public static Problem.Builder smooth(int candidates, int targets) {
    double rate = Math.sqrt(3) / 0.25;
    return of(candidates, targets, distance -> (1 + rate * distance) * Math.exp(-rate * distance));
  }

  /**
   * The smooth field, with each run of so many sensors joined into a station. They do not stand
   * together.
   */
  public static Problem.Builder stations(int stations, int sensorsEach, int targets) {
    Map<String, String> stationOf = new HashMap<>();
    for (int i = 0; i < stations * sensorsEach; i++) {
      stationOf.put("s" + (targets + i), "station" + i / sensorsEach);
    }
    return smooth(stations * sensorsEach, targets).stations(stationOf);
  }

  private static Problem.Builder of(int candidates, int targets, DoubleUnaryOperator correlation) {
    int order = candidates + targets;
    Random random = new Random(1);
    double[] east = random.doubles(order).toArray();
    double[] north = random.doubles(order).toArray();
    double[][] covariance = new double[order][order];
    for (int i = 0; i < order; i++) {
      for (int j = 0; j < order; j++) {
        covariance[i][j] =
            correlation.applyAsDouble(Math.hypot(east[i] - east[j], north[i] - north[j]));
      }
      covariance[i][i] += 0.05;
    }
    List<String> ids = IntStream.range(0, order).mapToObj(i -> "s" + i).toList();
    return Problem.builder(ids, covariance).targets(ids.subList(0, targets));
  }
}
