package io.sensorselect.estimator.fill;

import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Transform;
import io.sensorselect.estimator.fill.methods.Methods;
import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Rows;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table of readings, and an estimate with a band for those of its gaps that were asked for. */
final class FilledTable {
  private static final List<Transform.Kind> TRANSFORMS =
      List.of(Transform.Kind.NONE, Transform.Kind.SQRT, Transform.Kind.LOG);

  private final double[][] readings;
  private final int stepsInADay;

  /** A row for each step, with the value and the two ends for each sensor; NaN for no estimate. */
  private final double[][] estimates;

  private final HiddenErrors[] errors;
  private final Transform.Kind[] kinds;

  /**
   * Fills the table, which has a row for each step and NaN in its gaps.
   *
   * @param wanted for each step, the sensors to estimate if they are missing
   * @param transform null to choose one
   * @param progress is told the share of the work that is done
   */
  FilledTable(
      double[][] readings,
      Duration step,
      BitSet[] wanted,
      Transform.@Nullable Kind transform,
      DoubleConsumer progress) {
    this.readings = readings;
    long day = Duration.ofDays(1).toMillis();
    stepsInADay =
        step.toMillis() < day && day % step.toMillis() == 0 ? (int) (day / step.toMillis()) : 0;
    int n = readings[0].length;
    estimates = new double[readings.length][3 * n];
    Stream.of(estimates).forEach(row -> Arrays.fill(row, Double.NaN));
    errors = new HiddenErrors[n];
    Arrays.fill(errors, HiddenErrors.NONE);
    kinds = new Transform.Kind[n];
    Arrays.fill(kinds, Transform.Kind.NONE);
    List<Groups.Group> groups = Groups.of(readings);
    for (int g = 0; g < groups.size(); g++) {
      double before = g;
      fill(
          groups.get(g),
          wanted,
          transform,
          share -> progress.accept((before + share) / groups.size()));
    }
  }

  private void fill(
      Groups.Group group,
      BitSet[] wanted,
      Transform.@Nullable Kind transform,
      DoubleConsumer progress) {
    int[] sensors = group.sensors();
    double[][] own =
        Stream.of(readings).map(frame -> Rows.gather(frame, sensors)).toArray(double[][]::new);
    var heard = new BitSet();
    Stream.of(own).map(BatchEm::present).forEach(heard::or);
    BitSet[] cells = new BitSet[own.length];
    for (int t = 0; t < own.length; t++) {
      cells[t] = new BitSet();
      for (int k = 0; k < group.members(); k++) {
        cells[t].set(k, heard.get(k) && Double.isNaN(own[t][k]) && wanted[t].get(sensors[k]));
      }
    }
    if (Stream.of(cells).allMatch(BitSet::isEmpty)) {
      return;
    }
    var rehearsal =
        new Rehearsal(own, transform == null ? TRANSFORMS : List.of(transform), stepsInADay);
    progress.accept(0.6);
    for (int k = 0; k < group.members(); k++) {
      errors[sensors[k]] = rehearsal.errors[k];
      kinds[sensors[k]] = rehearsal.scale.kind();
    }
    new Methods(rehearsal.scale.table(), stepsInADay)
        .estimate(
            cells,
            clues -> {
              Scale.Band band =
                  rehearsal.scale.inUnits(
                      clues.sensor(), rehearsal.blend.estimate(clues), rehearsal.widths.of(clues));
              int first = 3 * sensors[clues.sensor()];
              estimates[clues.step()][first] = band.value();
              estimates[clues.step()][first + 1] = band.low();
              estimates[clues.step()][first + 2] = band.high();
            });
    progress.accept(1);
  }

  FilledCell at(int step, int sensor) {
    double[] row = estimates[step];
    return !Double.isNaN(readings[step][sensor])
        ? FilledCell.measured(readings[step][sensor])
        : Double.isNaN(row[3 * sensor])
            ? FilledCell.MISSING
            : new FilledCell(
                FilledCell.Source.ESTIMATED,
                row[3 * sensor],
                row[3 * sensor + 1],
                row[3 * sensor + 2]);
  }

  HiddenErrors errors(int sensor) {
    return errors[sensor];
  }

  Transform.Kind transform(int sensor) {
    return kinds[sensor];
  }
}
