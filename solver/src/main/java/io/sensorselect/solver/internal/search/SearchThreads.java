package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The calling thread and the tasks that help it. Helpers join a phase whenever the pool gets to
 * them, and nobody waits for one that has not started. None is called for a small search.
 */
public final class SearchThreads {

  /** Some milliseconds. Calling sooner shares more of a search, and costs short solves more. */
  private static final long WORK_BEFORE_HELP = 30_000_000;

  /** A thread's counters and its explorer. */
  public record Member(WorkMeter meter, Explorer explorer) {}

  private final Thread caller = Thread.currentThread();
  private final Member first;
  private final IntFunction<Member> recruit;
  private final Executor pool;
  private final int helperCount;
  private final long workBeforeHelp;
  private final List<Member> helpers = new ArrayList<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private @Nullable SearchPhase phase;
  private boolean helped;
  private long workLimit;

  public SearchThreads(
      Member first, IntFunction<Member> recruit, int threads, Executor pool, Tuning tuning) {
    workBeforeHelp = tuning.paced(WORK_BEFORE_HELP);
    this.first = first;
    this.recruit = recruit;
    this.pool = pool;
    helperCount = threads - 1;
  }

  /** Runs a phase to its end, or until the calling thread has done about that much work. */
  public void run(SearchPhase next, long work, BooleanSupplier stop) {
    phase = next;
    helped = false;
    workLimit = work == Long.MAX_VALUE ? work : first.meter().work() + work;
    boolean interrupted = false;
    for (boolean over = false; !over; ) {
      try {
        next.work(first.explorer(), new Watch(next, stop));
        over = true;
      } catch (InterruptedException e) {
        interrupted = true;
        next.pause();
      }
    }
    phase = null;
    if (interrupted) {
      caller.interrupt();
    }
    Throwable thrown = failure.get();
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
    if (thrown instanceof Error error) {
      throw error;
    }
  }

  /** Pauses the phase once its work is spent, and calls for help once that is worth it. */
  public void supervise() {
    SearchPhase current = phase;
    if (current == null) {
      return;
    }
    if (first.meter().work() > workLimit) {
      current.pause();
    } else if (!helped && first.meter().work() > workBeforeHelp) {
      helped = true;
      callHelpers(current);
    }
  }

  private void callHelpers(SearchPhase current) {
    for (int k = 0; k < helperCount; k++) {
      if (k == helpers.size()) {
        helpers.add(recruit.apply(k + 1));
      }
      Explorer explorer = helpers.get(k).explorer();
      try {
        pool.execute(() -> help(explorer, current));
      } catch (RejectedExecutionException e) {
        return;
      }
    }
  }

  private void help(Explorer explorer, SearchPhase current) {
    // A pool that runs tasks on the caller's thread would have it wait for itself.
    if (Thread.currentThread().equals(caller)) {
      return;
    }
    try {
      current.work(explorer, () -> {});
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException | Error e) {
      failure.set(e);
    }
  }

  /** Exact between rounds, and slightly behind during one. */
  public long nodes() {
    long nodes = first.meter().nodes();
    for (Member helper : helpers) {
      nodes += helper.meter().nodes();
    }
    return nodes;
  }

  public long fixings() {
    long fixings = first.meter().fixings();
    for (Member helper : helpers) {
      fixings += helper.meter().fixings();
    }
    return fixings;
  }

  private record Watch(SearchPhase phase, BooleanSupplier stop) implements Runnable {
    @Override
    public void run() {
      if (stop.getAsBoolean()) {
        phase.pause();
      }
    }
  }

  public long work() {
    return first.meter().work() + helpers.stream().mapToLong(helper -> helper.meter().work()).sum();
  }
}
