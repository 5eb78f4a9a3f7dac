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
 * subset is nearly always found at once, and the rest of a solve goes to the proof. So the
 * allowance halves after a solve that uses it up, and doubles after one that needs under half of
 * it. A replay whose proofs are out of reach then loses little time on them. Proofs get easier as Σ
 * matures, so now and then a solve gets more than the least.
 */
public final class SolveAllowance {
  public static final Duration MOST = Duration.ofSeconds(2);
  public static final Duration LEAST = Duration.ofMillis(30);

  /** The heuristics of a larger network need more time than the least allowance. */
  private static final double SENSORS_FOR_THE_LEAST = 150;

  /** At the least allowance, one solve in this many gets this many times as long. */
  private static final int RETRY = 12;

  private final long most;
  private final long least;
  private long nanos;
  private int cutShort;

  SolveAllowance(Duration most, Duration least) {
    this.most = most.toNanos();
    this.least = least.toNanos();
    this.nanos = this.most;
  }

  Duration current() {
    boolean retry = nanos == least && cutShort > 0 && cutShort % RETRY == 0;
    return Duration.ofNanos(retry ? Math.min(most, RETRY * least) : nanos);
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
      if (selection.proof().status().equals(Solution.Status.TIME_LIMIT.word())) {
        cutShort++;
        nanos = Math.max(least, nanos / 2);
      } else {
        nanos = 2 * time.used() < allowed ? Math.min(most, 2 * share) : share;
      }
    }
    return result;
  }

  /** How many solves ended before their proof. */
  int cutShort() {
    return cutShort;
  }
}
