package io.sensorselect.ingest.format;

import io.sensorselect.core.Names;
import io.sensorselect.ingest.detect.ValueColumns.Field;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Shell;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Decides which values their quality flags rule out, and tells the user what the flags held. */
final class FlagTally {
  private static final int FLAGS_COUNTED = 50;

  private final List<String> toDrop;
  private final Set<String> met = new HashSet<>();
  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<String, long[]> kept = new LinkedHashMap<>();
  private long dropped;

  FlagTally(ReadOptions options) {
    toDrop = options.dropFlags();
  }

  /** Whether one of a value's flags is to be dropped. */
  boolean drops(Row row, List<Field> flags) {
    boolean drops = false;
    for (Field flag : flags) {
      columns.add(flag.label());
      for (String bad : toDrop) {
        if (holds(row.cell(flag.index()), bad)) {
          met.add(bad);
          drops = true;
        }
      }
    }
    if (drops) {
      dropped++;
      return true;
    }
    for (Field flag : flags) {
      String cell = row.cell(flag.index());
      if (kept.size() < FLAGS_COUNTED || kept.containsKey(cell)) {
        kept.computeIfAbsent(cell, first -> new long[1])[0]++;
      }
    }
    return false;
  }

  /** A cell may hold several codes, or a code and a unit. The codes 1 and 1.0 are the same. */
  private static boolean holds(String cell, String flag) {
    if (cell.equalsIgnoreCase(flag)
        || Numbers.parse(cell.replace(',', '.'), '.') == Numbers.parse(flag, '.')) {
      return true;
    }
    return cell.length() > flag.length()
        && !flag.isEmpty()
        && !Numbers.isNumber(cell)
        && Stream.of(cell.split("[ ,;:|]+", -1)).anyMatch(flag::equalsIgnoreCase);
  }

  long dropped() {
    return dropped;
  }

  /** The flags that are not empty, each with its count. */
  static List<Map.Entry<String, long[]>> commonestFirst(Map<String, long[]> counts) {
    return counts.entrySet().stream()
        .filter(flag -> !flag.getKey().isEmpty())
        .sorted(Comparator.comparingLong(flag -> -flag.getValue()[0]))
        .toList();
  }

  static String list(List<Map.Entry<String, long[]>> counts, String noun) {
    return Names.sample(
        counts.stream()
            .map(
                flag ->
                    Names.quote(flag.getKey())
                        + " ("
                        + Numbers.count(flag.getValue()[0], noun)
                        + ")")
            .toList());
  }

  /** What the flags held, and what became of their values. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    List<Map.Entry<String, long[]>> counts = commonestFirst(kept);
    String held = list(counts, "value");
    String where = Names.quotedSample(columns);
    if (dropped > 0) {
      warnings.add(
          "left out for their quality flags: "
              + Numbers.count(dropped, "value")
              + (held.isEmpty() ? "" : "; those that are read have the flags " + held));
    } else if (!counts.isEmpty()) {
      String rarest = counts.get(counts.size() - 1).getKey();
      warnings.add(
          "values are read whatever their quality flags in "
              + where
              + ", which hold "
              + held
              + "; if a flag marks bad values, leave them out"
              + (kept.size() > 1
                  ? ", as in --drop-flag " + Shell.word(rarest)
                  : " with --drop-flag"));
    }
    for (String bad : toDrop) {
      if (!met.contains(bad)) {
        warnings.add(
            "--drop-flag "
                + Names.quote(bad)
                + " leaves nothing out, since "
                + (columns.isEmpty()
                    ? "no column of flags was found; name it with --flag-column"
                    : "no value has that flag"));
      }
    }
    return warnings;
  }
}
