package io.sensorselect.ingest.matrix;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.settings.SensorColumns;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.DecimalVote;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.Lookalikes;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of sensors or places: their ids and any of coordinates, cost, group and quantity.
 * Other columns are kept as text, since {@code together} may name one.
 */
public final class SensorTable {
  private static final List<Heading> IDS =
      List.of(
          Heading.SENSOR_ID,
          Heading.STATION_ID,
          Heading.ANY_ID,
          Heading.STATION_NAME,
          Heading.PLACE);
  private static final List<Heading> FACTS =
      List.of(
          Heading.LATITUDE, Heading.LONGITUDE, Heading.X, Heading.Y, Heading.COST, Heading.GROUP);
  private static final String QUANTITY = "quantity";

  /** Well beyond any projected grid, even one that puts its zone's number in front. */
  private static final double MOST_METRES = 1e9;

  private static final Pattern OTHER_UNIT =
      Pattern.compile("(?i)[(\\[]\\s*(km|ft|feet|mi|cm|mm|px|deg\\w*|°)\\s*[)\\]]");

  /** A column of numbers, or −1, with the range that they must be in and its words. */
  private record Numeric(int column, double least, double most, String wanted) {}

  private final Source source;
  private final Row header;
  private final int id;

  /** Whether the two coordinates are latitude and longitude, or else x and y. */
  private final boolean degrees;

  private final Numeric first;
  private final Numeric second;
  private final Numeric cost;
  private final int group;
  private final int[] labels;

  /** Those of the labels that give a setting for each sensor. */
  private final int[] settings;

  private SensorTable(Source source, Row header, Heading preferredId) {
    this.source = source;
    this.header = header;
    id =
        Stream.concat(Stream.of(preferredId), IDS.stream())
            .mapToInt(this::column)
            .filter(column -> column >= 0)
            .findFirst()
            .orElse(-1);
    cost = new Numeric(column(Heading.COST), 0, Limits.MAGNITUDE, "of at least 0");
    group = column(Heading.GROUP);
    if (id < 0) {
      throw refuse(
          header,
          "no column holds the ids; call it "
              + (preferredId == Heading.PLACE ? "place" : "sensor"));
    }
    int latitude = column(Heading.LATITUDE);
    int longitude = column(Heading.LONGITUDE);
    if ((latitude < 0) != (longitude < 0)) {
      throw refuse(
          header,
          "there is no column called " + (latitude < 0 ? "latitude" : "longitude") + "; add it");
    }
    int x = column(Heading.X);
    int y = column(Heading.Y);
    degrees = latitude >= 0 || x < 0 || y < 0 || OTHER_UNIT.matcher(header.cell(x)).find();
    first = degrees ? new Numeric(latitude, -90, 90, "of degrees, from -90 to 90") : metres(x);
    second =
        degrees ? new Numeric(longitude, -180, 360, "of degrees, from -180 to 360") : metres(y);
    List<Integer> taken = List.of(id, group, cost.column(), first.column(), second.column());
    labels = IntStream.range(0, header.size()).filter(column -> !taken.contains(column)).toArray();
    settings =
        Arrays.stream(labels)
            .filter(column -> SensorColumns.named(header.cell(column)).isPresent())
            .toArray();
  }

  private static Numeric metres(int column) {
    return new Numeric(column, -MOST_METRES, MOST_METRES, "of metres");
  }

  /** One entry for each sensor, in the order of the rows. Any bad row is an error. */
  public static List<SensorInfo> read(Path file, Consumer<String> warnings) {
    return read(file, Heading.SENSOR_ID, warnings);
  }

  /** Likewise for places, each of which must have coordinates. */
  public static List<SensorInfo> readPlaces(Path file, Consumer<String> warnings) {
    List<SensorInfo> places = read(file, Heading.PLACE, warnings);
    for (SensorInfo place : places) {
      if (place.position() == null) {
        throw new BadInputException(
            "%s: %s has no coordinates; give its latitude and longitude, or x and y in metres"
                .formatted(file, Names.quote(place.sensor())));
      }
    }
    return places;
  }

