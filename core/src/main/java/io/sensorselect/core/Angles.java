package io.sensorselect.core;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Directions in degrees, of which 359 and 1 are neighbours. */
public final class Angles {
  static final double HALF = 180;
  private static final double CIRCLE = 360;

  private Angles() {}

  /** The same direction, within half a circle of another. */
  public static double near(double direction, double other) {
    return direction - CIRCLE * Math.rint((direction - other) / CIRCLE);
  }

  /** The same direction, from 0 to 360. */
  public static double onTheCompass(double direction) {
    return direction - CIRCLE * Math.floor(direction / CIRCLE);
  }

  /** The direction of the sum of some unit vectors, NaN apart; 0 if there is none. */
  public static double mean(double[] directions) {
    double east = 0;
    double north = 0;
    for (double direction : directions) {
      if (!Double.isNaN(direction)) {
        east += StrictMath.sin(Math.toRadians(direction));
        north += StrictMath.cos(Math.toRadians(direction));
      }
    }
    return Math.toDegrees(StrictMath.atan2(east, north));
  }

  /**
   * Tells directions from other readings. They stay within 0 to 360, and leap from near one end to
   * near the other more often than by about half of that range, which no other quantity does.
   */
  public static final class Detector {
    /** What it means if they are taken for plain numbers. */
    public static final String FINDING =
        "the readings look like directions in degrees, but 359 and 1 are taken as far apart";

    private static final double LEAP = 300;
    private static final double NEARLY_NORTH = 355;
    private static final int FEWEST_LEAPS = 5;

    private final Map<Object, Double> last = new HashMap<>();
    private final Set<Object> leaping = new HashSet<>();
    private double highest;
    private boolean inRange = true;
    private long leaps;
    private long halfLeaps;

    /** Takes a sensor's next reading, unless it is NaN. */
    public void add(Object sensor, double after) {
      if (Double.isNaN(after)) {
        return;
      }
      Double before = last.put(sensor, after);
      double change = before == null ? 0 : Math.abs(after - before);
      inRange &= after >= 0 && after <= CIRCLE;
      highest = Math.max(highest, after);
      if (change > LEAP) {
        leaps++;
        leaping.add(sensor);
      }
      halfLeaps += Math.abs(change - HALF) < (CIRCLE - LEAP) / 2 ? 1 : 0;
    }

    /** Whether all the sensors read directions, and not just some among other quantities. */
    public boolean seesOnlyDirections() {
      return seesDirections() && leaping.size() == last.size();
    }

    public boolean seesDirections() {
      return inRange && highest >= NEARLY_NORTH && leaps >= FEWEST_LEAPS && leaps > 1.5 * halfLeaps;
    }
  }
}
