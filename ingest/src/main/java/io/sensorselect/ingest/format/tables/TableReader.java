package io.sensorselect.ingest.format.tables;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.TimesAcross;
import io.sensorselect.ingest.detect.ValueColumns;
import io.sensorselect.ingest.detect.ValueColumns.Field;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.time.LocalClock;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One pass over the rows of a table. Each becomes readings, or is accounted for. */
final class TableReader {
  private static final int LONGEST_FOOTER = 200;
  private static final long HALF_A_DAY = TimeUnit.HOURS.toMicros(12);

  /** A row without a time, which is a footer if no row of data follows. */
  private record Doubtful(long line, String why, boolean hasDigits) {}

  private final TableFile file;
  private final TimeFormat format;
  private final @Nullable String station;
  private final @Nullable LocalClock clock;
  private final ReadingCollector collector;
  private final List<Doubtful> doubtful = new ArrayList<>();
  private final LongSummaryStatistics times = new LongSummaryStatistics();

  /** For a long table without times: how many rows each sensor has had. */
  private final Map<String, Long> counted = new HashMap<>();

  /** For a table whose date is in its path: the time of each sensor's last row. */
  private final Map<String, Long> latest = new HashMap<>();

  /** For a table whose columns are headed by dates: those dates, by column. */
  private final Map<Integer, TimeFormat.Stamp> dates = new HashMap<>();

  /** {@code station} is the id that the file's path gives its sensors, if it gives one. */
  TableReader(
      TableFile file,
      TimeFormat format,
      @Nullable String station,
      ReadOptions options,
      ReadingCollector collector) {
    this.file = file;
    this.format = format;
    this.station = station;
    this.collector = collector;
    clock = options.zone() == null ? null : new LocalClock(options.zone());
  }

  /** The span of the rows that have been read. */
  Span span() {
    return new Span(times.getMin(), times.getMax(), times.getCount());
  }

