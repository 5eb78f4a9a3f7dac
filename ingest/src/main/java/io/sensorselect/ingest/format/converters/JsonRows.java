package io.sensorselect.ingest.format.converters;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.WrittenTime;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Flattens JSON values into the rows of a table. The keys of nested objects are joined with dots.
 * An object that holds a list of records gives a row for each, with the object's own fields
 * repeated, so that a station's id reaches each of its readings.
 */
final class JsonRows {
  private static final int MOST_COLUMNS = 10_000;

  /** A list is judged by its first few elements. */
  private static final int ELEMENTS_SEEN = 3;

  /** A field: the list of records that it stands in, and its path within a record. */
  private record Key(String list, String path) {}

  private final Source source;
  private final ReadOptions options;
  private final TableWriter table;
  private final Consumer<String> warnings;
  private final Map<Key, Integer> columns = new LinkedHashMap<>();

  JsonRows(Source source, ReadOptions options, TableWriter table, Consumer<String> warnings) {
    this.source = source;
    this.options = options;
    this.table = table;
    this.warnings = warnings;
  }

  /** Adds the rows of one value from the top of the file. */
  void add(JsonNode value) throws IOException {
    add(value, "", Map.of());
  }

  private void add(JsonNode record, String list, Map<Key, JsonNode> inherited) throws IOException {
    if (record.isArray()) {
      throw notRecords("holds lists without keys");
    }
    Map<String, JsonNode> fields = new LinkedHashMap<>();
    flatten(record, "", fields);
    Map<String, JsonNode> series = series(fields);
    boolean timesInSeries = series.values().stream().anyMatch(JsonRows::holdsTime);
    Map<Key, JsonNode> row = new LinkedHashMap<>(inherited);
    fields.forEach(
        (path, value) -> {
          if (!series.containsKey(path)) {
            addFields(list, path, value, timesInSeries, row);
          }
        });
    if (series.isEmpty() && !isEmptySeries(record, fields, row)) {
      write(row);
    }
    for (Map.Entry<String, JsonNode> one : series.entrySet()) {
      if (series.size() > 1) {
        row.put(new Key(list, "series"), JsonNodeFactory.instance.textNode(one.getKey()));
      }
      for (JsonNode element : one.getValue()) {
        add(element, series.size() > 1 ? "series" : last(one.getKey()), row);
      }
    }
  }

  /** Collects an object's plain values and its lists by their paths. */
  private void flatten(JsonNode node, String path, Map<String, JsonNode> fields) {
    if (!node.isObject()) {
      fields.put(path.isEmpty() ? "value" : path, node);
      return;
    }
    if (node.size() > 1 && node.properties().stream().allMatch(field -> isTime(field.getKey()))) {
      throw notRecords("has times as its keys");
    }
    JsonNode records = zipped(node);
    if (records != null) {
      fields.put(path.isEmpty() ? "records" : path, records);
    }
    for (Map.Entry<String, JsonNode> field : node.properties()) {
      if (records == null || !isColumn(field.getValue(), records.size())) {
        flatten(
            field.getValue(),
            path.isEmpty() ? field.getKey() : path + "." + field.getKey(),
            fields);
      }
    }
  }

  /** A list of times beside lists of values, as a list of records; null for any other object. */
  private static @Nullable JsonNode zipped(JsonNode object) {
    int length =
        object.properties().stream()
            .filter(
                field ->
                    field.getValue().isArray() && isTime(field.getKey(), field.getValue().path(0)))
            .mapToInt(field -> field.getValue().size())
            .max()
            .orElse(0);
    if (length == 0 || object.valueStream().filter(value -> isColumn(value, length)).count() < 2) {
      return null;
    }
    ArrayNode records = JsonNodeFactory.instance.arrayNode();
    for (int i = 0; i < length; i++) {
      ObjectNode record = records.addObject();
      for (Map.Entry<String, JsonNode> field : object.properties()) {
        if (isColumn(field.getValue(), length)) {
          record.set(field.getKey(), field.getValue().get(i));
        }
      }
    }
    return records;
  }

  private static boolean isColumn(JsonNode value, int length) {
    return value.isArray() && value.size() == length && value.path(0).isValueNode();
  }

  /**
   * The lists whose elements become rows: the longest that holds times, and any with the same keys.
   * Where none holds times, it is one that holds values, or the longest if the object has no time.
   */
  private Map<String, JsonNode> series(Map<String, JsonNode> fields) {
    Map<String, JsonNode> lists = new LinkedHashMap<>(fields);
    lists.values().removeIf(value -> !value.path(0).isObject());
    if (lists.isEmpty()) {
      return lists;
    }
    if (lists.values().stream().anyMatch(JsonRows::holdsTime)) {
      lists.values().removeIf(list -> !holdsTime(list));
    } else if (fields.entrySet().stream()
        .anyMatch(field -> isTime(field.getKey(), field.getValue()))) {
      lists.values().removeIf(list -> keys(list).stream().noneMatch(Heading.VALUE::is));
    }
    Set<String> keys =
        lists.values().stream()
            .max(Comparator.comparingInt(JsonNode::size))
            .map(JsonRows::keys)
            .orElse(Set.of());
    lists.forEach(
        (path, list) -> {
          if (!keys(list).equals(keys)) {
            warnings.accept(
                source.name()
                    + ": the list "
                    + Names.quote(path)
                    + " is not read, since a longer one has other keys");
          }
        });
    lists.values().removeIf(list -> !keys(list).equals(keys));
    return lists;
  }

