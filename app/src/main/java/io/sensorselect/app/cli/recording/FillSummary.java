package io.sensorselect.app.cli.recording;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.core.Durations;
import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Transform;
import io.sensorselect.dashboards.FillReport;
import io.sensorselect.estimator.fill.HiddenErrors;
import io.sensorselect.estimator.fill.SensorTally;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What {@code fill} prints, and with {@code --json} writes. The errors are mean distances, on
 * readings that it hid from itself.
 *
 * @param ratio the geometric mean over the sensors of the error over that of straight lines; absent
 *     if none was measured
 */
record FillSummary(
    long steps,
    Duration step,
    List<String> transforms,
    @Nullable Double ratio,
    List<FillReport.Sensor> sensors) {

  static FillSummary of(long steps, Duration step, Map<String, SensorTally> tallies) {
    List<FillReport.Sensor> sensors = new ArrayList<>();
    tallies.forEach(
        (sensor, tally) -> {
          HiddenErrors errors = tally.errors();
          boolean measured = errors.readings() > 0;
          sensors.add(
              new FillReport.Sensor(
                  sensor,
                  tally.cells(FilledCell.Source.MEASURED),
                  tally.cells(FilledCell.Source.ESTIMATED),
                  tally.cells(FilledCell.Source.MISSING),
                  errors.readings(),
                  measured ? errors.meanError() : null,
                  measured ? errors.meanLineError() : null));
        });
    OptionalDouble logarithm =
        tallies.values().stream()
            .map(SensorTally::errors)
            .mapToDouble(errors -> Math.log(errors.errors() / errors.lineErrors()))
            .filter(Double::isFinite)
            .average();
    return new FillSummary(
        steps,
        step,
        tallies.values().stream()
            .flatMap(tally -> tally.transforms().stream())
            .distinct()
            .sorted()
            .map(Transform.Kind::word)
            .toList(),
        logarithm.isPresent() ? Math.exp(logarithm.getAsDouble()) : null,
        sensors);
  }

  void print(PrintWriter out) {
    var table =
        new Columns(
            List.of(
                "sensor", "measured", "estimated", "missing", "hidden", "error", "straight lines"));
    for (FillReport.Sensor each : sensors) {
      table.add(
          List.of(
              each.sensor(),
              count(each.measured()),
              count(each.estimated()),
              count(each.missing()),
              count(each.hidden()),
              measure(each.error()),
              measure(each.lineError())));
    }
    table.print(out);
    out.println();
    out.printf(
        "Estimated %s cells in %s steps of %s.%n",
        count(sensors.stream().mapToLong(FillReport.Sensor::estimated).sum()),
        count(steps),
        Durations.format(step));
    if (ratio != null) {
      out.printf(
          Locale.ROOT,
          "The errors are mean distances, on readings that were hidden in gaps like the real"
              + " ones.%nThey are typically %.2f times those of straight lines. Transform: %s.%n",
          ratio,
          String.join(" and ", transforms));
    } else if (sensors.stream().anyMatch(each -> each.estimated() > 0 && each.hidden() == 0)) {
      out.println("There were too few readings to measure the error, so the bands are a guess.");
    }
    if (sensors.stream().anyMatch(each -> each.missing() > 0)) {
      out.println(
          "A cell stays missing before a sensor's first reading and after its last (see --extend),"
              + " in a gap over --max-gap, or thousands of steps from any reading.");
    }
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  private static String measure(@Nullable Double error) {
    return error == null ? "-" : Columns.measure(error);
  }
}
