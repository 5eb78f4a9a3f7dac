package io.sensorselect.ingest.message;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.WrittenTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * InfluxDB's line protocol: {@code measurement,tag=value field=1.5 timestamp}. Each numeric field
 * is a reading. Its sensor is the {@code sensor} tag, or else the measurement and the tags' values
 * in the order of their keys; then comes the field's name, unless that is {@code value}. Slashes
 * join them.
 */
public final class LineProtocol {
  private static final int LONGEST_LINE = 64 << 10;
  private static final int MOST_LINES_OF_TEXT = 1_000;
  private static final Pattern NUMBER =
      Pattern.compile(
          "-?\\d{1,20}i|\\d{1,20}u|-?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d{1,4})?");
  private static final Pattern BOOLEAN = Pattern.compile("[tTfF]|true|True|TRUE|false|False|FALSE");

  private final String network;
  private final TimeFormat timestamps;
  private final @Nullable Instant now;
  private final Entries entries;
  private String line = "";
  private int position;

  /** Whether the line ended inside the quotes of a field. */
  private boolean insideText;

  /** {@code now} is the time of a line that states none; null refuses such a line. */
  public LineProtocol(
      String network, TimeFormat timestamps, @Nullable Instant now, Entries entries) {
    this.network = network;
    this.timestamps = timestamps;
    this.now = now;
    this.entries = entries;
  }

  /** Whether a file that opens with this line is in this format. */
  public static boolean fits(String firstLine) {
    if (firstLine.length() > LONGEST_LINE || !firstLine.contains("=")) {
      return false;
    }
    Batch trial = new Batch("trial");
    new LineProtocol("trial", TimeFormat.EPOCH, null, trial).take(1, firstLine);
    return !trial.readings().isEmpty();
  }

  /**
   * Reads lines until there is none. Each gives all its readings, or is refused whole.
   *
   * @param source gives the next line, or null at the end
   */
  public void readAll(Supplier<@Nullable String> source) {
    List<String> ahead = new ArrayList<>();
    int number = 1;
    while (reach(ahead, 0, source)) {
      int used = read(number, ahead, source);
      ahead.subList(0, used).clear();
      number += used;
    }
  }

  /**
   * Reads the first of the lines ahead, and returns how many it took. A field's text may run over
   * several. If they make no sense together, the quote was left open by mistake, and the mistake
   * costs only its own line.
   */
  private int read(int number, List<String> ahead, Supplier<@Nullable String> source) {
    String first = ahead.get(0);
    String problem = take(number, first);
    if (problem == null) {
      return 1;
    }
    int length = first.length();
    int most = insideText ? MOST_LINES_OF_TEXT : 1;
    for (int i = 1; i < most && length <= LONGEST_LINE && reach(ahead, i, source); i++) {
      length += 1 + ahead.get(i).length();
      if (hasOddQuotes(ahead.get(i))) {
        if (take(number, String.join("\n", ahead.subList(0, i + 1))) == null) {
          return i + 1;
        }
        break;
      }
    }
    entries.refuse(number, () -> first, problem);
    return 1;
  }

  /** Reads on until the lines ahead have this index, and returns whether there were enough. */
  private static boolean reach(List<String> ahead, int index, Supplier<@Nullable String> source) {
    String next = index < ahead.size() ? null : source.get();
    if (next != null) {
      ahead.add(next);
    }
    return index < ahead.size();
  }

  private static boolean hasOddQuotes(String text) {
    boolean odd = false;
    for (int i = 0; i < text.length(); i += text.charAt(i) == '\\' ? 2 : 1) {
      odd ^= text.charAt(i) == '"';
    }
    return odd;
  }

