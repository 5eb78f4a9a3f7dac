package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Snapshot;
import io.sensorselect.selector.NetworkSelector.Outcome;
import io.sensorselect.solver.InvalidProblemException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Solves the backlog's snapshots on a few threads. Its methods are all called by one other thread,
 * and never block. The best subset is nearly always found at once, so a solve gives its selection
 * after a short turn, with a valid bound. The rest of its proof is made while no snapshot waits,
 * and the selection is then sent again.
 */
public final class SolverPool implements AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(SolverPool.class);

  /** A network's selector, for as long as its settings stand. */
  private static final class Member {
    final NetworkSelector selector;
    volatile boolean dropped;

    Member(NetworkSelector selector) {
      this.selector = selector;
    }
  }

  private record Solved(Member member, Outcome outcome) {}

  private record Proved(
      String network, Member member, LateProof proof, LateProof.@Nullable Result result) {}

  private final Backlog backlog = new Backlog();
  private final Map<String, Member> members = new HashMap<>();
  private final Map<String, LateProof> unproved = new LinkedHashMap<>();
  private final Queue<Solved> solved = new ConcurrentLinkedQueue<>();
  private final Queue<Proved> proved = new ConcurrentLinkedQueue<>();
  private final Function<String, NetworkSelector> selectors;
  private final ExecutorService threads;
  private final int size;
  private final Duration turn;
  private final Set<LateProof> proving = new HashSet<>();

  /**
   * Late proofs take up to half as many threads again, so that they never hold up a selection.
   *
   * @param size the snapshots that are solved at a time
   * @param turn the processor time after which a selection goes out
   */
  public SolverPool(Function<String, NetworkSelector> selectors, int size, Duration turn) {
    this.selectors = selectors;
    this.size = size;
    this.turn = turn;
    this.threads =
        Executors.newCachedThreadPool(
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

  /** Whether a selection is on its way. */
  public boolean isBusy() {
    return backlog.solving() > 0;
  }

  /** Whether a snapshot of a network waits or is being solved. */
  public boolean hasMoreOf(String network) {
    return backlog.holds(network);
  }

  /** Starts what can be started, and returns what came of the solves that have ended. */
  public List<Outcome> advance() {
    List<Outcome> outcomes = new ArrayList<>();
    for (Solved each = solved.poll(); each != null; each = solved.poll()) {
      String network = each.outcome().snapshot().network();
      backlog.done(network);
      if (!each.member().dropped) {
        outcomes.add(each.outcome());
        unproved.remove(network);
        each.member()
            .selector
            .lateProof()
            .filter(proof -> !proving.contains(proof))
            .ifPresent(proof -> unproved.put(network, proof));
      }
    }
    // A selector is not thread-safe, so it takes a proof only between its solves.
    for (Proved each : List.copyOf(proved)) {
      if (!backlog.isSolving(each.network())) {
        proved.remove(each);
        proving.remove(each.proof());
        each.member()
            .selector
            .finish(each.proof(), each.result())
            .filter(unused -> !each.member().dropped)
            .ifPresent(outcomes::add);
      }
    }
    while (backlog.solving() < size && backlog.hasNext()) {
      Snapshot snapshot = backlog.next();
      Member member =
          members.computeIfAbsent(snapshot.network(), name -> new Member(selectors.apply(name)));
      threads.execute(() -> solved.add(new Solved(member, solve(member, snapshot))));
    }
    while (backlog.solving() == 0
        && proving.size() < Math.max(1, size / 2)
        && !unproved.isEmpty()) {
      startProof(unproved.keySet().iterator().next());
    }
    return outcomes;
  }

  private Outcome solve(Member member, Snapshot snapshot) {
    var time = new ProcessorTime();
    try {
      return member.selector.accept(
          snapshot, () -> member.dropped, () -> time.exceeds(turn.toNanos()));
    } catch (RuntimeException | Error fault) {
      // Without an outcome, the network would count as being solved for ever.
      LOG.error("Solving network {} failed", snapshot.network(), fault);
      return member.selector.failed(snapshot, "the solver failed; see the log: " + fault);
    }
  }

  private void startProof(String network) {
    LateProof proof = requireNonNull(unproved.remove(network));
    Member member = requireNonNull(members.get(network));
    proving.add(proof);
    threads.execute(
        () -> proved.add(new Proved(network, member, proof, prove(network, member, proof))));
  }

  private static LateProof.@Nullable Result prove(String network, Member member, LateProof proof) {
    try {
      return proof.run(() -> member.dropped).orElse(null);
    } catch (InvalidProblemException cutShort) {
      return null;
    } catch (RuntimeException | Error fault) {
      LOG.error(
          "Proving the selection of network {} failed, so it keeps its first bound",
          network,
          fault);
      return null;
    }
  }

  /** Cancels one network's solves, and drops their results and the snapshots that wait. */
  public void drop(String network) {
    Optional.ofNullable(members.remove(network)).ifPresent(member -> member.dropped = true);
    unproved.remove(network);
    backlog.drop(network);
  }

  /** Cancels the running solves, and drops their results. */
  @Override
  public void close() {
    List.copyOf(members.keySet()).forEach(this::drop);
    threads.shutdown();
  }
}
