package io.sensorselect.ingest.format;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.ValueColumns.Field;
import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Shell;
import io.sensorselect.ingest.text.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes what the readers of a recording find. It passes readings on, and keeps the account of
 * everything else: missing values, bad rows, and whatever was assumed. Its memory is bounded.
 */
public final class ReadingCollector {
  /** Where the readings go. */
  public interface Target {
    void add(String sensor, long micros, double value, long line);
  }

  private static final int BAD_ROWS_SHOWN = 10;
  private static final int WARNINGS_SHOWN = 40;
  private static final int VALUES_LISTED = 50;

  /** These are never data. Other runs of nines, such as 999.9, may be, and are judged later. */
  private static final double[] SENTINELS = {
    -999, -9999, -99999, -999999, -999.9, -999.99, -9999.9, -9999.99
  };

  /** Something that may happen many times, with the first place where it did. */
  private static final class Note {
    final String first;
    long count;

    Note(String first) {
      this.first = first;
    }
  }

  private final ReadOptions options;
  private final Target target;
  private final double[] sentinels;
  private final FlagTally flags;
  private final PossibleFlags possibleFlags = new PossibleFlags();
  private final Set<String> wordsRead = new HashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, Note> notes = new LinkedHashMap<>();
  private final List<String> badRows = new ArrayList<>();
  private final Map<String, Set<String>> filteredOut = new LinkedHashMap<>();
  private final Map<String, Map<String, String>> quantities = new HashMap<>();
  private final Map<String, Set<String>> mixedQuantities = new LinkedHashMap<>();
  private @Nullable Source source;
  private long line;
  private long rows;
  private long bad;
  private long missing;

  public ReadingCollector(ReadOptions options, Target target) {
    this.options = options;
    this.target = target;
    flags = new FlagTally(options);
    sentinels =
        options.missing().isEmpty()
            ? SENTINELS
            : options.missing().stream()
                .mapToDouble(marker -> Numbers.parse(marker.replace(',', '.'), '.'))
                .filter(value -> !Double.isNaN(value))
                .toArray();
  }

  /** Names the place of whatever is reported next. */
  public void moveTo(Source file, long number) {
    source = file;
    line = number;
  }

  private String place() {
    return requireNonNull(source).at(line);
  }

  public void countRow() {
    rows++;
  }

  /** Whether a value of this row is left out for one of its quality flags. */
  public boolean isFlaggedBad(Row row, List<Field> columns) {
    return !columns.isEmpty() && flags.drops(row, columns);
  }

  /** Notes what a column of text that is not read holds in a row of a sensor. */
  public void seeText(String column, String sensor, String text) {
    possibleFlags.see(column, sensor, text);
  }

  /** The number in a cell of values, or the one that the user gives for its text; else NaN. */
  public double number(String cell, char decimal) {
    Double stated = options.readAs().get(cell);
    if (stated == null) {
      return Numbers.parse(cell, decimal);
    }
    wordsRead.add(cell);
    return stated;
  }

