package io.sensorselect.core.settings;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One row of a user's table of sensors, stations or places. Whatever the table leaves out is null.
 *
 * @param x in metres, like {@code y}; a row has these or latitude and longitude, never both
 * @param quantity what the sensor measures
 * @param labels the row's other filled cells, under their headings in lower case
 */
public record SensorInfo(
    String sensor,
    @Nullable Double latitude,
    @Nullable Double longitude,
    @Nullable Double x,
    @Nullable Double y,
    @Nullable Double cost,
    @Nullable String group,
    @Nullable String quantity,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, String> labels) {

  public SensorInfo {
    sensor = Names.sensor(sensor);
    labels =
        Collections.unmodifiableMap(new TreeMap<>(Objects.requireNonNullElse(labels, Map.of())));
  }

  /** A row without a quantity or labels. */
  public static SensorInfo of(
      String sensor, @Nullable Position position, @Nullable Double cost, @Nullable String group) {
    Position.Degrees degrees = position instanceof Position.Degrees given ? given : null;
    Position.Metres metres = position instanceof Position.Metres given ? given : null;
    return new SensorInfo(
        sensor,
        degrees == null ? null : degrees.latitude(),
        degrees == null ? null : degrees.longitude(),
        metres == null ? null : metres.x(),
        metres == null ? null : metres.y(),
        cost,
        group,
        null,
        Map.of());
  }

  /** A row with latitude and longitude, and without a quantity or labels. */
  public SensorInfo(
      String sensor,
      @Nullable Double latitude,
      @Nullable Double longitude,
      @Nullable Double cost,
      @Nullable String group) {
    this(sensor, latitude, longitude, null, null, cost, group, null, Map.of());
  }

  public SensorInfo with(@Nullable String quantity, Map<String, String> labels) {
    return new SensorInfo(sensor, latitude, longitude, x, y, cost, group, quantity, labels);
  }

  /** The same row with some of its labels empty. */
  SensorInfo without(List<String> columns) {
    Map<String, String> rest = new TreeMap<>(labels);
    columns.forEach(rest::remove);
    return with(quantity, rest);
  }

  SensorInfo renamed(String id) {
    return new SensorInfo(id, latitude, longitude, x, y, cost, group, quantity, labels);
  }

  public @Nullable Position position() {
    if (latitude != null && longitude != null) {
      return new Position.Degrees(latitude, longitude);
    }
    return x != null && y != null ? new Position.Metres(x, y) : null;
  }

  /** The text in a column other than the ids, the coordinates and the cost. */
  public @Nullable String label(String column) {
    String heading = column.toLowerCase(Locale.ROOT);
    return switch (heading) {
      case "group" -> group;
      case "quantity" -> quantity;
      default -> labels.get(heading);
    };
  }
}
