package io.sensorselect.ingest.detect;

import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.TableSample.Column;
import io.sensorselect.ingest.table.Cells.Kind;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.ReadOptions.DateOrder;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import io.sensorselect.ingest.time.TimeFormat;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that hold a row's time, and how their cells join into one text.
 *
 * @param parts none when the rows have no time: they are counted, or the dates head the columns
 * @param numberedDate whether the date stands in columns of its own: year, then month and day
 * @param date the date of every row, from the file's path, when the rows have only a time of day
 */
public record TimeColumns(List<Part> parts, boolean numberedDate, @Nullable String date) {
  /** What a column gives. Each knows how it is written after the parts before it. */
  enum Role {
    WHOLE,
    MONTH_OR_DAY,
    DAY_OF_YEAR,
    CLOCK,
    HOUR,
    HOUR_AND_MINUTE,
    MINUTE_OR_SECOND;

    String write(String cell) {
      return switch (this) {
        case WHOLE -> cell;
        case MONTH_OR_DAY -> "-" + padded(cell, 2);
        case DAY_OF_YEAR -> "-" + padded(cell, 3);
        case CLOCK -> " " + cell;
        case HOUR -> " " + padded(cell, 2);
        case HOUR_AND_MINUTE -> " " + padded(cell, cell.length() > 4 ? 6 : 4);
        case MINUTE_OR_SECOND -> ":" + padded(cell, 2);
      };
    }

    private static String padded(String cell, int digits) {
      String whole = cell.endsWith(".0") ? cell.substring(0, cell.length() - 2) : cell;
      return whole.isEmpty() ? "?" : "0".repeat(Math.max(0, digits - whole.length())) + whole;
    }
  }

  /** One column that holds a part of the time, and which part. */
  public record Part(int column, Role role) {}

  private static final List<Heading> NUMBERED_PARTS =
      List.of(
          Heading.YEAR, Heading.MONTH, Heading.DAY, Heading.HOUR, Heading.MINUTE, Heading.SECOND);

  private static final TimeColumns NONE = new TimeColumns(List.of(), false, null);

  /** A row's whole time. */
  public String text(Row row) {
    return date == null ? written(row) : date + " " + written(row);
  }

  /** As much of a row's time as its cells hold. */
  public String written(Row row) {
    if (parts.isEmpty()) {
      return "";
    }
    String text = row.cell(parts.get(0).column());
    if (parts.size() == 1 && !numberedDate) {
      return text;
    }
    StringBuilder joined = new StringBuilder(numberedDate ? Role.padded(text, 2) : text);
    for (Part part : parts.subList(1, parts.size())) {
      joined.append(part.role().write(row.cell(part.column())));
    }
    return parts.size() == 1 ? joined + "-01" : joined.toString();
  }

  public boolean uses(Column column) {
    return parts.stream().anyMatch(part -> part.column() == column.index());
  }

  /** The columns that the options name, or else those that the table shows. */
  public static TimeColumns of(TableSample table, ReadOptions options, Consumer<String> warnings) {
    if (options.across() == ReadOptions.Across.DATES) {
      return NONE;
    }
    if (options.timeColumns().equals(List.of(ReadOptions.NONE))
        && table.find(ReadOptions.NONE).isEmpty()) {
      warnings.accept(
          "the rows have no times, so each is taken as one step of 1s, counted from 1970-01-01");
      return NONE;
    }
    if (!options.timeColumns().isEmpty()) {
      List<Column> named = table.require("--time-column", options.timeColumns());
      return isClockAlone(named, options)
          ? onDateOfPath(table, named.get(0))
          : named(named, options);
    }
    List<Column> whole =
        table.columns().stream().filter(column -> holdsTimes(column, options)).toList();
    List<Column> numbered = numberedParts(table.columns());
    if (whole.isEmpty()) {
      return numbered.isEmpty() ? unnamed(table, options) : numbered(numbered);
    }
    Column best = best(table, whole, warnings);
    List<Column> columns = new ArrayList<>(List.of(best));
    if (options.timeFormat() == null && isDateOnly(best)) {
      columns.addAll(clockParts(table.columns(), best));
    }
    return dated(columns);
  }

  private static TimeColumns named(List<Column> columns, ReadOptions options) {
    if (options.timeFormat() != null) {
      return new TimeColumns(
          columns.stream().map(column -> new Part(column.index(), Role.CLOCK)).toList(),
          false,
          null);
    }
    Column first = columns.get(0);
    if (!Heading.YEAR.is(first.name())
        && (columns.size() < 3
            || first.kind() != Kind.NUMBER
            || mostly(first, TimeColumns::isTime))) {
      return dated(columns);
    }
    List<Column> byName = numberedParts(columns);
    if (byName.size() == columns.size()) {
      return numbered(byName);
    }
    List<Column> ordered = new ArrayList<>(columns);
    if (columns.size() >= 3 && options.dateOrder() == DateOrder.DMY) {
      Collections.swap(ordered, 0, 2);
    } else if (columns.size() >= 3 && options.dateOrder() == DateOrder.MDY) {
      Collections.rotate(ordered.subList(0, 3), 1);
    }
    return numbered(ordered);
  }

