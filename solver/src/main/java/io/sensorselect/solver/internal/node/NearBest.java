package io.sensorselect.solver.internal.node;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * The best subsets that a search has met above some floor. When there are too many, the floor
 * rises.
 */
final class NearBest {

  /** More let a wider margin stand, and cost an evaluation each in every solve that uses them. */
  private static final int MOST = 1_000;

  private record Scored(int[] subset, double value) {}

  private final PriorityQueue<Scored> worstFirst =
      new PriorityQueue<>(Comparator.comparingDouble(Scored::value));
  private final Set<String> known = new HashSet<>();
  private final int most;
  private volatile double floor = Double.NEGATIVE_INFINITY;

  /** Tests shorten the list by their {@code pace}, so that it overflows. */
  NearBest(double pace) {
    most = pace < 1 ? 8 : MOST;
  }

  /** No subset that was pushed out is above this. */
  double floor() {
    return floor;
  }

  /** The subset is ascending. */
  void add(int[] subset, double value) {
    if (known.add(Arrays.toString(subset))) {
      worstFirst.add(new Scored(subset.clone(), value));
    }
    if (worstFirst.size() > most) {
      Scored worst = worstFirst.remove();
      known.remove(Arrays.toString(worst.subset()));
      floor = Math.max(floor, worst.value());
    }
  }

  List<int[]> above(double level) {
    return worstFirst.stream().filter(each -> each.value() >= level).map(Scored::subset).toList();
  }
}
