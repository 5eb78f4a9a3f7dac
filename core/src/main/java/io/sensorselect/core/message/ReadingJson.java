package io.sensorselect.core.message;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of a reading. This is the one message that arrives by the million and from other
 * people's programs, so it is read token by token, strictly, with errors that say what to change.
 */
public final class ReadingJson {
  private ReadingJson() {}

  /** Reads one record of the readings topic; its key stands in for a missing {@code network}. */
  public static Reading read(byte[] json, @Nullable String network) {
    if (json.length > Limits.READING_BYTES) {
      throw new BadInputException(
          "the record has "
              + json.length
              + " bytes and the limit is "
              + Limits.READING_BYTES
              + "; send one reading a record");
    }
    Reading own = OwnReadingJson.read(json);
    return own != null ? own : parse(json, network);
  }

  /** Reads a record however it is spelled. */
  static Reading parse(byte[] json, @Nullable String network) {
    try (JsonParser parser = Json.mapper().createParser(json)) {
      parser.nextToken();
      Reading reading = read(parser, network);
      if (parser.nextToken() != null) {
        throw new BadInputException("text follows the reading; send one reading a record");
      }
      return reading;
    } catch (IOException e) {
      throw Json.malformed(e);
    }
  }

  private static Reading read(JsonParser parser, @Nullable String network) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw new BadInputException("a reading must be a JSON object with sensor, time and value");
    }
    Fields fields = new Fields(network);
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      parser.nextToken();
      fields.take(name, parser);
      parser.skipChildren();
    }
    return fields.toReading();
  }

  /** Writes a reading as the readings topic holds it. */
  public static byte[] write(Reading reading) {
    return Json.write(reading);
  }

  /** The fields seen so far, and the first thing that was wrong with one. */
  private static final class Fields {
    private @Nullable String network;
    private @Nullable String sensor;
    private @Nullable String time;
    private double value = Double.NaN;
    private @Nullable String complaint;

    Fields(@Nullable String network) {
      this.network = network;
    }

    void take(String name, JsonParser parser) throws IOException {
      switch (name) {
        case "network" -> network = text(name, parser);
        case "sensor" ->
            sensor =
                parser.currentToken() == JsonToken.VALUE_NUMBER_INT
                    ? parser.getText()
                    : text(name, parser);
        case "time" -> time = text(name, parser);
        case "value" -> {
          if (parser.currentToken().isNumeric()) {
            value = parser.getDoubleValue();
          } else {
            complain(
                "value is "
                    + Names.quote(parser.getText())
                    + "; give a JSON number, and leave a missing reading out");
          }
        }
        case "version" -> {
          if (!parser.getText().equals("1")) {
            complain(
                "version is "
                    + Names.quote(parser.getText())
                    + ", and this release reads version 1");
          }
        }
        default -> {}
      }
    }

    private @Nullable String text(String name, JsonParser parser) throws IOException {
      if (parser.currentToken() != JsonToken.VALUE_STRING) {
        complain(
            name + " is " + Names.quote(parser.getText()) + "; give it as text in double quotes");
        return null;
      }
      return parser.getText();
    }

    private void complain(String message) {
      complaint = complaint == null ? message : complaint;
    }

    Reading toReading() {
      if (complaint != null) {
        throw new BadInputException(complaint);
      }
      if (network == null || sensor == null || time == null || Double.isNaN(value)) {
        String missing =
            sensor == null
                ? "sensor"
                : time == null ? "time" : network == null ? "network" : "value";
        throw new BadInputException("the reading has no " + missing + "; add that field");
      }
      return new Reading(network, sensor, instant(time), value);
    }
  }

  /**
   * The last time that was parsed. Readings of one frame tend to share theirs, and parsing is slow.
   */
  private record ParsedTime(String text, Instant instant) {}

  private static final ThreadLocal<ParsedTime> LAST_TIME =
      ThreadLocal.withInitial(() -> new ParsedTime(Instant.EPOCH.toString(), Instant.EPOCH));

  private static Instant instant(String text) {
    ParsedTime last = LAST_TIME.get();
    if (!last.text().equals(text)) {
      try {
        last = new ParsedTime(text, OffsetDateTime.parse(text).toInstant());
      } catch (DateTimeException e) {
        throw new BadInputException(
            "time "
                + Names.quote(text)
                + " is not ISO 8601 with a zone; write it like 2014-05-01T01:00:00Z",
            e);
      }
      LAST_TIME.set(last);
    }
    return last.instant();
  }

  /** The reading in a record, unless that holds something else. */
  public static Optional<Reading> find(byte[] json, @Nullable String key) {
    try {
      return Optional.of(read(json, key));
    } catch (BadInputException noReading) {
      return Optional.empty();
    }
  }
}
