package io.sensorselect.ingest.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.message.Entries;
import io.sensorselect.ingest.message.JsonEntries;
import io.sensorselect.ingest.message.LineProtocol;
import io.sensorselect.ingest.text.Lines;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.time.TimeFormat;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file in one of the live formats: JSON readings, SenML or line protocol. */
public final class MessageFile {
  /** Readings must name a network, though a recording has none until it is sent or replayed. */
  private static final String NO_NETWORK = "file";

  private static final Pattern JSON_START =
      Pattern.compile("\\s*+(?:\\[\\s*+(?:\\{|]\\s*+$)|\\{\\s*+\")");
  private static final Pattern JSON_LINES_START = Pattern.compile("\\s*+\\{[^\\n]*}\\s*?(?:\\n|$)");

  private static final Set<String> READING_KEYS = Set.of("sensor", "time", "value");
  private static final int ENTRIES_SEEN = 1_000;

  private enum Format {
    JSON,
    JSON_LINES,
    LINE_PROTOCOL
  }

  private final Source source;
  private final ReadOptions options;
  private final Format format;

  private MessageFile(Source source, ReadOptions options, Format format) {
    this.source = source;
    this.options = options;
    this.format = format;
  }

  /** The file, if it is in one of these formats. */
  static Optional<MessageFile> of(Source source, ReadOptions options) {
    String start = start(source);
    if (JSON_START.matcher(start).lookingAt()) {
      Format format = JSON_LINES_START.matcher(start).lookingAt() ? Format.JSON_LINES : Format.JSON;
      return holdsMessages(source, options)
          ? Optional.of(new MessageFile(source, options, format))
          : Optional.empty();
    }
    return start
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .limit(3)
        .filter(LineProtocol::fits)
        .findFirst()
        .map(line -> new MessageFile(source, options, Format.LINE_PROTOCOL));
  }

  /** The start of a file in any Unicode encoding, well enough to tell JSON by. */
  public static String start(Source source) {
    return source
        .start(Limits.READING_BYTES)
        .replace("\0", "")
        .replaceFirst("^[\357\273\277\376\377]+", "");
  }

  /**
   * Whether the first entries of some JSON are readings or SenML. Other records are read as a
   * table, and so are readings when a flag names a further key of theirs .
   */
  private static boolean holdsMessages(Source source, ReadOptions options) {
    Set<String> named =
        Stream.of(
                options.timeColumns(),
                options.sensorColumns(),
                options.valueColumns(),
                options.flagColumns())
            .flatMap(List::stream)
            .flatMap(names -> Stream.of(names.split(",", -1)))
            .filter(name -> !READING_KEYS.contains(name))
            .collect(Collectors.toSet());
    List<ObjectNode> entries = firstEntries(source);
    if (entries.stream().anyMatch(entry -> entry.has("bn") || (entry.has("n") && entry.has("v")))) {
      return true;
    }
    return entries.isEmpty()
        || (entries.stream().anyMatch(entry -> isReading(entry, options))
            && entries.stream().noneMatch(entry -> named.stream().anyMatch(entry::has)));
  }

  private static boolean isReading(ObjectNode entry, ReadOptions options) {
    List<Reading> taken = new ArrayList<>();
    Entries trial =
        new Entries() {
          @Override
          public void add(int number, Reading reading) {
            taken.add(reading);
          }

          @Override
          public void refuse(int number, Supplier<String> input, String why) {}
        };
    new JsonEntries(NO_NETWORK, PayloadMapping.ofTimes(options.timeFormat(), options.zone()), trial)
        .readLines(new ArrayDeque<>(List.of(entry.toString()))::poll);
    return !taken.isEmpty();
  }

  /** The first objects of the file without what is nested in them, as far as the JSON is sound. */
  private static List<ObjectNode> firstEntries(Source source) {
    List<ObjectNode> entries = new ArrayList<>();
    try (InputStream bytes = source.open();
        JsonParser parser = Json.mapper().createParser(bytes)) {
      for (int seen = 0; seen < ENTRIES_SEEN && parser.nextToken() != null; seen++) {
        if (parser.hasToken(JsonToken.START_OBJECT)) {
          ObjectNode entry = Json.mapper().createObjectNode();
          for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonNode value =
                parser.nextToken().isScalarValue() ? Json.mapper().readTree(parser) : null;
            parser.skipChildren();
            if (entry.size() < ENTRIES_SEEN) {
              entry.set(key, value);
            }
          }
          entries.add(entry);
        }
      }
      return entries;
    } catch (IOException e) {
      // Whichever format reads the file meets the same fault, and reports it with its line.
      return entries;
    }
  }

  Source source() {
    return source;
  }

  Layout read(ReadingCollector collector) {
    if (!options.timeColumns().isEmpty()
        || !options.sensorColumns().isEmpty()
        || !options.valueColumns().isEmpty()) {
      collector.warn(
          source.name() + " is no table, so the column flags do not apply to it; --where does");
    }
    Entries entries = new Collected(collector);
    JsonEntries json =
        new JsonEntries(
            NO_NETWORK, PayloadMapping.ofTimes(options.timeFormat(), options.zone()), entries);
    TimeFormat timestamps =
        options.timeFormat() == null ? TimeFormat.EPOCH : TimeFormat.named(options.timeFormat());
    return switch (format) {
      case JSON -> readWhole(json);
      case JSON_LINES -> readLines("json", json::readLines, collector);
      case LINE_PROTOCOL ->
          readLines(
              "line-protocol",
              new LineProtocol(NO_NETWORK, timestamps, null, entries)::readAll,
              collector);
    };
  }

  private Layout readWhole(JsonEntries json) {
    try (InputStream bytes = source.open();
        JsonParser parser = Json.mapper().createParser(bytes)) {
      try {
        json.readAll(parser, true);
      } catch (JsonProcessingException | CharConversionException e) {
        throw Json.malformed(e).at(source.at(parser.currentLocation().getLineNr()));
      }
      return Layout.of("json", "Unicode");
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  private Layout readLines(
      String name, Consumer<Supplier<@Nullable String>> reader, ReadingCollector collector) {
    try (Lines lines = new Lines(source, options.encoding())) {
      reader.accept(lines::next);
      lines.assumption().ifPresent(collector::warn);
      return Layout.of(name, lines.encoding());
    }
  }

  /** Hands the entries to a collector. */
  private final class Collected implements Entries {
    private final ReadingCollector collector;

    Collected(ReadingCollector collector) {
      this.collector = collector;
    }

    @Override
    public boolean wants(UnaryOperator<String> field) {
      return options.where().entrySet().stream()
          .allMatch(
              where ->
                  collector.matches(where.getKey(), field.apply(where.getKey()), where.getValue()));
    }

    @Override
    public void add(int entry, Reading reading) {
      collector.moveTo(source, entry);
      collector.seeQuantity(
          "network",
          reading.sensor(),
          reading.network().equals(NO_NETWORK) ? "" : reading.network());
      String why =
          collector.add(reading.sensor(), TimeFormat.micros(reading.time()), reading.value());
      if (why != null) {
        throw new BadInputException(why);
      }
      collector.countRow();
    }

    @Override
    public void refuse(int entry, Supplier<String> input, String why) {
      collector.countRow();
      collector.bad(source.at(entry), why);
    }
  }
}
