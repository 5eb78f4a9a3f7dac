package io.sensorselect.app.closing;

import io.sensorselect.places.SensorMoments;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Estimates some sensors at one step, by linear regression on those of the given sensors that
 * reported at that step. It has no memory, and looks at no other sensor.
 *
 * <p>A given sensor's gap is filled with its own regression on the rest. The weights on all the
 * given sensors then yield exactly the regression on those that reported. Not thread-safe.
 */
final class Regression implements UnaryOperator<double[]> {
  private final double[] mean;
  private final int[] given;
  private final int[] wanted;
  private final DMatrixRMaj precision;
  private final DMatrixRMaj weights;

  /** The last gaps, and the covariance of the errors in them. Most gaps last for several steps. */
  private int[] lastGaps = new int[0];

  private DMatrixRMaj errors = new DMatrixRMaj(0, 0);

  Regression(SensorMoments moments, int[] given, int[] wanted) {
    this.mean = moments.mean();
    this.given = given;
    this.wanted = wanted;
    var covariance = new DMatrixRMaj(moments.covariance());
    precision = inverse(block(covariance, given, given));
    weights = new DMatrixRMaj(wanted.length, given.length);
    if (wanted.length > 0) {
      CommonOps_DDRM.mult(block(covariance, wanted, given), precision, weights);
    }
  }

  /** By the positions among the wanted and the given sensors. */
  double weight(int ofWanted, int onGiven) {
    return weights.get(ofWanted, onGiven);
  }

  /** The estimates of the wanted sensors, from a row of readings. */
  @Override
  public double[] apply(double[] row) {
    double[] estimates = CommonOps_DDRM.mult(weights, departures(row, null), null).data;
    for (int w = 0; w < wanted.length; w++) {
      estimates[w] += mean[wanted[w]];
    }
    return estimates;
  }

  /**
   * The given sensors' departures from their means, with the gaps filled.
   *
   * @param unknown if present, the covariance of the errors in those gaps is added to it
   */
  DMatrixRMaj departures(double[] row, @Nullable DMatrixRMaj unknown) {
    var departures = new DMatrixRMaj(given.length, 1);
    int[] gaps = new int[given.length];
    int count = 0;
    for (int g = 0; g < given.length; g++) {
      if (Double.isNaN(row[given[g]])) {
        gaps[count++] = g;
      } else {
        departures.data[g] = row[given[g]] - mean[given[g]];
      }
    }
    if (count == 0) {
      return departures;
    }
    if (!Arrays.equals(gaps, 0, count, lastGaps, 0, lastGaps.length)) {
      lastGaps = Arrays.copyOf(gaps, count);
      errors = inverse(block(precision, lastGaps, lastGaps));
    }
    double[] pull = new double[count];
    for (int a = 0; a < count; a++) {
      double sum = 0;
      for (int g = 0, start = gaps[a] * given.length; g < given.length; g++) {
        sum += precision.data[start + g] * departures.data[g];
      }
      pull[a] = sum;
    }
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < count; b++) {
        departures.data[gaps[a]] -= errors.unsafe_get(a, b) * pull[b];
        if (unknown != null) {
          unknown.add(gaps[a], gaps[b], errors.unsafe_get(a, b));
        }
      }
    }
    return departures;
  }

  private static DMatrixRMaj block(DMatrixRMaj matrix, int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(matrix, rows, rows.length, columns, columns.length, null);
  }

  private static DMatrixRMaj inverse(DMatrixRMaj matrix) {
    var inverse = new DMatrixRMaj(matrix.numRows, matrix.numCols);
    if (!CommonOps_DDRM.invertSPD(matrix, inverse)) {
      throw new IllegalStateException("a shrunk covariance is not positive definite");
    }
    return inverse;
  }
}
