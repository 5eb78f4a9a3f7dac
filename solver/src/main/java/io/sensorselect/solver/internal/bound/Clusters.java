package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Stations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The free stations of a subproblem, with those that nearly determine each other joined.
 *
 * <p>The relaxation needs a regular covariance. A cluster is regular once it is written in a basis
 * of its own, and selecting any of its stations tells no more than selecting all of it. So a bound
 * may count a cluster as one station. Only the clusters that the bound leans on then have to be
 * split, however many others there are.
 *
 * @param members each cluster's stations, by index in the subproblem
 */
record Clusters(int[][] members) {
  /** A sensor is dependent if the others leave less than this share of it. */
  private static final double DEPENDENT = 1e-5;

  /** A smaller coefficient joins no cluster. If that is wrong, the clusters prove irregular. */
  private static final double INVOLVED = 1e-4;

  /** Each station by itself. */
  static Clusters singles(int count) {
    return new Clusters(
        IntStream.range(0, count).mapToObj(j -> new int[] {j}).toArray(int[][]::new));
  }

  /** Joins each dependent sensor's station with those of the sensors that determine it. */
  static Clusters of(PreciseBlock.Whitened block, WorkMeter meter) {
    Stations stations = block.groups();
    int n = stations.sensorCount();
    int[] stationOf = new int[n];
    for (int j = 0; j < stations.count(); j++) {
      Arrays.fill(stationOf, stations.start(j), stations.end(j), j);
    }
    PivotedCholesky basis = PivotedCholesky.of(block.b(), RowKernels.range(0, n), DEPENDENT);
    boolean[] independent = new boolean[n];
    Arrays.stream(basis.pivots()).forEach(pivot -> independent[pivot] = true);
    int[] label = RowKernels.range(0, stations.count());
    for (int sensor = 0; sensor < n; sensor++) {
      double[] coefficients = independent[sensor] ? new double[0] : basis.coefficients(sensor);
      for (int k = 0; k < coefficients.length; k++) {
        int from = label[stationOf[basis.pivots()[k]]];
        int to = label[stationOf[sensor]];
        if (from != to && Math.abs(coefficients[k]) > INVOLVED) {
          Arrays.setAll(label, j -> label[j] == from ? to : label[j]);
        }
      }
    }
    meter.addWork((long) n * n * (n + 40) / 2);
    return new Clusters(
        Arrays.stream(label)
            .distinct()
            .mapToObj(
                own -> IntStream.range(0, label.length).filter(j -> label[j] == own).toArray())
            .toArray(int[][]::new));
  }

  int count() {
    return members.length;
  }

  /** For each cluster, the least that one of its stations has. */
  double[] least(IntToDoubleFunction ofStation) {
    return Decompositions.vector(
        count(), c -> Arrays.stream(members[c]).mapToDouble(ofStation).min().orElseThrow());
  }

  /** All stations, cluster by cluster. */
  int[] order() {
    return Arrays.stream(members).flatMapToInt(Arrays::stream).toArray();
  }

  /** The clusters as runs of sensors, once the stations stand in {@link #order}. */
  Stations sizes(Stations stations) {
    return Stations.ofSizes(
        Arrays.stream(members).mapToInt(own -> stations.sensorsOf(own).length).toArray());
  }

  /**
   * What is left of the constraints, on clusters. A cluster weighs as little as any choice of one
   * or more of its stations could, and fewer clusters than stations may be selected.
   *
   * @param free each station's position in the constraints
   */
  LinearConstraints constraints(ConstraintSlack remaining, int[] free) {
    LinearConstraints whole = remaining.constraints;
    List<LinearConstraints.Row> rows = new ArrayList<>();
    for (int r = 0; r < whole.rows.length; r++) {
      double[] weights = new double[count()];
      for (int c = 0; c < count(); c++) {
        double least = Double.POSITIVE_INFINITY;
        double sum = 0;
        for (int j : members[c]) {
          least = Math.min(least, whole.weight(r, free[j]));
          sum += whole.weight(r, free[j]);
        }
        weights[c] = Math.min(least, sum);
      }
      int[] weighing = IntStream.range(0, count()).filter(c -> weights[c] != 0).toArray();
      rows.add(
          new LinearConstraints.Row(
              whole.rows[r].origin(),
              weighing,
              Arrays.stream(weighing).mapToDouble(c -> weights[c]).toArray(),
              remaining.slack[r]));
    }
    return new LinearConstraints(
        count(), Math.min(remaining.room(), count()), whole.fewer || count() < free.length, rows);
  }
}