  Layout read() {
    try (RowReader rows = file.rows()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (row.line() >= file.firstDataLine) {
          collector.moveTo(file.source, row.line());
          take(row);
        }
      }
      for (Doubtful footer : doubtful) {
        if (footer.hasDigits()) {
          collector.moveTo(file.source, footer.line());
          collector.note(
              "footer", () -> "a line at the end that has no time is skipped as a footer");
        }
      }
      rows.assumption().ifPresent(collector::warn);
      return file.layout(rows.encoding(), format);
    }
  }

  private void take(Row row) {
    if (row.comment()) {
      if (row.size() >= file.labels.size() && row.cells().stream().anyMatch(Numbers::isNumber)) {
        collector.note("comment", () -> "a row that starts with # is skipped as a comment");
      }
      return;
    }
    String text = file.time.text(row);
    TimeFormat.Stamp stamp = file.time.parts().isEmpty() ? count(row) : format.parse(text);
    if (stamp == null) {
      takeTimeless(row, file.time.written(row));
      return;
    }
    reportDoubtful();
    collector.countRow();
    if (!fits(row)) {
      collector.bad(misfit(row));
    } else if (wanted(row)) {
      noteAssumptions(text, stamp);
      checkDay(row, stamp);
      String why = takeValues(row, stamp);
      if (why != null) {
        collector.bad(why);
      }
    }
  }

  /** The time of a row in a table without times: a second for each row. Null if it is no data. */
  private TimeFormat.@Nullable Stamp count(Row row) {
    if (!fits(row) || file.repeatsHeading(row) || Heading.TOTAL.is(row.cell(0))) {
      return null;
    }
    long step = row.line() - file.firstDataLine;
    if (!file.columns.sensor().isEmpty() && counted.size() <= Limits.RECORDED_SENSORS) {
      step = counted.merge(String.valueOf(id(row)), 1L, Long::sum) - 1;
    }
    return new TimeFormat.Stamp(TimeFormat.micros(Instant.ofEpochSecond(step)), true, false);
  }

  private void noteAssumptions(String text, TimeFormat.Stamp stamp) {
    if (stamp.shortYear()) {
      int year = TimeFormat.instant(stamp.micros()).atOffset(ZoneOffset.UTC).getYear();
      collector.note(
          "year",
          () -> "the year has two digits, and " + Names.quote(text) + " is taken to be in " + year);
    }
    if (clock == null && !stamp.absolute() && file.zoneHint != null) {
      collector.note(
          "zone", () -> "times are taken as UTC, though " + file.zoneHint + "; give --zone");
    }
  }

  /** One date serves all the rows only if no sensor's clock passes midnight. */
  private void checkDay(Row row, TimeFormat.Stamp stamp) {
    String date = file.time.date();
    if (date == null || latest.size() > Limits.RECORDED_SENSORS) {
      return;
    }
    collector.note(
        "date in path",
        () ->
            "the rows have only a time of day, so their date is taken from the path, here "
                + Names.quote(date));
    Long before = latest.put(String.valueOf(id(row)), stamp.micros());
    if (before != null && before - stamp.micros() > HALF_A_DAY) {
      throw new BadInputException(
          file.source.at(row.line())
              + ": the time of day starts again here, so the date in the path cannot be that of"
              + " every row; add a column of dates, or give each day a file of its own");
    }
  }

  private boolean fits(Row row) {
    if (row.size() >= file.labels.size()) {
      return row.filled() <= file.labels.size();
    }
    // Text among the values shows that the lost cell was not the last, and the rest have moved up.
    return row.size() >= file.fewestCells
        && file.columns.values().stream()
            .map(column -> row.cell(column.index()))
            .allMatch(cell -> Numbers.isNumber(cell) || file.cells.isMissing(cell));
  }

  private String misfit(Row row) {
    int width = file.labels.size();
    return row.size() == 1 && row.cell(0).contains("\"")
        ? "a quote is out of place; close it, or double it"
        : "the row has "
            + Numbers.count(row.size() < width ? row.size() : row.filled(), "cell")
            + " where "
            + width
            + " are expected";
  }

  private void takeTimeless(Row row, String text) {
    if (file.repeatsHeading(row)) {
      return;
    }
    if (isAnotherHeader(row)) {
      throw new BadInputException(
          file.source.at(row.line())
              + ": a different header starts here; give each table a file of its own");
    }
    String why =
        fits(row)
            ? "the time "
                + Names.quote(text)
                + " cannot be read as "
                + format.name()
                + "; mend it, or give --time-format"
            : misfit(row);
    boolean hasData =
        row.cells().stream().anyMatch(cell -> Numbers.isNumber(cell) || startsWithDigit(cell));
    if (hasData && row.cells().stream().anyMatch(Heading.TOTAL::is) && !startsWithDigit(text)) {
      collector.note("total", () -> "a row of totals is skipped");
    } else if (hasData
        && (fits(row)
            || startsWithDigit(row.cell(0))
            || startsWithDigit(text)
            || row.cell(0).contains("\""))) {
      reportDoubtful();
      collector.countRow();
      collector.bad(why);
    } else {
      doubtful.add(
          new Doubtful(
              row.line(), why, String.join("", row.cells()).chars().anyMatch(Character::isDigit)));
      if (doubtful.size() > LONGEST_FOOTER) {
        reportDoubtful();
      }
    }
  }

  private boolean isAnotherHeader(Row row) {
    if (file.time.parts().isEmpty()) {
      return false;
    }
    String timeName = file.labels.get(file.time.parts().get(0).column());
    return Heading.TIME.isIn(timeName)
        && row.cells().contains(timeName)
        && row.cells().stream().filter(file.labels::contains).count() > 1;
  }

  private static boolean startsWithDigit(String cell) {
    return !cell.isEmpty() && Character.isDigit(cell.charAt(0));
  }

  private void reportDoubtful() {
    for (Doubtful row : doubtful) {
      collector.countRow();
      collector.bad(file.source.at(row.line()), row.why());
    }
    doubtful.clear();
  }

  private boolean wanted(Row row) {
    for (Map.Entry<Field, Set<String>> filter : file.columns.filters().entrySet()) {
      if (!collector.matches(
          filter.getKey().label(), row.cell(filter.getKey().index()), filter.getValue())) {
        return false;
      }
    }
    return true;
  }

  /** The id that the path and the sensor columns give a row, or null in a wide table. */
  private @Nullable String id(Row row) {
    List<Field> parts = file.columns.sensor();
    if (parts.isEmpty()) {
      return station;
    }
    String id = row.cell(parts.get(0).index());
    if (id.isEmpty()) {
      return id;
    }
    for (int i = 1; i < parts.size(); i++) {
      id = id.concat("/" + row.cell(parts.get(i).index()));
    }
    return station == null ? id : station + "/" + id;
  }

  /** Returns what was wrong with the row, or null. A bad cell does not cost its neighbours. */
  private @Nullable String takeValues(Row row, TimeFormat.Stamp stamp) {
    String id = id(row);
    TimesAcross across = file.columns.across();
    long micros;
    try {
      micros = across == null ? instant(stamp, id) : 0;
    } catch (BadInputException e) {
      return e.getMessage();
    }
    for (Field text : file.columns.texts()) {
      collector.seeText(text.label(), id == null ? file.source.name() : id, row.cell(text.index()));
    }
    String why = null;
    for (ValueColumns.Value column : file.columns.values()) {
      String cell = row.cell(column.index());
      double value = collector.number(cell, file.decimal);
      String refusal = null;
      if (Double.isNaN(value)) {
        refusal = takeNonNumber(cell, column);
      } else if (!collector.isFlaggedBad(row, column.flags())) {
        String sensor = sensor(id, column);
        for (Field quantity : file.columns.quantities()) {
          collector.seeQuantity(quantity.label(), sensor, row.cell(quantity.index()));
        }
        refusal =
            across == null
                ? collector.add(sensor, micros, value)
                : addAcross(across, stamp, column, sensor, value);
      }
      why = why != null ? why : refusal;
    }
    return why;
  }

  private String sensor(@Nullable String id, ValueColumns.Value column) {
    if (file.holdsOneSeries()) {
      return id != null ? id : file.seriesName();
    }
    return id == null ? column.label() : id + "/" + column.label();
  }

  private @Nullable String takeNonNumber(String cell, ValueColumns.Value column) {
    if (!file.cells.isMissing(cell)) {
      return notANumber(cell, column);
    }
    collector.missing(cell);
    return null;
  }

  /** Adds a value whose column gives its time, or a part of it. Returns why it cannot, or null. */
  private @Nullable String addAcross(
      TimesAcross across,
      TimeFormat.Stamp row,
      ValueColumns.Value column,
      String sensor,
      double value) {
    String heading = file.labels.get(column.index());
    TimeFormat.Stamp stamp =
        file.datesAcross()
            ? dates.computeIfAbsent(column.index(), index -> format.parse(heading))
            : across.at(row, column.index());
    if (stamp == null && file.datesAcross()) {
      return "the heading "
          + Names.quote(heading)
          + " cannot be read as "
          + format.name()
          + "; mend it, or give --time-format";
    }
    if (stamp == null) {
      collector.note("no such day", () -> "a value on a day that its month lacks is left out");
      return null;
    }
    if (file.datesAcross()) {
      noteAssumptions(heading, stamp);
    }
    try {
      return collector.add(sensor, instant(stamp, sensor), value);
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  private long instant(TimeFormat.Stamp stamp, @Nullable String series) {
    long micros =
        clock == null || stamp.absolute()
            ? stamp.micros()
            : clock.instant(stamp.micros(), String.valueOf(series), this::repeated);
    times.accept(micros);
    return micros;
  }

  private void repeated() {
    collector.note(
        "repeat",
        () ->
            "a time in the hour that repeats as the clocks go back is placed by the order of the"
                + " rows");
  }

  private String notANumber(String cell, ValueColumns.Value column) {
    String remedy =
        Numbers.isNumber(cell)
            ? "the decimal mark is taken to be '" + file.decimal + "', and --decimal changes that"
            : "mend it, or name it with --missing or --read-as";
    return Names.quote(cell)
        + " in column "
        + Names.quote(column.label())
        + " is not a number; "
        + remedy;
  }
}
