package io.sensorselect.ingest.detect;

import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.Cells.Kind;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tables that stand one under another in a file, each with its own header: a table for
 * each site, or a table about the station above its readings. A header that is merely repeated
 * starts no new table, unless the title above it names another station.
 */
public final class StackedTables {
  /**
   * One table, which runs up to the first line of the next.
   *
   * @param firstLine the first of its titles, or its header
   * @param holdsReadings whether its time column has the same name and place as the main table's
   * @param station the name in its title, where only that tells it from the other tables
   */
  public record Table(
      long firstLine, long headerLine, boolean holdsReadings, @Nullable String station) {}

  /** A header has a few rows at most, so only so many of the rows above some data are kept. */
  private static final int ROWS_KEPT = 20;

  /** A file that shows no row with a time within so many cells is not searched further. */
  private static final long MOST_CELLS_BEFORE_DATA = 1_000_000;

  private static final class Found {
    final long firstLine;
    @Nullable Row header;
    @Nullable String title;
    boolean sharesHeader;
    String timeName = "";
    int timeColumn;
    long rows;

    Found(long firstLine) {
      this.firstLine = firstLine;
    }
  }

  private final Cells cells;
  private final List<Found> tables = new ArrayList<>(List.of(new Found(1)));
  private final List<Row> above = new ArrayList<>();
  private final List<Row> comments = new ArrayList<>();
  private @Nullable Row lastData;
  private int timeColumn = -1;
  private int namedTimeColumn = -1;
  private long cellsBeforeData;

  /** Before any row with a time: a row of names, and the last row with numbers under it. */
  private @Nullable Row leadingHeader;

  private long leadingEnd;

  private StackedTables(ReadOptions options) {
    cells = new Cells(options);
  }

  /** The tables of a file, from one pass over it; empty if it holds no more than one. */
  public static List<Table> in(Source source, ReadOptions options) {
    if (Objects.equals(options.headerLine(), 0)
        || options.timeColumns().contains(ReadOptions.NONE)) {
      return List.of();
    }
    StackedTables search = new StackedTables(options);
    try (RowReader rows = new RowReader(source, options, options.separator())) {
      for (Row row = rows.next();
          row != null && search.cellsBeforeData < MOST_CELLS_BEFORE_DATA;
          row = rows.next()) {
        if (!row.comment()) {
          search.take(row);
        } else if (search.comments.size() < ROWS_KEPT) {
          search.comments.add(row);
        }
      }
    }
    return search.tables.size() < 2 ? List.of() : search.judge(options.headerLine() != null);
  }

  private void take(Row row) {
    boolean likeLast =
        above.isEmpty()
            && lastData != null
            && row.size() == lastData.size()
            && startsLikeTime(row.cell(timeColumn));
    int column = likeLast ? timeColumn : timeColumnOf(row);
    if (column < 0) {
      keep(row);
      return;
    }
    if (!above.isEmpty()) {
      header(row, column).ifPresent(header -> meet(header, row, column));
      above.clear();
    }
    comments.clear();
    tables.get(tables.size() - 1).rows++;
    lastData = row;
    timeColumn = column;
  }

  private boolean startsLikeTime(String cell) {
    return !cell.isEmpty() && (Character.isDigit(cell.charAt(0)) || cells.kind(cell).hasDate());
  }

  /** Where a row of data has its time, or -1 when the row is none. */
  private int timeColumnOf(Row row) {
    List<Kind> kinds = row.cells().stream().map(cells::kind).toList();
    int numbers = Collections.frequency(kinds, Kind.NUMBER);
    int date =
        IntStream.range(0, kinds.size()).filter(i -> kinds.get(i).hasDate()).findFirst().orElse(-1);
    if (date >= 0) {
      return numbers > 0 ? date : -1;
    }
    return numbers > 1 && namedTimeColumn >= 0 && Numbers.isNumber(row.cell(namedTimeColumn))
        ? namedTimeColumn
        : -1;
  }

