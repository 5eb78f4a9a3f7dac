package io.sensorselect.ingest.format.tables;

import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.TableSample;
import io.sensorselect.ingest.detect.TimeColumns;
import io.sensorselect.ingest.detect.TimesAcross;
import io.sensorselect.ingest.detect.ValueColumns;
import io.sensorselect.ingest.detect.ValueColumns.Field;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.DecimalVote;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.TimeVote;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One table of a recording, with everything that is needed to read it. Its first rows give the
 * columns; the date order and the decimal mark take as many more rows as it needs, at worst all.
 */
final class TableFile {
  private static final int FEWEST_SURVEYED = 200;

  private static final Pattern NAMES_A_ZONE =
      Pattern.compile(
          "(?i)(utc|gmt) ?[-+]0?[1-9]|local|(?<![a-z])(ces?t|mes?z|[ecmp][sd]t)(?![a-z])");

  /** Stricter than {@link #NAMES_A_ZONE}, since a title may say "local" or "est" of anything. */
  private static final Pattern STATES_AN_OFFSET =
      Pattern.compile("(?i)\\b(utc|gmt) ?[-+] ?0?[1-9][0-9:]*");

  final Source source;
  private final ReadOptions options;
  final Cells cells;
  private final char separator;
  private final long headerLine;
  final long firstDataLine;
  final List<String> labels;
  private final Set<Integer> headingHashes = new HashSet<>();
  final TimeColumns time;
  final ValueColumns columns;

  /** A row may end early, if it lacks only text that no reading needs. */
  final int fewestCells;

  final TimeVote timeVote = new TimeVote();
  final char decimal;
  final @Nullable String zoneHint;

  TableFile(Source source, ReadOptions options, Consumer<String> warnings) {
    this.source = source;
    this.options = options;
    TableSample table = new TableSample(source, options);
    cells = table.cells();
    separator = table.separator();
    headerLine = table.headerLine();
    firstDataLine = table.firstDataLine();
    labels = table.columns().stream().map(TableSample.Column::label).toList();
    table.headings().forEach(row -> headingHashes.add(row.cells().hashCode()));
    time = TimeColumns.of(table, options, warnings);
    columns = ValueColumns.of(table, time, options, warnings);
    IntStream notText =
        table.columns().stream()
            .filter(column -> !column.mayHoldText() || time.uses(column))
            .mapToInt(TableSample.Column::index);
    fewestCells = 1 + IntStream.concat(notText, columns.needed()).max().orElse(0);
    zoneHint = zoneHint(table);
    if (datesAcross()) {
      columns
          .values()
          .forEach(value -> timeVote.see(labels.get(value.index()), () -> source.at(headerLine)));
    }
    DecimalVote decimalVote = survey();
    decimal =
        options.decimal() != null
            ? options.decimal()
            : decimalVote.mark(separator, "give --decimal comma or --decimal point", warnings);
  }

  /** What suggests that the times are not UTC: their column's name, a column of zones, a title. */
  private @Nullable String zoneHint(TableSample table) {
    for (TableSample.Column column : table.columns()) {
      if (time.uses(column) && NAMES_A_ZONE.matcher(column.name()).find()) {
        return "their column is called " + Names.quote(column.name());
      }
      String first = column.sample().isEmpty() ? "" : column.sample().get(0);
      if (Heading.ZONE.is(column.name()) && !first.matches("(?i)|z|utc|gmt|[+0:]+")) {
        return "column " + Names.quote(column.name()) + " holds " + Names.quote(first);
      }
    }
    for (Row heading : table.headings()) {
      Matcher offset = STATES_AN_OFFSET.matcher(String.join(" ", heading.cells()));
      if (offset.find()) {
        return "line " + heading.line() + " says " + Names.quote(offset.group());
      }
    }
    return null;
  }

