package io.sensorselect.core;

/**
 * One sensor at one step of a filled record. What is not known is NaN.
 *
 * @param low the lower end of an estimate's 95% band; for a reading, the reading
 */
public record FilledCell(Source source, double value, double low, double high) {
  public static final FilledCell MISSING =
      new FilledCell(Source.MISSING, Double.NaN, Double.NaN, Double.NaN);

  /** Where a value comes from. */
  public enum Source implements Worded {
    MEASURED,
    ESTIMATED,
    MISSING
  }

  public static FilledCell measured(double value) {
    return new FilledCell(Source.MEASURED, value, value, value);
  }
}