  private static List<SensorInfo> read(Path file, Heading preferredId, Consumer<String> warnings) {
    try (Source source = Source.of(file);
        RowReader rows = new RowReader(source, ReadOptions.DEFAULT, null)) {
      List<Row> all = new ArrayList<>();
      for (Row row = rows.next(); row != null; row = rows.next()) {
        all.add(row);
        if (all.size() > Limits.RECORDED_SENSORS) {
          throw new BadInputException(
              file
                  + " has over "
                  + Limits.RECORDED_SENSORS
                  + " rows, which is the limit; give each sensor one");
        }
      }
      rows.assumption().ifPresent(warnings);
      Row header =
          all.stream()
              .limit(200)
              .filter(row -> knownNames(row) > 0)
              .max(Comparator.comparingLong(SensorTable::knownNames))
              .orElseThrow(
                  () ->
                      new BadInputException(
                          file
                              + ": no header was found; name the columns sensor, latitude,"
                              + " longitude, cost and group"));
      SensorTable table = new SensorTable(source, header, preferredId);
      return table.sensors(table.data(all, warnings), rows.separator(), warnings);
    }
  }

  private static long knownNames(Row row) {
    return Stream.concat(IDS.stream(), FACTS.stream())
        .filter(heading -> row.cells().stream().anyMatch(heading::is))
        .count();
  }

  private int column(Heading heading) {
    return IntStream.range(0, header.size())
        .filter(column -> heading.is(header.cell(column)))
        .findFirst()
        .orElse(-1);
  }

  private Stream<String> numericCells(Row row) {
    return IntStream.of(first.column(), second.column(), cost.column())
        .filter(column -> column >= 0)
        .mapToObj(row::cell);
  }

  /** The rows of sensors, without a row of units above them or a footer below. */
  private List<Row> data(List<Row> all, Consumer<String> warnings) {
    Deque<Row> rows =
        new ArrayDeque<>(
            all.stream().filter(row -> row.line() > header.line() && !row.comment()).toList());
    Row top = rows.peekFirst();
    if (top != null
        && numericCells(top).noneMatch(cell -> cell.matches(".*\\d.*"))
        && numericCells(top).anyMatch(cell -> !Cells.isUsualMarker(cell))) {
      warnings.accept(source.at(rows.removeFirst().line()) + ": a row of units is skipped");
    }
    while (!rows.isEmpty() && isFooter(rows.getLast())) {
      warnings.accept(source.at(rows.removeLast().line()) + ": a footer is skipped");
    }
    if (rows.isEmpty()) {
      throw refuse(header, "no rows follow the header; add one for each sensor");
    }
    return List.copyOf(rows);
  }

  private boolean isFooter(Row row) {
    return (row.size() == 1 && header.filled() > 1) || Heading.TOTAL.is(row.cell(id));
  }

  private List<SensorInfo> sensors(List<Row> rows, char separator, Consumer<String> warnings) {
    DecimalVote vote = new DecimalVote();
    rows.forEach(
        row ->
            Stream.concat(numericCells(row), Arrays.stream(settings).mapToObj(row::cell))
                .forEach(cell -> vote.see(withoutPercent(cell), () -> source.at(row.line()))));
    char decimal = vote.mark(separator, "write the numbers with a decimal point alone", warnings);
    Map<String, SensorInfo> sensors = new LinkedHashMap<>();
    for (Row row : rows) {
      try {
        SensorInfo sensor = sensor(row, decimal);
        SensorInfo earlier = sensors.putIfAbsent(sensor.sensor(), sensor);
        if (earlier != null && !earlier.equals(sensor.with(earlier.quantity(), earlier.labels()))) {
          throw new BadInputException(
              "sensor "
                  + Names.quote(sensor.sensor())
                  + " has an earlier row that differs; keep one");
        }
      } catch (BadInputException e) {
        throw e.at(source.at(row.line()));
      }
    }
    Lookalikes.among(
            "groups",
            sensors.values().stream().map(SensorInfo::group).filter(Objects::nonNull).toList())
        .ifPresent(warning -> warnings.accept(source.name() + ": " + warning));
    List<SensorInfo> table = List.copyOf(sensors.values());
    if (lookLikeDegrees(table)) {
      warnings.accept(
          source.name()
              + ": x and y are read as metres, but they look like degrees; if they are, call the"
              + " columns longitude and latitude");
    }
    return table;
  }