  /** Whether the column holds whole times, whether or not they are the ones to use. */
  static boolean holdsTimes(Column column, ReadOptions options) {
    String name = column.name();
    if (Heading.SENSOR_ID.is(name) || Heading.STATION_ID.is(name)) {
      return false;
    }
    return column.kind().hasDate()
        || (column.kind() == Kind.NUMBER
            && ((options.timeFormat() != null && Heading.TIME.is(name))
                || (Heading.TIME.isIn(name) && mostly(column, TimeColumns::isTime))));
  }

  private static boolean isTime(String cell) {
    return TimeFormat.calendar(DateOrder.YMD).parse(cell) != null
        || TimeFormat.EPOCH.parse(cell) != null;
  }

  private static boolean mostly(Column column, Predicate<String> test) {
    return 2 * column.sample().stream().filter(test).count() > column.sample().size();
  }

  private static boolean isDateOnly(Column column) {
    return column.kind() == Kind.DATE
        || (column.kind() == Kind.NUMBER && mostly(column, cell -> cell.length() == 8));
  }

  /** Times that no name gives away can only be numbers, in the first column. */
  private static TimeColumns unnamed(TableSample table, ReadOptions options) {
    List<Column> columns = table.columns();
    if (TimesAcross.datesHeadColumns(table, options)) {
      return NONE;
    }
    if (!columns.isEmpty()
        && columns.get(0).kind() == Kind.NUMBER
        && !Heading.SENSOR_ID.is(columns.get(0).name())
        && !Heading.STATION_ID.is(columns.get(0).name())
        && (options.timeFormat() != null || mostly(columns.get(0), TimeColumns::isTime))) {
      return dated(columns.subList(0, 1));
    }
    List<Column> times =
        columns.stream()
            .filter(column -> column.kind() == Kind.CLOCK || Heading.TIME.is(column.name()))
            .toList();
    if (isClockAlone(times, options)) {
      return onDateOfPath(table, times.get(0));
    }
    for (Column column : columns) {
      if (Heading.TIME.is(column.name()) && !column.sample().isEmpty()) {
        throw table.unfit(
            Cause.NO_TIMES,
            "column "
                + Names.quote(column.name())
                + " holds "
                + Names.quote(column.sample().get(0))
                + ", which is no date that can be told; give --time-format (excel for a"
                + " spreadsheet's serial numbers, epoch-s for seconds, or a pattern)");
      }
    }
    if (table.headings().stream()
        .anyMatch(
            row ->
                2 * row.cells().stream().filter(cell -> table.cells().kind(cell).hasDate()).count()
                    > columns.size())) {
      throw table.refuse(
          "the times run across the columns; give --across dates, and their line to --header-line");
    }
    throw table.unfit(
        Cause.NO_TIMES,
        "no column of times was found among "
            + TableSample.list(columns)
            + "; name it with --time-column, or give --time-column none if the rows are samples"
            + " without times");
  }

  private static boolean isClockAlone(List<Column> columns, ReadOptions options) {
    return columns.size() == 1
        && columns.get(0).kind() == Kind.CLOCK
        && options.timeFormat() == null;
  }

  private static TimeColumns onDateOfPath(TableSample table, Column clock) {
    String date =
        Optional.ofNullable(table.location())
            .flatMap(PathDate::in)
            .orElseThrow(
                () ->
                    table.unfit(
                        Cause.NO_TIMES,
                        "column "
                            + Names.quote(clock.label())
                            + " holds times of day, and no date was found; put the day in the"
                            + " file's name, as in 2024-03-25.csv, or name the column of dates too"
                            + " with --time-column and --time-format"));
    return new TimeColumns(List.of(new Part(clock.index(), Role.WHOLE)), false, date);
  }

  /** A plain name beats a qualified one, then UTC beats local time, then a clock beats a date. */
  private static Column best(TableSample table, List<Column> whole, Consumer<String> warnings) {
    Comparator<Column> merit =
        Comparator.comparing((Column column) -> Heading.TIME.is(column.name()))
            .thenComparing(column -> Heading.TIME.isIn(column.name()))
            .thenComparing(
                column -> !Collections.disjoint(Heading.words(column.name()), Set.of("utc", "gmt")))
            .thenComparing(column -> !isDateOnly(column));
    Column best = whole.stream().max(merit).orElseThrow();
    List<Column> others = whole.stream().filter(column -> !sameTimes(column, best)).toList();
    if (others.stream().anyMatch(other -> merit.compare(other, best) == 0)) {
      throw table.refuse(
          "several columns hold times ("
              + TableSample.list(whole)
              + "); choose with --time-column");
    }
    if (!others.isEmpty()) {
      warnings.accept(
          "times are taken from "
              + Names.quote(best.label())
              + ", not "
              + TableSample.list(others)
              + "; --time-column chooses");
    }
    return best;
  }

