package io.sensorselect.selector;

import io.sensorselect.core.message.Snapshot;
import io.sensorselect.selector.NetworkSelector.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/**
 * Solves the backlog's snapshots on a few threads. Its methods are all called by one other thread,
 * and never block. When every solver is busy and another network waits, a solve that has had its
 * turn ends early, with its best subset and a valid bound.
 */
public final class SolverPool implements AutoCloseable {

  private final Backlog backlog = new Backlog();
  private final Queue<Outcome> ended = new ConcurrentLinkedQueue<>();
  private final Function<String, NetworkSelector> selectors;
  private final ExecutorService threads;
  private final int size;
  private final Duration turn;
  private volatile boolean crowded;
  private volatile boolean closed;

  public SolverPool(Function<String, NetworkSelector> selectors, int size, Duration turn) {
    this.selectors = selectors;
    this.size = size;
    this.turn = turn;
    this.threads =
        Executors.newFixedThreadPool(
            size,
            task -> {
              var thread = new Thread(task, "solver");
              thread.setDaemon(true);
              return thread;
            });
  }

  /** Queues a snapshot, and returns how many older ones will now never be solved. */
  public int offer(Snapshot snapshot) {
    return backlog.offer(snapshot);
  }

  public boolean isBusy() {
    return backlog.solving() > 0;
  }

  /** Starts what can be started, and returns what came of the solves that have ended. */
  public List<Outcome> advance() {
    List<Outcome> outcomes = new ArrayList<>();
    for (Outcome outcome = ended.poll(); outcome != null; outcome = ended.poll()) {
      backlog.done(outcome.snapshot().network());
      outcomes.add(outcome);
    }
    List<Snapshot> starting = new ArrayList<>();
    while (backlog.solving() < size && backlog.hasNext()) {
      starting.add(backlog.next());
    }
    // A solve that saw the crowd from before its own start would end too early.
    crowded = backlog.hasNext();
    for (Snapshot snapshot : starting) {
      NetworkSelector selector = selectors.apply(snapshot.network());
      threads.execute(() -> ended.add(solve(selector, snapshot)));
    }
    return outcomes;
  }

  private Outcome solve(NetworkSelector selector, Snapshot snapshot) {
    long turnEnds = System.nanoTime() + turn.toNanos();
    try {
      return selector.accept(
          snapshot, () -> closed || (crowded && System.nanoTime() - turnEnds > 0));
    } catch (RuntimeException | Error fault) {
      // Without an outcome, the network would count as being solved for ever.
      LoggerFactory.getLogger(SolverPool.class)
          .error("Solving network {} failed", snapshot.network(), fault);
      return selector.failed(snapshot, "the solver failed; see the log: " + fault);
    }
  }

  /** Cancels the running solves, and drops their results. */
  @Override
  public void close() {
    closed = true;
    threads.shutdown();
  }
}
