package io.sensorselect.ingest.recording;

import io.sensorselect.core.FarValues;
import io.sensorselect.ingest.time.StepDetector;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The figures of a recording, from one pass over its sorted readings.
 *
 * @param extremes the lowest and highest values of each sensor
 * @param repeats readings whose sensor already has one at that time
 * @param clashes those of the repeats that have another value
 */
record Summary(
    List<SensorSummary> sensors,
    DoubleSummaryStatistics values,
    Map<String, FarValues> extremes,
    Instant first,
    Instant last,
    Optional<Duration> step,
    long repeats,
    long clashes,
    Optional<Clash> firstClash) {
  /** A sensor and a time for which there are different values. */
  record Clash(String sensor, long micros) {}

  private static final class Tally {
    final DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    final FarValues extremes = new FarValues();
    long first;
    long last;
    double lastValue;
    long repeats;

    SensorSummary of(String sensor, double steps) {
      return new SensorSummary(
          sensor,
          values.getCount(),
          Math.min(1, (values.getCount() - repeats) / steps),
          TimeFormat.instant(first),
          TimeFormat.instant(last),
          values.getMin(),
          values.getAverage(),
          values.getMax());
    }
  }

  static Summary of(SortedReadings readings) {
    Tally[] tallies = new Tally[readings.sensors().size()];
    Arrays.setAll(tallies, sensor -> new Tally());
    StepDetector gaps = new StepDetector();
    LongSummaryStatistics times = new LongSummaryStatistics();
    long clashes = 0;
    Clash firstClash = null;
    for (SortedReadings.Entry reading : readings) {
      times.accept(reading.micros());
      Tally tally = tallies[reading.sensor()];
      if (tally.values.getCount() == 0) {
        tally.first = reading.micros();
      } else if (reading.micros() > tally.last) {
        gaps.add(reading.micros() - tally.last);
      } else {
        tally.repeats++;
        if (reading.value() != tally.lastValue && clashes++ == 0) {
          firstClash = new Clash(readings.sensors().get(reading.sensor()), reading.micros());
        }
      }
      tally.last = reading.micros();
      tally.lastValue = reading.value();
      tally.values.accept(reading.value());
      tally.extremes.add(reading.value());
    }
    Optional<Duration> step = gaps.usual();
    long span = times.getMax() - times.getMin();
    double steps = 1 + step.map(length -> Math.rint(span / (1e3 * length.toMillis()))).orElse(0.0);
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    Stream.of(tallies).forEach(tally -> all.combine(tally.values));
    Map<String, FarValues> extremes = new LinkedHashMap<>();
    for (int i = 0; i < tallies.length; i++) {
      extremes.put(readings.sensors().get(i), tallies[i].extremes);
    }
    return new Summary(
        // A sensor has no reading when all its values were sentinels.
        IntStream.range(0, tallies.length)
            .filter(i -> tallies[i].values.getCount() > 0)
            .mapToObj(i -> tallies[i].of(readings.sensors().get(i), steps))
            .toList(),
        all,
        extremes,
        TimeFormat.instant(times.getMin()),
        TimeFormat.instant(times.getMax()),
        step,
        Stream.of(tallies).mapToLong(tally -> tally.repeats).sum(),
        clashes,
        Optional.ofNullable(firstClash));
  }
}
