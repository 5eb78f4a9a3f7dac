package io.sensorselect.core;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds the values that lie far from one sensor's others, as its codes for "no reading" do: -127,
 * 85, 32767 and whatever else a maker has chosen. Their digits play no part. A real peak has values
 * that lead up to it and seldom comes again exactly, while a code recurs beyond an empty stretch.
 *
 * <p>Only the lowest and the highest values are kept, so its memory does not grow.
 */
public final class FarValues {
  /** A value, and how often it came. */
  public record Found(double value, long count) {}

  /** So many different values are kept at each end. */
  private static final int KEPT = 16;

  /** At most so many different values at each end are set apart from the ordinary ones. */
  private static final int MOST_APART = 4;

  /** Fewer ordinary values than this, or fewer different ones, show nothing: it may be a switch. */
  private static final int FEWEST_ORDINARY = 12;

  private static final int FEWEST_LEVELS = 3;

  /**
   * Distances are counted in ranges of the ordinary values. With fewer different ones than this, as
   * in a dry spell, the range is likely to grow, and is widened in proportion.
   */
  private static final double LEVELS_FOR_A_RANGE = 20;

  /** A value that comes so often is far from one range on. */
  private static final int RECURRING = 3;

  /** The ranges for a value that comes twice, or that is negative, which real peaks seldom are. */
  private static final double RANGES_IF_RARE = 3;

  /** The ranges for any other value that comes once. */
  private static final double RANGES_IF_ALONE = 100;

  /** However steady a sensor is, a value within this share of its level is not far. */
  private static final double LEAST_SHARE = 0.25;

  private final double[] values = new double[2 * KEPT + 1];
  private final long[] counts = new long[2 * KEPT + 1];
  private int size;
  private long total;

  /** Takes a value. NaN stands for none. */
  public void add(double reading) {
    if (Double.isNaN(reading)) {
      return;
    }
    total++;
    // Adding 0 turns -0 into 0.
    double value = reading + 0.0;
    if (size == 2 * KEPT && value > values[KEPT - 1] && value < values[KEPT]) {
      return;
    }
    int place = Arrays.binarySearch(values, 0, size, value);
    if (place >= 0) {
      counts[place]++;
      return;
    }
    place = -place - 1;
    move(place, place + 1);
    values[place] = value;
    counts[place] = 1;
    if (size > 2 * KEPT) {
      move(KEPT + 1, KEPT);
    }
  }

  private void move(int from, int to) {
    System.arraycopy(values, from, values, to, size - from);
    System.arraycopy(counts, from, counts, to, size - from);
    size += to - from;
  }

  /** The far values, from the lowest to the highest. */
  public List<Found> found() {
    for (int apart = 2 * MOST_APART; apart > 0; apart--) {
      for (int below = Math.min(apart, MOST_APART);
          below >= Math.max(0, apart - MOST_APART);
          below--) {
        List<Found> far = beyond(below, size - 1 - (apart - below));
        if (!far.isEmpty()) {
          return far;
        }
      }
    }
    return List.of();
  }

  /** The far values, if those from one place to another are the ordinary ones. */
  private List<Found> beyond(int first, int last) {
    int levels = last - first + 1;
    if (levels < FEWEST_LEVELS) {
      return List.of();
    }
    double range = (values[last] - values[first]) * Math.max(1, LEVELS_FOR_A_RANGE / levels);
    long ordinary = total;
    List<Found> far = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      if (i < first || i > last) {
        double nearest = values[i < first ? first : last];
        if (!isBeyond(values[i], nearest, range)) {
          return List.of();
        }
        ordinary -= counts[i];
        if (isBeyond(values[i], nearest, rangesNeeded(i) * range)) {
          far.add(new Found(values[i], counts[i]));
        }
      }
    }
    return ordinary < FEWEST_ORDINARY ? List.of() : far;
  }

  private double rangesNeeded(int place) {
    if (counts[place] >= RECURRING) {
      return 1;
    }
    return counts[place] > 1 || values[place] < 0 ? RANGES_IF_RARE : RANGES_IF_ALONE;
  }

  private static boolean isBeyond(double value, double nearest, double distance) {
    return Math.abs(value - nearest) > Math.max(distance, LEAST_SHARE * Math.abs(nearest));
  }

  /**
   * The sensor's only value, if it has come often enough to be no chance. A steady 0 is left out,
   * as it is what a gauge reads in a dry spell.
   */
  public Optional<Found> constant() {
    return size == 1 && total >= FEWEST_ORDINARY && values[0] != 0
        ? Optional.of(new Found(values[0], total))
        : Optional.empty();
  }

  /** A value as a message shows it, and as a flag or a setting would take it. */
  public static String show(double value) {
    return Math.abs(value) < 1e20
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
