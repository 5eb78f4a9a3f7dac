package io.sensorselect.ingest.detect;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.Cells.Kind;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the first rows of a recording show: its header, and what each column holds. */
public final class TableSample {
  /** How often a word must stand among numbers to be taken for a marker of missing values. */
  private static final int MARKER_REPEATS = 3;

  /** A column, with its first values. */
  public record Column(int index, String name, Kind kind, List<String> sample) {
    /** The name, or the position when it has none. */
    public String label() {
      return name.isEmpty() ? String.valueOf(index + 1) : name;
    }

    boolean mayHoldValues() {
      return kind == Kind.NUMBER || kind == Kind.MISSING;
    }

    public boolean mayHoldText() {
      return kind == Kind.TEXT || kind == Kind.MISSING;
    }

    boolean varies() {
      return new HashSet<>(sample).size() > 1;
    }

    /** The cells that are not empty, each once. */
    Set<String> distinct() {
      return sample.stream().filter(cell -> !cell.isEmpty()).collect(Collectors.toSet());
    }

    boolean repeats() {
      return new HashSet<>(sample).size() < sample.size();
    }
  }

  private final Source source;
  private final Cells cells;
  private final char separator;
  private final long headerLine;
  private final long firstDataLine;
  private final List<Row> headings;
  private final List<Row> data;
  private final List<Column> columns = new ArrayList<>();

  public TableSample(Source source, ReadOptions options) {
    this.source = source;
    Cells usual = new Cells(options);
    List<Row> sample;
    try (RowReader rows = new RowReader(source, options, options.separator())) {
      sample = rows.sample();
      separator = rows.separator();
    }
    HeaderSearch search = new HeaderSearch(sample, usual);
    long sureLine =
        search
            .firstSureLine()
            .orElseThrow(
                () ->
                    unfit(
                        Cause.NO_DATA,
                        sample.isEmpty()
                            ? "the file is empty; check how it was exported"
                            : "no rows with a time and a number were found; check the file, or give"
                                + " --separator and --header-line"));
    Optional<Row> header =
        options.headerLine() == null
            ? search.header(sureLine)
            : options.headerLine() == 0 ? Optional.empty() : Optional.of(sample.get(0));
    headerLine = header.map(Row::line).orElse(0L);
    firstDataLine = search.firstDataLine(headerLine, sureLine);
    headings = sample.stream().filter(row -> row.line() < firstDataLine).toList();
    // Where most rows leave out their empty last cells, the others show what those columns hold.
    int widest = Math.max(search.size(), header.map(Row::filled).orElse(0));
    data =
        sample.stream()
            .filter(row -> row.line() >= firstDataLine && !row.comment())
            .filter(row -> row.size() >= search.size() && row.size() <= widest)
            .filter(row -> !repeatsHeading(row))
            .toList();
    List<List<String>> values =
        IntStream.range(0, data.stream().mapToInt(Row::size).max().orElse(search.size()))
            .mapToObj(column -> data.stream().map(row -> row.cell(column)).toList())
            .toList();
    cells = usual.withMarkers(markers(values, usual));
    name(header, values);
  }

  /** A word is a marker when it alone recurs among a column's numbers, or fills several columns. */
  private static List<String> markers(List<List<String>> values, Cells cells) {
    Map<String, Integer> evidence = new HashMap<>();
    for (List<String> column : values) {
      List<String> words = column.stream().filter(cell -> cells.kind(cell) == Kind.TEXT).toList();
      if (new HashSet<>(words).size() == 1 && words.get(0).matches("\\p{L}[\\p{L} ./]{0,15}")) {
        boolean amongNumbers = column.stream().anyMatch(Numbers::isNumber);
        evidence.merge(words.get(0), amongNumbers ? words.size() : 1, Integer::sum);
      }
    }
    return evidence.entrySet().stream()
        .filter(word -> word.getValue() >= MARKER_REPEATS)
        .map(Map.Entry::getKey)
        .toList();
  }

  private void name(Optional<Row> header, List<List<String>> values) {
    List<Kind> kinds = values.stream().map(this::kind).toList();
    int width = values.size();
    while (width > 0 && isAlmostEmpty(values.get(width - 1))) {
      width--;
    }
    List<String> names = header.isEmpty() ? List.of() : aligned(header.get(), kinds, width);
    for (int i = 0; i < Math.max(width, header.map(Row::filled).orElse(0)); i++) {
      columns.add(
          new Column(
              i,
              i < names.size() ? names.get(i) : "",
              i < kinds.size() ? kinds.get(i) : Kind.MISSING,
              i < values.size() ? values.get(i) : List.of()));
    }
  }

  private static boolean isAlmostEmpty(List<String> column) {
    return 2 * column.stream().filter(String::isEmpty).count() > column.size();
  }

