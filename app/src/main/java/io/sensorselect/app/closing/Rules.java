package io.sensorselect.app.closing;

import io.sensorselect.core.Position;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The constraints on the stations that stay open. The solver finds a first choice that meets them,
 * and every other choice is reached from that one by allowed swaps.
 */
final class Rules {
  /** As in the solver, this lets costs of 0.1 and 0.2 fit a budget of 0.3. */
  private static final double ROUNDING = 1e-12;

  /** The steps of a random walk for each station, after which its start is forgotten. */
  private static final int SHUFFLES = 30;

  /** From {@code min} to {@code max} of the members stay open. */
  private record Quota(int[] members, int min, int max) {
    boolean holds(boolean[] open) {
      int count = 0;
      for (int member : members) {
        count += open[member] ? 1 : 0;
      }
      return count >= min && count <= max;
    }
  }

  private final List<String> stations;
  private final List<Quota> quotas = new ArrayList<>();
  private final double[] costs;
  private final double budget;

  Rules(Network network) {
    ConstraintSettings settings = network.settings();
    SensorDirectory directory = network.directory();
    stations = network.stations();
    int[] required = where(directory.stations(settings.require())::contains);
    quotas.add(new Quota(required, required.length, required.length));
    for (ConstraintSettings.GroupLimit limit : settings.groupLimits()) {
      quotas.add(
          new Quota(where(id -> directory.isIn(limit.group(), id)), limit.min(), limit.max()));
    }
    if (settings.minDistance() != null) {
      space(directory, settings.minDistance());
    }
    budget = Objects.requireNonNullElse(settings.budget(), 0.0) * (1 + ROUNDING);
    costs =
        settings.budget() == null
            ? new double[0]
            : stations.stream()
                .mapToDouble(
                    id ->
                        Objects.requireNonNullElse(directory.cost(id), BigDecimal.ZERO)
                            .doubleValue())
                .toArray();
  }

  private int[] where(Predicate<String> test) {
    return IntStream.range(0, stations.size()).filter(i -> test.test(stations.get(i))).toArray();
  }

  private void space(SensorDirectory directory, double metres) {
    List<List<Position>> positions = new ArrayList<>();
    for (String station : stations) {
      List<Position> own =
          directory.rowsOf(station).stream()
              .map(SensorInfo::position)
              .filter(Objects::nonNull)
              .toList();
      for (int earlier = 0; earlier < positions.size(); earlier++) {
        if (positions.get(earlier).stream().anyMatch(other -> isNear(other, own, metres))) {
          quotas.add(new Quota(new int[] {earlier, positions.size()}, 0, 1));
        }
      }
      positions.add(own);
    }
  }

  private static boolean isNear(Position one, List<Position> others, double metres) {
    return others.stream()
        .anyMatch(other -> Position.between(one.inSpace(), other.inSpace()) < one.chord(metres));
  }

  /** Whether a choice would be allowed with one open station closed and one closed station open. */
  boolean allowSwap(boolean[] open, int closing, int opening) {
    if (!open[closing] || open[opening]) {
      return false;
    }
    boolean[] swapped = open.clone();
    swap(swapped, closing, opening);
    double cost = 0;
    for (int station = 0; station < costs.length; station++) {
      cost += swapped[station] ? costs[station] : 0;
    }
    return cost <= budget && quotas.stream().allMatch(quota -> quota.holds(swapped));
  }

  private static void swap(boolean[] open, int closing, int opening) {
    open[closing] = false;
    open[opening] = true;
  }

  /** An allowed choice of the same size. All those that swaps can reach are equally likely. */
  boolean[] atRandom(boolean[] start, Random random) {
    boolean[] open = start.clone();
    for (int step = 0; step < SHUFFLES * open.length; step++) {
      int closing = random.nextInt(open.length);
      int opening = random.nextInt(open.length);
      if (allowSwap(open, closing, opening)) {
        swap(open, closing, opening);
      }
    }
    return open;
  }

  /** An allowed choice of the same size, which closes the stations early in an order if it can. */
  boolean[] following(int[] order, boolean[] start) {
    boolean[] open = start.clone();
    boolean[] before;
    do {
      before = open.clone();
      for (int early = 0; early < order.length; early++) {
        for (int late = order.length - 1; late > early; late--) {
          if (allowSwap(open, order[early], order[late])) {
            swap(open, order[early], order[late]);
          }
        }
      }
    } while (!Arrays.equals(open, before));
    return open;
  }
}
