package io.sensorselect.estimator.fill;

import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.ValueRange;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * What to fill.
 *
 * @param shown the period to write. Earlier samples only help the estimates.
 * @param sensors those to write, each with the period in which it may be estimated
 * @param transform null to choose one
 * @param valid the range that estimates and bands keep to
 * @param maxGap longer gaps are left missing; null for no limit
 */
public record FillRequest(
    Duration step,
    Period shown,
    SortedMap<String, Period> sensors,
    Transform.@Nullable Kind transform,
    ValueRange valid,
    @Nullable Duration maxGap) {

  /** From one time to another, both included. */
  public record Period(Instant first, Instant last) {
    public boolean contains(Instant time) {
      return !time.isBefore(first) && !time.isAfter(last);
    }

    public Period union(Period other) {
      return new Period(
          Collections.min(List.of(first, other.first)), Collections.max(List.of(last, other.last)));
    }
  }

  long stepOf(Instant time) {
    return Math.floorDiv(time.toEpochMilli(), step.toMillis());
  }
}
