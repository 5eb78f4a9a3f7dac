package io.sensorselect.app.replay;

import io.sensorselect.core.message.Selection;
import io.sensorselect.selector.NetworkSelector;
import io.sensorselect.selector.ProcessorTime;
import io.sensorselect.solver.Solution;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * The processor time that a replay gives each solve, unless {@code time-limit} is set. The best
 * subset is nearly always found at once, and the rest of a solve goes to the proof. So a solve that
 * uses up its time is followed by some that get only enough to find a subset, and their number
 * doubles with each such failure. A replay whose proofs are out of reach then loses little time on
 * them, and one whose proofs get easier as Σ matures takes them up again.
 */
public final class SolveAllowance {
  public static final Duration MOST = Duration.ofSeconds(2);
  public static final Duration LEAST = Duration.ofMillis(30);

  /** The heuristics of a larger network need more time than the least allowance. */
  private static final double SENSORS_FOR_THE_LEAST = 150;

  private final long most;
  private final long least;
  private int cutShort;

  /** The short solves that are still to come, and those that will follow the next failure. */
  private int shortSolves;

  private int afterAFailure = 1;

  SolveAllowance(Duration most, Duration least) {
    this.most = most.toNanos();
    this.least = least.toNanos();
  }

  Duration current() {
    return Duration.ofNanos(shortSolves > 0 ? least : most);
  }

  /** Runs a solve on this thread, and tells it when its time is up. */
  NetworkSelector.Outcome spend(
      int sensors, Function<BooleanSupplier, NetworkSelector.Outcome> solve) {
    long share = current().toNanos();
    long allowed = (long) (share * Math.max(1, Math.pow(sensors / SENSORS_FOR_THE_LEAST, 2)));
    var time = new ProcessorTime();
    NetworkSelector.Outcome result = solve.apply(() -> time.exceeds(allowed));
    Selection selection = result.standing();
    if (selection != null && result.solved()) {
      boolean failed = selection.proof().status().equals(Solution.Status.TIME_LIMIT.word());
      cutShort += failed ? 1 : 0;
      if (!failed) {
        shortSolves = 0;
        afterAFailure = Math.max(1, afterAFailure / 2);
      } else if (shortSolves > 0) {
        shortSolves--;
      } else {
        shortSolves = afterAFailure;
        afterAFailure *= 2;
      }
    }
    return result;
  }

  /** How many solves ended before their proof. */
  int cutShort() {
    return cutShort;
  }
}
