package io.sensorselect.ingest.detect;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.TableSample.Column;
import io.sensorselect.ingest.table.Cells.Kind;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.ReadOptions.Across;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.WrittenTime;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Value columns whose names are times, so that one row holds many readings of one sensor: the hours
 * of a day, the days of a month, the months of a year, or whole dates.
 *
 * @param certain false when the names might as well be sensors' ids, as 1 to 24 might
 * @param places by column: the microseconds after midnight for hours, and otherwise the day or the
 *     month
 * @param flagOwners for each column of flags that is numbered as a value column is, that value
 *     column
 */
public record TimesAcross(
    Across unit, boolean certain, Map<Integer, Long> places, Map<Integer, Integer> flagOwners) {
  private static final Pattern NUMBERED = Pattern.compile("(\\D{0,40})(\\d\\d?)(\\D{0,40})");
  private static final Pattern TIME_WORD =
      Pattern.compile(
          "hours?|hr|he|hourending|hora|heure|stunde|uur|days?|dia|jour|tag|months?|mes|mois|monat");
  private static final Pattern VALUE_WORD = Pattern.compile("[hdm]|val|value");
  private static final long HOUR = WrittenTime.DAY / 24;
  private static final int FEWEST_CLOCKS = 3;

  private TimesAcross(Across unit, boolean certain) {
    this(unit, certain, new LinkedHashMap<>(), new HashMap<>());
  }

  /** The columns among these that may be times, going by their names and by the rows' times. */
  static Optional<TimesAcross> find(
      TableSample table, TimeColumns time, List<Column> columns, ReadOptions options) {
    Across stated = options.across();
    if (stated == Across.NONE) {
      return Optional.empty();
    }
    if (stated == Across.DATES || (time.parts().isEmpty() && options.timeColumns().isEmpty())) {
      TimesAcross dates = new TimesAcross(Across.DATES, true);
      columns.stream()
          .filter(column -> isDate(table, column, options))
          .forEach(column -> dates.places.put(column.index(), 0L));
      return Optional.of(dates).filter(found -> !found.places.isEmpty());
    }
    return Stream.of(Across.HOURS, Across.DAYS, Across.MONTHS)
        .filter(
            unit -> stated == null ? rowsStartPeriods(unit, table, time, options) : unit == stated)
        .flatMap(
            unit -> named(unit, columns).or(() -> numbered(unit, columns, stated != null)).stream())
        .findFirst();
  }

  static boolean datesHeadColumns(TableSample table, ReadOptions options) {
    long dates = table.columns().stream().filter(column -> isDate(table, column, options)).count();
    return options.across() == null && 2 * dates > table.columns().size();
  }

  private static boolean isDate(TableSample table, Column column, ReadOptions options) {
    return options.timeFormat() != null
        ? TimeFormat.named(options.timeFormat()).parse(column.name()) != null
        : table.cells().kind(column.name()).hasDate()
            || (options.across() == Across.DATES && WrittenTime.of(column.name()) != null);
  }

  /** Whether each row's time is the start of a day, a month or a year, as the unit needs. */
  private static boolean rowsStartPeriods(
      Across unit, TableSample table, TimeColumns time, ReadOptions options) {
    Stream<TimeFormat> formats =
        options.timeFormat() != null
            ? Stream.of(TimeFormat.named(options.timeFormat()))
            : Stream.of(ReadOptions.DateOrder.values()).map(TimeFormat::calendar);
    List<String> texts = table.data().stream().limit(100).map(time::text).toList();
    return formats.anyMatch(format -> startPeriods(unit, texts, format));
  }

  private static boolean startPeriods(Across unit, List<String> texts, TimeFormat format) {
    boolean any = false;
    for (String text : texts) {
      TimeFormat.Stamp stamp = format.parse(text);
      if (stamp != null) {
        LocalDateTime start = local(stamp);
        int day =
            unit == Across.HOURS
                ? 1
                : unit == Across.DAYS ? start.getDayOfMonth() : start.getDayOfYear();
        if (day != 1 || !start.toLocalTime().equals(LocalTime.MIDNIGHT)) {
          return false;
        }
        any = true;
      }
    }
    return any;
  }

  /** Names that can only be times: 00:30, 01:00 and so on, or January to December. */
  private static Optional<TimesAcross> named(Across unit, List<Column> columns) {
    TimesAcross found = new TimesAcross(unit, true);
    long previous = -1;
    for (Column column : columns) {
      String name = column.name();
      if (unit == Across.HOURS && WrittenTime.isClock(name)) {
        WrittenTime clock = WrittenTime.of("2000-01-01 " + name);
        if (clock != null) {
          // After 23:30, a last column called 00:00 is the end of the day.
          previous = clock.clock() == 0 && previous > 0 ? WrittenTime.DAY : clock.clock();
          found.places.put(column.index(), previous);
        }
      } else if (unit == Across.MONTHS && name.matches("\\p{L}{3,10}\\.?")) {
        WrittenTime month = WrittenTime.of("1 " + name + " 2000");
        if (month != null) {
          found.places.put(column.index(), (long) month.second());
        }
      }
    }
    return found.places.size() >= (unit == Across.HOURS ? FEWEST_CLOCKS : 12)
        ? Optional.of(found)
        : Optional.empty();
  }

  /**
   * Names that differ only in a number, such as H01 to H24. Like series of flags may lie between.
   */
  private static Optional<TimesAcross> numbered(Across unit, List<Column> columns, boolean stated) {
    Map<String, TreeMap<Integer, Column>> series = new LinkedHashMap<>();
    for (Column column : columns) {
      Matcher name = NUMBERED.matcher(column.name());
      if (name.matches()) {
        series
            .computeIfAbsent(Heading.key(name.group(1) + name.group(3)), word -> new TreeMap<>())
            .put(Integer.parseInt(name.group(2)), column);
      }
    }
    series.values().removeIf(numbers -> !fillsPeriod(unit, numbers, stated));
    List<String> words =
        series.entrySet().stream()
            .filter(
                one ->
                    one.getValue().values().stream()
                        .anyMatch(column -> column.kind() == Kind.NUMBER))
            .map(Map.Entry::getKey)
            .toList();
    if (words.size() > 1) {
      words =
          words.stream()
              .filter(TIME_WORD.asMatchPredicate().or(VALUE_WORD.asMatchPredicate()))
              .toList();
    }
    if (words.size() != 1) {
      return Optional.empty();
    }
    TimesAcross found = new TimesAcross(unit, stated || TIME_WORD.matcher(words.get(0)).matches());
    Map<Integer, Column> values = requireNonNull(series.remove(words.get(0)));
    series.values().removeIf(others -> !others.values().stream().allMatch(FlagColumns::holdsCodes));
    values.forEach(
        (number, column) -> {
          found.places.put(column.index(), unit == Across.HOURS ? number * HOUR : (long) number);
          series.values().stream()
              .map(flags -> flags.get(number))
              .filter(Objects::nonNull)
              .forEach(flag -> found.flagOwners.put(flag.index(), column.index()));
        });
    return Optional.of(found);
  }

  /** Unless a flag states the unit, the numbers must run through a whole day, month or year. */
  private static boolean fillsPeriod(
      Across unit, SortedMap<Integer, Column> numbers, boolean stated) {
    int count = unit == Across.HOURS ? 24 : unit == Across.DAYS ? 31 : 12;
    boolean inRange =
        numbers.firstKey() >= (unit == Across.HOURS ? 0 : 1) && numbers.lastKey() <= count;
    return inRange
        && (stated ? numbers.size() > 1 : numbers.size() >= count - (unit == Across.DAYS ? 1 : 0));
  }

  private static LocalDateTime local(TimeFormat.Stamp stamp) {
    return LocalDateTime.ofInstant(TimeFormat.instant(stamp.micros()), ZoneOffset.UTC);
  }

  /** The time of a cell, or null for a day that the row's month lacks. Not for whole dates. */
  public TimeFormat.@Nullable Stamp at(TimeFormat.Stamp row, int column) {
    long place = requireNonNull(places.get(column));
    long micros = row.micros() + place;
    if (unit != Across.HOURS) {
      LocalDateTime start = local(row);
      LocalDateTime time =
          unit == Across.DAYS ? start.plusDays(place - 1) : start.plusMonths(place - 1);
      if (unit == Across.DAYS && time.getMonthValue() != start.getMonthValue()) {
        return null;
      }
      micros = TimeFormat.micros(time.toInstant(ZoneOffset.UTC));
    }
    return new TimeFormat.Stamp(micros, row.absolute(), row.shortYear());
  }

  boolean holdsValues(Column column) {
    return places.containsKey(column.index());
  }

  /** The columns and what they are taken for, for a message. */
  String describe(List<Column> columns) {
    List<Column> values = columns.stream().filter(this::holdsValues).toList();
    String first = Names.quote(values.get(0).label());
    String text =
        first + " to " + Names.quote(values.get(values.size() - 1).label()) + " as " + unit.word();
    long place = places.getOrDefault(values.get(0).index(), 0L);
    return unit == Across.HOURS
        ? text + ", with " + first + " at " + LocalTime.ofNanoOfDay(place % WrittenTime.DAY * 1_000)
        : text;
  }
}
