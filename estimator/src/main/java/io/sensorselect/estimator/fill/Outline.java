package io.sensorselect.estimator.fill;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What one pass over a record tells: its columns and steps, and which cells may be estimated. */
final class Outline {
  private final FillRequest request;
  private final Map<String, History> sensors = new TreeMap<>();
  private int columns;
  private long first;
  private long stepsWithReadings;
  private long averaged;

  /** The milliseconds into their steps at which all readings are, or else 0. */
  private long offset;

  /** One unit of one sensor. */
  static final class Column {
    int number;
    long first;
    long last = Long.MIN_VALUE;
  }

  private static final class History {
    /** The newest first. */
    final NavigableMap<Integer, Column> units = new TreeMap<>(Comparator.reverseOrder());

    /** The first and the last step of each gap that is over {@code maxGap}. */
    final NavigableMap<Long, Long> longGaps = new TreeMap<>();

    long last;
  }

  Outline(Iterable<Sample> samples, FillRequest request) {
    this.request = request;
    first = request.stepOf(request.shown().first());
    long latest = Long.MIN_VALUE;
    for (Sample sample : samples) {
      long step = request.stepOf(sample.time());
      long own = Math.floorMod(sample.time().toEpochMilli(), request.step().toMillis());
      offset = stepsWithReadings == 0 || own == offset ? own : 0;
      stepsWithReadings += step > latest ? 1 : 0;
      latest = step;
      first = Math.min(first, step);
      add(sample, step);
    }
    sensors.forEach(
        (sensor, history) -> {
          history.units.values().forEach(column -> column.number = columns++);
          FillRequest.Period period = request.sensors().get(sensor);
          noteGap(history, period == null ? history.last : request.stepOf(period.last()) + 1);
        });
  }

  private void add(Sample sample, long step) {
    History history = sensors.get(sample.sensor());
    if (history == null) {
      history = new History();
      FillRequest.Period period = request.sensors().get(sample.sensor());
      history.last = period == null ? step : request.stepOf(period.first()) - 1;
      sensors.put(sample.sensor(), history);
    }
    noteGap(history, step);
    Column column = history.units.computeIfAbsent(sample.unit(), unit -> new Column());
    column.first = column.last == Long.MIN_VALUE ? step : column.first;
    averaged += column.last == step ? 1 : 0;
    column.last = step;
  }

  private void noteGap(History history, long end) {
    Duration longest = request.maxGap();
    if (longest != null && end - history.last - 1 > longest.dividedBy(request.step())) {
      history.longGaps.put(history.last + 1, end - 1);
    }
    history.last = end;
  }

  int columns() {
    return columns;
  }

  long first() {
    return first;
  }

  long stepsWithReadings() {
    return stepsWithReadings;
  }

  /** The readings that share their step with an earlier one of the same sensor. */
  long averaged() {
    return averaged;
  }

  Instant timeOf(long step) {
    return Instant.ofEpochMilli(step * request.step().toMillis() + offset);
  }

  int columnOf(Sample sample) {
    return requireNonNull(requireNonNull(sensors.get(sample.sensor())).units.get(sample.unit()))
        .number;
  }

  /** A sensor's columns, that of its newest unit first. */
  Collection<Column> columnsOf(String sensor) {
    History history = sensors.get(sensor);
    return history == null ? List.of() : history.units.values();
  }

  /**
   * The column that speaks for a sensor at a step: the newest with a reading there, or else the one
   * that is to estimate it. It is −1 if the cell must stay missing.
   */
  int speaker(String sensor, long step, double[] frame) {
    History history = sensors.get(sensor);
    if (history == null) {
      return -1;
    }
    Column best = null;
    for (Column column : history.units.values()) {
      if (!Double.isNaN(frame[column.number])) {
        return column.number;
      }
      best = best == null || rank(column, step) > rank(best, step) ? column : best;
    }
    FillRequest.Period period = requireNonNull(request.sensors().get(sensor));
    Map.Entry<Long, Long> gap = history.longGaps.floorEntry(step);
    boolean allowed =
        request.stepOf(period.first()) <= step
            && step <= request.stepOf(period.last())
            && (gap == null || gap.getValue() < step);
    return allowed ? requireNonNull(best).number : -1;
  }

  /**
   * A unit that is in service comes before one that has been, and that before one still to come.
   */
  private static long rank(Column column, long step) {
    return step < column.first
        ? Long.MIN_VALUE / 2 - column.first
        : Math.min(0, column.last - step);
  }
}
