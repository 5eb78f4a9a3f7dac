package io.sensorselect.estimator.fill.methods;

import java.util.BitSet;

/**
 * What the methods make of one missing cell, in the sensor's standard deviations.
 *
 * @param estimates one for each method
 * @param signs logarithms of things that go with a large error
 * @param spread the error that Σ alone implies
 * @param company about how many cells share its error: those of a long gap, and all of an empty
 *     frame
 * @param kind cells of one kind are weighed alike; it is below {@link #KINDS}
 */
public record Clues(
    int step,
    int sensor,
    double[] estimates,
    double[] signs,
    double spread,
    double company,
    int kind) {
  /**
   * Next to a reading, near one, or far from any; each in a frame with most of its readings, with
   * few, or with none.
   */
  public static final int KINDS = 9;

  public static int kindOf(double reach, BitSet given, int sensors) {
    return (reach < 1 ? 0 : reach < 4 ? 1 : 2)
        + (2 * given.cardinality() > sensors ? 0 : given.isEmpty() ? 6 : 3);
  }

  /** Whether its frame has no reading at all. */
  public boolean isAlone() {
    return kind >= 6;
  }
}
