package io.sensorselect.estimator.fill;

/**
 * How far off the estimates of some hidden readings were, in the readings' units.
 *
 * @param errors the sum of the distances
 * @param lineErrors the same for straight lines across the gaps
 */
public record HiddenErrors(long readings, double errors, double lineErrors) {
  public static final HiddenErrors NONE = new HiddenErrors(0, 0, 0);

  public HiddenErrors plus(HiddenErrors other) {
    return new HiddenErrors(
        readings + other.readings, errors + other.errors, lineErrors + other.lineErrors);
  }

  /** NaN without readings. */
  public double meanError() {
    return errors / readings;
  }

  public double meanLineError() {
    return lineErrors / readings;
  }
}
