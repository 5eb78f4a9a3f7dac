package io.sensorselect.estimator.model;

import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.frame.Frame;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The first model: weighted EM over the warm-up frames. With no gaps that is one pass, and the
 * weighted covariance. The passes are limited by their cost, because this runs inside a
 * transaction.
 */
public final class BatchEm {
  private static final int MOST_PASSES = 30;
  private static final double MOST_OPERATIONS = 4e9;
  private static final double CONVERGED = 1e-3;

  private BatchEm() {}

  public static CovarianceModel fit(
      List<String> sensors, List<Frame> frames, EstimatorSettings settings) {

    double[][] table =
        frames.stream()
            .map(frame -> sensors.stream().mapToDouble(frame::value).toArray())
            .toArray(double[][]::new);
    Transform transform =
        Transform.fitted(
            settings.get(Settings.TRANSFORM),
            Arrays.stream(table).flatMapToDouble(Arrays::stream).toArray());
    for (double[] values : table) {
      transform.applyToFrame(values);
    }
    double[] decays = new double[frames.size()];
    Arrays.setAll(
        decays,
        f ->
            CovarianceModel.decay(
                frames.get(Math.max(0, f - 1)).time(), frames.get(f).time(), settings));
    return new CovarianceModel(
        sensors,
        moments(table, decays, settings.shrinkage(), MOST_PASSES),
        frames.get(frames.size() - 1).time(),
        transform);
  }

  /**
   * The moments of a table that has a row for each frame, and NaN in its gaps.
   *
   * @param decays for each frame, the weight that those before it keep
   */
  public static Moments moments(
      double[][] table, double[] decays, double shrinkage, int mostPasses) {
    int n = table[0].length;
    double operations = Math.pow(n, 3);
    boolean complete = true;
    for (double[] values : table) {
      double missing = n - present(values).cardinality();
      operations += n * (n + missing * Math.min(missing, n - missing));
      complete &= missing == 0;
    }
    int passes =
        complete ? 1 : (int) Math.max(1, Math.min(mostPasses, MOST_OPERATIONS / operations));
    Moments moments = independent(table, n);
    for (double change = 1; passes > 0 && change > CONVERGED; passes--) {
      Moments next = improve(moments, table, decays, shrinkage);
      change = largestChange(moments, next);
      moments = next;
    }
    return moments;
  }

  /** One E and M step: completes each frame under the old moments, and adds it to fresh ones. */
  private static Moments improve(Moments old, double[][] table, double[] decays, double shrinkage) {
    Predictor predictor = Predictor.freeze(old, shrinkage, 0);
    Moments fresh = Moments.empty(old.order());
    for (int row = 0; row < old.order(); row++) {
      fresh.shiftMean(row, old.mean(row));
    }
    double[] departures = new double[old.order()];
    for (int f = 0; f < table.length; f++) {
      double[] values = table[f];
      Arrays.setAll(departures, row -> values[row] - old.mean(row));
      Regression imputed = predictor.rest(present(values));
      imputed.complete(departures);
      Arrays.setAll(departures, row -> departures[row] + (old.mean(row) - fresh.mean(row)));
      fresh.add(decays[f], departures, imputed);
    }
    return fresh;
  }

  /** The starting point: each sensor's own mean and variance, and no correlation. */
  private static Moments independent(double[][] table, int n) {
    double[] mean = new double[n];
    double[][] triangle = new double[n][];
    for (int row = 0; row < n; row++) {
      int count = 0;
      double squares = 0;
      for (double[] values : table) {
        if (!Double.isNaN(values[row])) {
          double departure = values[row] - mean[row];
          mean[row] += departure / ++count;
          squares += departure * (values[row] - mean[row]);
        }
      }
      triangle[row] = new double[row + 1];
      triangle[row][row] = squares / Math.max(1, count);
    }
    return new Moments(0, mean, triangle);
  }

  /** The cells that are not NaN. */
  public static BitSet present(double[] values) {
    var present = new BitSet();
    for (int row = 0; row < values.length; row++) {
      present.set(row, !Double.isNaN(values[row]));
    }
    return present;
  }

  /** On the scale of correlations. */
  private static double largestChange(Moments before, Moments after) {
    double[] unit =
        IntStream.range(0, after.order())
            .mapToDouble(row -> Predictor.reciprocal(after.std(row)))
            .toArray();
    double largest = 0;
    for (int i = 0; i < unit.length; i++) {
      for (int j = 0; j <= i; j++) {
        largest =
            Math.max(
                largest,
                Math.abs(after.covariance(i, j) - before.covariance(i, j)) * unit[i] * unit[j]);
      }
    }
    return largest;
  }
}
