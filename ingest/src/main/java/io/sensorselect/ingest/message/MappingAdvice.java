package io.sensorselect.ingest.message;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.Limits;
import io.sensorselect.ingest.text.Numbers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Looks through a payload that was refused, for the settings that would read it. */
final class MappingAdvice {
  private static final int SHOWN_VALUES = 4;

  /** The usual names of a device's id, in lower case, the likeliest first. */
  private static final List<String> ID_NAMES =
      List.of(
          "device_id",
          "devicename",
          "deveui",
          "dev_eui",
          "deviceid",
          "sensor_id",
          "sensorid",
          "friendlyname",
          "station",
          "device",
          "sensor",
          "id",
          "name");

  /** Where LoRaWAN servers put a device's own numbers, among many about the radio. */
  private static final List<String> DECODED = List.of("/decoded_payload/", "/object/");

  private static final List<String> ENVELOPES = List.of("/end_device_ids/", "/deviceInfo/");

  private record Leaf(String pointer, String name, int depth, JsonNode value) {
    String shown() {
      return pointer.replaceAll("\\p{Cc}", "?");
    }
  }

  private final List<Leaf> leaves = new ArrayList<>();

  MappingAdvice(JsonNode payload) {
    collect(payload, JsonPointer.empty(), "", 0);
    leaves.sort(Comparator.comparingInt(Leaf::depth));
  }

  private void collect(JsonNode node, JsonPointer pointer, String name, int depth) {
    if (node.isObject()) {
      for (Map.Entry<String, JsonNode> field : node.properties()) {
        if (field.getKey().length() <= Limits.ID_LENGTH) {
          collect(
              field.getValue(), pointer.appendProperty(field.getKey()), field.getKey(), depth + 1);
        }
      }
    } else if (node.isArray()) {
      collect(node.path(0), pointer.appendIndex(0), name, depth + 1);
    } else if (node.isNumber() || node.isTextual()) {
      leaves.add(new Leaf(pointer.toString(), name.toLowerCase(Locale.ROOT), depth, node));
    }
  }

  /** The likeliest setting for the sensor, such as {@code 'sensor: /id'}. */
  Optional<String> sensor() {
    return leaves.stream()
        .filter(leaf -> ID_NAMES.contains(leaf.name()))
        .min(Comparator.comparingInt(leaf -> ID_NAMES.indexOf(leaf.name())))
        .map(leaf -> setting("sensor", leaf));
  }

  Optional<String> time() {
    return leaves.stream()
        .filter(MappingAdvice::isTime)
        .findFirst()
        .map(leaf -> setting("time", leaf));
  }

  /** The first few numbers, since only the user knows which is wanted. */
  Optional<String> value() {
    List<Leaf> numbers =
        leaves.stream()
            .filter(leaf -> !isTime(leaf) && !ID_NAMES.contains(leaf.name()))
            .filter(leaf -> leaf.value().isNumber() || Numbers.isNumber(leaf.value().asText()))
            .toList();
    List<Leaf> decoded =
        numbers.stream()
            .filter(leaf -> DECODED.stream().anyMatch(leaf.pointer()::contains))
            .toList();
    List<Leaf> likely = decoded.isEmpty() ? numbers : decoded;
    Optional<String> others =
        likely.stream()
            .skip(1)
            .limit(SHOWN_VALUES - 1L)
            .map(Leaf::shown)
            .reduce((first, next) -> first + ", " + next);
    return likely.stream()
        .findFirst()
        .map(
            first -> setting("value", first) + others.map(more -> " (or " + more + ")").orElse(""));
  }

  /** The same, unless the payload is a LoRaWAN server's and its numbers are all about the radio. */
  Optional<String> measuredValue() {
    boolean ofAServer =
        leaves.stream().anyMatch(leaf -> ENVELOPES.stream().anyMatch(leaf.pointer()::startsWith));
    return value().filter(setting -> !ofAServer || DECODED.stream().anyMatch(setting::contains));
  }

  private static boolean isTime(Leaf leaf) {
    return leaf.name().equals("time") || PayloadReader.OTHER_TIME_NAMES.contains(leaf.name());
  }

  private static String setting(String name, Leaf leaf) {
    return "'" + name + ": " + leaf.shown() + "'";
  }
}
