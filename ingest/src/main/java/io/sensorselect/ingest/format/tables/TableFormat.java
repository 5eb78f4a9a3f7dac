package io.sensorselect.ingest.format.tables;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.StackedTables;
import io.sensorselect.ingest.detect.ValueColumns;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.format.RecordingFormat;
import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.text.Lines;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Shell;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import io.sensorselect.ingest.time.TimeVote;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tables of text, and what can only be told from all the tables of a recording together. */
public final class TableFormat implements RecordingFormat {
  /** An id, a date and more with nothing between them, and then numbers. */
  private static final Pattern FIELDS_RUN_TOGETHER =
      Pattern.compile("(?=[^ ]*[A-Za-z])[A-Za-z]*+\\d{10}[^,;|\\t]{20,}");

  private final ReadOptions options;
  private final ReadingCollector collector;
  private final Scratch scratch;
  private final List<TableFile> tables = new ArrayList<>();
  private final TimeVote timeVote = new TimeVote();
  private Map<TableFile, String> stations = Map.of();

  public TableFormat(ReadOptions options, ReadingCollector collector, Scratch scratch) {
    this.options = options;
    this.collector = collector;
    this.scratch = scratch;
  }

  /** A table has no mark of its own, so any file that no other format takes is tried as one. */
  @Override
  public boolean recognises(Source source) {
    return true;
  }

  @Override
  public List<Source> open(Source source) {
    boolean records = source.origin().form() == Source.Form.JSON_RECORDS;
    List<StackedTables.Table> stacked =
        records || source.origin().isPart() ? List.of() : StackedTables.in(source, options);
    if (!stacked.isEmpty()) {
      return split(source, stacked);
    }
    ReadOptions own = options;
    if (records || source.origin().linesBefore() > 0) {
      // --header-line counts the lines of a file, and so speaks only of its first table.
      own = options.withHeaderLine(records ? Integer.valueOf(1) : null);
    }
    List<String> warnings = new ArrayList<>();
    TableFile table;
    try {
      table = new TableFile(source, own, warnings::add);
    } catch (UnfitFile e) {
      throw e.why() != Cause.OTHER_FORMAT && isFixedWidth(source)
          ? new UnfitFile(
              source.name(),
              Cause.OTHER_FORMAT,
              "this is fixed-width text whose fields run together, such as an id, a month and its"
                  + " days on each line; cut it into columns with pandas.read_fwf, and save those"
                  + " as CSV")
          : e;
    }
    warnings.forEach(collector::warn);
    tables.add(table);
    timeVote.add(table.timeVote);
    return List.of();
  }

  private static boolean isFixedWidth(Source source) {
    List<String> lines = source.start(Limits.READING_BYTES).lines().limit(2).toList();
    return lines.size() == 2
        && lines.get(0).length() == lines.get(1).length()
        && lines.stream().allMatch(FIELDS_RUN_TOGETHER.asMatchPredicate());
  }

  /** Copies each table of readings into a file of its own, which keeps its line numbers. */
  private List<Source> split(Source source, List<StackedTables.Table> stacked) {
    List<Source> parts = new ArrayList<>();
    try (Lines lines = new Lines(source, options.encoding())) {
      for (int i = 0; i < stacked.size(); i++) {
        StackedTables.Table table = stacked.get(i);
        long end = i + 1 < stacked.size() ? stacked.get(i + 1).firstLine() : Long.MAX_VALUE;
        if (table.holdsReadings()) {
          parts.add(copy(source, lines, table, end));
        } else {
          collector.warn(
              source.at(table.headerLine())
                  + ": this table is not read, since it lacks the time column of the file's main"
                  + " table; --header-line "
                  + table.headerLine()
                  + " reads it instead");
        }
      }
      lines.assumption().ifPresent(collector::warn);
    } catch (IOException e) {
      throw Scratch.failure(source, e);
    }
    if (parts.size() > 1) {
      collector.warn(
          source.name() + ": " + parts.size() + " tables are read, each under its own header");
    }
    return parts;
  }

  private Source copy(Source source, Lines lines, StackedTables.Table table, long end)
      throws IOException {
    long first = table.firstLine();
    Path part = scratch.newFile();
    try (Writer out = Files.newBufferedWriter(part)) {
      out.write('\uFEFF');
      while (lines.number() + 1 < end) {
        String line = lines.next();
        if (line == null) {
          break;
        }
        if (lines.number() >= first) {
          out.write(line + "\n");
        }
      }
    }
    return new Source(
        source.name(),
        part,
        true,
        location(source, table.station()),
        new Source.Origin(
            source.origin().form(), first - 1, lines.encoding(), table.station() != null));
  }

