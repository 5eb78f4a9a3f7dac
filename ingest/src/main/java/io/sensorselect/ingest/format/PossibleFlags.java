package io.sensorselect.ingest.format;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.text.Shell;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Watches the columns of text that are not read, for any that could be a verdict on the values.
 * Whatever its name and language, such a column holds a few words that recur, and they change from
 * row to row of one sensor. A site's name does not change, and free remarks do not recur.
 */
final class PossibleFlags {
  /** An empty cell counts as a word. Seven would let in the days of the week. */
  private static final int MOST_WORDS = 6;

  /** The words recur if there are so many rows for each. */
  private static final int ROWS_FOR_A_WORD = 3;

  private static final class Tally {
    final Map<String, long[]> rows = new LinkedHashMap<>();
    final Map<String, String> firstOfSensor = new HashMap<>();
    boolean changes;

    void see(String sensor, String word) {
      if (rows.size() > MOST_WORDS) {
        return;
      }
      rows.computeIfAbsent(word, first -> new long[1])[0]++;
      if (!changes && firstOfSensor.size() <= Limits.RECORDED_SENSORS) {
        changes = !firstOfSensor.computeIfAbsent(sensor, first -> word).equals(word);
      }
    }

    boolean couldBeVerdict() {
      return changes
          && rows.size() <= MOST_WORDS
          && rows.values().stream().mapToLong(count -> count[0]).sum()
              >= (long) ROWS_FOR_A_WORD * rows.size();
    }
  }

  private final Map<String, Tally> columns = new LinkedHashMap<>();

  void see(String column, String sensor, String word) {
    columns.computeIfAbsent(column, first -> new Tally()).see(sensor, word);
  }

  List<String> warnings() {
    return columns.entrySet().stream()
        .filter(column -> column.getValue().couldBeVerdict())
        .map(column -> warning(column.getKey(), column.getValue()))
        .toList();
  }

  private static String warning(String column, Tally tally) {
    List<Map.Entry<String, long[]>> words = FlagTally.commonestFirst(tally.rows);
    return "column "
        + Names.quote(column)
        + " is not read, and holds "
        + FlagTally.list(words, "row")
        + "; if it marks bad values, leave them out, as in --flag-column "
        + Shell.word(column)
        + " --drop-flag "
        + Shell.word(words.get(words.size() - 1).getKey());
  }
}
