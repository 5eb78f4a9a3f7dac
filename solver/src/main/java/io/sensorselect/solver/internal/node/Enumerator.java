package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.Arrays;

/**
 * Closes a node by visiting all its subsets, at about a nanosecond each. It picks from the smaller
 * side, kept or dropped, by nested Schur complements on lower triangles. The last two picks are one
 * loop that compares 2×2 determinants without dividing.
 */
public final class Enumerator {

  /**
   * The deepest nesting. Each level holds two triangles, and deeper ones are never the cheaper way.
   */
  public static final int MOST_PICKS = 16;

  private static final double BETTER = 1e-9;

  private final Incumbent incumbent;
  private final WorkMeter meter;
  private final ConstraintSlack remaining;
  private final boolean constrained;
  private final int[] picks = new int[MOST_PICKS];
  private final double[][][] numerators = new double[MOST_PICKS + 1][0][];
  private final double[][][] denominators = new double[MOST_PICKS + 1][0][];
  private final double[] upper;
  private final double[] lower;
  private int pickCount;
  private boolean dropping;
  private double threshold;

  /** What the free sensors cost together, if the picks are those to drop. */
  private double priceOfAll;

  public Enumerator(LinearConstraints constraints, Incumbent incumbent, WorkMeter meter) {
    this.incumbent = incumbent;
    this.meter = meter;
    remaining = new ConstraintSlack(constraints);
    constrained = constraints.rows.length > 0;
    upper = new double[constraints.sensors];
    lower = new double[constraints.sensors];
  }

  /** How many sensors each subset picks. Picking those to drop needs a fixed size. */
  public static int picks(Node node) {
    return node.remaining.constraints.fewer
        ? node.toKeep()
        : Math.min(node.size() - node.toKeep(), node.toKeep());
  }

  /** About the work to close a node, or +∞ for too many picks. Short rows cost more a subset. */
  public static double work(Node node) {
    int picks = picks(node);
    if (picks > MOST_PICKS) {
      return Double.POSITIVE_INFINITY;
    }
    double ofThisSize = 1;
    double upToThisSize = 1;
    for (int k = 0; k < picks; k++) {
      ofThisSize = ofThisSize * (node.size() - k) / (k + 1);
      upToThisSize += ofThisSize;
    }
    double share = Math.min(0.5, picks / (node.size() + 1.0));
    double perSubset = (4 + 50 * share + 200 * share * share) / (1 - share);
    return perSubset * (node.remaining.constraints.fewer ? upToThisSize : ofThisSize);
  }

  /** Offers every subset that beats the incumbent. False if time ran out first. */
  public boolean close(Node node) {
    int count = picks(node);
    dropping = count < node.toKeep();
    remaining.copy(node.remaining);
    pickCount = 0;

    if (dropping && !node.invert()) {
      return false;
    }
    priceOfAll = 0;
    if (count > 0) {
      load(dropping ? node.aInverse : node.a(), numerators, count, node.size());
      load(dropping ? node.bInverse : node.b(), denominators, count, node.size());
    }
    if (node.model.prices().any()) {
      charge(node, count);
    }
    raiseThreshold(node);
    return pick(node, node.size(), count, 1);
  }

  private void load(LazyMatrix matrix, double[][][] levels, int count, int size) {
    double[][] rows = triangle(levels, count, size);
    for (int i = 0; i < size; i++) {
      if (count > 1) {
        matrix.row(i, rows[i], i);
      }
      rows[i][i] = matrix.diagonal[i];
    }
  }

  /** Scales the numerators so that each pick pays its price, or saves it by being dropped. */
  private void charge(Node node, int count) {
    for (int i = 0; i < node.size(); i++) {
      double factor = node.model.prices().factor(node.free[i]);
      priceOfAll -= dropping ? Math.log(factor) : 0;
      upper[i] = Math.sqrt(dropping ? 1 / factor : factor);
      for (int j = count > 1 ? 0 : i; j <= i && count > 0; j++) {
        numerators[count][i][j] *= upper[i] * upper[j];
      }
    }
    meter.addWork(node.size() * (node.size() / 2L + 20));
  }

  private static double[][] triangle(double[][][] levels, int level, int size) {
    int made = levels[level].length;
    if (made < size) {
      levels[level] = Arrays.copyOf(levels[level], size);
      for (int i = made; i < size; i++) {
        levels[level][i] = new double[i + 1];
      }
    }
    return levels[level];
  }

