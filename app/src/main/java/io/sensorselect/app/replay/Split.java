package io.sensorselect.app.replay;

import io.sensorselect.core.settings.NetworkSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One way to share a network's readings between the sensors that are on and the surveys. */
public record Split(int select, int surveyEvery) {
  /** A rival may take this many times the readings, since its period is a whole number of steps. */
  private static final double AS_MANY = 1.05;

  /**
   * The other sizes to try, as shares of {@code select}, which is often all that a user can afford.
   */
  private static final double[] SIZES = {0.75, 0.5, 0.25, 0};

  public static Split of(NetworkSettings network) {
    return new Split(network.select(), network.estimator().surveyEvery());
  }

  /** Whether nothing in the settings calls for particular sensors to be on. */
  static boolean isFree(NetworkSettings network) {
    return network.constraints().require().isEmpty()
        && network.constraints().groupLimits().stream().allMatch(limit -> limit.min() == 0);
  }

  /** Nobody is on, and the surveys take a share of the readings. */
  static Split slower(double readingsUsed) {
    return new Split(0, periodFor(Math.min(0.5, AS_MANY * readingsUsed)));
  }

  private static int periodFor(double share) {
    return (int) Math.min(Integer.MAX_VALUE, Math.ceil(1 / share - 1e-9));
  }

  /**
   * The splits with fewer sensors on and more surveys that take as many readings, among so many
   * stations.
   */
  List<Split> others(int stations) {
    double used = 1.0 / surveyEvery + (1 - 1.0 / surveyEvery) * select / stations;
    Map<Integer, Split> byPeriod = new LinkedHashMap<>();
    for (double share : SIZES) {
      int size = (int) Math.round(share * select);
      double on = (double) size / stations;
      int period = periodFor(Math.min(0.5, (AS_MANY * used - on) / (1 - on)));
      // Of two sizes with one period, the larger makes more of the readings.
      if (size < select && period < surveyEvery) {
        byPeriod.putIfAbsent(period, new Split(size, period));
      }
    }
    return List.copyOf(byPeriod.values());
  }

  /** With nobody on, there are no turns to take and no number to find, so those settings go. */
  public NetworkSettings applyTo(NetworkSettings network) {
    return (select == 0 ? network.withoutLimits() : network.toBuilder())
        .select(select)
        .surveyEvery(surveyEvery)
        .build();
  }
}