  private static Set<String> keys(JsonNode list) {
    return list.path(0).properties().stream().map(Map.Entry::getKey).collect(Collectors.toSet());
  }

  /**
   * Adds a field that gives no rows of its own.
   *
   * @param describesSeries whether the field stands beside a list of readings; a number there, such
   *     as a height, is no measurement, and is kept only if it may be an id
   */
  private void addFields(
      String list, String path, JsonNode value, boolean describesSeries, Map<Key, JsonNode> row) {
    if (value.path(0).isObject()) {
      if (describesSeries && value.size() == 1) {
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        flatten(value.get(0), last(path), fields);
        fields.forEach((inner, field) -> addFields(list, inner, field, true, row));
      }
    } else if (value.path(0).isArray()) {
      if (isTime(value.path(0).path(0).asText())) {
        throw notRecords("holds lists without keys");
      }
    } else if (!describesSeries || !Numbers.isNumber(value.asText()) || mayBeId(shown(path))) {
      row.put(new Key(list, path), value);
    }
  }

  private boolean mayBeId(String name) {
    return Stream.of(Heading.SENSOR_ID, Heading.STATION_ID, Heading.ANY_ID, Heading.QUANTITY)
            .anyMatch(heading -> heading.is(name))
        || options.where().containsKey(name)
        || options.sensorColumns().stream()
            .anyMatch(named -> List.of(named.split(",", -1)).contains(name));
  }

  /** A station whose list of readings is empty gives no row. */
  private static boolean isEmptySeries(
      JsonNode record, Map<String, JsonNode> fields, Map<Key, JsonNode> row) {
    return record.isNull()
        || (fields.values().stream().anyMatch(value -> value.isArray() && value.isEmpty())
            && row.entrySet().stream()
                .noneMatch(field -> isTime(field.getKey().path(), field.getValue())));
  }

  private static boolean holdsTime(JsonNode node) {
    if (node.isArray()) {
      return node.valueStream().limit(ELEMENTS_SEEN).anyMatch(JsonRows::holdsTime);
    }
    return node.properties().stream()
        .anyMatch(
            field ->
                isTime(field.getKey(), field.getValue())
                    || isTime(field.getKey(), field.getValue().path(0))
                    || holdsTime(field.getValue()));
  }

  private static boolean isTime(String key, JsonNode value) {
    return value.isValueNode() && isTime(value.asText()) && Heading.TIME.isIn(key);
  }

  private static boolean isTime(String text) {
    return text.length() >= "2000-01".length()
        && text.chars().anyMatch(Character::isDigit)
        && (WrittenTime.of(text) != null || TimeFormat.EPOCH.parse(text) != null);
  }

  private void write(Map<Key, JsonNode> row) throws IOException {
    row.keySet().forEach(key -> columns.putIfAbsent(key, columns.size()));
    if (columns.size() > MOST_COLUMNS) {
      throw notRecords("has more than the limit of " + Numbers.count(MOST_COLUMNS, "key"));
    }
    List<String> cells = new ArrayList<>(Collections.nCopies(columns.size(), ""));
    row.forEach((key, value) -> cells.set(requireNonNull(columns.get(key)), text(value)));
    table.add(cells);
  }

  private String text(JsonNode value) {
    if (value.isArray()) {
      return value
          .valueStream()
          .limit(ELEMENTS_SEEN)
          .map(this::text)
          .collect(Collectors.joining("; "));
    }
    return value.isFloatingPointNumber()
        ? table.number(value.doubleValue())
        : value.isNull() ? "" : value.asText();
  }

  /** The names of the columns. Where lists share a key, the outer one is named after its list. */
  List<String> header() {
    Map<String, Key> innermost = new HashMap<>();
    columns.keySet().forEach(key -> innermost.put(shown(key.path()), key));
    return columns.keySet().stream()
        .map(
            key ->
                key.equals(innermost.get(shown(key.path())))
                    ? shown(key.path())
                    : (key.list().isEmpty() ? "outer" : key.list()) + "." + key.path())
        .toList();
  }

  /** An object such as {@code "siteCode": {"value": 7}} only wraps its value. */
  private static String shown(String path) {
    return path.endsWith(".value") ? path.substring(0, path.lastIndexOf('.')) : path;
  }

  private static String last(String path) {
    return path.substring(path.lastIndexOf('.') + 1);
  }

  private UnfitFile notRecords(String what) {
    return new UnfitFile(
        source.name(),
        Cause.OTHER_FORMAT,
        "this JSON "
            + what
            + ", and only records can be read; write an object for each row, as pandas does with"
            + " reset_index().to_json(orient='records')");
  }
}