  /**
   * Picks {@code count} more among the first {@code size}, with that ratio of determinants so far.
   */
  private boolean pick(Node node, int size, int count, double ratio) {
    boolean fewer = remaining.constraints.fewer;
    if ((fewer || count == 0) && !(ratio <= threshold)) {
      offer(node);
    }
    if (count == 2) {
      pickPair(node, size, ratio);
    } else if (count > 0) {
      for (int top = size - 1; top >= (fewer ? 0 : count - 1); top--) {
        if (fits(node, top) && !pickTop(node, top, count, ratio)) {
          return false;
        }
      }
    }
    return count < 3 || !meter.pollForStop();
  }

  private boolean pickTop(Node node, int top, int count, double ratio) {
    double above = numerators[count][top][top];
    double below = denominators[count][top][top];
    if (count > 1) {
      complement(numerators, count, top, 1 / above);
      complement(denominators, count, top, 1 / below);
    }
    push(node, top);
    boolean finished = pick(node, top, count - 1, ratio * above / below);
    pop(node);
    meter.addWork(80);
    return finished;
  }

  /**
   * The next level: the first {@code top} rows, given {@code top}. One pick needs only the
   * diagonal.
   */
  private void complement(double[][][] levels, int level, int top, double reciprocal) {
    double[][] from = levels[level];
    double[][] to = triangle(levels, level - 1, top);
    double[] pivotRow = from[top];
    for (int i = 0; i < top; i++) {
      double factor = pivotRow[i] * reciprocal;
      double[] row = from[i];
      double[] result = to[i];
      for (int j = level > 2 ? 0 : i; j <= i; j++) {
        result[j] = row[j] - factor * pivotRow[j];
      }
    }
    meter.addWork(level > 2 ? top * (top / 2L + 15) : 4L * top);
  }

  private void pickPair(Node node, int size, double ratio) {
    double[][] above = numerators[2];
    double[][] below = denominators[2];
    for (int i = 0; i < size; i++) {
      upper[i] = above[i][i];
      lower[i] = below[i][i];
      if (fits(node, i)) {
        push(node, i);
        if (remaining.constraints.fewer && !(ratio * upper[i] <= threshold * lower[i])) {
          offer(node);
        }
        for (int j = i; (j = nextPartner(above[i], below[i], i, j, threshold / ratio)) >= 0; ) {
          if (fits(node, j)) {
            push(node, j);
            offer(node);
            pop(node);
          }
        }
        pop(node);
        meter.addWork(2L * i + 20);
      }
    }
  }

  /** The last j before {@code end} whose pair with i has a ratio above {@code needed}, or −1. */
  private int nextPartner(double[] above, double[] below, int i, int end, double needed) {
    double first = upper[i];
    double second = needed * lower[i];
    int j = end - 1;
    while (j >= 0
        && first * upper[j] - above[j] * above[j]
            <= second * lower[j] - needed * below[j] * below[j]) {
      j--;
    }
    return j;
  }

  private boolean fits(Node node, int j) {
    return !constrained || dropping || remaining.fits(node.free[j]);
  }

  private void push(Node node, int j) {
    picks[pickCount++] = j;
    if (constrained && !dropping) {
      remaining.take(node.free[j]);
    }
  }

  private void pop(Node node) {
    pickCount--;
    if (constrained && !dropping) {
      remaining.release(node.free[picks[pickCount]]);
    }
  }

  private void offer(Node node) {
    if (!dropping && !remaining.demandsMet()) {
      return;
    }
    incumbent.offer(chosen(node), Double.POSITIVE_INFINITY);
    raiseThreshold(node);
    meter.addWork(20L * node.size() + 1000);
  }

  /** The kept sensors, and those that the picks so far select. */
  private int[] chosen(Node node) {
    int[] subset =
        Arrays.copyOf(
            node.kept, node.keptCount() + (dropping ? node.size() - pickCount : pickCount));
    int next = node.keptCount();
    int pick = pickCount - 1;
    for (int j = 0; j < node.size(); j++) {
      boolean picked = pick >= 0 && picks[pick] == j;
      pick -= picked ? 1 : 0;
      if (picked != dropping) {
        subset[next++] = node.free[j];
      }
    }
    return subset;
  }

  private void raiseThreshold(Node node) {
    double base = dropping ? node.keepAllValue() - priceOfAll : node.keptValue();
    threshold = Math.exp(incumbent.toBeat() + BETTER - base);
  }
}
