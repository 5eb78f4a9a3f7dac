package io.sensorselect.ingest.text;

import io.sensorselect.core.Worded;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a recording. Whatever is null or empty is detected from the files, or
 * asked for. A column is given by its name, in any case, or by its position from 1.
 *
 * @param timeColumns one column, or the parts of a time
 * @param sensorColumns the column of sensor ids, or the parts of an id
 * @param flagColumns columns of quality flags, besides those that their names give away
 * @param dropFlags the quality flags whose values are left out
 * @param sensorFromPath a pattern such as <code>{sensor}_*.csv</code> that finds a sensor's id in a
 *     file's path
 * @param sheets the sheets of a workbook to read, in place of all that are visible
 * @param where the texts that a column must hold, any one of them, for its row to be read
 * @param zone the zone of times that state none
 * @param timeFormat a {@code java.time} pattern, {@code epoch-s} to {@code epoch-ns}, or {@code
 *     excel}
 * @param missing the markers of a missing value, in place of the usual sentinels
 * @param readAs the numbers that some texts stand for among the values, such as 0 for a trace
 * @param headerLine the line that names the columns, or 0 when none does
 * @param strict whether a bad row ends the reading
 */
public record ReadOptions(
    List<String> timeColumns,
    List<String> sensorColumns,
    List<String> valueColumns,
    List<String> flagColumns,
    List<String> dropFlags,
    @Nullable Across across,
    @Nullable String sensorFromPath,
    List<String> sheets,
    Map<String, Set<String>> where,
    @Nullable ZoneId zone,
    @Nullable DateOrder dateOrder,
    @Nullable String timeFormat,
    List<String> missing,
    Map<String, Double> readAs,
    @Nullable Character separator,
    @Nullable Character decimal,
    @Nullable Charset encoding,
    @Nullable Integer headerLine,
    boolean strict) {
  /** Everything is detected from the files. */
  public static final ReadOptions DEFAULT =
      new ReadOptions(
          List.of(), List.of(), List.of(), List.of(), List.of(), null, null, List.of(), Map.of(),
          null, null, null, List.of(), Map.of(), null, null, null, null, false);

  /** The word with which a flag turns a detection off. */
  public static final String NONE = "none";

  /** The order of day, month and year in a date such as 01/02/03. */
  public enum DateOrder implements Worded {
    DMY,
    MDY,
    YMD
  }

  /**
   * What the names of the value columns count, when a row holds a sensor's values at many times.
   */
  public enum Across implements Worded {
    HOURS,
    DAYS,
    MONTHS,
    DATES,
    NONE
  }

  public ReadOptions withHeaderLine(@Nullable Integer line) {
    return new ReadOptions(
        timeColumns,
        sensorColumns,
        valueColumns,
        flagColumns,
        dropFlags,
        across,
        sensorFromPath,
        sheets,
        where,
        zone,
        dateOrder,
        timeFormat,
        missing,
        readAs,
        separator,
        decimal,
        encoding,
        line,
        strict);
  }
}
