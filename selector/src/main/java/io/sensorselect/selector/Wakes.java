package io.sensorselect.selector;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The operator's orders to wake that still count. For each station, the last one that names it
 * holds.
 */
final class Wakes {

  private final Map<String, Instant> ofStations = new HashMap<>();
  private Instant ofAll = Instant.MIN;

  /** No stations stand for all. */
  void add(List<String> stations, Instant until) {
    if (stations.isEmpty()) {
      ofStations.clear();
      ofAll = until;
    }
    stations.forEach(station -> ofStations.put(station, until));
  }

  boolean holds(String station, Instant now) {
    return now.isBefore(ofStations.getOrDefault(station, ofAll));
  }

  /** Whether some wake ends after one time, and no later than another. */
  boolean endBetween(Instant after, Instant now) {
    return Stream.concat(Stream.of(ofAll), ofStations.values().stream())
        .anyMatch(end -> end.isAfter(after) && !end.isAfter(now));
  }
}