  private static boolean sameTimes(Column one, Column other) {
    TimeFormat format = TimeFormat.calendar(DateOrder.YMD);
    return IntStream.range(0, one.sample().size())
        .allMatch(
            row -> {
              TimeFormat.Stamp stamp = format.parse(one.sample().get(row));
              return one.sample().get(row).equals(other.sample().get(row))
                  || (stamp != null && stamp.equals(format.parse(other.sample().get(row))));
            });
  }

  /** The columns with the time of day that goes with a date: the nearest after it, or before. */
  private static List<Column> clockParts(List<Column> columns, Column date) {
    Optional<Column> clock =
        columns.stream()
            .filter(column -> column.index() != date.index())
            .filter(TimeColumns::holdsClock)
            .filter(
                column ->
                    Math.abs(column.index() - date.index()) == 1
                        || Heading.TIME.isIn(column.name())
                        || Heading.HOUR.is(column.name()))
            .min(
                Comparator.comparingInt(
                    column -> Math.floorMod(column.index() - date.index(), columns.size())));
    List<Column> parts = new ArrayList<>(clock.stream().toList());
    for (Heading heading : List.of(Heading.MINUTE, Heading.SECOND)) {
      int next = parts.isEmpty() ? columns.size() : parts.get(parts.size() - 1).index() + 1;
      if (next < columns.size()
          && parts.get(0).kind() == Kind.NUMBER
          && heading.is(columns.get(next).name())) {
        parts.add(columns.get(next));
      }
    }
    return parts;
  }

  private static boolean holdsClock(Column column) {
    return column.kind() == Kind.CLOCK
        || ((Heading.HOUR.is(column.name()) || Heading.TIME.is(column.name()))
            && column.kind() == Kind.NUMBER
            && mostly(column, cell -> cell.matches("\\d{1,6}(\\.0)?|\\d\\d?\\.[0-5]\\d")));
  }

  /** The columns named year, month, day and so on, as far as they go. */
  private static List<Column> numberedParts(List<Column> columns) {
    List<Column> parts = new ArrayList<>();
    for (Heading heading : NUMBERED_PARTS) {
      Optional<Column> next = firstUnused(columns, parts, heading::is);
      if (heading == Heading.MONTH && next.isEmpty()) {
        next = firstUnused(columns, parts, Heading.DAY_OF_YEAR::is);
      } else if (heading == Heading.DAY && Heading.DAY_OF_YEAR.is(parts.get(1).name())) {
        continue;
      } else if (heading == Heading.HOUR && next.isEmpty()) {
        next = firstUnused(columns, parts, Heading.TIME::is);
      } else if (heading == Heading.MINUTE || heading == Heading.SECOND) {
        // 'min' and 'mm' may well be measurements, unless they follow the hour.
        int previous = parts.get(parts.size() - 1).index();
        next = next.filter(column -> Math.abs(column.index() - previous) == 1);
      }
      if (next.isEmpty()) {
        break;
      }
      parts.add(next.get());
    }
    return parts;
  }

  private static Optional<Column> firstUnused(
      List<Column> columns, List<Column> used, Predicate<String> name) {
    return columns.stream()
        .filter(column -> name.test(column.name()) && !used.contains(column))
        .findFirst();
  }

  private static TimeColumns numbered(List<Column> columns) {
    boolean ordinal = columns.size() > 1 && Heading.DAY_OF_YEAR.is(columns.get(1).name());
    int dateParts = Math.min(columns.size(), ordinal ? 2 : 3);
    List<Part> parts = new ArrayList<>();
    for (Column column : columns.subList(0, dateParts)) {
      Role role = parts.isEmpty() ? Role.WHOLE : ordinal ? Role.DAY_OF_YEAR : Role.MONTH_OR_DAY;
      parts.add(new Part(column.index(), role));
    }
    parts.addAll(clock(columns.subList(dateParts, columns.size())));
    return new TimeColumns(parts, true, null);
  }

  private static TimeColumns dated(List<Column> columns) {
    List<Column> ordered = new ArrayList<>(columns);
    ordered.sort(Comparator.comparing(column -> !column.kind().hasDate()));
    List<Part> parts = new ArrayList<>(List.of(new Part(ordered.get(0).index(), Role.WHOLE)));
    parts.addAll(clock(ordered.subList(1, ordered.size())));
    return new TimeColumns(parts, false, null);
  }

  private static List<Part> clock(List<Column> columns) {
    List<Part> parts = new ArrayList<>();
    for (Column column : columns) {
      Role role = Role.MINUTE_OR_SECOND;
      if (column.kind() != Kind.NUMBER
          || mostly(column, cell -> cell.matches("\\d\\d?\\.\\d\\d"))) {
        role = Role.CLOCK;
      } else if (parts.isEmpty()) {
        boolean minutes = column.sample().stream().anyMatch(cell -> cell.matches("\\d{3,6}"));
        role = minutes ? Role.HOUR_AND_MINUTE : Role.HOUR;
      }
      parts.add(new Part(column.index(), role));
    }
    return parts;
  }
}
