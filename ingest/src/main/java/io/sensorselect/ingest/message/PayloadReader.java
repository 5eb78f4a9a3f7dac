package io.sensorselect.ingest.message;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Reading;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the sensor, the time and the values in one JSON object, where a mapping says they are. */
final class PayloadReader {
  /** What devices call their time when it is not {@code time}, in lower case. */
  static final List<String> OTHER_TIME_NAMES =
      List.of("timestamp", "ts", "datetime", "received_at", "last_seen");

  /** A smaller count under one of those names is an uptime, or a clock that was never set. */
  private static final Instant EARLIEST_GUESS = Instant.parse("2010-01-01T00:00:00Z");

  private record Quantity(JsonPointer pointer, String suffix) {}

  private final Origin origin;
  private final PayloadMapping mapping;
  private final Consumer<String> warnings;
  private final StatedTimes times;
  private final JsonPointer sensor;
  private final JsonPointer time;
  private final @Nullable JsonPointer battery;
  private final List<Quantity> quantities;

  PayloadReader(Origin origin, PayloadMapping mapping, Consumer<String> warnings) {
    this.origin = origin;
    this.mapping = mapping;
    this.warnings = warnings;
    times = new StatedTimes(mapping, origin.now());
    battery = mapping.battery() == null ? null : JsonPointer.compile(mapping.battery());
    sensor = JsonPointer.compile(Objects.requireNonNullElse(mapping.sensor(), "/sensor"));
    time = JsonPointer.compile(mapping.time() == null || byArrival() ? "/time" : mapping.time());
    quantities =
        (mapping.values().isEmpty() ? PayloadMapping.values(List.of("/value")) : mapping.values())
            .stream()
                .map(
                    value ->
                        new Quantity(
                            JsonPointer.compile(value.pointer()),
                            value.quantity().isEmpty() ? "" : "/" + value.quantity()))
                .toList();
  }

  private boolean byArrival() {
    return PayloadMapping.ARRIVAL.equals(mapping.time());
  }

  /**
   * All the readings of an entry, or a {@link BadInputException}. There is none for a value that is
   * marked as missing.
   *
   * @param whole gives the entry with all that is nested in it, to advise on a refusal
   */
  List<Reading> read(JsonNode entry, Supplier<JsonNode> whole) {
    boolean hasValue = hasValue(entry);
    if (!hasValue && mapping.skipOthers()) {
      return List.of();
    }
    if (!entry.isObject()) {
      throw new BadInputException("a reading must be a JSON object with sensor, time and value");
    }
    String network = network(entry);
    String device = device(entry);
    Instant at = time(entry);
    if (device == null || at == null || !hasValue) {
      throw incomplete(device != null, at != null, hasValue, new MappingAdvice(whole.get()));
    }
    List<Reading> readings = new ArrayList<>(quantities.size());
    for (Quantity quantity : quantities) {
      JsonNode value = entry.at(quantity.pointer());
      if (value.isContainerNode()) {
        throw new BadInputException(
            name(quantity.pointer())
                + " holds more than a number; send a number"
                + advice(new MappingAdvice(whole.get()).value().stream()));
      }
      number(value, quantity.pointer())
          .ifPresent(
              number -> readings.add(new Reading(network, device + quantity.suffix(), at, number)));
    }
    return readings;
  }

  boolean hasValue(JsonNode entry) {
    return quantities.stream().anyMatch(each -> !entry.at(each.pointer()).isMissingNode());
  }

  /**
   * The charge that an entry states. One that is of no use is warned of, and does not cost the
   * readings.
   */
  Optional<Notice.Battery> battery(JsonNode entry) {
    if (battery == null || isAbsent(entry.at(battery))) {
      return Optional.empty();
    }
    try {
      String device = device(entry);
      Instant at = time(entry);
      if (entry.at(battery).isContainerNode() || entry.at(battery).isBoolean()) {
        throw new BadInputException(
            name(battery) + " is no number; point to the charge in percent");
      }
      OptionalDouble charge = number(entry.at(battery), battery);
      return device == null || at == null || charge.isEmpty()
          ? Optional.empty()
          : Optional.of(new Notice.Battery(origin.network(), device, at, charge.getAsDouble()));
    } catch (BadInputException e) {
      warnings.accept("a battery's charge is not used, because " + e.getMessage());
      return Optional.empty();
    }
  }

