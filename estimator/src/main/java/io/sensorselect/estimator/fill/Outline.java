package io.sensorselect.estimator.fill;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Angles;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** What one pass over a record tells: its columns and steps, and which cells may be estimated. */
final class Outline {
  /** A longer time without any reading is not filled if it is most of the record. */
  private static final int LONGEST_IDLE = 1_000;

  private final FillRequest request;
  private final Map<String, History> sensors = new TreeMap<>();
  private int columns;
  private long first;
  private long stepsWithReadings;
  private long averaged;
  private final Angles.Detector directions = new Angles.Detector();

  /** The last step before the longest time without any reading, and the first after it. */
  private long idleAfter;

  private long idleUntil;

  /** The milliseconds into their steps at which all readings are, or else 0. */
  private long offset;

  /** One unit of one sensor. */
  static final class Column {
    int number;
    long first;
    long last = Long.MIN_VALUE;
    private long steps;
    private Instant time = Instant.MIN;

    /** The share of its time in which it has readings. */
    private double density() {
      return steps / (last - first + 1.0);
    }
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
      if (latest > Long.MIN_VALUE && step - latest > idleUntil - idleAfter) {
        idleAfter = latest;
        idleUntil = step;
      }
      latest = step;
      directions.add(sample.sensor(), sample.value());
      first = Math.min(first, step);
      add(sample, step);
    }
    if (idleUntil - idleAfter <= Math.max(LONGEST_IDLE, (latest - first) / 2)) {
      idleUntil = idleAfter;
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
    averaged += column.last == step && !sample.time().equals(column.time) ? 1 : 0;
    column.steps += column.last == step ? 0 : 1;
    column.time = sample.time();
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

  Angles.Detector directions() {
    return directions;
  }

  /** The time without any reading that is left missing, if there is one. */
  Optional<FillRequest.Period> idle() {
    return idleUntil == idleAfter
        ? Optional.empty()
        : Optional.of(new FillRequest.Period(timeOf(idleAfter + 1), timeOf(idleUntil - 1)));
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
      best = best == null || isBetter(column, best, step) ? column : best;
    }
    FillRequest.Period period = requireNonNull(request.sensors().get(sensor));
    Map.Entry<Long, Long> gap = history.longGaps.floorEntry(step);
    boolean allowed =
        request.stepOf(period.first()) <= step
            && step <= request.stepOf(period.last())
            && (gap == null || gap.getValue() < step);
    return allowed && (step <= idleAfter || step >= idleUntil) ? requireNonNull(best).number : -1;
  }

  /**
   * Of two units in service the newer is better, unless only a stray late reading makes it reach so
   * far back.
   */
  private static boolean isBetter(Column older, Column newer, long step) {
    return rank(older, step) == rank(newer, step)
        ? older.density() > 1.2 * newer.density()
        : rank(older, step) > rank(newer, step);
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
