package io.sensorselect.estimator.kafka;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The time that one record or one tick may spend on learning: far less than a transaction lasts. It
 * decides when work is done, never what comes of it, and is the estimator's only use of a timer.
 */
final class TimeSlice {
  private static final long NANOS = Duration.ofMillis(500).toNanos();

  private final LongSupplier nanos;
  private boolean started;
  private long start;

  TimeSlice(LongSupplier nanos) {
    this.nanos = nanos;
  }

  /** Begins a new slice. Most records never ask, so the timer is first read when one does. */
  void renew() {
    started = false;
  }

  boolean hasTime() {
    long now = nanos.getAsLong();
    start = started ? start : now;
    started = true;
    return now - start < NANOS;
  }
}
