package io.sensorselect.solver;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * The best subset found, and how far from the best of all it can be. Under a {@linkplain
 * Problem#withMaxDuty cap on duty}, {@code selected} is the rota's first team, and the objective,
 * the bounds and the status are of the mean over time.
 *
 * @param selected in the order of the problem's candidates
 * @param objective {@link Problem#objective} of the selected sensors
 * @param upperBound no subset that meets the constraints is better than this, to within 1e-6
 * @param fixings how many times a sensor was decided by a bound, without branching
 * @param rootBound the upper bound before the first branching
 * @param timeToBest when the selected subset was first seen
 * @param warmStart speeds up the next solve of a similar problem
 * @param rota the subsets that take turns, the largest share first; without a cap, the selected one
 *     alone
 */
public record Solution(
    List<String> selected,
    double objective,
    double upperBound,
    Status status,
    long nodes,
    long fixings,
    double rootBound,
    Duration time,
    Duration timeToBest,
    WarmStart warmStart,
    List<Team> rota) {
  public Solution {
    selected = List.copyOf(selected);
    rota = List.copyOf(rota);
  }

  /** One subset for all of the time. */
  public Solution(
      List<String> selected,
      double objective,
      double upperBound,
      Status status,
      long nodes,
      long fixings,
      double rootBound,
      Duration time,
      Duration timeToBest,
      WarmStart warmStart) {
    this(
        selected,
        objective,
        upperBound,
        status,
        nodes,
        fixings,
        rootBound,
        time,
        timeToBest,
        warmStart,
        List.of(new Team(selected, 1, objective)));
  }

  /**
   * One subset of a rota.
   *
   * @param share of the time; a rota's shares sum to 1
   */
  public record Team(List<String> selected, double share, double objective) {
    public Team {
      selected = List.copyOf(selected);
    }
  }

  /** How much better than the selected subset another could be. */
  public double gap() {
    return upperBound - objective;
  }

  /** Why the search ended. */
  public enum Status {
    /** No subset is better by more than 1e-6. */
    OPTIMAL,
    /** No subset is better by more than the allowed gap or the switch margin. */
    WITHIN_GAP,
    /** The search ran out of time or was cancelled. */
    TIME_LIMIT;

    /** {@code optimal}, {@code within-gap} or {@code time-limit}. */
    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
