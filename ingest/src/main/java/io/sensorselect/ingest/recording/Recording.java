package io.sensorselect.ingest.recording;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.text.Lookalikes;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.time.TimeFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.StreamSupport;

/**
 * The readings of some files, in time order. It is never empty. Opening one reads the files to
 * their end; past a million readings they wait in a temporary file, so memory does not grow with
 * them.
 */
public final class Recording implements AutoCloseable {
  private final SortedReadings sorted;
  private final Map<Layout, List<String>> layouts;
  private final ReadingCollector collector;
  private final Sentinels sentinels;
  private final Summary summary;

  private Recording(SortedReadings sorted, List<Path> paths, ReadOptions options) {
    this.sorted = sorted;
    SuspectValues suspects = new SuspectValues(options, this::warn);
    Sentinels nines = new Sentinels(options, suspects);
    sentinels = nines;
    collector =
        new ReadingCollector(
            options,
            (sensor, micros, value, line) -> nines.see(sorted.add(sensor, micros, value), value));
    try (RecordingFiles files = new RecordingFiles(options, collector)) {
      layouts = files.read(paths);
      String name = paths.get(0) + (paths.size() > 1 ? " and others" : "");
      collector.check(name.equals("-") ? "standard input" : name, sorted.sensors().isEmpty());
      sorted.finish();
      sentinels.settle(sorted, collector::warn);
      summary = Summary.of(sorted);
      checkRepeats(files);
    }
    Lookalikes.among("sensors", sorted.sensors()).ifPresent(collector::warn);
    suspects.check(summary.extremes());
    sentinels.warnOfExtremes(summary.values());
  }

  private void warn(String warning) {
    collector.warn(warning);
  }

  /**
   * Reads files, folders of files, and standard input for {@code -}.
   *
   * @throws BadInputException when they cannot be read, or could be read in more than one way
   */
  public static Recording open(List<Path> files, ReadOptions options) {
    SortedReadings sorted = new SortedReadings();
    try {
      return new Recording(sorted, files, options);
    } catch (SortedReadings.FullException e) {
      sorted.close();
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    } catch (RuntimeException e) {
      sorted.close();
      throw e;
    }
  }

  /** A few repeats are a blemish. Many, with other values, mean that series have been mixed. */
  private void checkRepeats(RecordingFiles files) {
    Optional<Summary.Clash> clash = summary.firstClash();
    if (clash.isPresent() && summary.clashes() >= 3 && 50 * summary.clashes() >= count()) {
      Optional<String> remedy = files.explainClash(clash.get().sensor(), clash.get().micros());
      if (remedy.isPresent()) {
        throw new BadInputException(
            "sensors have several values at one time ("
                + Numbers.count(summary.clashes(), "case")
                + "): "
                + remedy.get());
      }
    }
    if (summary.repeats() > 0) {
      collector.warn(
          "a sensor and a time come again in "
              + Numbers.count(summary.repeats(), "reading")
              + clash
                  .map(
                      first ->
                          String.format(
                              Locale.ROOT,
                              ", %,d with another value (first %s at %s)",
                              summary.clashes(),
                              Names.quote(first.sensor()),
                              TimeFormat.instant(first.micros())))
                  .orElse("")
              + "; the estimator uses the first of each");
    }
  }

  /** The sensors that have a reading, in the order in which the files first give one. */
  public List<String> sensors() {
    return summaries().stream().map(SensorSummary::sensor).toList();
  }

  /** The figures of each sensor, in the order of {@link #sensors}. */
  public List<SensorSummary> summaries() {
    return summary.sensors();
  }

  /** The number of readings. */
  public long count() {
    return summary.values().getCount();
  }

  /** The mean of all values. */
  public double mean() {
    return summary.values().getAverage();
  }

  public Instant first() {
    return summary.first();
  }

  public Instant last() {
    return summary.last();
  }

  /** The usual time between a sensor's readings; empty when none has readings at two times. */
  public Optional<Duration> step() {
    return summary.step();
  }

  /** How the files were understood: each layout, with the names of the files that have it. */
  public Map<Layout, List<String>> layouts() {
    return layouts;
  }

  /** The cells that were empty, held a marker or a sentinel, or were left out for their flag. */
  public long missingValues() {
    return collector.missingValues() + sentinels.dropped();
  }

  /** The rows of which some or all could not be read. */
  public long badRows() {
    return collector.badRows();
  }

  /** What was assumed or left out, and the first bad rows, a line each. */
  public List<String> warnings() {
    return collector.warnings();
  }

  /** The readings by time, and within a time by sensor id. It can be gone through many times. */
  public Iterable<Reading> readings(String network) {
    return () ->
        StreamSupport.stream(sorted.spliterator(), false)
            .map(
                entry ->
                    new Reading(
                        network,
                        sorted.sensors().get(entry.sensor()),
                        TimeFormat.instant(entry.micros()),
                        entry.value()))
            .iterator();
  }

  @Override
  public void close() {
    sorted.close();
  }
}
