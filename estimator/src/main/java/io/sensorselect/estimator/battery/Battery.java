package io.sensorselect.estimator.battery;

import io.sensorselect.core.message.Usage;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One battery's last known charge. Its spending is told in the sensor's count of reports. */
final class Battery {
  /** A charge that rises by so many points is a new battery. Warmth or sunshine give less. */
  private static final double JUMP = 20;

  /** The capacity is taken from the device's own charge once that has fallen by so many points. */
  private static final double FALL_TO_LEARN = 5;

  /** Twice as many are needed to overrule {@code battery-reports}. */
  private static final double FALL_TO_OVERRULE = 10;

  /** A device rounds its charge, so it may have fallen by a point more than it says. */
  private static final double RESOLUTION = 1;

  private double charge = 100;
  private long reportsAtCharge;

  /** When the charge was stated. Until it is, the battery counts as full at the first report. */
  private @Nullable Instant stated;

  private double peak = Double.NaN;
  private long reportsAtPeak;
  private @Nullable Instant changedAt;

  /**
   * Takes a device's own word, unless a later one is known. Returns whether it shows a new battery.
   */
  boolean gauge(double percent, Instant time, long reports) {
    if (stated != null && time.isBefore(stated)) {
      return false;
    }
    boolean jumped = !Double.isNaN(peak) && percent >= charge + JUMP;
    if (jumped || !(percent <= peak)) {
      peak = percent;
      reportsAtPeak = reports;
    }
    changedAt = jumped ? time : changedAt;
    charge = percent;
    reportsAtCharge = reports;
    stated = time;
    return jumped;
  }

  void change(double percent, Instant time, long reports) {
    charge = percent;
    reportsAtCharge = reports;
    stated = time;
    changedAt = time;
    peak = Double.NaN;
  }

  /** A report from before the stated charge has been paid for already. */
  void count(Instant time) {
    reportsAtCharge += stated != null && !time.isAfter(stated) ? 1 : 0;
  }

  /** Reports from before all that were counted. A stated charge has paid for them. */
  void addPast(long reports) {
    reportsAtCharge += isStated() ? reports : 0;
    reportsAtPeak += reports;
  }

  @Nullable Instant changedAt() {
    return changedAt;
  }

  boolean isStated() {
    return stated != null;
  }

  /** The usage of a sensor with this battery, whose capacity the settings may give. */
  Usage usage(long reports, @Nullable Double duty, @Nullable Integer given) {
    Long capacity = given == null ? null : Long.valueOf(given);
    double fall = peak - charge;
    long spent = reportsAtCharge - reportsAtPeak;
    boolean tells =
        given == null
            ? fall >= FALL_TO_LEARN
            : fall >= FALL_TO_OVERRULE && Math.abs(fall - 100.0 * spent / given) > RESOLUTION;
    if (tells && spent > 0) {
      capacity = Math.max(1, (long) (100 * spent / (fall + RESOLUTION)));
    }
    if (capacity == null) {
      return new Usage(reports, duty, Double.isNaN(peak) ? null : charge, null, changedAt);
    }
    return new Usage(
        reports,
        duty,
        Math.max(0, charge - 100.0 * (reports - reportsAtCharge) / capacity),
        capacity,
        changedAt);
  }

  void write(StateWriter out) {
    out.putDouble(charge).putLong(reportsAtCharge).putOptional(stated, out::putTime);
    out.putDouble(peak).putLong(reportsAtPeak).putOptional(changedAt, out::putTime);
  }

  void read(StateReader in) {
    charge = in.getDouble();
    reportsAtCharge = in.getLong();
    stated = in.getOptional(in::getTime);
    peak = in.getDouble();
    reportsAtPeak = in.getLong();
    changedAt = in.getOptional(in::getTime);
  }
}
