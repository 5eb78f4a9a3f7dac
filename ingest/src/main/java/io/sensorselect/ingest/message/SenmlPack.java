package io.sensorselect.ingest.message;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Reading;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Resolves SenML records (RFC 8428) in their order, carrying the base fields of their pack. */
final class SenmlPack {
  private static final int VERSION = 10;

  /**
   * RFC 9100 reads the version as a set of features. This one adds the secondary units, which are
   * names like any other here.
   */
  private static final int WITH_SECONDARY_UNITS = 26;

  /** Times below this count from now, and the others from 1970. */
  private static final double RELATIVE_BELOW = 1 << 28;

  /** The units in which a device reports its position and battery under its own name. */
  private static final Set<String> ABOUT_THE_DEVICE = Set.of("lat", "lon", "%EL", "EL");

  private static final List<String> LABELS =
      List.of("n", "v", "bn", "bt", "bu", "bv", "bver", "vs", "vb", "vd", "s");

  private final String network;
  private final @Nullable String fallbackName;
  private final @Nullable Instant now;
  private final Entries entries;
  private final Map<String, String> units = new HashMap<>();
  private String baseName = "";
  private String baseUnit = "";
  private double baseTime;
  private double baseValue;

  /** Why no further record can be resolved, once a base field was wrong. */
  private @Nullable String broken;

  SenmlPack(String network, @Nullable String fallbackName, @Nullable Instant now, Entries entries) {
    this.network = network;
    this.fallbackName = fallbackName;
    this.now = now;
    this.entries = entries;
  }

  static boolean isRecord(ObjectNode entry) {
    return !entry.has("value") && !entry.has("sensor") && LABELS.stream().anyMatch(entry::has);
  }

  /** Starts a pack. The units are remembered, since a name is still the same sensor. */
  void forgetBases() {
    baseName = "";
    baseUnit = "";
    baseTime = 0;
    baseValue = 0;
    broken = null;
  }

  void take(int entry, ObjectNode record) {
    takeBases(record);
    for (Map.Entry<String, JsonNode> field : record.properties()) {
      if (field.getKey().endsWith("_")) {
        throw new BadInputException(
            "SenML field "
                + Names.quote(field.getKey())
                + " must be understood, and is not; leave it out");
      }
    }
    if (record.properties().stream().allMatch(field -> field.getKey().startsWith("b"))) {
      return;
    }
    String name = baseName + text(record, "n", "");
    String unit = text(record, "u", baseUnit);
    if (!entries.wants(
        label ->
            Map.of("n", name, "sensor", name, "u", unit, "unit", unit).getOrDefault(label, ""))) {
      return;
    }
    if (!record.has("v")) {
      throw new BadInputException("the SenML record has no number 'v'; send only numeric values");
    }
    double value = baseValue + number(record, "v", 0);
    entries.add(
        entry,
        new Reading(network, sensor(name, unit), time(baseTime + number(record, "t", 0)), value));
  }

  private void takeBases(ObjectNode record) {
    if (broken != null) {
      throw new BadInputException(broken);
    }
    try {
      baseName = text(record, "bn", baseName);
      baseUnit = text(record, "bu", baseUnit);
      baseTime = number(record, "bt", baseTime);
      baseValue = number(record, "bv", baseValue);
      double version = number(record, "bver", VERSION);
      if (version > VERSION && version != WITH_SECONDARY_UNITS) {
        throw new BadInputException(
            "SenML version "
                + record.get("bver")
                + " is not read; send version "
                + VERSION
                + " or "
                + WITH_SECONDARY_UNITS);
      }
    } catch (BadInputException e) {
      broken = "an earlier base field is wrong: " + e.getMessage();
      throw e;
    }
  }

  private String sensor(String name, String unit) {
    String id = name.isEmpty() && fallbackName != null ? fallbackName : name;
    if (id.isEmpty()) {
      throw new BadInputException("the SenML record has no name; give 'n' or 'bn'");
    }
    if (ABOUT_THE_DEVICE.contains(unit)) {
      return id + "/" + unit;
    }
    String first = unit.isEmpty() ? null : units.putIfAbsent(Names.sensor(id), unit);
    if (first != null && !first.equals(unit)) {
      throw new BadInputException(
          Names.quote(id)
              + " comes in "
              + Names.quote(first)
              + " and in "
              + Names.quote(unit)
              + "; give each quantity a name of its own (or, for a file, choose with --where"
              + " u=UNIT)");
    }
    return id;
  }

  private Instant time(double seconds) {
    if (!(Math.abs(seconds) < 1e12)) {
      throw new BadInputException("the SenML time " + seconds + " is out of range; give seconds");
    }
    double whole = Math.floor(seconds);
    Duration offset = Duration.ofSeconds((long) whole, Math.round((seconds - whole) * 1e6) * 1_000);
    if (seconds >= RELATIVE_BELOW) {
      return Instant.EPOCH.plus(offset);
    }
    if (now == null) {
      throw new BadInputException(
          "the SenML time counts from its sending, which is not known; give 'bt'");
    }
    return now.plus(offset);
  }

  private static String text(ObjectNode record, String label, String otherwise) {
    JsonNode field = record.get(label);
    if (field != null && (!field.isTextual() || field.textValue().length() > Limits.ID_LENGTH)) {
      throw new BadInputException(
          "SenML field '"
              + label
              + "' must be text of at most "
              + Limits.ID_LENGTH
              + " characters");
    }
    return field == null ? otherwise : field.textValue();
  }

  private static double number(ObjectNode record, String label, double otherwise) {
    JsonNode field = record.get(label);
    if (field != null && !field.isNumber()) {
      throw new BadInputException(
          "SenML field '"
              + label
              + "' is "
              + Names.quote(field.toString())
              + "; give a JSON number");
    }
    return field == null ? otherwise : field.doubleValue();
  }
}