  /** Takes a value. Returns why it is no reading, or null. */
  public @Nullable String add(String sensor, long micros, double value) {
    for (double sentinel : sentinels) {
      if (value == sentinel) {
        missing++;
        if (options.missing().isEmpty()) {
          note(
              String.valueOf(value),
              () -> Numbers.show(value) + " is taken as missing; --missing none keeps it");
        }
        return null;
      }
    }
    if (!(Math.abs(value) <= Limits.MAGNITUDE)) {
      return "the value " + value + " is past the limit of ±" + Limits.MAGNITUDE;
    }
    try {
      target.add(sensor, micros, value, line);
      return null;
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  public void missing(String marker) {
    missing++;
    if (!Cells.isUsualMarker(marker) && !options.missing().contains(marker)) {
      note(
          "marker " + marker,
          () ->
              Names.quote(marker)
                  + " stands in place of numbers, and is taken as missing; if it means a number,"
                  + " give it, as in --read-as "
                  + Shell.word(marker + "=0"));
    }
  }

  public void bad(String why) {
    bad(place(), why);
  }

  public void bad(String place, String why) {
    if (options.strict()) {
      throw new BadInputException(place + ": " + why);
    }
    if (bad++ < BAD_ROWS_SHOWN) {
      badRows.add(place + ": " + why);
    }
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  /** Counts something of which one warning is enough. */
  public void note(String key, Supplier<String> text) {
    notes.computeIfAbsent(key, first -> new Note(place() + ": " + text.get())).count++;
  }

  /** Whether a row passes one {@code --where}. Values that do not are kept for a message. */
  public boolean matches(String column, String value, Set<String> wanted) {
    for (String one : wanted) {
      if (one.equalsIgnoreCase(value)) {
        return true;
      }
    }
    remember(filteredOut, column, value);
    return false;
  }

  /** Notes what a sensor is said to measure, which must not vary. */
  public void seeQuantity(String column, String sensor, String quantity) {
    Map<String, String> bySensor = quantities.computeIfAbsent(column, name -> new HashMap<>());
    if (!quantity.isEmpty() && bySensor.size() <= Limits.RECORDED_SENSORS) {
      String first = bySensor.putIfAbsent(sensor, quantity);
      if (first != null && !first.equalsIgnoreCase(quantity)) {
        remember(mixedQuantities, column, first);
        remember(mixedQuantities, column, quantity);
      }
    }
  }

  private static void remember(Map<String, Set<String>> seen, String column, String value) {
    Set<String> values = seen.computeIfAbsent(column, name -> new LinkedHashSet<>());
    if (values.size() < VALUES_LISTED) {
      values.add(value);
    }
  }

  /** Refuses readings that cannot be what the user meant. */
  public void check(String files, boolean empty) {
    if (bad > 0 && (empty || 2 * bad > rows)) {
      throw new BadInputException(
          badRows.get(0) + String.format(Locale.ROOT, " (bad rows: %,d of %,d)", bad, rows));
    }
    if (empty && flags.dropped() > 0) {
      throw new BadInputException(
          files + ": --drop-flag leaves no readings; name only the flags of bad values");
    }
    if (empty) {
      String seen =
          filteredOut.entrySet().stream()
              .map(
                  column ->
                      Names.quote(column.getKey())
                          + " holds "
                          + Names.quotedSample(column.getValue()))
              .collect(Collectors.joining("; "));
      throw new BadInputException(
          files
              + (seen.isEmpty()
                  ? ": there are no readings; check the columns with --value-column"
                  : ": no readings pass --where; " + seen));
    }
    if (!mixedQuantities.isEmpty()) {
      Map.Entry<String, Set<String>> column = mixedQuantities.entrySet().iterator().next();
      throw new BadInputException(
          files
              + ": column "
              + Names.quote(column.getKey())
              + " holds several quantities ("
              + Names.quotedSample(column.getValue())
              + "); choose one, as in --where "
              + Names.quote(column.getKey() + "=" + column.getValue().iterator().next())
              + ", or add it to --sensor-column if these are sensors");
    }
  }

  public long badRows() {
    return bad;
  }

  public long missingValues() {
    return missing + flags.dropped();
  }

  /** Everything that the user should know, a line each. */
  public List<String> warnings() {
    List<String> all = new ArrayList<>(warnings.stream().limit(WARNINGS_SHOWN).toList());
    if (warnings.size() > WARNINGS_SHOWN) {
      all.add("and " + Numbers.count(warnings.size() - WARNINGS_SHOWN, "more warning"));
    }
    all.addAll(flags.warnings());
    all.addAll(possibleFlags.warnings());
    options.readAs().keySet().stream()
        .filter(text -> !wordsRead.contains(text))
        .map(
            text ->
                "--read-as changes nothing for "
                    + Names.quote(text)
                    + ", since no value of a table is written so; check its spelling")
        .forEach(all::add);
    for (Note note : notes.values()) {
      all.add(note.first + (note.count > 1 ? " (" + Numbers.count(note.count, "time") + ")" : ""));
    }
    all.addAll(badRows);
    if (bad > 0) {
      all.add(
          Numbers.count(bad, "bad row")
              + " in all; what could not be read is left out, and --strict stops at the first");
    }
    return all;
  }
}
