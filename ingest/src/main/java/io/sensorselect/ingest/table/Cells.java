package io.sensorselect.ingest.table;

import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.WrittenTime;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells what a cell holds from its text alone. */
public final class Cells {
  /** What a cell, or most of a column, holds. */
  public enum Kind {
    MISSING,
    NUMBER,
    DATE,
    DATE_AND_CLOCK,
    CLOCK,
    TEXT;

    public boolean hasDate() {
      return this == DATE || this == DATE_AND_CLOCK;
    }
  }

  private static final Pattern USUAL_MARKER =
      Pattern.compile(
          "(?i)[-–—.?*/]*+|[-+]?nan|#?n/?a|<na>|n\\.a\\.|null|none|nil|no ?data|missing|\\\\N");
  private static final int LONGEST = 80;

  private final Set<String> markers = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final @Nullable TimeFormat stated;

  public Cells(ReadOptions options) {
    this(
        // A text that stands for a number must not make its column one of text.
        Stream.concat(options.missing().stream(), options.readAs().keySet().stream()).toList(),
        options.timeFormat() == null ? null : TimeFormat.named(options.timeFormat()));
  }

  private Cells(Collection<String> markers, @Nullable TimeFormat stated) {
    this.markers.addAll(markers);
    this.stated = stated;
  }

  public Kind kind(String cell) {
    if (cell.length() > LONGEST) {
      return Kind.TEXT;
    }
    if (Numbers.isNumber(cell)) {
      return Kind.NUMBER;
    }
    if (isMissing(cell)) {
      return Kind.MISSING;
    }
    if (cell.chars().noneMatch(Character::isDigit)) {
      return Kind.TEXT;
    }
    WrittenTime time = WrittenTime.of(cell);
    if (time != null) {
      return time.hasClock() ? Kind.DATE_AND_CLOCK : Kind.DATE;
    }
    if (stated != null && stated.parse(cell) != null) {
      return Kind.DATE_AND_CLOCK;
    }
    return WrittenTime.isClock(cell) ? Kind.CLOCK : Kind.TEXT;
  }

  public boolean isMissing(String cell) {
    return markers.contains(cell) || isUsualMarker(cell);
  }

  public static boolean isUsualMarker(String cell) {
    return cell.isEmpty() || USUAL_MARKER.matcher(cell).matches();
  }

  /** A copy that takes further words as markers of missing values. */
  public Cells withMarkers(Collection<String> words) {
    Cells copy = new Cells(markers, stated);
    copy.markers.addAll(words);
    return copy;
  }

  /** How much a row looks like data: the digits in its numbers and times. */
  public int weight(List<String> row) {
    int weight = 0;
    for (String cell : row) {
      if (kind(cell) != Kind.TEXT) {
        weight += (int) cell.chars().filter(Character::isDigit).count();
      }
    }
    return weight;
  }
}
