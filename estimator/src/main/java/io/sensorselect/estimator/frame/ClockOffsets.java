package io.sensorselect.estimator.frame;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * Finds the sensors whose clocks are off by whole hours, as with a wrong time zone. It compares
 * each reading's time with its arrival, and that difference with the rest of the network's.
 */
final class ClockOffsets {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  static final long LEAST_OFFSET = HOUR * 3 / 4;

  /** The widest difference between two time zones. */
  private static final int MOST_HOURS = 26;

  /** An offset is believed once it has been seen at so many advances of the watermark in a row. */
  static final int TIMES_TO_BELIEVE = 6;

  private long lastArrival;
  private long lastTime;

  /** Compares the clocks that were heard since the watermark last advanced. Times are in millis. */
  void compare(Collection<SensorClock> clocks, long time, long arrival, long step) {
    long elapsed = time - lastTime;
    boolean inRealTime = Math.abs(arrival - lastArrival - elapsed) < elapsed / 2;
    lastTime = time;
    lastArrival = arrival;
    List<SensorClock> heard = new ArrayList<>(clocks);
    heard.removeIf(clock -> clock.newSteps == 0);
    if (heard.isEmpty()) {
      return;
    }
    long[] leads = new long[heard.size()];
    Arrays.setAll(leads, position -> heard.get(position).lead);
    Arrays.sort(leads);
    long median = leads[leads.length / 2];
    // No true reading comes before its time, so a live network that is ahead is wrong as a whole.
    long usual = inRealTime ? Math.min(median, 0) : median;
    // In a feed that runs faster than life, sensors are a step apart, and bursts tell nothing.
    long least = Math.max(LEAST_OFFSET, inRealTime ? step * 3 / 4 : step * 3 / 2);
    for (SensorClock each : heard) {
      long off = each.lead - usual;
      boolean telling =
          (inRealTime || each.newSteps <= 2)
              && Math.abs(off) >= least
              && Math.abs(off) <= MOST_HOURS * HOUR;
      int hours = telling ? (int) Math.round((double) off / HOUR) : 0;
      each.timesSeen =
          hours == each.hoursAhead ? Math.min(TIMES_TO_BELIEVE, each.timesSeen + 1) : 1;
      each.hoursAhead = hours;
      each.newSteps = 0;
    }
  }

  void write(StateWriter out) {
    out.putLong(lastArrival).putLong(lastTime);
  }

  void read(StateReader in) {
    lastArrival = in.getLong();
    lastTime = in.getLong();
  }
}
