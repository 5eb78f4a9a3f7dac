package io.sensorselect.ingest.format.converters;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Json;
import io.sensorselect.ingest.format.MessageFormat;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.format.RecordingFormat;
import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.message.JsonEntries;
import io.sensorselect.ingest.text.Lines;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.io.CharConversionException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * JSON records with any keys: an array of them, one on each line, or lists within a document. They
 * become a table with a column for each key.
 */
public record JsonRecordsFormat(ReadOptions options, ReadingCollector collector, Scratch scratch)
    implements RecordingFormat {
  /**
   * An array is streamed, but each of its elements, or else the whole document, is held in memory.
   */
  private static final int LARGEST_VALUE = 32 << 20;

  private static final Pattern START = Pattern.compile("\\s*+(?:\\[\\s*+[\\[{]|\\{\\s*+\")");
  private static final Pattern ONE_ON_EACH_LINE =
      Pattern.compile("\\s*+\\{[^\\n]*}[ \\t\\r]*+\\n\\s*+\\{");

  @Override
  public boolean recognises(Source source) {
    return START.matcher(MessageFormat.start(source)).lookingAt();
  }

  @Override
  public boolean converts() {
    return true;
  }

  @Override
  public List<Source> open(Source source) {
    try (TableWriter table = new TableWriter(source, options, scratch)) {
      JsonRows rows = new JsonRows(source, options, table, collector::warn);
      if (ONE_ON_EACH_LINE.matcher(MessageFormat.start(source)).lookingAt()) {
        readLines(source, rows);
      } else {
        readWhole(source, rows);
      }
      return List.of(
          table.finish(source.name(), source.location(), Source.Form.JSON_RECORDS, rows.header()));
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  /** Broken JSON costs only its line. */
  private void readLines(Source source, JsonRows rows) throws IOException {
    var reader =
        Json.mapper()
            .reader()
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .with(JsonEntries.NAN);
    try (Lines lines = new Lines(source, options.encoding())) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        try {
          if (!line.isBlank()) {
            rows.add(reader.readTree(line));
          }
        } catch (JsonProcessingException e) {
          collector.countRow();
          collector.bad(source.at(lines.number()), String.valueOf(Json.malformed(e).getMessage()));
        }
      }
      lines.assumption().ifPresent(collector::warn);
    }
  }

  private static void readWhole(Source source, JsonRows rows) throws IOException {
    try (Metered bytes = new Metered(source);
        JsonParser parser = Json.mapper().createParser(bytes).enable(JsonEntries.NAN)) {
      try {
        for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
          boolean outerArray =
              token == JsonToken.START_ARRAY && parser.getParsingContext().getNestingDepth() == 1;
          if (!outerArray && token != JsonToken.END_ARRAY) {
            bytes.count = 0;
            rows.add(Json.mapper().readTree(parser));
          }
        }
      } catch (JsonProcessingException | CharConversionException e) {
        throw Json.malformed(e).at(source.at(parser.currentLocation().getLineNr()));
      }
    }
  }

  /** Refuses to give more bytes than one value may take. */
  private static final class Metered extends FilterInputStream {
    private final Source source;
    private long count;

    Metered(Source source) throws IOException {
      super(source.open());
      this.source = source;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int read = super.read(buffer, offset, length);
      count += read;
      if (count > LARGEST_VALUE) {
        throw new BadInputException(
            source.name()
                + ": one JSON object takes more than the limit of "
                + (LARGEST_VALUE >> 20)
                + " MiB; write its records one on each line, as jq -c '.KEY[]' does");
      }
      return read;
    }
  }
}
