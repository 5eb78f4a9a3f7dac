package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.solver.Problem;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fewest sensors that meet {@code max-error}. The number rises at once when the goal is
 * missed, and falls only after a while and to a size with room to spare, so it does not flap. It at
 * most doubles or halves, because the surveys say little of sizes far from the present one.
 */
final class ErrorGoal {
  /** An error counts as above or below its goal once it differs by this share. */
  private static final double BAND = 0.05;

  /** The number stands for so many selections before it may fall. */
  private static final int SELECTIONS_TO_STAND = 7;

  private final NetworkSettings network;
  private final TargetErrors errors;
  private final Instant time;
  private final Selection.@Nullable Goal before;

  /** The last goal is null if there was none under these settings. */
  ErrorGoal(
      NetworkSettings network, TargetErrors errors, Instant time, Selection.@Nullable Goal before) {
    this.network = network;
    this.errors = errors;
    this.time = time;
    this.before = before;
  }

  /**
   * The number to keep on.
   *
   * @param most what {@code select} and the caps allow
   * @param deviations those of a good choice of so many; null if the constraints allow none
   */
  int size(int most, IntFunction<@Nullable List<Problem.Deviation>> deviations) {
    if (errors.awaitChecks(network.targets())) {
      return most;
    }
    Map<Integer, Double> known = new HashMap<>();
    IntToDoubleFunction share =
        size -> known.computeIfAbsent(size, first -> shareOfGoal(deviations.apply(first)));
    int present = before == null ? most : Math.min(most, before.select());
    if (share.applyAsDouble(present) > 1 + BAND) {
      return least(present, Math.min(most, 2 * present), size -> share.applyAsDouble(size) <= 1);
    }
    boolean hasStood =
        before == null
            || !time.isBefore(
                before.since().plus(network.estimator().every().multipliedBy(SELECTIONS_TO_STAND)));
    return hasStood
        ? least((present + 1) / 2, present, size -> share.applyAsDouble(size) <= 1 - BAND)
        : present;
  }

  /**
   * The first number of a range that passes a test which all larger ones pass too; else the last.
   */
  static int least(int from, int to, IntPredicate passes) {
    int low = from;
    int high = to;
    while (low < high) {
      int middle = (low + high) / 2;
      if (passes.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return high;
  }

  private double shareOfGoal(@Nullable List<Problem.Deviation> deviations) {
    return deviations == null
        ? Double.POSITIVE_INFINITY
        : deviations.stream().mapToDouble(this::shareOfGoal).max().orElse(0);
  }

  private double shareOfGoal(Problem.Deviation deviation) {
    Double goal = network.find(Settings.MAX_ERROR, deviation.target());
    return goal == null ? 0 : errors.expected(deviation) / goal;
  }

  /** What a choice of some size achieves; null if no target has a goal. */
  Selection.@Nullable Goal outcome(int size, List<Problem.Deviation> deviations) {
    Problem.Deviation worst =
        deviations.stream().max(Comparator.comparingDouble(this::shareOfGoal)).orElse(null);
    Double goal = worst == null ? null : network.find(Settings.MAX_ERROR, worst.target());
    if (worst == null || goal == null) {
      return null;
    }
    boolean stands = before != null && before.select() == size && !before.since().isAfter(time);
    return new Selection.Goal(
        size,
        stands ? requireNonNull(before).since() : time,
        worst.target(),
        errors.expected(worst),
        goal);
  }

  /**
   * The warning, if the goal is missed with as many on as may be.
   *
   * @param capped whether the caps on duty, and not {@code select}, set that number
   * @param warned whether the selection before had this warning, which then lasts until the goal is
   *     met
   */
  Optional<Warning> warning(Selection.Goal goal, boolean capped, boolean warned) {
    if (goal.error() <= goal.maxError() * (warned ? 1 : 1 + BAND)) {
      return Optional.empty();
    }
    return Optional.of(
        new Warning(
            Warning.Kind.MAX_ERROR,
            String.format(
                Locale.ROOT,
                "max-error is %.4g, but with %d on the error at %s is about %.4g; %s",
                goal.maxError(),
                goal.select(),
                Names.quote(goal.target()),
                goal.error(),
                capped
                    ? "max-duty or last-until allows no more, so loosen that or raise max-error"
                    : "select is too few, so raise it or raise max-error")));
  }
}
