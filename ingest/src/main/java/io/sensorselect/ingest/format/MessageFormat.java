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
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Files that hold what the live routes take: JSON readings, SenML or line protocol. */
public final class MessageFormat implements RecordingFormat {
  /** Readings must name a network, though a recording has none until it is sent or replayed. */
  private static final String NO_NETWORK = "file";

  private static final Pattern JSON_START =
      Pattern.compile("\\s*+(?:\\[\\s*+(?:\\{|]\\s*+$)|\\{\\s*+\")");
  private static final Pattern JSON_LINES_START = Pattern.compile("\\s*+\\{[^\\n]*}\\s*?(?:\\n|$)");

  private static final Set<String> READING_KEYS = Set.of("sensor", "time", "value");
  private static final int ENTRIES_SEEN = 1_000;

  private final ReadOptions options;
  private final ReadingCollector collector;
  private final List<Source> files = new ArrayList<>();

  public MessageFormat(ReadOptions options, ReadingCollector collector) {
    this.options = options;
    this.collector = collector;
  }

  @Override
  public boolean recognises(Source source) {
    String start = start(source);
    if (JSON_START.matcher(start).lookingAt()) {
      return holdsMessages(source);
    }
    return start
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .limit(3)
        .anyMatch(LineProtocol::fits);
  }

  @Override
  public List<Source> open(Source source) {
    files.add(source);
    return List.of();
  }

  @Override
  public void read(BiConsumer<Source, Layout> layouts) {
    files.forEach(file -> layouts.accept(file, read(file)));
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
   * table, and so are readings when a flag names a further key of theirs.
   */
  private boolean holdsMessages(Source source) {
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
        || (entries.stream().anyMatch(this::isReading)
            && entries.stream().noneMatch(entry -> named.stream().anyMatch(entry::has)));
  }

  private boolean isReading(ObjectNode entry) {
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
    json(trial).readLines(new ArrayDeque<>(List.of(entry.toString()))::poll);
    return !taken.isEmpty();
  }

  /** The first objects of the file without what is nested in them, as far as the JSON is sound. */
  private static List<ObjectNode> firstEntries(Source source) {
    List<ObjectNode> entries = new ArrayList<>();
    try (InputStream bytes = source.open();
        JsonParser parser = Json.mapper().createParser(bytes).enable(JsonEntries.NAN)) {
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

  private JsonEntries json(Entries entries) {
    return new JsonEntries(
        NO_NETWORK, PayloadMapping.ofTimes(options.timeFormat(), options.zone()), entries);
  }

  private Layout read(Source source) {
    if (!options.timeColumns().isEmpty()
        || !options.sensorColumns().isEmpty()
        || !options.valueColumns().isEmpty()) {
      collector.warn(
          source.name() + " is no table, so the column flags do not apply to it; --where does");
    }
    Entries entries = new Collected(source);
    String start = start(source);
    if (JSON_START.matcher(start).lookingAt()) {
      return JSON_LINES_START.matcher(start).lookingAt()
          ? readLines(source, "json", json(entries)::readLines)
          : readWhole(source, json(entries));
    }
    TimeFormat timestamps =
        options.timeFormat() == null ? TimeFormat.EPOCH : TimeFormat.named(options.timeFormat());
    return readLines(
        source, "line-protocol", new LineProtocol(NO_NETWORK, timestamps, null, entries)::readAll);
  }

  private static Layout readWhole(Source source, JsonEntries json) {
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
      Source source, String name, Consumer<Supplier<@Nullable String>> reader) {
    try (Lines lines = new Lines(source, options.encoding())) {
      reader.accept(lines::next);
      lines.assumption().ifPresent(collector::warn);
      return Layout.of(name, lines.encoding());
    }
  }

  /** Hands the entries of a file to the collector. */
  private final class Collected implements Entries {
    private final Source source;

    Collected(Source source) {
      this.source = source;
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
