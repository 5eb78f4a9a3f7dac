package io.sensorselect.ingest.detect;

import io.sensorselect.ingest.text.ReadOptions.DateOrder;
import io.sensorselect.ingest.time.TimeFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The date in a file's path, for loggers that start a file each day and write only clock times. */
final class PathDate {
  private static final Pattern DATE =
      Pattern.compile(
          "(?<!\\d)(?:((?:19|20)\\d\\d)[-_./]?(\\d\\d)[-_./]?(\\d\\d)"
              + "|(\\d\\d?)[-_.](\\d\\d?)[-_.]((?:19|20)\\d\\d))(?!\\d)");

  private PathDate() {}

  /**
   * The date nearest to the path's end, written as a cell might hold it. A name with two dates is
   * that of a period, and gives none.
   */
  static Optional<String> in(String path) {
    List<MatchResult> dates =
        DATE.matcher(path).results().filter(date -> exists(written(date))).toList();
    if (dates.isEmpty()) {
      return Optional.empty();
    }
    MatchResult last = dates.get(dates.size() - 1);
    int nameStart = path.lastIndexOf('/', last.start());
    return Optional.of(written(last))
        .filter(
            day ->
                dates.stream()
                    .allMatch(date -> date.start() < nameStart || written(date).equals(day)));
  }

  private static String written(MatchResult date) {
    int first = date.group(1) != null ? 1 : 4;
    return String.join("-", date.group(first), date.group(first + 1), date.group(first + 2));
  }

  private static boolean exists(String date) {
    return Stream.of(DateOrder.values())
        .anyMatch(order -> TimeFormat.calendar(order).parse(date) != null);
  }
}