  /** A header may lack one name: that of R's row names, or of a clock time after a space. */
  private List<String> aligned(Row header, List<Kind> kinds, int width) {
    List<String> names = new ArrayList<>(header.cells());
    if (names.size() == width - 1 && width > 1) {
      int clock = kinds.indexOf(Kind.CLOCK);
      if (separator == ' ' && clock > 0 && kinds.get(clock - 1) == Kind.DATE) {
        names.add(clock, "");
      } else if (kinds.get(Heading.TIME.isIn(names.get(0)) ? 1 : 0).hasDate()) {
        names.add(0, "");
      }
    }
    if (names.size() < width) {
      throw new BadInputException(
          "%s: the header names %s but the rows have %d; name them all, quote cells that hold the"
                  .formatted(source.at(header.line()), Numbers.count(names.size(), "column"), width)
              + " separator, or give --header-line");
    }
    return names;
  }

  /** The commonest kind, but a column with a fair share of numbers is one of numbers with flaws. */
  private Kind kind(List<String> column) {
    Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
    Set<String> words = new HashSet<>();
    for (String cell : column) {
      Kind kind = cells.kind(cell);
      if (kind != Kind.MISSING && (kind != Kind.TEXT || words.add(cell))) {
        counts.merge(kind, 1, Integer::sum);
      }
    }
    counts.computeIfPresent(
        Kind.NUMBER,
        (kind, count) -> Math.max(count, 4 * count >= words.size() ? words.size() : 0));
    if (counts.containsKey(Kind.DATE) && counts.containsKey(Kind.DATE_AND_CLOCK)) {
      counts.merge(Kind.DATE_AND_CLOCK, counts.remove(Kind.DATE), Integer::sum);
    }
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(Kind.MISSING);
  }

  /** The columns that a flag names: exactly, loosely, by another header row, or by position. */
  List<Column> find(String name) {
    String key = Heading.key(name);
    return Stream.<Predicate<Column>>of(
            column -> column.name().equals(name),
            column -> column.name().equalsIgnoreCase(name),
            column -> !key.isEmpty() && Heading.key(column.name()).equals(key),
            column ->
                headings.stream()
                    .anyMatch(
                        row ->
                            row.filled() == columns.size()
                                && row.cell(column.index()).equals(name)),
            column -> String.valueOf(column.index() + 1).equals(name))
        .map(test -> columns.stream().filter(test).toList())
        .filter(matches -> !matches.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private Column theOnly(List<Column> matches, String name) {
    if (matches.size() > 1) {
      throw refuse(
          "columns %d and %d are both called %s; give the position instead"
              .formatted(
                  matches.get(0).index() + 1, matches.get(1).index() + 1, Names.quote(name)));
    }
    return matches.get(0);
  }

  Column require(String flag, String name) {
    return theOnly(matches(flag, name), name);
  }

  /** The columns of a flag whose values are names, or lists of names with commas between. */
  List<Column> require(String flag, List<String> names) {
    return split(names).map(name -> require(flag, name)).toList();
  }

  /** Like {@link #require(String, List)}, but a name stands for every column that bears it. */
  List<Column> requireAll(String flag, List<String> names) {
    return split(names).flatMap(name -> matches(flag, name).stream()).distinct().toList();
  }

  private Stream<String> split(List<String> names) {
    return names.stream()
        .flatMap(name -> find(name).isEmpty() ? Stream.of(name.split(",", -1)) : Stream.of(name))
        .map(String::strip);
  }

  private List<Column> matches(String flag, String name) {
    List<Column> matches = find(name);
    if (matches.isEmpty()) {
      throw unfit(
          Cause.COLUMN_NEEDED,
          flag
              + " names "
              + Names.quote(name)
              + ", and there is no such column; "
              + Names.suggest(name, columns.stream().map(Column::label).toList()));
    }
    return matches;
  }

  /** The file's path as the user knows it, or null for a pipe. */
  @Nullable String location() {
    return source.location();
  }

  /** The sampled rows of data. */
  List<Row> data() {
    return data;
  }

  private boolean repeatsHeading(Row row) {
    return headings.stream().anyMatch(heading -> heading.cells().equals(row.cells()));
  }

  /** The labels of some columns, for a message. */
  static String list(List<Column> columns) {
    return Names.quotedSample(columns.stream().map(Column::label).toList());
  }

  UnfitFile unfit(Cause cause, String why) {
    return new UnfitFile(source.name(), cause, why);
  }

  BadInputException refuse(String why) {
    return new BadInputException(source.name() + ": " + why);
  }

  public List<Column> columns() {
    return Collections.unmodifiableList(columns);
  }

  public Cells cells() {
    return cells;
  }

  public char separator() {
    return separator;
  }

  /** The line of the header, or 0 when there is none. */
  public long headerLine() {
    return headerLine;
  }

  public long firstDataLine() {
    return firstDataLine;
  }

  /** The rows above the data. */
  public List<Row> headings() {
    return headings;
  }
}
