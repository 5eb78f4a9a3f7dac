package io.sensorselect.estimator.model;

import io.sensorselect.core.Transform;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Gives a sensor that joins its row of Σ, by ridge regression on the sensors that have one. There
 * are far fewer frames than sensors, so the regression is solved in its dual form, and both the
 * penalty and the residual variance come from leaving one frame out.
 */
public final class Newcomer {
  private static final double[] PENALTIES = {0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100};

  /** Added to every cell of the kernel, this stands for an intercept that is hardly penalised. */
  private static final double INTERCEPT = 1e3;

  private Newcomer() {}

  /** a = (G + λI)⁻¹ y, and the mean square of the left-out errors aᵢ / (G + λI)⁻¹ᵢᵢ. */
  private record Fit(DMatrixRMaj dual, double error) {}

  /**
   * Adds the sensor to the model.
   *
   * @param values its value in each of some frames, or NaN
   * @param completed the departures of the model's first rows in the same frames
   */
  public static void admit(
      CovarianceModel model, String sensor, double[] values, List<double[]> completed) {
    int[] used = IntStream.range(0, values.length).filter(f -> !Double.isNaN(values[f])).toArray();
    int regressors = completed.get(0).length;
    double[] unit =
        IntStream.range(0, regressors)
            .mapToDouble(
                row -> Predictor.reciprocal(model.moments().std(row)) / Math.sqrt(regressors))
            .toArray();
    var design =
        new DMatrixRMaj(Arrays.stream(used).mapToObj(completed::get).toArray(double[][]::new));
    CommonOps_DDRM.multCols(design, unit);
    Transform transform = model.transform();
    double origin = transform.apply(values[used[0]]);
    var response =
        new DMatrixRMaj(
            Arrays.stream(used).mapToDouble(f -> transform.apply(values[f]) - origin).toArray());

    DMatrixRMaj kernel = CommonOps_DDRM.multTransB(design, design, null);
    CommonOps_DDRM.add(kernel, INTERCEPT);
    Fit best =
        Arrays.stream(PENALTIES)
            .mapToObj(penalty -> fit(kernel, response, penalty))
            .min(Comparator.comparingDouble(Fit::error))
            .orElseThrow();

    DMatrixRMaj coefficients = CommonOps_DDRM.multTransA(best.dual(), design, null);
    CommonOps_DDRM.multCols(coefficients, unit);
    model.add(sensor, origin + INTERCEPT * CommonOps_DDRM.elementSum(best.dual()));
    model.impose(
        new Regression(
            IntStream.range(0, regressors).toArray(),
            new int[] {model.row(sensor)},
            coefficients.get2DData(),
            new double[][] {{best.error()}}));
  }

  private static Fit fit(DMatrixRMaj kernel, DMatrixRMaj response, double penalty) {
    DMatrixRMaj penalised = kernel.copy();
    for (int i = 0; i < kernel.numRows; i++) {
      penalised.add(i, i, penalty);
    }
    DMatrixRMaj inverse = new DMatrixRMaj(Sweep.invert(penalised.get2DData()));
    DMatrixRMaj dual = CommonOps_DDRM.mult(inverse, response, null);
    return new Fit(
        dual,
        IntStream.range(0, kernel.numRows)
            .mapToDouble(i -> Math.pow(dual.get(i) / inverse.get(i, i), 2))
            .average()
            .orElseThrow());
  }
}