  private DecimalVote survey() {
    DecimalVote decimalVote = new DecimalVote();
    boolean timeStated = options.timeFormat() != null || options.dateOrder() != null;
    try (RowReader rows = rows()) {
      int seen = 0;
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (row.line() < firstDataLine || row.comment()) {
          continue;
        }
        boolean needsTime =
            seen < FEWEST_SURVEYED || !(timeStated || time.parts().isEmpty() || timeVote.settled());
        boolean needsMark =
            options.decimal() == null
                && (seen < FEWEST_SURVEYED || !decimalVote.settled(separator));
        if (!needsTime && !needsMark) {
          break;
        }
        seen++;
        long line = row.line();
        if (needsTime) {
          timeVote.see(dateText(row), () -> source.at(line));
        }
        for (ValueColumns.Value value :
            needsMark ? columns.values() : List.<ValueColumns.Value>of()) {
          decimalVote.see(row.cell(value.index()), () -> source.at(line));
        }
      }
    }
    return decimalVote;
  }

  /** A date in columns of its own is joined year first, which leaves nothing to vote on. */
  private String dateText(Row row) {
    return time.numberedDate() ? "" : time.text(row);
  }

  /** The format of the times. Where this file leaves it open, the files together may settle it. */
  TimeFormat timeFormat(TimeVote ofAllFiles) {
    if (options.timeFormat() != null) {
      return TimeFormat.named(options.timeFormat());
    }
    if (time.numberedDate()) {
      return TimeFormat.calendar(ReadOptions.DateOrder.YMD);
    }
    return (timeVote.doubt().isPresent() ? ofAllFiles : timeVote).format(options.dateOrder());
  }

  Layout layout(String encoding, TimeFormat format) {
    Source.Form form = source.origin().form();
    boolean records = form == Source.Form.JSON_RECORDS;
    TimesAcross across = columns.across();
    String shape =
        across != null
            ? across.unit().word() + "-across"
            : columns.sensor().isEmpty() ? "wide" : "long";
    return new Layout(
        records ? "json-records" : shape,
        form == Source.Form.PLAIN ? encoding : "Unicode",
        form == Source.Form.PLAIN ? separatorName() : null,
        decimal == '.' ? "point" : "comma",
        records ? null : headerLine,
        records ? null : firstDataLine,
        time.parts().stream().map(part -> labels.get(part.column())).toList(),
        time.parts().isEmpty() && across == null ? null : format.name(),
        columns.sensor().isEmpty() ? null : sensorLabel(),
        columns.values().stream().map(ValueColumns.Value::label).toList(),
        columns.values().stream()
            .flatMap(value -> value.flags().stream())
            .distinct()
            .map(Field::label)
            .toList());
  }

  private String separatorName() {
    return separator == '\t' ? "tab" : separator == ' ' ? "space" : String.valueOf(separator);
  }

  /** The columns of the sensor's id, as {@code --sensor-column} takes them. */
  String sensorLabel() {
    return columns.sensor().stream().map(Field::label).collect(Collectors.joining(","));
  }

  /** Whether whole dates head the value columns, so that the rows have no time of their own. */
  boolean datesAcross() {
    TimesAcross across = columns.across();
    return across != null && across.unit() == ReadOptions.Across.DATES;
  }

  /** What messages call it. */
  String name() {
    return isUnderTitle() ? source.at(headerLine) : source.name();
  }

  /** Whether it is one of a file's tables, which only their titles tell apart. */
  boolean isUnderTitle() {
    return source.origin().titled();
  }

  /** Whether all the values of a row belong to one sensor. */
  boolean holdsOneSeries() {
    return columns.across() != null || columns.values().size() == 1;
  }

  /** The name of the first series of values. Columns that are times have none but "value". */
  String seriesName() {
    return columns.across() != null ? "value" : columns.values().get(0).label();
  }

  List<String> seriesNames() {
    return holdsOneSeries()
        ? List.of(seriesName())
        : columns.values().stream().map(ValueColumns.Value::label).toList();
  }

  RowReader rows() {
    return new RowReader(source, options, separator);
  }

  /** The row that starts on a line. */
  Optional<Row> rowAt(long line) {
    try (RowReader rows = rows()) {
      Row row = rows.next();
      while (row != null && row.line() < line) {
        row = rows.next();
      }
      return Optional.ofNullable(row);
    }
  }

  /** Whether the row is one of those above the data again, as in files that were joined. */
  boolean repeatsHeading(Row row) {
    return headingHashes.contains(row.cells().hashCode());
  }
}
