package io.sensorselect.dashboards.csv;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The messages as CSV. Each method returns a whole file, unless it says otherwise. */
public final class MessageCsv {
  private static final List<String> SELECTION_HEADER =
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

  private MessageCsv() {}

  /**
   * A row for each selection. Sensor ids stand in JSON arrays, so a spreadsheet neither runs {@code
   * =A1} nor turns {@code 001003} into a number, and a script gets every id back as it was.
   */
  public static String selections(List<Selection> selections) {
    return Csv.of(SELECTION_HEADER, selections.stream().map(MessageCsv::selectionRow));
  }

  private static List<?> selectionRow(Selection selection) {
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

  /** Σ with ids on its rows and columns, to the last bit, as {@code solve} and pandas read it. */
  public static String covariance(Snapshot snapshot) {
    List<String> ids = snapshot.sensors().stream().map(Csv::text).toList();
    double[][] rows = snapshot.covariance().rows();
    return Csv.of(
        Stream.concat(Stream.of("sensor"), ids.stream()).toList(),
        IntStream.range(0, rows.length)
            .mapToObj(
                i ->
                    Stream.<Object>concat(Stream.of(ids.get(i)), Arrays.stream(rows[i]).boxed())
                        .toList()));
  }

  /** A row for each frame and estimated sensor. */
  public static String estimates(List<Estimate> estimates) {
    return Csv.of(
        List.of("time", "sensor", "role", "value", "std", "low", "high", "observed", "relative"),
        estimates.stream()
            .flatMap(
                frame ->
                    Stream.concat(
                        frame.targets().stream().map(each -> row(frame, "target", each)),
                        frame.sleeping().stream().map(each -> row(frame, "sleeping", each)))));
  }

  private static List<?> row(Estimate frame, String role, Estimate.Target estimate) {
    return List.of(
        frame.time().toString(),
        Csv.text(estimate.sensor()),
        role,
        estimate.value(),
        estimate.std(),
        estimate.low(),
        estimate.high(),
        Csv.cell(estimate.observed()),
        estimate.relative());
  }

  /** The first line of a table that has the time and then a column for each sensor. */
  public static String wideHeader(List<String> sensors) {
    String line =
        Csv.line(Stream.concat(Stream.of("time"), sensors.stream().map(Csv::text)).toList());
    return Csv.markFor(line) + line + "\r\n";
  }

  /** A row for each sensor's health. */
  public static String status(NetworkStatus status) {
    return Csv.of(
        List.of("sensor", "state", "frames", "lastSeen"),
        status.sensors().stream()
            .map(
                health ->
                    List.<Object>of(
                        Csv.text(health.sensor()),
                        health.state().word(),
                        health.frames(),
                        Csv.cell(health.lastSeen()))));
  }

  /** Any table of a report. Its texts may be users', and NaN is left empty. */
  public static String table(List<String> header, Stream<List<?>> rows) {
    return Csv.of(
        header,
        rows.map(
            row ->
                row.stream()
                    .map(
                        cell ->
                            cell instanceof String text
                                ? Csv.text(text)
                                : cell instanceof Double number && number.isNaN() ? "" : cell)
                    .toList()));
  }

  public static String rejections(List<Rejection> rejections) {
    return Csv.of(
        List.of("reason", "sensor", "time", "value", "detail", "input"),
        rejections.stream()
            .map(
                each ->
                    List.of(
                        each.reason().word(),
                        Csv.text(each.sensor()),
                        Csv.cell(each.time()),
                        Csv.cell(each.value()),
                        Csv.text(each.detail()),
                        Csv.text(each.input()))));
  }
}
