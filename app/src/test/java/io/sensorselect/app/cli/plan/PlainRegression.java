package io.sensorselect.app.cli.plan;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The textbook regression, with none of the product's code. It solves the normal equations anew for
 * each set of sensors that reported. The moments are those of EM, and without gaps the sample's.
 */
final class PlainRegression {
  private static final double SHRINKAGE = 0.005;

  private final Sheet first;
  private final int[] all;
  private double[] mean;
  private DMatrixRMaj covariance;

  PlainRegression(Sheet first, int passes) {
    this.first = first;
    all = first.columns(first.ids());
    mean = new double[all.length];
    covariance = new DMatrixRMaj(all.length, all.length);
    for (int j : all) {
      double[] own =
          Arrays.stream(first.rows()).mapToDouble(row -> row[j]).filter(Double::isFinite).toArray();
      mean[j] = Arrays.stream(own).average().orElseThrow();
      covariance.set(
          j, j, Arrays.stream(own).map(x -> Math.pow(x - mean[j], 2)).average().orElseThrow());
    }
    IntStream.range(0, passes).forEach(pass -> improve());
  }

  private void improve() {
    var sum = new DMatrixRMaj(all.length, all.length);
    double[][] filled = Arrays.stream(first.rows()).map(double[]::clone).toArray(double[][]::new);
    for (List<Integer> steps : byPattern(first, all)) {
      double[] pattern = first.rows()[steps.get(0)];
      int[] gaps = Arrays.stream(all).filter(j -> Double.isNaN(pattern[j])).toArray();
      if (gaps.length > 0) {
        int[] given = present(pattern, all);
        DMatrixRMaj weights = weights(given, gaps);
        DMatrixRMaj residual = residual(given, gaps, weights);
        for (int t : steps) {
          for (int a = 0; a < gaps.length; a++) {
            filled[t][gaps[a]] = estimate(first.rows()[t], given, weights, a, gaps[a]);
            for (int b = 0; b < gaps.length; b++) {
              sum.add(gaps[a], gaps[b], residual.get(a, b));
            }
          }
        }
      }
    }
    var table = new DMatrixRMaj(filled);
    mean =
        Arrays.stream(CommonOps_DDRM.sumCols(table, null).data)
            .map(x -> x / filled.length)
            .toArray();
    Arrays.setAll(table.data, cell -> table.data[cell] - mean[cell % all.length]);
    CommonOps_DDRM.multAddTransA(table, table, sum);
    Arrays.setAll(
        sum.data,
        cell ->
            sum.data[cell] / filled.length * (cell % (all.length + 1) == 0 ? 1 : 1 - SHRINKAGE));
    covariance = sum;
  }

  /** Estimate minus reading, by step and wanted sensor. The sheet has the first part's columns. */
  double[][] errors(Sheet sheet, List<String> open, List<String> wanted) {
    int[] columns = first.columns(wanted);
    double[][] errors = new double[sheet.rows().length][columns.length];
    for (List<Integer> steps : byPattern(sheet, first.columns(open))) {
      int[] given = present(sheet.rows()[steps.get(0)], first.columns(open));
      DMatrixRMaj weights = weights(given, columns);
      for (int t : steps) {
        double[] row = sheet.rows()[t];
        Arrays.setAll(
            errors[t], w -> estimate(row, given, weights, w, columns[w]) - row[columns[w]]);
      }
    }
    return errors;
  }

  double rmse(Sheet sheet, List<String> open, List<String> wanted) {
    return Math.sqrt(
        Arrays.stream(errors(sheet, open, wanted))
            .flatMapToDouble(Arrays::stream)
            .filter(Double::isFinite)
            .map(error -> error * error)
            .average()
            .orElseThrow());
  }

  /** The mean squared error that the covariance predicts. */
  double expectedError(List<String> open, List<String> wanted) {
    return CommonOps_DDRM.trace(residual(open, wanted)) / wanted.size();
  }

  /** The log-determinant of what is left unknown of the wanted sensors. */
  double entropy(List<String> open, List<String> wanted) {
    return Math.log(CommonOps_DDRM.det(residual(open, wanted)));
  }

  private DMatrixRMaj residual(List<String> open, List<String> wanted) {
    int[] given = first.columns(open);
    return residual(given, first.columns(wanted), weights(given, first.columns(wanted)));
  }

  private DMatrixRMaj residual(int[] given, int[] wanted, DMatrixRMaj weights) {
    DMatrixRMaj residual = block(wanted, wanted);
    if (given.length > 0) {
      CommonOps_DDRM.multAdd(-1, block(wanted, given), weights, residual);
    }
    return residual;
  }

  private DMatrixRMaj weights(int[] given, int[] wanted) {
    var weights = new DMatrixRMaj(given.length, wanted.length);
    if (given.length > 0
        && !CommonOps_DDRM.solveSPD(block(given, given), block(given, wanted), weights)) {
      throw new AssertionError("the normal equations are singular");
    }
    return weights;
  }

  private double estimate(double[] row, int[] given, DMatrixRMaj weights, int w, int column) {
    double estimate = mean[column];
    for (int g = 0; g < given.length; g++) {
      estimate += weights.get(g, w) * (row[given[g]] - mean[given[g]]);
    }
    return estimate;
  }

  private DMatrixRMaj block(int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(covariance, rows, rows.length, columns, columns.length, null);
  }

  private static int[] present(double[] row, int[] columns) {
    return Arrays.stream(columns).filter(j -> !Double.isNaN(row[j])).toArray();
  }

  private static Collection<List<Integer>> byPattern(Sheet sheet, int[] columns) {
    return IntStream.range(0, sheet.rows().length)
        .boxed()
        .collect(Collectors.groupingBy(t -> Arrays.toString(present(sheet.rows()[t], columns))))
        .values();
  }
}
