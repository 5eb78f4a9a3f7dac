package io.sensorselect.dashboards.csv;

import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Selections as CSV, a row each. Sensor ids stand in JSON arrays, so a spreadsheet neither runs
 * {@code =A1} nor turns {@code 001003} into a number, and a script gets every id back as it was.
 */
public final class SelectionCsv {
  private static final List<String> HEADER =
      List.of(
          "network",
          "time",
          "status",
          "objective",
          "upperBound",
          "gap",
          "nodes",
          "seconds",
          "selected",
          "added",
          "removed");
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{Nd}][\\p{L}\\p{Nd}._-]*");

  private SelectionCsv() {}

  /** The whole file, to be stored as UTF-8. */
  public static String of(List<Selection> selections) {
    return Csv.of(HEADER, selections.stream().map(SelectionCsv::row));
  }

  private static List<?> row(Selection selection) {
    return List.of(
        word(selection.network()),
        selection.time().toString(),
        word(selection.proof().status()),
        selection.proof().objective(),
        selection.proof().upperBound(),
        selection.proof().gap(),
        selection.proof().nodes(),
        selection.proof().seconds(),
        array(selection.selected()),
        array(selection.changes().added()),
        array(selection.changes().removed()));
  }

  /** Ours are plain words, but any Kafka client can write to the topic. */
  private static String word(String text) {
    return WORD.matcher(text).matches() ? text : array(List.of(text));
  }

  /** Where the separator is a semicolon, one inside an id would start a new cell. */
  private static String array(List<String> ids) {
    return Json.text(ids).replace(";", "\\u003b");
  }
}
