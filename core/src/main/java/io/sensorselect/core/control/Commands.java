package io.sensorselect.core.control;

import io.sensorselect.core.message.Message;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a network's devices have been commanded, and what their reports have shown since. It is
 * stored before a command goes out, so a restart repeats none.
 *
 * @param offset the first record of the readings topic that it does not account for
 */
public record Commands(String network, long offset, Map<String, Device> devices)
    implements Message {

  /**
   * One device. Its periods are by its own clock.
   *
   * @param heard when its present period began, which is its last report as a rule
   * @param period the one that it is taken to keep
   * @param doubt another that it may be keeping, until a report tells
   * @param rate the real time that passes in one second of its clock
   * @param commanded the period of its last command
   * @param queued whether that command still waits for the device's next report
   * @param puzzling whether its last report fitted no period that it was known to have
   * @param sent the times of its latest commands, which count against its allowance
   */
  public record Device(
      Instant heard,
      Duration period,
      @Nullable Duration doubt,
      double rate,
      @Nullable Duration commanded,
      boolean queued,
      boolean puzzling,
      List<Instant> sent) {

    /** Its commands in the day up to a time. */
    public int sentInTheDayTo(Instant now) {
      return (int) sent.stream().filter(now.minus(Duration.ofDays(1))::isBefore).count();
    }
  }
}
