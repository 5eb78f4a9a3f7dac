package io.sensorselect.ingest.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns the JSON objects of one body, message or file into readings. They are our own readings,
 * SenML's records, or a platform's payloads with a mapping.
 */
public final class JsonEntries {
  private static final int MOST_FIELDS = 256;

  /** A tree takes many times the memory of its text, so no longer entry is made into one. */
  private static final int LONGEST_PAYLOAD = 256 << 10;

  /** NaN is not JSON, but it is what Python writes for a missing value. */
  public static final JsonParser.Feature NAN =
      JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature();

  private final boolean mapped;
  private final boolean skipsOthers;

  /** Whether some pointer may lead below the top of an entry. */
  private final boolean nested;

  private final PayloadReader reader;
  private final SenmlPack pack;
  private final Entries entries;

  /** Reads a file's entries, each of which must state its sensor and its time. */
  public JsonEntries(String network, PayloadMapping mapping, Entries entries) {
    this(new Origin(network, null, null, false), mapping, entries);
  }

  JsonEntries(Origin origin, PayloadMapping mapping, Entries entries) {
    this.entries = entries;
    mapped = mapping.hasPointers();
    skipsOthers = mapping.skipOthers();
    nested = mapped || mapping.battery() != null;
    reader = new PayloadReader(origin, mapping, entries::warn);
    pack = new SenmlPack(origin.network(), origin.sensor(), origin.now(), entries);
  }

  /** Reads arrays of entries, and entries that stand alone, to the end. Broken JSON ends it. */
  public void readAll(JsonParser parser, boolean countLines) throws IOException {
    readAll(parser, countLines, null);
  }

  /** The same for the parser of a body, from which a refused entry is quoted as it came. */
  void readAll(JsonParser parser, boolean countLines, byte @Nullable [] body) throws IOException {
    parser.enable(NAN);
    int count = 0;
    for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
      boolean outer = parser.getParsingContext().getNestingDepth() == 1;
      if (token == JsonToken.START_ARRAY && outer) {
        pack.forgetBases();
      } else if (token != JsonToken.END_ARRAY) {
        JsonLocation start = parser.currentTokenLocation();
        JsonNode entry = shallow(parser);
        int from = (int) start.getByteOffset();
        int to = (int) parser.currentLocation().getByteOffset();
        take(
            countLines ? start.getLineNr() : ++count,
            entry,
            body == null || from < 0 || !entry.isContainerNode()
                ? entry::toString
                : () -> new String(body, from, to - from, UTF_8));
      }
    }
  }

  /**
   * Reads JSON Lines, where broken JSON costs only its own line.
   *
   * @param source gives the next line, or null at the end
   */
  public void readLines(Supplier<@Nullable String> source) {
    int number = 0;
    for (String line = source.get(); line != null; line = source.get()) {
      readLine(++number, line);
    }
  }

  private void readLine(int number, String line) {
    if (line.isBlank()) {
      return;
    }
    JsonNode entry;
    try (JsonParser parser = Json.mapper().createParser(line)) {
      parser.enable(NAN).nextToken();
      entry = shallow(parser);
      if (parser.nextToken() != null) {
        refuseUnlessOther(number, line, "text follows the reading; give each a line of its own");
        return;
      }
    } catch (IOException e) {
      refuseUnlessOther(number, line, String.valueOf(Json.malformed(e).getMessage()));
      return;
    }
    take(number, entry, () -> line);
  }

  /**
   * Text such as {@code online} is another kind of message. What starts as an object is a broken
   * payload, and may have held readings.
   */
  private void refuseUnlessOther(int number, String line, String why) {
    if (skipsOthers && !line.strip().startsWith("{")) {
      entries.skip();
    } else {
      entries.refuse(number, () -> line, why);
    }
  }

  private void take(int number, JsonNode entry, Supplier<String> text) {
    try {
      if (!mapped && entry instanceof ObjectNode record && SenmlPack.isRecord(record)) {
        pack.take(number, record);
      } else if (entries.wants(name -> entry.path(name).asText())) {
        JsonNode payload = nested ? tree(text) : entry;
        Optional<Notice.Battery> battery = reader.battery(payload);
        List<Reading> readings =
            battery.isPresent() && !reader.hasValue(payload)
                ? List.of()
                : reader.read(payload, () -> tree(text));
        readings.forEach(reading -> entries.add(number, reading));
        battery.ifPresent(entries::add);
        if (readings.isEmpty()) {
          entries.skip();
        }
      }
    } catch (BadInputException e) {
      entries.refuse(number, text, String.valueOf(e.getMessage()));
    }
  }

  private static JsonNode tree(Supplier<String> entry) {
    String text = entry.get();
    if (text.length() > LONGEST_PAYLOAD) {
      throw new BadInputException(
          "the entry is past the limit of "
              + LONGEST_PAYLOAD
              + " characters; send one reading in each");
    }
    try {
      return Json.mapper().reader().with(NAN).readTree(text);
    } catch (IOException e) {
      throw Json.malformed(e);
    }
  }

  /** The current value without whatever is nested in it, so that a huge entry takes no memory. */
  private static JsonNode shallow(JsonParser parser) throws IOException {
    if (!parser.hasToken(JsonToken.START_OBJECT)) {
      return flat(parser);
    }
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      JsonNode value = flat(parser);
      if (object.size() < MOST_FIELDS) {
        object.set(name, value);
      }
    }
    return object;
  }

  private static JsonNode flat(JsonParser parser) throws IOException {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    JsonToken token = parser.currentToken();
    parser.skipChildren();
    return switch (token == null ? JsonToken.VALUE_NULL : token) {
      case VALUE_STRING -> nodes.textNode(parser.getText());
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? nodes.numberNode(parser.getBigIntegerValue())
              : nodes.numberNode(parser.getLongValue());
      case VALUE_NUMBER_FLOAT -> nodes.numberNode(parser.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> nodes.booleanNode(parser.getBooleanValue());
      case START_ARRAY -> nodes.arrayNode();
      case START_OBJECT -> nodes.objectNode();
      default -> nodes.nullNode();
    };
  }
}