  /** In another's format, {@code network} and {@code version} mean something else. */
  private String network(JsonNode entry) {
    if (mapping.hasPointers()) {
      return origin.network();
    }
    if (entry.has("version") && !entry.get("version").asText().equals("1")) {
      throw new BadInputException(
          "version is "
              + Names.quote(entry.get("version").asText())
              + ", and this release reads version 1");
    }
    return entry.has("network") ? text(entry.get("network"), "network") : origin.network();
  }

  private @Nullable String device(JsonNode entry) {
    JsonNode id = entry.at(sensor);
    if (isAbsent(id)) {
      return mapping.sensor() == null ? origin.sensor() : null;
    }
    return Names.sensor(id.isIntegralNumber() ? id.asText() : text(id, name(sensor)));
  }

  private @Nullable Instant time(JsonNode entry) {
    if (byArrival()) {
      return origin.now();
    }
    if (!isAbsent(entry.at(time))) {
      return times.read(entry.at(time));
    }
    if (mapping.time() != null) {
      return null;
    }
    Instant arrival = origin.timeOptional() ? origin.now() : null;
    for (Map.Entry<String, JsonNode> field : entry.properties()) {
      String name = field.getKey().toLowerCase(Locale.ROOT);
      if ((name.equals("time") || OTHER_TIME_NAMES.contains(name)) && !isAbsent(field.getValue())) {
        return guess(field.getKey(), field.getValue(), arrival);
      }
    }
    return arrival;
  }

  /** A field that only looks like a time does not cost the reading, if the arrival can stand in. */
  private Instant guess(String name, JsonNode field, @Nullable Instant arrival) {
    String problem;
    try {
      Instant stated = times.read(field);
      if (arrival == null || stated.isAfter(EARLIEST_GUESS)) {
        return stated;
      }
      problem = "it would be " + stated;
    } catch (BadInputException e) {
      if (arrival == null) {
        throw e;
      }
      problem = String.valueOf(e.getMessage());
    }
    warnings.accept(
        "readings get the time of their arrival, because their field "
            + Names.quote(name)
            + " is of no use ("
            + problem
            + "). If that is right, set 'time: arrival'");
    return arrival;
  }

  private static OptionalDouble number(JsonNode value, JsonPointer pointer) {
    if (value.isNumber()) {
      return Double.isNaN(value.doubleValue())
          ? OptionalDouble.empty()
          : OptionalDouble.of(value.doubleValue());
    }
    return isAbsent(value)
        ? OptionalDouble.empty()
        : Values.parse(value.asText().strip(), name(pointer));
  }

  private BadInputException incomplete(
      boolean hasSensor, boolean hasTime, boolean hasValue, MappingAdvice advice) {
    String complaint;
    if (!hasSensor) {
      complaint = lacks("sensor", mapping.sensor());
    } else if (!hasTime && byArrival()) {
      return new BadInputException(
          "a retained message is of unknown age; publish it with its time");
    } else if (!hasTime) {
      complaint = lacks("time", mapping.time());
    } else if (mapping.values().isEmpty()) {
      complaint = lacks("value", null);
    } else {
      // A platform also sends joins and empty uplinks, which say nothing against the mapping.
      return new BadInputException(
          "the payload has no value at "
              + mapping.values().get(0).pointer()
              + "; if other messages have one there, set 'others: skip'"
              + advice.measuredValue().map(setting -> ". If none has, set " + setting).orElse(""));
    }
    Stream<String> settings =
        Stream.of(
                advice.sensor().filter(unused -> !hasSensor),
                advice.time().filter(unused -> !hasTime),
                advice.value().filter(unused -> !hasValue && mapping.values().isEmpty()))
            .flatMap(Optional::stream);
    return new BadInputException(complaint + advice(settings));
  }

  private static String lacks(String part, @Nullable String pointer) {
    return pointer == null
        ? "the reading has no " + part + "; add that field"
        : "the payload has no " + part + " at " + pointer + "; send it there";
  }

  private static String advice(Stream<String> settings) {
    return settings
        .reduce((first, next) -> first + " and " + next)
        .map(all -> ", or set " + all + " under mqtt or webhooks")
        .orElse("");
  }

  private static String text(JsonNode field, String name) {
    if (!field.isTextual()) {
      throw new BadInputException(
          name + " is " + Names.quote(field.toString()) + "; give it as text in double quotes");
    }
    return field.textValue();
  }

  private static boolean isAbsent(JsonNode field) {
    return field.isMissingNode() || field.isNull();
  }

  private static String name(JsonPointer pointer) {
    return pointer.tail().matches() ? pointer.getMatchingProperty() : pointer.toString();
  }
}
