package io.sensorselect.solver.internal.bound.common;

/**
 * When the work on a bound stops, unless the bound falls under the cutoff first.
 *
 * @param tolerance the error that may be left, as a multiple of the lead over the cutoff
 * @param evaluations the most that it takes
 */
public record Goal(double cutoff, double tolerance, int evaluations) {
  /** The relaxation's optimum, to about five decimals. */
  public static final Goal OPTIMUM = new Goal(Double.NEGATIVE_INFINITY, 0, 200);

  /** Whether an error is worth more work, at a point of this value. */
  public boolean isMissedBy(double error, double value) {
    return error > 1e-5 && !(tolerance > 0 && error <= tolerance * (value - cutoff));
  }
}
