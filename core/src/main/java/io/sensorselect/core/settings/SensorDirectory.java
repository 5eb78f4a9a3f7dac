package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the sensor table and the ids say of each sensor: where it is, what it measures, and which
 * station it belongs to. An id such as {@code mill/ozone} also takes what the row {@code mill}
 * says.
 */
public final class SensorDirectory {
  /** Parts an id into station and quantity. As the value of {@code together}, it groups by that. */
  public static final String SLASH = "/";

  private final List<SensorInfo> table;
  private final Map<String, SensorInfo> rows = new HashMap<>();
  private final Map<String, List<SensorInfo>> rowsByStation;
  private final @Nullable String together;

  /**
   * Indexes a table.
   *
   * @param together the column that names the stations, or {@link #SLASH}; null for no stations
   */
  public SensorDirectory(List<SensorInfo> table, @Nullable String together) {
    this.table = table;
    this.together = together;
    table.forEach(row -> rows.put(row.sensor(), row));
    rowsByStation = table.stream().collect(Collectors.groupingBy(row -> station(row.sensor())));
  }

  /** Refuses a value of {@code together} that is neither a slash nor a column of the table. */
  static void requireColumn(List<SensorInfo> table, String column) {
    if (column.equals(SLASH) || table.stream().anyMatch(row -> row.label(column) != null)) {
      return;
    }
    Set<String> columns = new TreeSet<>(Set.of(SLASH));
    table.forEach(row -> columns.addAll(row.labels().keySet()));
    throw new BadInputException(
        "together is "
            + Names.quote(column)
            + (table.isEmpty()
                ? ", but there is no sensor table; give one with `sensors`, or give / for ids like"
                    + " station/quantity"
                : ", but beside its ids the sensor table has no such column; "
                    + Names.suggest(column, columns)));
  }

  public List<SensorInfo> table() {
    return table;
  }

  /** Whether sensors are switched by station. */
  public boolean hasStations() {
    return together != null;
  }

  /** What is switched and counted, for a message. */
  public String unit() {
    return hasStations() ? "station" : "sensor";
  }

  /** A sensor that belongs to no station is a station of its own, under its own id. */
  public String station(String sensor) {
    if (together == null) {
      return sensor;
    }
    if (together.equals(SLASH)) {
      return beforeSlash(sensor);
    }
    String column = together;
    return Objects.requireNonNullElse(find(sensor, row -> row.label(column)), sensor);
  }

  /**
   * Whether a device's id is a sensor's own, its station's, or what stands before a slash in it.
   */
  public boolean isPartOf(String sensor, String device) {
    return (sensor.startsWith(device)
            && (sensor.length() == device.length() || sensor.startsWith(SLASH, device.length())))
        || station(sensor).equals(device);
  }

  /** Some sensors by station, both in the order given. */
  public Map<String, List<String>> byStation(Collection<String> sensors) {
    return sensors.stream()
        .collect(Collectors.groupingBy(this::station, LinkedHashMap::new, Collectors.toList()));
  }

  /** The stations of some sensors, each once and in order. A station's name stands for itself. */
  public List<String> stations(Collection<String> ids) {
    return ids.stream().map(this::station).distinct().toList();
  }

  /** Each of some sensors' station, as the solver takes it; empty without stations. */
  public Map<String, String> stationMap(Collection<String> sensors) {
    Map<String, String> stations = new HashMap<>();
    if (hasStations()) {
      sensors.forEach(sensor -> stations.put(sensor, station(sensor)));
    }
    return stations;
  }

  /** Tests whether a sensor is among some ids, itself or through its station. */
  public Predicate<String> among(Collection<String> ids) {
    Set<String> named = Set.copyOf(ids);
    return sensor -> named.contains(sensor) || named.contains(station(sensor));
  }

  /** Some ids, with each station's name replaced by those of the sensors that belong to it. */
  public List<String> expand(List<String> ids, Collection<String> sensors) {
    Map<String, List<String>> members = byStation(sensors);
    return ids.stream().flatMap(id -> members.getOrDefault(id, List.of(id)).stream()).toList();
  }

  /** A station's own row and those of its sensors, whether or not they report. */
  public List<SensorInfo> rowsOf(String station) {
    return rowsByStation.getOrDefault(station, List.of());
  }

  /** The sum of the costs in a station's rows, as decimals; null if none has a cost. */
  public @Nullable BigDecimal cost(String station) {
    return rowsOf(station).stream()
        .map(SensorInfo::cost)
        .filter(Objects::nonNull)
        .map(BigDecimal::valueOf)
        .reduce(BigDecimal::add)
        .orElse(null);
  }

  /** A station is in each group that one of its rows names. */
  public boolean isIn(String group, String station) {
    return rowsOf(station).stream().anyMatch(row -> group.equals(row.group()));
  }

  public @Nullable Position position(String sensor) {
    Position own = find(sensor, SensorInfo::position);
    return own != null ? own : find(station(sensor), SensorInfo::position);
  }

  /**
   * What each of a network's sensors measures: its cell in the column {@code quantity}, or else
   * what follows the first slash of its id. That part counts only if two ids share it, since a
   * slash may be there for another reason. The text is empty where nothing names a quantity.
   */
  public Map<String, String> quantities(Collection<String> sensors) {
    List<String> endings =
        sensors.stream().map(SensorDirectory::afterSlash).filter(end -> !end.isEmpty()).toList();
    boolean shared = Set.copyOf(endings).size() < endings.size();
    Map<String, String> quantities = new LinkedHashMap<>();
    for (String sensor : sensors) {
      SensorInfo row = rows.get(sensor);
      String listed = row == null ? null : row.quantity();
      quantities.put(sensor, listed != null ? listed : shared ? afterSlash(sensor) : "");
    }
    return quantities;
  }

  /**
   * What the table gives a sensor or a station in the column of a setting, or else the network's
   * value. Where a station's rows differ, the least holds.
   */
  public <T extends Comparable<T>> @Nullable T setting(
      Setting<T> setting, String id, @Nullable T ofNetwork) {
    T own = ownSetting(setting, id);
    return own != null
        ? own
        : rowsOf(station(id)).stream()
            .map(row -> SensorColumns.read(row, setting))
            .filter(Objects::nonNull)
            .min(Comparator.naturalOrder())
            .orElse(ofNetwork);
  }

  <T> @Nullable T ownSetting(Setting<T> setting, String id) {
    return find(id, row -> SensorColumns.read(row, setting));
  }

  /** What follows the first slash of an id; empty if there is none. */
  public static String afterSlash(String id) {
    return id.substring(Math.min(id.length(), beforeSlash(id).length() + 1));
  }

  private static String beforeSlash(String id) {
    int slash = id.indexOf(SLASH);
    return slash > 0 ? id.substring(0, slash) : id;
  }

  private <T> @Nullable T find(String sensor, Function<SensorInfo, @Nullable T> cell) {
    for (String id : List.of(sensor, beforeSlash(sensor))) {
      SensorInfo row = rows.get(id);
      T value = row == null ? null : cell.apply(row);
      if (value != null) {
        return value;
      }
    }
    return null;
  }
}
