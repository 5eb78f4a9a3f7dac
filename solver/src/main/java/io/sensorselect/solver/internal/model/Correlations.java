package io.sensorselect.solver.internal.model;

import io.sensorselect.solver.internal.Refusal;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import java.util.Arrays;
import java.util.List;

/**
 * A checked covariance, split into correlations and standard deviations so that no later step
 * depends on the sensors' units. A sensor without variance has a row of zeros.
 *
 * @param covariance symmetric and shrunk, but free of the rounding that dividing by deviations adds
 */
public record Correlations(double[][] matrix, double[] deviation, double[][] covariance) {
  private static final double ASYMMETRY = 1e-6;

  /** An eigenvalue may be this far below 0 and still pass for rounding. */
  private static final double INDEFINITENESS = 1e-9;

  /** Checks a covariance, and multiplies its correlations by 1 − shrinkage. */
  public static Correlations of(List<String> ids, double[][] covariance, double shrinkage) {
    int order = ids.size();
    if (covariance.length != order
        || Arrays.stream(covariance).anyMatch(row -> row.length != order)) {
      throw new Refusal(
          "the covariance is not %d by %d; give one row and one column for each sensor",
          order, order);
    }
    double[] deviation = new double[order];
    double[][] matrix = new double[order][order];
    double[][] shrunk = new double[order][order];
    for (int i = 0; i < order; i++) {
      if (!(covariance[i][i] >= 0 && Double.isFinite(covariance[i][i]))) {
        throw new Refusal(
            "the variance of %s is %s; give a number, 0 or more", ids.get(i), covariance[i][i]);
      }
      deviation[i] = Math.sqrt(covariance[i][i]);
      shrunk[i][i] = covariance[i][i];
      matrix[i][i] = deviation[i] > 0 ? 1 : 0;
      for (int j = 0; j < i; j++) {
        double scale = deviation[i] * deviation[j];
        double entry =
            checkedEntry(ids.get(i), ids.get(j), covariance[i][j], covariance[j][i], scale);
        matrix[i][j] = entry == 0 ? 0 : (1 - shrinkage) * entry / scale;
        matrix[j][i] = matrix[i][j];
        shrunk[i][j] = (1 - shrinkage) * entry;
        shrunk[j][i] = shrunk[i][j];
      }
    }
    var correlations = new Correlations(matrix, deviation, shrunk);
    if (!Decompositions.eigenvaluesExceed(matrix, -INDEFINITENESS)) {
      throw Diagnosis.indefinite(correlations.before(shrinkage));
    }
    return correlations;
  }

  private static double checkedEntry(
      String row, String column, double below, double above, double scale) {
    if (!Double.isFinite(below) || !Double.isFinite(above)) {
      throw new Refusal(
          "the covariance of %s and %s is not a finite number; fill it in or leave one of them out",
          column, row);
    }
    if (Math.abs(below - above) > ASYMMETRY * scale) {
      throw new Refusal(
          "the covariance is not symmetric: %s,%s is %s but %s,%s is %s; make them equal",
          column, row, above, row, column, below);
    }
    if (scale == 0 && below != 0) {
      throw new Refusal(
          "the covariance is not positive semidefinite: %s and %s covary, but one has no variance;"
              + " correct their entries",
          column, row);
    }
    return below / 2 + above / 2;
  }

  /** The correlations as they were before a shrinkage of less than 1. */
  public double[][] before(double shrinkage) {
    double[][] plain = new double[matrix.length][];
    for (int i = 0; i < matrix.length; i++) {
      plain[i] = matrix[i].clone();
      RowKernels.scale(plain[i], 1 / (1 - shrinkage), matrix.length);
      plain[i][i] = matrix[i][i];
    }
    return plain;
  }

  public Correlations of(int[] sensors) {
    return new Correlations(
        RowKernels.block(matrix, sensors),
        Arrays.stream(sensors).mapToDouble(i -> deviation[i]).toArray(),
        RowKernels.block(covariance, sensors));
  }
}
