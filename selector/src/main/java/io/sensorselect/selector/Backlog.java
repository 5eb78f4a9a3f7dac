package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Snapshot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The snapshots that wait for a solver. A scheduled snapshot, or one of another epoch, replaces all
 * that its network had waiting. Networks take turns, with one solve each at a time, so a network's
 * selections come in order and a hard one holds at most one solver. Not thread-safe.
 */
final class Backlog {
  /**
   * Early snapshots are kept behind the scheduled one, since only the selector can tell which
   * matter.
   */
  private static final int MOST_WAITING = 16;

  private final Map<String, List<Snapshot>> waiting = new LinkedHashMap<>();
  private final Set<String> solving = new HashSet<>();

  /** Adds a snapshot, and returns how many it pushed out. */
  int offer(Snapshot snapshot) {
    List<Snapshot> queue =
        waiting.computeIfAbsent(snapshot.network(), network -> new ArrayList<>());
    int before = queue.size();
    if (snapshot.scheduled()
        || (before > 0 && queue.get(0).revision().epoch() != snapshot.revision().epoch())) {
      queue.clear();
    } else if (before == MOST_WAITING) {
      queue.remove(1);
    }
    queue.add(snapshot);
    return before + 1 - queue.size();
  }

  /** Whether some network could be given to a free solver. */
  boolean hasNext() {
    return !solving.containsAll(waiting.keySet());
  }

  /**
   * The oldest snapshot of the network whose turn it is. That network waits until {@link #done}.
   */
  Snapshot next() {
    String network =
        waiting.keySet().stream().filter(name -> !solving.contains(name)).findFirst().orElseThrow();
    List<Snapshot> queue = requireNonNull(waiting.get(network));
    Snapshot snapshot = queue.remove(0);
    waiting.remove(network, List.of());
    solving.add(network);
    return snapshot;
  }

  /** Sends the network to the back of the line. */
  void done(String network) {
    solving.remove(network);
    List<Snapshot> queue = waiting.remove(network);
    if (queue != null) {
      waiting.put(network, queue);
    }
  }

  int solving() {
    return solving.size();
  }

  boolean isSolving(String network) {
    return solving.contains(network);
  }

  boolean holds(String network) {
    return solving.contains(network) || waiting.containsKey(network);
  }

  /** Lets go of the snapshots that a network has waiting. */
  void drop(String network) {
    waiting.remove(network);
  }
}
