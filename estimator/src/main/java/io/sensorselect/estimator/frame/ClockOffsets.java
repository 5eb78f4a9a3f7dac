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

  private static final long LEAST_OFFSET = HOUR * 3 / 4;

  /** The widest difference between two time zones. */
  private static final int MOST_HOURS = 26;

  /** An offset is believed once it has been seen at so many advances of the watermark in a row. */
  private static final int TIMES_TO_BELIEVE = 6;

  private long lastArrival;
  private long lastTime;

  /** What is known of one sensor's clock. */
  static final class Estimate {
    private long lead;
    private long lastHeard;
    private int readings;
    private int hours;
    private int timesSeen;

    /** Notes a reading of a new step, and by how many milliseconds it was ahead of its arrival. */
    void heard(long millisAhead, long watermark) {
      lastHeard = watermark;
      lead = millisAhead;
      readings++;
    }

    /** Where the watermark stood at the last such reading. */
    long lastHeard() {
      return lastHeard;
    }

    boolean isAheadOfArrival() {
      return lead >= LEAST_OFFSET;
    }

    /** The hours by which the clock is ahead, or 0 if nothing seems wrong. */
    int hours() {
      return timesSeen >= TIMES_TO_BELIEVE ? hours : 0;
    }

    void write(StateWriter out) {
      out.putLong(lead).putLong(lastHeard).putInt(readings).putInt(hours).putInt(timesSeen);
    }

    void read(StateReader in) {
      lead = in.getLong();
      lastHeard = in.getLong();
      readings = in.getInt();
      hours = in.getInt();
      timesSeen = in.getInt();
    }
  }

  /** Compares the clocks that were heard since the watermark last advanced. Times are in millis. */
  void compare(Collection<SensorClock> clocks, long time, long arrival, long step) {
    long elapsed = time - lastTime;
    boolean inRealTime = Math.abs(arrival - lastArrival - elapsed) < elapsed / 2;
    lastTime = time;
    lastArrival = arrival;
    List<Estimate> heard = new ArrayList<>(clocks.size());
    long[] leads = new long[clocks.size()];
    for (SensorClock clock : clocks) {
      if (clock.offset.readings > 0) {
        leads[heard.size()] = clock.offset.lead;
        heard.add(clock.offset);
      }
    }
    if (heard.isEmpty()) {
      return;
    }
    Arrays.sort(leads, 0, heard.size());
    long median = leads[heard.size() / 2];
    // No true reading comes before its time, so a live network that is ahead is wrong as a whole.
    long usual = inRealTime ? Math.min(median, 0) : median;
    // In a feed that runs faster than life, sensors are a step apart, and bursts tell nothing.
    long least = Math.max(LEAST_OFFSET, inRealTime ? step * 3 / 4 : step * 3 / 2);
    for (Estimate each : heard) {
      long off = each.lead - usual;
      boolean telling =
          (inRealTime || each.readings <= 2)
              && Math.abs(off) >= least
              && Math.abs(off) <= MOST_HOURS * HOUR;
      int hours = telling ? (int) Math.round((double) off / HOUR) : 0;
      each.timesSeen = hours == each.hours ? Math.min(TIMES_TO_BELIEVE, each.timesSeen + 1) : 1;
      each.hours = hours;
      each.readings = 0;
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
