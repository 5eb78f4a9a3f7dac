package io.sensorselect.dashboards.csv;

import io.sensorselect.core.FilledCell;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
import java.util.List;

/** Writes a filled record a row at a time. The caller closes the writer. */
public final class FilledCsv {
  /** An estimate gets so many digits below the first of its band's width. */
  private static final int DIGITS = 3;

  private final Writer out;
  private final boolean isLong;
  private final List<String> ids;

  /**
   * Writes the header.
   *
   * @param isLong whether each cell gets a line with its band and its source, and not just a column
   */
  public FilledCsv(List<String> sensors, boolean isLong, Writer out) throws IOException {
    this.out = out;
    this.isLong = isLong;
    ids = sensors.stream().map(id -> Csv.line(List.of(Csv.text(id)))).toList();
    out.write(Csv.markFor(String.join("", ids)));
    out.write(isLong ? "time,sensor,value,low,high,source" : "time," + String.join(",", ids));
    out.write("\r\n");
  }

  /** The cells are in the order of the sensors. */
  public void row(Instant time, List<FilledCell> cells) throws IOException {
    String stamp = time.toString();
    var text = new StringBuilder(isLong ? "" : stamp);
    for (int i = 0; i < cells.size(); i++) {
      FilledCell cell = rounded(cells.get(i));
      if (isLong) {
        text.append(stamp).append(',').append(ids.get(i));
        append(append(append(text, cell.value()), cell.low()), cell.high());
        text.append(',').append(cell.source().word()).append("\r\n");
      } else {
        append(text, cell.value());
      }
    }
    out.append(text.append(isLong ? "" : "\r\n"));
  }

  private static StringBuilder append(StringBuilder text, double value) {
    return Double.isNaN(value) ? text.append(',') : text.append(',').append(value);
  }

  /**
   * An estimate without the digits that its band makes meaningless. A reading keeps all of its own.
   */
  public static FilledCell rounded(FilledCell cell) {
    double decimals = Math.max(0, DIGITS - Math.floor(Math.log10(cell.high() - cell.low())));
    if (!(decimals < 16)) {
      return cell;
    }
    double scale = Math.pow(10, decimals);
    // Adding 0 turns −0 into 0.
    return new FilledCell(
        cell.source(),
        Math.rint(cell.value() * scale) / scale + 0,
        Math.rint(cell.low() * scale) / scale + 0,
        Math.rint(cell.high() * scale) / scale + 0);
  }
}