  /** Adds the readings of a line, or returns why there are none. */
  private @Nullable String take(int number, String text) {
    line = text.strip();
    position = 0;
    insideText = false;
    if (line.isEmpty() || line.startsWith("#")) {
      return null;
    }
    if (line.length() > LONGEST_LINE) {
      return "the line is longer than the limit of "
          + LONGEST_LINE
          + " characters; split its fields over several";
    }
    try {
      readings().forEach(reading -> entries.add(number, reading));
      return null;
    } catch (BadInputException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private List<Reading> readings() {
    String measurement = word("a measurement", ", ");
    SortedMap<String, String> tags = new TreeMap<>();
    while (skip(',')) {
      tags.put(key("tag"), word("a tag's value", ", "));
    }
    skipSpaces();
    Map<String, Double> fields = new LinkedHashMap<>();
    do {
      String name = key("field");
      value(name).ifPresent(value -> fields.put(name, value));
    } while (skip(','));
    skipSpaces();
    Instant time = time(line.substring(position));
    if (fields.isEmpty()) {
      entries.skip();
    }
    String series =
        tags.containsKey("sensor")
            ? tags.get("sensor")
            : Stream.concat(Stream.of(measurement), tags.values().stream())
                .collect(Collectors.joining("/"));
    List<Reading> readings = new ArrayList<>();
    fields.forEach(
        (field, value) -> {
          if (entries.wants(
              name ->
                  tags.getOrDefault(
                      name,
                      name.equals("measurement")
                          ? measurement
                          : name.equals("field") ? field : ""))) {
            readings.add(
                new Reading(
                    network, field.equals("value") ? series : series + "/" + field, time, value));
          }
        });
    return readings;
  }

  private String key(String what) {
    String key = word("a " + what, ",= ");
    if (!skip('=')) {
      throw new BadInputException(
          what + " " + Names.quote(key) + " has no value; write it as name=value");
    }
    return key;
  }

  /** The text up to one of {@code ends}, where a backslash takes the meaning from a separator. */
  private String word(String what, String ends) {
    StringBuilder word = new StringBuilder();
    while (position < line.length() && ends.indexOf(line.charAt(position)) < 0) {
      boolean escape =
          line.charAt(position) == '\\'
              && position + 1 < line.length()
              && ",= \\".indexOf(line.charAt(position + 1)) >= 0;
      position += escape ? 1 : 0;
      word.append(line.charAt(position++));
    }
    if (word.isEmpty()) {
      throw new BadInputException(
          what
              + " is missing at character "
              + (position + 1)
              + "; write measurement,tag=value field=1.5 timestamp");
    }
    return word.toString();
  }

  /** A field's number; empty for text and for true or false. */
  private OptionalDouble value(String field) {
    if (skip('"')) {
      while (!skip('"')) {
        if (position >= line.length()) {
          insideText = true;
          throw new BadInputException(
              "the text of field " + Names.quote(field) + " has no closing quote; add it");
        }
        position += line.charAt(position) == '\\' ? 2 : 1;
      }
      return OptionalDouble.empty();
    }
    String text = word("a field's value", ", ");
    if (NUMBER.matcher(text).matches()) {
      boolean suffixed = text.endsWith("i") || text.endsWith("u");
      return OptionalDouble.of(
          Double.parseDouble(suffixed ? text.substring(0, text.length() - 1) : text));
    }
    if (!BOOLEAN.matcher(text).matches()) {
      throw new BadInputException(
          "field "
              + Names.quote(field)
              + " is "
              + Names.quote(text)
              + "; give a number, or quote text");
    }
    return OptionalDouble.empty();
  }

  private Instant time(String text) {
    if (text.isEmpty()) {
      if (now == null) {
        throw new BadInputException("the line has no timestamp; add one");
      }
      return now;
    }
    TimeFormat.Stamp stamp = timestamps.parse(text);
    if (stamp == null) {
      throw new BadInputException(
          "timestamp "
              + Names.quote(text)
              + " cannot be read as "
              + timestamps.name()
              + "; check the precision");
    }
    // Seconds that are read as nanoseconds, the default, all land on the first day of 1970.
    if (now != null
        && stamp.micros() >= 0
        && stamp.micros() < 30 * WrittenTime.DAY
        && text.length() >= 10) {
      throw new BadInputException(
          "timestamp "
              + Names.quote(text)
              + " is in January 1970 as "
              + timestamps.name()
              + "; add precision=s, ms or us to the URL");
    }
    return TimeFormat.instant(stamp.micros());
  }

  private boolean skip(char expected) {
    boolean found = position < line.length() && line.charAt(position) == expected;
    position += found ? 1 : 0;
    return found;
  }

  private void skipSpaces() {
    while (position < line.length() && line.charAt(position) == ' ') {
      position++;
    }
  }
}
