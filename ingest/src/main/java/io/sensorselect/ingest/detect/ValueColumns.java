package io.sensorselect.ingest.detect;

import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.TableSample.Column;
import io.sensorselect.ingest.table.Cells.Kind;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a table hold sensor ids, values and their flags, and which rows are wanted.
 *
 * @param sensor the parts of a sensor's id; none in a wide table, where each value column is a
 *     sensor
 * @param across not null when the value columns are times of one sensor
 * @param quantities columns that say what was measured, and so must not vary within a sensor
 * @param texts the columns of text, or without any content so far, that are not read
 * @param filters the values that each filtered column may hold
 */
public record ValueColumns(
    List<Field> sensor,
    List<Value> values,
    @Nullable TimesAcross across,
    List<Field> quantities,
    List<Field> texts,
    Map<Field, Set<String>> filters) {
  /** A column without its sample, which a recording of many files could not afford to keep. */
  public record Field(int index, String label) {
    static Field of(Column column) {
      return new Field(column.index(), column.label());
    }
  }

  /** A column of values, with the columns of quality flags that apply to it. */
  public record Value(int index, String label, List<Field> flags) {}

  private static final Set<String> CALENDAR_WORDS =
      Set.of("year", "month", "day", "hour", "minute", "weekday", "doy");

  /** Rows that a column must count before that is more than chance, where little else shows it. */
  private static final int FEWEST_COUNTED = 8;

  public static ValueColumns of(
      TableSample table, TimeColumns time, ReadOptions options, Consumer<String> warnings) {
    Map<Field, Set<String>> filters = new LinkedHashMap<>();
    options
        .where()
        .forEach((name, wanted) -> filters.put(Field.of(table.require("--where", name)), wanted));
    List<Column> named = table.requireAll("--value-column", options.valueColumns());
    List<Column> rest =
        table.columns().stream()
            .filter(column -> !time.uses(column) && !TimeColumns.holdsTimes(column, options))
            .toList();
    TimesAcross series = series(table, time, rest, named, options);
    FlagColumns flags =
        new FlagColumns(
            table, rest, named, series == null ? Map.of() : series.flagOwners(), options);
    List<Column> sensor =
        !options.sensorColumns().isEmpty()
            ? table.require("--sensor-column", options.sensorColumns())
            : sensor(
                table,
                time,
                series,
                rest.stream()
                    .filter(column -> !named.contains(column) && !flags.contains(column))
                    .toList(),
                warnings);
    List<Column> others =
        rest.stream()
            .filter(column -> !sensor.contains(column) && !filters.containsKey(Field.of(column)))
            .toList();
    TimesAcross across =
        series != null && takes(series, others, !sensor.isEmpty(), options, warnings)
            ? series
            : null;
    List<Column> values;
    if (across != null) {
      values = table.columns().stream().filter(across::holdsValues).toList();
    } else if (!named.isEmpty()) {
      values = named;
    } else {
      values =
          sensor.isEmpty()
              ? wide(table, others, flags, warnings)
              : List.of(value(table, others, flags));
    }
    requireOtherThan(table, values, time, sensor);
    List<Field> quantities = quantities(others, values, !sensor.isEmpty());
    return new ValueColumns(
        sensor.stream().map(Field::of).toList(),
        labelled(
            values,
            ValueLabels.of(table, values, !named.isEmpty() || across != null),
            flags,
            filters.keySet()),
        across,
        quantities,
        texts(others, values, flags).filter(text -> !quantities.contains(text)).toList(),
        Collections.unmodifiableMap(filters));
  }

  private static Stream<Field> texts(List<Column> columns, List<Column> values, FlagColumns flags) {
    Set<Integer> read = values.stream().map(Column::index).collect(Collectors.toSet());
    return columns.stream()
        .filter(column -> column.mayHoldText() && !read.contains(column.index()))
        .filter(column -> !flags.contains(column) && !describes(column))
        .map(Field::of);
  }

  /** The columns of the sensor's id, of values, and of whatever chooses among rows. */
  public IntStream needed() {
    return IntStream.concat(
        values.stream().mapToInt(Value::index),
        Stream.of(sensor, quantities, filters.keySet())
            .flatMap(Collection::stream)
            .mapToInt(Field::index));
  }

  private static List<Field> quantities(List<Column> columns, List<Column> values, boolean hasIds) {
    return columns.stream()
        .filter(column -> Heading.QUANTITY.is(column.name()) && !values.contains(column))
        .filter(column -> column.kind() != Kind.NUMBER || (hasIds && SensorColumn.isWhole(column)))
        .map(Field::of)
        .toList();
  }

  /** A flag that {@code --where} already tests needs no further mention. */
  private static List<Value> labelled(
      List<Column> values, List<String> labels, FlagColumns flags, Set<Field> filtered) {
    Map<Integer, List<Field>> byValue = flags.of(values);
    List<Value> labelled = new ArrayList<>();
    for (Column column : values) {
      List<Field> own = byValue.getOrDefault(column.index(), List.of());
      labelled.add(
          new Value(
              column.index(),
              labels.get(labelled.size()),
              own.stream().filter(flag -> !filtered.contains(flag)).toList()));
    }
    return List.copyOf(labelled);
  }

  /**
   * The columns whose names may be times. Columns that the user chose are times only if they say
   * so.
   */
  private static @Nullable TimesAcross series(
      TableSample table,
      TimeColumns time,
      List<Column> rest,
      List<Column> named,
      ReadOptions options) {
    ReadOptions.Across stated = options.across();
    if (stated == null && !named.isEmpty() && !time.parts().isEmpty()) {
      return null;
    }
    Optional<TimesAcross> found =
        TimesAcross.find(table, time, named.isEmpty() ? rest : named, options);
    if (found.isEmpty() && stated != null && stated != ReadOptions.Across.NONE) {
      throw table.unfit(
          Cause.COLUMN_NEEDED,
          "no single series of "
              + stated.word()
              + " was found among the columns "
              + TableSample.list(rest)
              + "; name its columns with --value-column, or leave out --across");
    }
    return found.orElse(null);
  }

  /** Names such as 1 to 24 may be sensors' ids, unless another column holds those. */
  private static boolean takes(
      TimesAcross series,
      List<Column> columns,
      boolean hasIds,
      ReadOptions options,
      Consumer<String> warnings) {
    boolean taken =
        series.certain()
            || (hasIds && columns.stream().noneMatch(column -> Heading.VALUE.is(column.name())));
    if (options.across() == null
        && series.unit() != ReadOptions.Across.DATES
        && columns.stream().anyMatch(series::holdsValues)) {
      warnings.accept(
          taken
              ? "reading the columns " + series.describe(columns) + "; --across none turns that off"
              : "--across "
                  + series.unit().word()
                  + " would read the columns "
                  + series.describe(columns)
                  + "; without it, they are not taken for times");
    }
    return taken;
  }

  private static List<Column> sensor(
      TableSample table,
      TimeColumns time,
      @Nullable TimesAcross series,
      List<Column> columns,
      Consumer<String> warnings) {
    boolean rowPerSensor = series != null && series.unit() == ReadOptions.Across.DATES;
    Column found =
        SensorColumn.among(
            columns, rowPerSensor || SensorColumn.timesRepeat(table, time), warnings);
    if (found == null && series != null && rowPerSensor) {
      return columns.stream().limit(1).filter(column -> !series.holdsValues(column)).toList();
    }
    return found == null ? List.of() : List.of(found);
  }

  /** The one column of values in a long table. */
  private static Column value(TableSample table, List<Column> columns, FlagColumns flags) {
    List<Column> numeric = columns.stream().filter(column -> column.kind() == Kind.NUMBER).toList();
    List<Column> choices =
        Stream.of(
                numeric.stream().filter(column -> Heading.VALUE.is(column.name())).toList(),
                columns.stream()
                    .filter(column -> Heading.key(column.name()).equals("value"))
                    .toList(),
                measurements(
                    columns.stream()
                        .filter(
                            column ->
                                column.mayHoldValues()
                                    && !column.name().isEmpty()
                                    && !describes(column))
                        .toList(),
                    flags),
                numeric.stream().filter(column -> column.name().isEmpty()).toList(),
                numeric.stream()
                    .filter(column -> surelyCounts(column) && !Heading.ROW_NUMBER.is(column.name()))
                    .toList())
            .filter(matches -> !matches.isEmpty())
            .findFirst()
            .orElseThrow(
                () ->
                    table.unfit(
                        Cause.COLUMN_NEEDED,
                        "no column of values was found among "
                            + TableSample.list(table.columns())
                            + "; name it with --value-column"));
    if (choices.size() > 1) {
      throw table.unfit(
          Cause.COLUMN_NEEDED,
          "several columns could hold the values ("
              + TableSample.list(choices)
              + "); choose with --value-column");
    }
    return choices.get(0);
  }

  /** The columns that are sensors in a wide table. */
  private static List<Column> wide(
      TableSample table, List<Column> columns, FlagColumns flags, Consumer<String> warnings) {
    List<Column> values =
        measurements(
            columns.stream()
                .filter(
                    column ->
                        column.mayHoldValues()
                            && (column.name().isEmpty()
                                ? table.headerLine() == 0 && column.kind() == Kind.NUMBER
                                : !describes(column)))
                .toList(),
            flags);
    if (values.isEmpty()) {
      throw table.unfit(
          Cause.COLUMN_NEEDED,
          "no column of numbers was found among "
              + TableSample.list(table.columns())
              + "; name it with --value-column");
    }
    Set<Integer> taken = values.stream().map(Column::index).collect(Collectors.toSet());
    // Flags get a warning of their own, as soon as they hold anything.
    List<Column> left =
        columns.stream()
            .filter(
                column ->
                    !taken.contains(column.index())
                        && (!column.name().isEmpty() || column.kind() != Kind.MISSING))
            .filter(column -> !flags.contains(column) || column.distinct().isEmpty())
            .toList();
    if (!left.isEmpty()) {
      warnings.accept(
          "not read as sensors: "
              + TableSample.list(left)
              + "; --value-column names the columns to read, and --sensor-column one of ids");
    }
    List<Column> cycling = values.stream().filter(SensorColumn::takesTurns).toList();
    if (!cycling.isEmpty()) {
      warnings.accept(
          "read as a sensor, though it only goes round a few whole numbers: "
              + TableSample.list(cycling)
              + "; give a column of ids to --sensor-column");
    }
    List<Column> counting = values.stream().filter(ValueColumns::surelyCounts).toList();
    if (!counting.isEmpty()) {
      warnings.accept(
          "read as a sensor, though it only counts the rows: "
              + TableSample.list(counting)
              + "; --value-column names the columns to read");
    }
    if (table.headerLine() == 0) {
      warnings.accept("no header was found, so sensors are named by the position of their column");
    }
    return values;
  }

  /** The columns without the flags. Where all look like flags, they are what was measured. */
  private static List<Column> measurements(List<Column> columns, FlagColumns flags) {
    List<Column> others = columns.stream().filter(column -> !flags.contains(column)).toList();
    return others.isEmpty() ? columns : others;
  }

  /** Whether the column says where or when a row was measured, or merely counts the rows. */
  private static boolean describes(Column column) {
    String name = column.name();
    return Heading.LATITUDE.is(name)
        || Heading.LONGITUDE.is(name)
        || Heading.ELEVATION.is(name)
        || CALENDAR_WORDS.contains(Heading.key(name))
        || (Heading.ROW_NUMBER.is(name)
            && (counts(column.sample()) || (column.index() == 0 && rises(column))))
        || (Heading.TIME.is(name) && rises(column))
        || (column.index() == 0 && surelyCounts(column));
  }

  private static boolean surelyCounts(Column column) {
    return column.sample().size() >= FEWEST_COUNTED
        && SensorColumn.isWhole(column)
        && counts(column.sample());
  }

  private static boolean counts(List<String> cells) {
    long steps = steps(cells).filter(step -> step == 1).count();
    return steps > 0.9 * (cells.size() - 1) && steps > 0;
  }

  /** Row numbers have gaps once rows are filtered out, and fall when the newest row is first. */
  private static boolean rises(Column column) {
    List<String> cells = column.sample();
    return cells.size() >= FEWEST_COUNTED
        && SensorColumn.isWhole(column)
        && (steps(cells).allMatch(step -> step > 0) || steps(cells).allMatch(step -> step == -1));
  }

  private static DoubleStream steps(List<String> cells) {
    return IntStream.range(1, cells.size())
        .mapToDouble(
            row -> Numbers.parse(cells.get(row), '.') - Numbers.parse(cells.get(row - 1), '.'));
  }

  private static void requireOtherThan(
      TableSample table, List<Column> values, TimeColumns time, List<Column> sensor) {
    for (Column column : values) {
      if (time.uses(column) || sensor.contains(column)) {
        throw table.refuse(
            "column "
                + Names.quote(column.label())
                + " holds the times or the sensor ids; give --value-column another");
      }
    }
  }
}
