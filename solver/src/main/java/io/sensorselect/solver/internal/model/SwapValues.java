package io.sensorselect.solver.internal.model;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What each candidate would add to a subset that has lost any one member.
 *
 * <p>Single sensors take O(s²n) in all. Once A or B is swept on the subset, its diagonal holds each
 * other candidate's variance given the subset, and sweeping a member again takes that one out.
 */
final class SwapValues {
  private SwapValues() {}

  /** For single sensors and a well-conditioned covariance. */
  static double[][] of(double[][] a, double[][] b, int[] subset) {
    double[][] gains = variances(a, subset);
    double[][] after = variances(b, subset);
    for (int lost = 0; lost < subset.length; lost++) {
      for (int j = 0; j < a.length; j++) {
        gains[lost][j] = gain(gains[lost][j], after[lost][j]);
      }
    }
    return gains;
  }

  /** Row k holds the variances given the subset less its k-th member; negative for the others. */
  private static double[][] variances(double[][] matrix, int[] subset) {
    int n = matrix.length;
    var swept = new LazyMatrix(n, WorkMeter.unlimited());
    swept.view(matrix, RowKernels.range(0, n), n);
    Arrays.stream(subset).forEach(swept::sweep);
    var lessOne = new LazyMatrix(n, WorkMeter.unlimited());
    double[][] variances = new double[subset.length][];
    for (int lost = 0; lost < subset.length; lost++) {
      lessOne.view(swept);
      lessOne.sweep(subset[lost]);
      variances[lost] = Arrays.copyOf(lessOne.diagonal, n);
    }
    return variances;
  }

  private static double gain(double before, double after) {
    return before > after && after > 0 ? Math.log(before / after) : 0;
  }

  /** For any stations and covariance, in O(n² s log s). */
  static double[][] of(PreciseObjective objective, Stations stations, int[] subset) {
    int[] sensors =
        PreciseObjective.joined(
            RowKernels.range(0, stations.sensorCount()), stations.sensorsOf(subset));
    List<double[]> gains = new ArrayList<>();
    if (subset.length > 0) {
      leaveEachOut(
          objective.block(sensors, WorkMeter.unlimited()), stations, subset, subset, gains);
    }
    return gains.toArray(new double[0][]);
  }

  /**
   * Conditions on each half of {@code open} in turn, and goes on with the other half.
   *
   * @param block every sensor, and then a second copy of those of the open stations
   */
  private static void leaveEachOut(
      PreciseBlock block, Stations stations, int[] subset, int[] open, List<double[]> gains) {
    int n = stations.sensorCount();
    if (open.length == 1) {
      int[] firstColumn = stations.startOfEachSensor();
      gains.add(
          Decompositions.vector(
              stations.count(),
              j ->
                  j != open[0] && Arrays.binarySearch(subset, j) >= 0
                      ? 0
                      : gain(block.ratio(stations.start(j), stations.end(j), firstColumn), 1)));
      return;
    }
    int[] first = Arrays.copyOf(open, open.length / 2);
    int[] second = Arrays.copyOfRange(open, first.length, open.length);
    int middle = n + stations.sensorsOf(first).length;
    int end = middle + stations.sensorsOf(second).length;
    int[] secondThenFirst =
        PreciseObjective.joined(RowKernels.range(middle, end), RowKernels.range(n, middle));
    PreciseBlock swapped =
        block.reordered(PreciseObjective.joined(RowKernels.range(0, n), secondThenFirst));
    block.keepFrom(middle);
    leaveEachOut(block, stations, subset, first, gains);
    swapped.keepFrom(n + end - middle);
    leaveEachOut(swapped, stations, subset, second, gains);
  }
}
