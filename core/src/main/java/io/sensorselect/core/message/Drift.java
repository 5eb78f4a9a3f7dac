package io.sensorselect.core.message;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How a flagged sensor has moved against the sensors that are most like it.
 *
 * @param time the start of the frame at which it was flagged
 * @param since the first check at which it seems to have been off
 * @param offset how far above the expected value it typically reads, in the readings' units
 * @param gain the slope of its readings on the expected values; absent unless that is clearly not 1
 * @param checks the latest ones, oldest first
 */
public record Drift(
    Instant time, Instant since, double offset, @Nullable Double gain, List<Check> checks) {
  /** A reading, beside what the others say that it should have been. */
  public record Check(Instant time, double reading, double expected) {}

  /** Its size and start, for a person. */
  public String inWords() {
    return String.format(
        Locale.ROOT,
        "reads about %s too %s%s since %s",
        new BigDecimal(Math.abs(offset), new MathContext(2)).toPlainString(),
        offset < 0 ? "low" : "high",
        gain == null ? "" : String.format(Locale.ROOT, ", with a gain of %.2f,", gain),
        since);
  }
}
