package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.model.LogDetObjective;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The best subset so far and a few runners-up, shared by all threads. It checks each subset against
 * the constraints and computes its value afresh, so a slip elsewhere cannot reach the answer. Of
 * equal subsets it keeps the first.
 */
public final class Incumbent {
  /** Half of the 1e-6 within which a subset counts as optimal. The rest is for rounding. */
  public static final double TOLERANCE = 5e-7;

  private static final double TIE = 1e-10;

  /**
   * Runners-up for the next solve. More survive a change of Σ better, and each costs an evaluation.
   */
  private static final int REMEMBERED = 12;

  /** A subset, ascending, with its f and the {@link System#nanoTime} at which it was found. */
  public record Entry(int[] subset, double value, long found) {}

  private static final Entry NOTHING = new Entry(new int[0], Double.NEGATIVE_INFINITY, 0);

  private final LogDetObjective model;
  private final LinearConstraints constraints;
  private final double gap;

  /** By descending estimate of their value. */
  private final List<Entry> remembered = new ArrayList<>();

  private volatile Entry best = NOTHING;
  private volatile double leastRemembered = Double.NEGATIVE_INFINITY;
  private Entry current = NOTHING;
  private double toSwitch = Double.NEGATIVE_INFINITY;
  private @Nullable NearBest nearBest;
  private double margin;

  public Incumbent(LogDetObjective model, LinearConstraints constraints, double gap) {
    this.model = model;
    this.constraints = constraints;
    this.gap = Math.max(gap, TOLERANCE);
  }

  /** Gives a subset a margin by which others must beat it. It comes before any other offer. */
  public void prefer(int[] subset, double margin) {
    offer(subset, Double.POSITIVE_INFINITY);
    current = best;
    toSwitch = current.value() + margin;
  }

  /**
   * Has the search go on for a margin below its cutoff, and list every subset that it meets there.
   */
  public void listWithin(double margin, double pace) {
    this.margin = margin;
    nearBest = new NearBest(pace);
  }

  /**
   * Once the search is complete, no subset but these is above {@link #cutoff} by more than {@link
   * #TOLERANCE}.
   */
  public synchronized List<int[]> shortlist() {
    return nearBest == null ? List.of(best.subset()) : nearBest.above(cutoff());
  }

  /** Whether a subset of about this value would be of use to the next solve, or better. */
  public boolean wants(double estimate) {
    return estimate > leastRemembered;
  }

  /**
   * Takes a subset, and sorts it.
   *
   * @param estimate spares the O(s³) evaluation when it is under the best; +∞ if there is none
   */
  public synchronized void offer(int[] subset, double estimate) {
    Arrays.sort(subset);
    boolean known = false;
    for (Entry entry : remembered) {
      known |= Arrays.equals(entry.subset(), subset);
    }
    boolean promising = estimate > best.value() && !Arrays.equals(best.subset(), subset);
    NearBest list = estimate > cutoff() ? nearBest : null;
    if ((known && !promising && list == null) || !constraints.allows(subset)) {
      return;
    }
    double value = promising || list != null ? model.value(subset) : estimate;
    if (list != null) {
      list.add(subset, value);
    }
    Entry entry = new Entry(subset, value, System.nanoTime());
    if (promising && entry.value() > best.value() + TIE) {
      best = entry;
    }
    if (!known) {
      remember(entry);
    }
  }

  private void remember(Entry entry) {
    int place = remembered.size();
    while (place > 0 && remembered.get(place - 1).value() < entry.value()) {
      place--;
    }
    remembered.add(place, entry);
    if (remembered.size() > REMEMBERED) {
      leastRemembered = remembered.remove(REMEMBERED).value();
    }
  }

  public Entry best() {
    return best;
  }

  /** The preferred subset unless it is beaten by its margin, and otherwise the best. */
  public Entry answer() {
    Entry found = best;
    return found.value() > toSwitch + TIE ? found : current;
  }

  /** A subset is of no use unless it is better than this. */
  double toBeat() {
    return nearBest == null
        ? Math.max(best.value(), toSwitch)
        : Math.min(cutoff(), Math.max(best.value(), toSwitch));
  }

  /** A node whose bound is under this need not be searched. It never falls. */
  public double cutoff() {
    return nearBest == null
        ? goal()
        : Math.min(goal(), Math.max(goal() - margin, nearBest.floor()));
  }

  /** An upper bound at or under this ends the proof that was asked for. */
  public double goal() {
    return Math.max(best.value() + gap, toSwitch);
  }

  /** The answer, then the runners-up. */
  public synchronized List<int[]> subsets() {
    List<int[]> subsets = new ArrayList<>();
    subsets.add(answer().subset());
    for (Entry entry : remembered) {
      if (!Arrays.equals(entry.subset(), subsets.get(0))) {
        subsets.add(entry.subset());
      }
    }
    return subsets;
  }
}
