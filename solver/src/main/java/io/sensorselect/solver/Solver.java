package io.sensorselect.solver;

import static io.sensorselect.solver.InvalidProblemException.translating;

import io.sensorselect.solver.internal.Tuning;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Finds the best subset by branch-and-bound, and proves it. Stopped early, it returns its best
 * subset and a valid upper bound. A solver is immutable, and may run many solves at once.
 */
public final class Solver {
  /** Which search to run. All of them are exact, and with stations all are the same. */
  public enum Preset {
    /** The fastest. */
    TUNED,
    /**
     * That of Ponte, Fampa and Lee: ψ and g-scaling at each node, fixing, pseudo-cost branching.
     */
    PAPER,
    /** {@link #PAPER} without g-scaling. */
    PAPER_UNSCALED
  }

  /** Everything that a builder collects. */
  record Settings(
      long nanos,
      double gap,
      int threads,
      Executor pool,
      Preset preset,
      Consumer<Progress> listener,
      BooleanSupplier cancelled,
      List<String> current,
      double switchMargin,
      Tuning tuning) {
    /** For one of the searches that a rota takes. */
    Settings forPricing(long nanosLeft, double ownGap, Consumer<Progress> ownListener) {
      return new Settings(
          nanosLeft, ownGap, threads, pool, preset, ownListener, cancelled, List.of(), 0, tuning);
    }
  }

  private final Settings settings;

  private Solver(Settings settings) {
    this.settings = settings;
  }

  /** By default: no time limit, no gap, and the calling thread alone. */
  public static Builder builder() {
    return new Builder();
  }

  /** Solves from scratch. */
  public Solution solve(Problem problem) {
    return solve(problem, WarmStart.NONE);
  }

  /**
   * Solves, starting from what an earlier solve learnt.
   *
   * @throws InvalidProblemException if no subset meets the constraints, or no rota the caps
   */
  public Solution solve(Problem problem, WarmStart warmStart) {
    return translating(
        () ->
            problem.isCapped()
                ? new RotaRun(problem, settings).run(warmStart)
                : new SolveRun(problem, settings).run(warmStart));
  }

  /**
   * By how much every cap on duty must rise before a rota can meet them; 0 if one can already. If
   * time runs out first, a smaller rise may do.
   *
   * @throws InvalidProblemException if no subset meets the constraints
   */
  public double dutyShortfall(Problem problem) {
    return translating(() -> problem.isCapped() ? new RotaRun(problem, settings).shortfall() : 0);
  }

  /** Collects a solver's settings. */
  public static final class Builder {
    private static final Duration FOR_EVER = Duration.ofDays(36_500);

    private Duration timeLimit = FOR_EVER;
    private double gap;
    private int threads = 1;
    private Executor pool = Runnable::run;
    private Preset preset = Preset.TUNED;
    private Consumer<Progress> listener = progress -> {};
    private BooleanSupplier cancelled = () -> false;
    private List<String> current = List.of();
    private double switchMargin;
    private Tuning tuning = Tuning.USUAL;

    private Builder() {}

    /** Counted from the call of {@code solve}. A first subset is found however short it is. */
    public Builder timeLimit(Duration timeLimit) {
      if (timeLimit.isNegative()) {
        throw new InvalidProblemException("time-limit is negative; give a time such as 10s");
      }
      this.timeLimit = timeLimit.compareTo(FOR_EVER) < 0 ? timeLimit : FOR_EVER;
      return this;
    }

    /** Stops once no subset can beat the best one by more than this much of the objective. */
    public Builder gap(double gap) {
      Constraints.requireAmount("gap", gap);
      this.gap = gap;
      return this;
    }

    /**
     * Searches on the calling thread and on up to {@code threads − 1} tasks of {@code pool}. A busy
     * pool delays nothing. With more than one thread, node counts and ties vary from run to run.
     */
    public Builder threads(int threads, Executor pool) {
      if (threads < 1) {
        throw new InvalidProblemException("threads is %d; give 1 or more", threads);
      }
      this.threads = threads;
      this.pool = pool;
      return this;
    }

    public Builder preset(Preset preset) {
      this.preset = preset;
      return this;
    }

    /** Called on the thread that called {@code solve}, up to ten times a second. */
    public Builder onProgress(Consumer<Progress> listener) {
      this.listener = listener;
      return this;
    }

    /**
     * Ends the search as a time limit would, once {@code cancelled} is true. It is polled often,
     * from any searching thread. Interrupting the calling thread has the same effect.
     */
    public Builder cancelWhen(BooleanSupplier cancelled) {
      this.cancelled = cancelled;
      return this;
    }

    /**
     * Keeps {@code current} unless another subset is better by more than {@code margin}, which also
     * shortens the search. A current subset that the problem no longer allows has no such claim,
     * and nor has one in a rota.
     */
    public Builder switchMargin(Collection<String> current, double margin) {
      Constraints.requireAmount("switch-margin", margin);
      this.current = List.copyOf(current);
      this.switchMargin = margin;
      return this;
    }

    Builder tuning(Tuning tuning) {
      this.tuning = tuning;
      return this;
    }

    public Solver build() {
      return new Solver(settings());
    }

    Settings settings() {
      return new Settings(
          timeLimit.toNanos(),
          gap,
          threads,
          pool,
          preset,
          listener,
          cancelled,
          current,
          switchMargin,
          tuning);
    }
  }
}
