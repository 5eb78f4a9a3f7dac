package io.sensorselect.ingest.format.converters;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.jspecify.annotations.Nullable;

/**
 * The text of a workbook's cells. A workbook stores dates and times as numbers of days, and only a
 * cell's number format shows that it is one. Those become ISO times; other numbers keep every
 * digit.
 */
final class SheetCells {
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^]]*+]|general|e[-+]");
  private static final double LAST_DAY = 2_958_465;
  private static final long DAY_MILLIS = 86_400_000;

  /** What a number format shows. */
  private record Format(boolean date, boolean clock, boolean fraction, int zeros) {}

  private final LocalDate dayZero;
  private final DoubleFunction<String> numbers;
  private final Map<Integer, Format> formats = new HashMap<>();

  SheetCells(boolean from1904, DoubleFunction<String> numbers) {
    dayZero = from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30);
    this.numbers = numbers;
  }

  /** The cell's text. A formula gives the result that was saved with it. */
  String of(Cell cell) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return Objects.toString(cell.getValue(), Objects.requireNonNullElse(cell.getRawValue(), ""));
    }
    double value = number.doubleValue();
    Format format =
        formats.computeIfAbsent(
            Objects.requireNonNullElse(cell.getDataFormatId(), 0),
            id -> format(id, cell.getDataFormatString()));
    if ((format.date() || format.clock()) && value >= 0 && value <= LAST_DAY) {
      return time(value, format);
    }
    String text = numbers.apply(value);
    // An id such as 007 is often the number 7 in the format 000.
    return value >= 0 && value == Math.rint(value)
        ? "0".repeat(Math.max(0, format.zeros() - text.length())) + text
        : text;
  }

  /** The formats that are built in have numbers, and often no pattern in the file. */
  private static Format format(int id, @Nullable String pattern) {
    if (pattern == null) {
      boolean clock = (id >= 18 && id <= 22) || id == 32 || id == 33 || (id >= 45 && id <= 47);
      boolean date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
      return new Format(id == 22 || (date && !clock), clock, id == 47, 0);
    }
    return format(LITERALS.matcher(pattern.toLowerCase(Locale.ROOT)).replaceAll(""));
  }

  private static Format format(String codes) {
    boolean clock = codes.contains("h") || codes.contains("s");
    boolean date = codes.contains("y") || codes.contains("d") || (codes.contains("m") && !clock);
    return new Format(
        date, clock, codes.contains(".0"), codes.matches("0{1,20}") ? codes.length() : 0);
  }

  /** Rounds to the second unless the format shows less, because sums of days drift a little. */
  private String time(double days, Format format) {
    long millis =
        format.fraction() ? Math.round(days * DAY_MILLIS) : 1_000 * Math.round(days * 86_400);
    LocalDateTime time = dayZero.atStartOfDay().plus(Duration.ofMillis(millis));
    if (millis <= DAY_MILLIS && !format.date()) {
      return millis == DAY_MILLIS ? "24:00:00" : DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }
    return !format.clock() && millis % DAY_MILLIS == 0
        ? time.toLocalDate().toString()
        : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
  }
}
