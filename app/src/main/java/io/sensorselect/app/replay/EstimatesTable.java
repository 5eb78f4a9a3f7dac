package io.sensorselect.app.replay;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.frame.Frame;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recording without holes, as a wide CSV: each cell has the reading that the estimator used, or
 * else its estimate, which rests on that frame and earlier ones. A cell is empty only while the
 * model does not know the sensor.
 */
public final class EstimatesTable {
  /** A longer pause of the whole network is left out, so that a wrong date cannot fill the disk. */
  private static final int LONGEST_PAUSE = 1_000;

  private final List<String> sensors;
  private final Writer out;
  private @Nullable Instant last;
  private long replaced;

  /**
   * Writes the header, with the sensors in order of id and then the places. The caller closes the
   * writer.
   */
  public EstimatesTable(List<String> sensors, List<String> places, Writer out) {
    this.sensors = Stream.concat(sensors.stream().sorted(), places.stream()).toList();
    this.out = out;
    write(MessageCsv.wideHeader(this.sensors));
  }

  /** Writes a frame's row, after rows for the steps before it in which nothing was recorded. */
  void add(Frame recorded, Frame usable, NetworkEstimator estimator) {
    replaced += recorded.size() - usable.size();
    Duration step = estimator.settings().estimator().step();
    if (last != null && Duration.between(last, usable.time()).dividedBy(step) <= LONGEST_PAUSE) {
      for (Instant time = last.plus(step); time.isBefore(usable.time()); time = time.plus(step)) {
        writeRow(Frame.empty(time), estimator);
      }
    }
    writeRow(usable, estimator);
    last = usable.time();
  }

  Optional<String> warning() {
    return replaced == 0
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "--estimates has what the service would have known, and so lacks %,d recorded"
                    + " readings; to keep them all and fill only the gaps, use the command fill",
                replaced));
  }

  private void writeRow(Frame frame, NetworkEstimator estimator) {
    Estimate estimate = estimator.estimate(frame);
    Map<String, Double> estimates = new HashMap<>();
    Stream.concat(estimate.targets().stream(), estimate.sleeping().stream())
        .filter(each -> !each.relative())
        .forEach(each -> estimates.put(each.sensor(), each.value()));
    var row = new StringBuilder(frame.time().toString());
    for (String sensor : sensors) {
      double reading = frame.value(sensor);
      Double estimated = estimates.get(sensor);
      row.append(',');
      if (!Double.isNaN(reading)) {
        row.append(reading);
      } else if (estimated != null) {
        row.append(estimated);
      }
    }
    write(row.append("\r\n").toString());
  }

  private void write(String text) {
    try {
      out.write(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
