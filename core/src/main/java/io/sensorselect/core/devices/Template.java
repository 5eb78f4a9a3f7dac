package io.sensorselect.core.devices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.DeserializationFeature;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text of a message to a device, in which names in braces stand for parts of its schedule.
 * Other braces stay as they are, so JSON needs no escapes.
 *
 * @param bytes what <code>{bytes}</code> stands for, in base64; null if it stands for nothing
 */
public record Template(String text, @Nullable ByteTemplate bytes) {

  private static final Pattern PLACEHOLDER = Pattern.compile("\\{([A-Za-z][\\w:-]*)}");

  public Template {
    List<String> known = new ArrayList<>(List.of("network", "sensor", "on"));
    known.addAll(Field.words());
    known.addAll(bytes == null ? List.of() : List.of("bytes"));
    for (String name : names(text)) {
      if (!known.contains(name)) {
        throw new BadInputException(
            "nothing is called "
                + Names.quote("{" + name + "}")
                + "; "
                + Names.suggest(name, known));
      }
    }
    if (isJson(text)) {
      requireJson(text);
    }
  }

  private static List<String> names(String text) {
    return PLACEHOLDER.matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static boolean isJson(String text) {
    return PLACEHOLDER.matcher(text).replaceAll("0").matches("(?s)\\s*[{\\[].*");
  }

  /** Any id must leave it valid, so the ids are tried as words, which need their quotes. */
  private static void requireJson(String text) {
    String sample =
        PLACEHOLDER
            .matcher(text)
            .replaceAll(
                name -> Set.of("network", "sensor", "bytes").contains(name.group(1)) ? "id" : "1");
    try {
      Json.mapper().reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(sample);
    } catch (IOException e) {
      throw new BadInputException(
          "it starts like JSON, but is none; check its commas and braces, and write \"{sensor}\" in"
              + " double quotes",
          e);
    }
  }

  public boolean namesSensor() {
    return names(text).contains("sensor");
  }

  public boolean has(Field field) {
    return names(text).contains(field.word) || (bytes != null && bytes.has(field));
  }

  /** An id is escaped as a JSON string in JSON, and percent-encoded in any other text. */
  public byte[] fill(SensorSchedule schedule) {
    UnaryOperator<String> escaped =
        isJson(text)
            ? id -> new String(JsonStringEncoder.getInstance().quoteAsString(id))
            : id -> URLEncoder.encode(id, UTF_8).replace("+", "%20");
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(
            name ->
                Matcher.quoteReplacement(
                    switch (name.group(1)) {
                      case "network" -> schedule.network();
                      case "sensor" -> escaped.apply(schedule.sensor());
                      case "on" -> String.valueOf(schedule.on());
                      case "bytes" ->
                          Base64.getEncoder().encodeToString(requireNonNull(bytes).fill(schedule));
                      default -> String.valueOf(Field.named(name.group(1)).of(schedule));
                    }))
        .getBytes(UTF_8);
  }
}
