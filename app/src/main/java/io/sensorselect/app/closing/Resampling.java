package io.sensorselect.app.closing;

import io.sensorselect.places.SensorMoments;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * Covariances that another run of years might have given: a block bootstrap. Whole years are drawn
 * with replacement, because neighbouring steps are alike. A short record is cut into equal blocks.
 *
 * <p>The gaps are filled once, from the whole record. What such estimates leave unknown is added to
 * every covariance, so that a station with many gaps does not seem easy to estimate.
 */
final class Resampling {
  /** Fewer years than this can be drawn in too few ways. */
  private static final int LEAST_YEARS = 5;

  private static final int BLOCKS = 12;

  private final SensorMoments moments;
  private final double shrinkage;
  private final List<DMatrixRMaj> blocks = new ArrayList<>();
  private final DMatrixRMaj unknown;
  private final boolean byYear;

  Resampling(Readings readings, SensorMoments moments, double shrinkage) {
    this.moments = moments;
    this.shrinkage = shrinkage;
    int[] years =
        readings.times().stream().mapToInt(time -> time.atZone(ZoneOffset.UTC).getYear()).toArray();
    int steps = years.length;
    byYear = Arrays.stream(years).distinct().count() >= LEAST_YEARS;
    int[] blockOf =
        byYear ? years : IntStream.range(0, steps).map(t -> t * BLOCKS / steps).toArray();
    int order = moments.sensors().size();
    var filler = new Regression(moments, IntStream.range(0, order).toArray(), new int[0]);
    unknown = new DMatrixRMaj(order, order);
    List<double[]> rows = new ArrayList<>();
    for (int t = 0; t < steps; t++) {
      rows.add(filler.departures(readings.rows().get(t), unknown).data);
      if (t + 1 == steps || blockOf[t + 1] != blockOf[t]) {
        blocks.add(new DMatrixRMaj(rows.toArray(double[][]::new)));
        rows.clear();
      }
    }
    CommonOps_DDRM.divide(unknown, steps);
  }

  boolean byYear() {
    return byYear;
  }

  int blocks() {
    return blocks.size();
  }

  double[][] draw(Random random) {
    int[] counts = new int[blocks.size()];
    random.ints(counts.length, 0, counts.length).forEach(block -> counts[block]++);
    int steps = IntStream.range(0, counts.length).map(b -> counts[b] * blocks.get(b).numRows).sum();
    DMatrixRMaj covariance = unknown.copy();
    var mean = new DMatrixRMaj(1, unknown.numCols);
    for (int b = 0; b < counts.length; b++) {
      if (counts[b] > 0) {
        double weight = (double) counts[b] / steps;
        CommonOps_DDRM.multAddTransA(weight, blocks.get(b), blocks.get(b), covariance);
        CommonOps_DDRM.addEquals(mean, weight, CommonOps_DDRM.sumCols(blocks.get(b), null));
      }
    }
    VectorVectorMult_DDRM.rank1Update(-1, covariance, mean, mean);
    // Shrinking towards the whole record's variances keeps a sensor that is constant in this draw.
    CommonOps_DDRM.scale(1 - shrinkage, covariance);
    for (int i = 0; i < covariance.numRows; i++) {
      covariance.add(i, i, shrinkage * moments.covariance()[i][i]);
    }
    CommonOps_DDRM.symmLowerToFull(covariance);
    return covariance.get2DData();
  }
}
