package io.sensorselect.dashboards;

import io.sensorselect.core.FilledCell;
import io.sensorselect.dashboards.csv.FilledCsv;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.dashboards.page.SingleFilePage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A filled record as one page that needs no other file and no network. It is handed the rows as
 * they are written.
 */
public final class FillReport {
  /**
   * The cells in a page, which keeps it to a few megabytes. Of a larger record, one step in so many
   * is drawn.
   */
  private static final int MOST_CELLS = 400_000;

  private final long stride;
  private final List<Long> times = new ArrayList<>();

  /** By sensor and then by time: a reading, an estimate with its two ends, or nothing. */
  private final List<List<double[]>> cells;

  private long rows;

  /**
   * What was done for one sensor. An error that could not be measured is absent.
   *
   * @param hidden the readings that the two mean errors were measured on
   */
  public record Sensor(
      String sensor,
      long measured,
      long estimated,
      long missing,
      long hidden,
      @Nullable Double error,
      @Nullable Double lineError) {}

  public FillReport(int sensors, long rows) {
    stride = 1 + (sensors * rows - 1) / MOST_CELLS;
    cells = Stream.<List<double[]>>generate(ArrayList::new).limit(sensors).toList();
  }

  public void row(Instant time, List<FilledCell> row) {
    if (rows++ % stride != 0) {
      return;
    }
    times.add(time.toEpochMilli());
    for (int i = 0; i < row.size(); i++) {
      FilledCell cell = FilledCsv.rounded(row.get(i));
      cells
          .get(i)
          .add(
              switch (cell.source()) {
                case MEASURED -> new double[] {cell.value()};
                case ESTIMATED -> new double[] {cell.value(), cell.low(), cell.high()};
                case MISSING -> new double[0];
              });
    }
  }

  /** The whole page, to be stored as UTF-8. {@code source} says in words what was filled. */
  public String html(String source, List<Sensor> sensors) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("source", source);
    data.put("sensors", sensors);
    data.put("stride", stride);
    data.put("times", times);
    data.put("cells", cells);
    data.put(
        "csv",
        MessageCsv.table(
            List.of("sensor", "measured", "estimated", "missing", "hidden", "error", "lineError"),
            sensors.stream()
                .map(
                    each ->
                        List.of(
                            each.sensor,
                            each.measured,
                            each.estimated,
                            each.missing,
                            each.hidden,
                            Objects.requireNonNullElse(each.error, Double.NaN),
                            Objects.requireNonNullElse(each.lineError, Double.NaN)))));
    return SingleFilePage.of("fill-report", data);
  }
}