  private void keep(Row row) {
    if (above.size() == ROWS_KEPT) {
      above.remove(0);
    }
    above.add(row);
    int named =
        IntStream.range(0, row.size()).filter(i -> namesTime(row.cell(i))).findFirst().orElse(-1);
    namedTimeColumn = named >= 0 && row.filled() > 1 ? named : namedTimeColumn;
    if (lastData == null) {
      cellsBeforeData += row.size();
      if (leadingHeader == null && row.filled() > 2 && isAllWords(row)) {
        leadingHeader = row;
      } else if (leadingHeader != null
          && row.filled() == leadingHeader.filled()
          && !isAllWords(row)
          && named < 0) {
        leadingEnd = row.line();
      }
    }
  }

  private static boolean namesTime(String cell) {
    return !cell.isEmpty()
        && !Character.isDigit(cell.charAt(0))
        && (Heading.TIME.isIn(cell) || Heading.YEAR.is(cell));
  }

  private boolean isAllWords(Row row) {
    return row.cells().stream()
        .map(cells::kind)
        .allMatch(kind -> kind == Kind.TEXT || kind == Kind.MISSING);
  }

  /** The row above some data that names all its columns, by preference with a name for the time. */
  private Optional<Row> header(Row data, int column) {
    List<Row> wide =
        above.stream()
            .filter(row -> row.filled() >= data.filled() && row.filled() <= data.size())
            .toList();
    return Stream.concat(
            wide.stream().filter(row -> namesTime(row.cell(column))),
            wide.stream().filter(this::isAllWords))
        .findFirst();
  }

  private void meet(Row header, Row data, int column) {
    Found table = tables.get(tables.size() - 1);
    String title =
        TableTitle.of(
            Stream.concat(above.stream(), comments.stream())
                .filter(row -> row.line() < header.line())
                .sorted(Comparator.comparingLong(Row::line))
                .toList());
    if (lastData == null && leadingHeader != null && followsLeadingTable(header, column)) {
      table.header = leadingHeader;
      table = start(leadingEnd + 1);
    } else if (table.header != null && lastData != null) {
      // Words in the middle of a table are a remark, unless the rows under them are different.
      boolean otherRows = column != timeColumn || data.size() != lastData.size();
      boolean repeated = names(header).equals(names(table.header));
      if (repeated ? !differ(title, table.title) : !(otherRows || namesTime(header.cell(column)))) {
        return;
      }
      table.sharesHeader |= repeated;
      table = start(lastData.line() + 1);
      table.sharesHeader = repeated;
    }
    table.title = title;
    table.header = header;
    table.timeName = header.cell(column);
    table.timeColumn = column;
  }

  private static boolean differ(@Nullable String title, @Nullable String other) {
    return title != null && other != null && !title.equals(other);
  }

  /** Rows of sites and coordinates may be part of a header, unless a blank line sets them apart. */
  private boolean followsLeadingTable(Row header, int column) {
    long between =
        above.stream().filter(row -> row.line() > leadingEnd && row.line() < header.line()).count();
    return leadingEnd > 0
        && header.line() - leadingEnd - 1 > between
        && namesTime(header.cell(column))
        && new HashSet<>(names(header)).size() == header.filled();
  }

  private Found start(long firstLine) {
    tables.add(new Found(firstLine));
    return tables.get(tables.size() - 1);
  }

  private static List<String> names(Row header) {
    return header.cells().subList(0, header.filled());
  }

  /** The main table is the one that the user chose, or else the longest that names its times. */
  private List<Table> judge(boolean firstIsChosen) {
    Found main =
        firstIsChosen
            ? tables.get(0)
            : Collections.max(
                tables,
                Comparator.comparing((Found table) -> namesTime(table.timeName))
                    .thenComparing(table -> table.rows));
    return tables.stream()
        .map(
            table ->
                new Table(
                    table.firstLine,
                    table.header == null ? table.firstLine : table.header.line(),
                    table.timeColumn == main.timeColumn
                        && Heading.key(table.timeName).equals(Heading.key(main.timeName)),
                    table.sharesHeader ? table.title : null))
        .toList();
  }
}