  /** A station's table counts as a file of that name, in a folder named after the whole file. */
  private static @Nullable String location(Source source, @Nullable String station) {
    if (station == null) {
      return source.location();
    }
    String folder = Source.withoutExtension(Objects.requireNonNullElse(source.location(), ""));
    return folder + "/" + station.replace('/', '-') + ".txt";
  }

  @Override
  public void read(BiConsumer<Source, Layout> layouts) {
    stations =
        StationNames.of(
            tables,
            options,
            table -> readAgain(table, (sensor, micros, value, line) -> {}),
            collector::warn);
    Map<TableFile, Span> spans = new LinkedHashMap<>();
    for (TableFile table : tables) {
      TableReader reader = reader(table, collector);
      layouts.accept(table.source, reader.read());
      if (table.columns.sensor().isEmpty() && !stations.containsKey(table)) {
        spans.put(table, reader.span());
      }
    }
    if (options.sensorFromPath() == null) {
      new MergedStations(spans, this::readAgain).check(collector::warn);
    }
  }

  private TableReader reader(TableFile table, ReadingCollector target) {
    return new TableReader(table, table.timeFormat(timeVote), stations.get(table), options, target);
  }

  /** Reads a table for a question about it, without a second account of its faults. */
  private Span readAgain(TableFile table, ReadingCollector.Target target) {
    TableReader reader = reader(table, new ReadingCollector(options, target));
    reader.read();
    return reader.span();
  }

  /**
   * Why a sensor may have several values at one time: how the first two such rows differ, and the
   * flags that would tell them apart. It reads the tables again.
   */
  public Optional<String> explainClash(String sensor, long micros) {
    record Found(TableFile table, long line) {}
    List<Found> found = new ArrayList<>();
    for (TableFile table : tables) {
      if (found.size() < 2) {
        readAgain(
            table,
            (id, time, value, line) -> {
              if (time == micros && id.equals(sensor) && found.size() < 2) {
                found.add(new Found(table, line));
              }
            });
      }
    }
    if (found.size() < 2) {
      return Optional.empty();
    }
    TableFile table = found.get(0).table();
    TableFile other = found.get(1).table();
    String places =
        table.source.at(found.get(0).line()) + " and " + other.source.at(found.get(1).line());
    if (!table.equals(other)) {
      return Optional.of(places + " are an example; " + MergedStations.remedy(table));
    }
    return difference(
            table,
            table.rowAt(found.get(0).line()).orElseThrow(),
            table.rowAt(found.get(1).line()).orElseThrow())
        .map(remedy -> places + remedy);
  }

  private static Optional<String> difference(TableFile table, Row one, Row two) {
    ValueColumns columns = table.columns;
    Set<Integer> values =
        columns.values().stream().map(ValueColumns.Value::index).collect(Collectors.toSet());
    boolean oneSeries = values.size() == 1 || columns.across() != null;
    List<Integer> differing =
        IntStream.range(0, table.labels.size())
            .filter(
                column ->
                    !one.cell(column).equals(two.cell(column))
                        && !(oneSeries && values.contains(column)))
            .boxed()
            .toList();
    if (differing.isEmpty()) {
      return Optional.empty();
    }
    // A further part of an id is a word or a whole number, where other measurements have fractions.
    String ids =
        columns.sensor().isEmpty()
            ? "give a column of sensor ids to --sensor-column"
            : differing.stream()
                .filter(
                    column ->
                        !values.contains(column)
                            && !one.cell(column).matches("-?\\d*[.,]\\d+")
                            && !Heading.ROW_NUMBER.is(table.labels.get(column)))
                .findFirst()
                .map(
                    column ->
                        "keep them apart with --sensor-column "
                            + Shell.word(table.sensorLabel() + "," + table.labels.get(column)))
                .orElse("add a part of the id with --sensor-column");
    return Optional.of(
        " differ in "
            + Names.quotedSample(differing.stream().map(table.labels::get).toList())
            + "; "
            + ids
            + ", add a part of the time with --time-column, or choose rows with --where"
            + " COLUMN=VALUE");
  }
}
