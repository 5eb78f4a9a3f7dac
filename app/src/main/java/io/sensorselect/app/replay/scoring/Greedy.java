package io.sensorselect.app.replay.scoring;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.settings.NetworkSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The baseline that most tools use: add the station that tells the most, again and again. Each pick
 * conditions two matrices on its sensors, in O(n²) for each.
 */
final class Greedy {
  private record Pick(String station, int[] rows) {}

  private Greedy() {}

  /**
   * A greedy subset that obeys the constraints. A pick that they rule out is struck off, and the
   * picks after it are made again.
   */
  static List<String> subset(
      Contender.Choice choice, NetworkSettings network, AllowedSubsets allowed) {
    List<String> open = choice.stations();
    int size = choice.size();
    if (!allowed.constrained()) {
      return order(choice, open, network, size);
    }
    List<String> struck = new ArrayList<>();
    while (true) {
      List<String> order = order(choice, open, network, open.size());
      List<String> subset =
          allowed.propose(choice, Stream.concat(order.stream(), struck.stream()).toList());
      Optional<String> refused =
          order.stream().limit(subset.size()).filter(id -> !subset.contains(id)).findFirst();
      if (refused.isEmpty() || struck.size() == size) {
        allowed.adopt();
        return subset;
      }
      open.remove(refused.get());
      struck.add(refused.get());
    }
  }

  /**
   * The first picks among some stations, in order, beginning with the required ones. Without
   * targets, each is the one that is least well known.
   */
  static List<String> order(
      Contender.Choice choice, List<String> stations, NetworkSettings network, int picks) {
    LabelledMatrix covariance = choice.places().extended();
    List<String> ids = covariance.labels();
    List<String> targets = choice.places().targetsAfter(network.targets());
    List<String> required = network.directory().stations(network.constraints().require());
    int[] all = IntStream.range(0, ids.size()).toArray();
    double[][] givenPicks = block(covariance.rows(), all);
    double[][] givenTargetsToo = block(covariance.rows(), all);
    targets.forEach(target -> condition(givenTargetsToo, ids.indexOf(target)));
    List<Pick> free = new ArrayList<>();
    for (String station : stations) {
      free.add(
          new Pick(
              station,
              requireNonNull(choice.candidates().get(station)).stream()
                  .mapToInt(ids::indexOf)
                  .toArray()));
    }
    List<String> order = new ArrayList<>();
    while (order.size() < picks && !free.isEmpty()) {
      Pick best =
          Collections.max(
              free,
              Comparator.comparing((Pick pick) -> required.contains(pick.station()))
                  .thenComparingDouble(
                      pick ->
                          logDet(givenPicks, pick.rows())
                              - (targets.isEmpty() ? 0 : logDet(givenTargetsToo, pick.rows()))));
      free.remove(best);
      order.add(best.station());
      for (int row : best.rows()) {
        condition(givenPicks, row);
        condition(givenTargetsToo, row);
      }
    }
    return order;
  }

  private static double logDet(double[][] covariance, int[] rows) {
    double[][] block = block(covariance, rows);
    double sum = 0;
    for (int j = 0; j < rows.length; j++) {
      sum += Math.log(block[j][j]);
      condition(block, j);
    }
    return sum;
  }

  private static double[][] block(double[][] covariance, int[] rows) {
    double[][] block = new double[rows.length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows.length; j++) {
        block[i][j] = covariance[rows[i]][rows[j]];
      }
    }
    return block;
  }

  /** C ← C − Cⱼ Cⱼ′ / Cⱼⱼ. */
  private static void condition(double[][] covariance, int j) {
    double[] pivot = covariance[j].clone();
    for (int i = 0; i < pivot.length; i++) {
      double factor = pivot[i] / pivot[j];
      double[] row = covariance[i];
      for (int k = 0; k < row.length; k++) {
        row[k] -= factor * pivot[k];
      }
    }
  }
}
