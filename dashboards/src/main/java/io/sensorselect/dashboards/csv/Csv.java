package io.sensorselect.dashboards.csv;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes rows as a file that both spreadsheets and scripts read. */
final class Csv {
  /** Without it, Excel reads UTF-8 as a local code page. */
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  /**
   * Where a spreadsheet would start a formula: at the start of a cell, and so also after a line
   * break or a semicolon, which some locales take for the separator.
   */
  private static final Pattern FORMULA = Pattern.compile("(^|[;\\t\\r\\n])([ \"]*+[-+=@])");

  private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-\\d+(\\.\\d+)?");

  private Csv() {}

  /** The whole file, to be stored as UTF-8. */
  static String of(List<?> header, Stream<? extends List<?>> rows) {
    try {
      return BYTE_ORDER_MARK
          + new CsvMapper()
              .writer(CsvSchema.emptySchema().withLineSeparator("\r\n"))
              .writeValueAsString(Stream.concat(Stream.of(header), rows).toList());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** One row, without its line break. */
  static String line(List<?> cells) {
    String file = of(cells, Stream.empty());
    return file.substring(BYTE_ORDER_MARK.length(), file.length() - 2);
  }

  /**
   * A byte order mark only if some text needs one, since many scripts would take it for part of a
   * name.
   */
  static String markFor(String text) {
    return StandardCharsets.US_ASCII.newEncoder().canEncode(text) ? "" : BYTE_ORDER_MARK;
  }

  /** A cell of a user's text, with an apostrophe before whatever a spreadsheet would run. */
  static String text(@Nullable String text) {
    if (text == null) {
      return "";
    }
    return NEGATIVE_NUMBER.matcher(text).matches()
        ? text
        : FORMULA.matcher(text).replaceAll("$1'$2");
  }

  /** A cell of our own making, which is empty for null. */
  static String cell(@Nullable Object value) {
    return value == null ? "" : value.toString();
  }
}
