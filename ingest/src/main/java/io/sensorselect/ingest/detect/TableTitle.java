package io.sensorselect.ingest.detect;

import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The name that the lines above a table's header give to its station. */
final class TableTitle {
  private static final Pattern AFTER_LABEL = Pattern.compile("\\s*[:=]\\s*");

  /** Titles that tell a page or a period, and so change within one station. */
  private static final Pattern PAGE_OR_PERIOD =
      Pattern.compile(
          "(?i)\\b(page|seite|p[aá]gina|part|continued|(19|20)\\d\\d|\\d\\d?[-./]\\d\\d?[-./]\\d\\d|\\d\\d?:\\d\\d)\\b");

  private TableTitle() {}

  /**
   * The text after a label such as "Station:", or else the last title. Null if that is no name.
   *
   * @param titles the rows above the header, comments included
   */
  static @Nullable String of(List<Row> titles) {
    String last = null;
    for (Row title : titles) {
      List<String> parts =
          title.cells().stream()
              .flatMap(AFTER_LABEL::splitAsStream)
              .filter(part -> !part.isEmpty())
              .toList();
      if (parts.size() > 1 && namesStation(parts.get(0))) {
        return parts.get(1);
      }
      last = isName(title, parts) ? parts.get(parts.size() - 1) : null;
    }
    return last;
  }

  /** A number without a station's label is more likely a count or a total. */
  private static boolean isName(Row title, List<String> parts) {
    return (parts.size() == 1 || parts.size() == 2)
        && parts.get(parts.size() - 1).chars().anyMatch(Character::isLetter)
        && !PAGE_OR_PERIOD.matcher(String.join(" ", title.cells())).find();
  }

  private static boolean namesStation(String label) {
    return Stream.of(Heading.SENSOR_ID, Heading.STATION_ID, Heading.STATION_NAME, Heading.CHANNEL)
        .anyMatch(heading -> heading.is(label));
  }
}
