package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.node.Enumerator;
import io.sensorselect.solver.internal.node.Node;
import java.util.Arrays;

/**
 * Learns where bounding pays. For each class of node, by picks and by order of magnitude, it
 * compares the work that searching such nodes has taken with the work that enumerating them has.
 */
public final class EnumerationPolicy {
  /** Up to this work, enumerating costs no more than a few bounds. */
  private static final double ALWAYS_ENUMERATED = 1e5;

  /** A node whose enumeration takes 2 to this power of work is always searched. */
  private static final int MAGNITUDES = 28;

  private static final int CLASSES = (Enumerator.MOST_PICKS + 1) * MAGNITUDES;

  /** One in so many nodes is searched anyway. Fewer waste less, and notice a change later. */
  private static final int RETRY_EVERY = 32;

  /** The weight of the past in each average. More is steadier, and slower to follow a change. */
  private static final double MEMORY = 0.8;

  /** Recent work over {@link Enumerator#work}, for each class. */
  private final double[] searching = new double[CLASSES];

  private final double[] enumerating = new double[CLASSES];
  private final int[] visits = new int[CLASSES];

  public EnumerationPolicy() {
    Arrays.fill(enumerating, 1);
  }

  EnumerationPolicy copy() {
    EnumerationPolicy copy = new EnumerationPolicy();
    System.arraycopy(searching, 0, copy.searching, 0, CLASSES);
    System.arraycopy(enumerating, 0, copy.enumerating, 0, CLASSES);
    return copy;
  }

  static boolean isSmall(Node node, double pace) {
    return Enumerator.picks(node) <= 1 || Enumerator.work(node) <= pace * ALWAYS_ENUMERATED;
  }

  /** The class of a node, from its {@link Enumerator#work}; −1 if there is no choice to make. */
  static int classOf(Node node, double estimate) {
    int magnitude = Math.getExponent(estimate);
    return estimate > ALWAYS_ENUMERATED && magnitude < MAGNITUDES
        ? Enumerator.picks(node) * MAGNITUDES + magnitude
        : -1;
  }

  /**
   * Whether to enumerate. It retries the search now and then, as a better incumbent prunes more.
   */
  boolean favoursEnumeration(int kind) {
    return kind >= 0 && searching[kind] > enumerating[kind] && ++visits[kind] % RETRY_EVERY != 0;
  }

  void observe(int kind, boolean enumerated, double workOverEstimate) {
    if (kind >= 0) {
      double[] costs = enumerated ? enumerating : searching;
      costs[kind] = MEMORY * costs[kind] + (1 - MEMORY) * workOverEstimate;
    }
  }
}