  /** GIS programs export longitude and latitude as X and Y. No plan in metres is that precise. */
  private static boolean lookLikeDegrees(List<SensorInfo> rows) {
    List<Position.Metres> points =
        rows.stream()
            .map(SensorInfo::position)
            .filter(Position.Metres.class::isInstance)
            .map(Position.Metres.class::cast)
            .toList();
    return points.stream().allMatch(at -> Math.abs(at.x()) <= 180 && Math.abs(at.y()) <= 90)
        && points.stream().anyMatch(at -> BigDecimal.valueOf(at.x()).scale() > 3);
  }

  private SensorInfo sensor(Row row, char decimal) {
    if (row.filled() > header.size() || row.size() < header.filled()) {
      throw new BadInputException(
          "the row has "
              + Numbers.count(row.size(), "cell")
              + " where "
              + header.filled()
              + " are expected; check its separators and quotes");
    }
    Map<String, String> others = new HashMap<>();
    for (int column : labels) {
      String cell = row.cell(column);
      Optional<String> setting = SensorColumns.named(header.cell(column));
      if (setting.isEmpty() && !cell.isEmpty()) {
        others.putIfAbsent(header.cell(column).toLowerCase(Locale.ROOT), Names.normalised(cell));
      } else if (setting.isPresent() && !Cells.isUsualMarker(cell)) {
        others.putIfAbsent(setting.get(), plain(cell, decimal));
      }
    }
    String quantity = others.remove(QUANTITY);
    return SensorInfo.of(
            row.cell(id),
            position(row, decimal),
            number(row, cost, decimal),
            group < 0 || row.cell(group).isEmpty() ? null : row.cell(group))
        .with(quantity, others);
  }

  private static String withoutPercent(String cell) {
    return cell.endsWith("%") ? cell.replaceFirst("\\h*%$", "") : cell;
  }

  /**
   * A number as a settings file would have it, with any percent sign. Other text stays as it is.
   */
  private static String plain(String cell, char decimal) {
    String digits = withoutPercent(cell);
    double value = Numbers.parse(digits, decimal);
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
            + (digits.equals(cell) ? "" : "%")
        : cell;
  }

  private @Nullable Position position(Row row, char decimal) {
    Double one = number(row, first, decimal);
    Double other = number(row, second, decimal);
    if (one != null && other != null) {
      return degrees ? new Position.Degrees(one, other) : new Position.Metres(one, other);
    }
    if (one == null && other == null) {
      return null;
    }
    List<String> names = degrees ? List.of("latitude", "longitude") : List.of("x", "y");
    throw new BadInputException(
        "the " + names.get(one == null ? 0 : 1) + " is missing; give both, or neither");
  }

  /** Null for an empty cell. */
  private @Nullable Double number(Row row, Numeric numeric, char decimal) {
    int column = numeric.column();
    if (column < 0 || Cells.isUsualMarker(row.cell(column))) {
      return null;
    }
    double value = Numbers.parse(row.cell(column), decimal);
    if (!(value >= numeric.least() && value <= numeric.most())) {
      throw new BadInputException(
          Names.quote(row.cell(column))
              + " in column "
              + Names.quote(header.cell(column))
              + " is not allowed; give a plain number "
              + numeric.wanted());
    }
    return value;
  }

  private BadInputException refuse(Row row, String why) {
    return new BadInputException(source.at(row.line()) + ": " + why);
  }
}
