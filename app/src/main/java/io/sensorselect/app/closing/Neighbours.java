package io.sensorselect.app.closing;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Position;
import io.sensorselect.places.SensorMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The nearest-neighbour rule, which is what a planner does without a regression. It closes the
 * stations that have another closest by, or with targets those farthest from them. In the place of
 * a sensor it reads the nearest one that reported, shifted by the difference of their means.
 */
final class Neighbours {
  private final Network network;
  private final double[] mean;
  private final boolean byDistance;

  /** Between sensors. It is infinite between different quantities. */
  private final double[][] distances;

  /** Without coordinates for all, two sensors are as far apart as their readings tend to differ. */
  Neighbours(Network network, SensorMoments moments) {
    this.network = network;
    mean = moments.mean();
    List<String> ids = network.sensors();
    boolean[] none = new boolean[network.stations().size()];
    int[] used =
        IntStream.concat(
                Arrays.stream(network.closedSensors(none)), Arrays.stream(network.targets()))
            .toArray();
    byDistance =
        Arrays.stream(used).allMatch(i -> network.directory().position(ids.get(i)) != null);
    double[][] points = new double[ids.size()][];
    if (byDistance) {
      Arrays.stream(used)
          .forEach(
              i -> points[i] = requireNonNull(network.directory().position(ids.get(i))).inSpace());
    }
    double[][] covariance = moments.covariance();
    distances = new double[ids.size()][ids.size()];
    for (int i : used) {
      for (int j : used) {
        double apart =
            byDistance
                ? Position.between(points[i], points[j])
                : covariance[i][i] + covariance[j][j] - 2 * covariance[i][j];
        distances[i][j] =
            network.quantity(i).equals(network.quantity(j)) ? apart : Double.POSITIVE_INFINITY;
      }
    }
  }

  boolean byDistance() {
    return byDistance;
  }

  /** All the stations, in the order in which the rule closes them. */
  int[] order() {
    int count = network.stations().size();
    List<Integer> left = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    int[] targets = network.targets();
    if (targets.length > 0) {
      left.sort(Comparator.comparingDouble(station -> -between(network.members(station), targets)));
      return left.stream().mapToInt(station -> station).toArray();
    }
    double[][] apart = new double[count][count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < count; b++) {
        apart[a][b] =
            a == b ? Double.POSITIVE_INFINITY : between(network.members(a), network.members(b));
      }
    }
    int[] order = new int[count];
    for (int k = 0; k < count; k++) {
      order[k] = mostCrowded(left, apart);
      left.remove(Integer.valueOf(order[k]));
    }
    return order;
  }

  /** Of the nearest two stations, the one whose second neighbour is nearer. */
  private static int mostCrowded(List<Integer> stations, double[][] apart) {
    int best = stations.get(0);
    double[] least = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int station : stations) {
      double[] two = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
      for (int other : stations) {
        two[1] = Math.min(two[1], Math.max(two[0], apart[station][other]));
        two[0] = Math.min(two[0], apart[station][other]);
      }
      if (Arrays.compare(two, least) < 0) {
        least = two;
        best = station;
      }
    }
    return best;
  }

  private double between(int[] some, int[] others) {
    double least = Double.POSITIVE_INFINITY;
    for (int i : some) {
      for (int j : others) {
        least = Math.min(least, distances[i][j]);
      }
    }
    return least;
  }

  /** From a row of readings to the estimates of the wanted sensors. */
  UnaryOperator<double[]> estimator(int[] given, int[] wanted) {
    int[][] nearestFirst = new int[wanted.length][];
    Arrays.setAll(
        nearestFirst,
        w ->
            Arrays.stream(given)
                .filter(other -> Double.isFinite(distances[wanted[w]][other]))
                .boxed()
                .sorted(Comparator.comparingDouble(other -> distances[wanted[w]][other]))
                .mapToInt(other -> other)
                .toArray());
    return row -> {
      double[] estimates = new double[wanted.length];
      Arrays.setAll(estimates, w -> mean[wanted[w]] + firstDeparture(row, nearestFirst[w]));
      return estimates;
    };
  }

  private double firstDeparture(double[] row, int[] sensors) {
    for (int sensor : sensors) {
      if (!Double.isNaN(row[sensor])) {
        return row[sensor] - mean[sensor];
      }
    }
    return 0;
  }
}
