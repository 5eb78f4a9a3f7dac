package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import java.math.BigDecimal;

/** The values that a sensor can truly take, both ends included. */
public record ValueRange(double min, double max) {
  /** Every value that a reading can have. */
  public static final ValueRange ANY = new ValueRange(-Limits.MAGNITUDE, Limits.MAGNITUDE);

  /** Reads {@code MIN..MAX}, where either end may be left out. */
  public static ValueRange parse(String text) {
    String[] ends = text.split("\\.\\.", -1);
    try {
      if (ends.length == 2) {
        ValueRange range = new ValueRange(end(ends[0], ANY.min), end(ends[1], ANY.max));
        if (range.min < range.max) {
          return range;
        }
      }
    } catch (NumberFormatException e) {
      throw notARange(text);
    }
    throw notARange(text);
  }

  private static double end(String text, double open) {
    return text.isBlank() ? open : new BigDecimal(text.strip()).doubleValue();
  }

  private static BadInputException notARange(String text) {
    return new BadInputException(
        Names.quote(text)
            + " is not a range; write it like 0..1000, -40..60 or 0.., the smaller number first");
  }

  public boolean contains(double value) {
    return min <= value && value <= max;
  }

  /** The nearest value in the range. */
  public double clamp(double value) {
    return Math.max(min, Math.min(max, value));
  }
}
