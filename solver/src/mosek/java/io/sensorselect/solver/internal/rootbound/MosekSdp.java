package io.sensorselect.solver.internal.rootbound;

import com.mosek.mosek.Task;
import com.mosek.mosek.boundkey;
import com.mosek.mosek.objsense;
import com.mosek.mosek.solsta;
import com.mosek.mosek.soltype;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The two SDPs on MOSEK's Optimizer API. It was written from MOSEK's documentation, and has never
 * run against MOSEK. A test compiles it against a stand-in.
 *
 * <p>Both programs are posed as their duals, which have one matrix variable X ⪰ 0 and about n
 * constraints, where the programs themselves would have n²/2.
 */
final class MosekSdp implements SdpSolver {
  /**
   * With C = FF′ and fᵢ the rows of F: maximises the geometric mean of uᵢ = fᵢ′Xfᵢ subject to tr X
   * = n. The multiplier of uᵢ's equation is proportional to 1/dᵢ, and is more accurate than uᵢ.
   */
  @Override
  public double[] leastProduct(double[][] matrix) {
    int n = matrix.length;
    double[] variance = Decompositions.diagonal(matrix);
    double[][] unit = Decompositions.weighted(matrix, Decompositions.reciprocals(variance));
    double[][] factor = PivotedCholesky.of(unit, RowKernels.range(0, n)).rows();
    int rank = factor.length;
    try (Task task = new Task()) {
      task.appendbarvars(new int[] {rank});
      task.appendcons(n + 1);
      task.appendvars(n + 1);
      task.appendafes(n + 1);
      for (int i = 0; i <= n; i++) {
        task.putvarbound(i, boundkey.fr, 0, 0);
        task.putafefentry(i, i, 1);
      }
      for (int i = 0; i < n; i++) {
        int sensor = i;
        long square = symmetric(task, rank, (k, l) -> factor[k][sensor] * factor[l][sensor]);
        equation(task, i, square, 0);
        task.putaij(i, i, -1);
      }
      equation(task, n, symmetric(task, rank, (k, l) -> k == l ? 1 : 0), n);
      // The last variable is at most the geometric mean of the others.
      long cone = task.appendprimalgeomeanconedomain(n + 1);
      task.appendacc(cone, LongStream.rangeClosed(0, n).toArray(), null);
      task.putcj(n, 1);

      double[] multipliers = maximise(task);
      double[] weights = Decompositions.vector(n, i -> Math.abs(multipliers[i]));
      double ceiling = Decompositions.largestEigenvalue(Decompositions.weighted(unit, weights));
      return Decompositions.vector(n, i -> variance[i] * ceiling / weights[i]);
    }
  }

  /** Maximises C•X subject to Xᵢᵢ = 1. The multipliers of those equations are d. */
  @Override
  public double[] leastTrace(double[][] matrix) {
    int n = matrix.length;
    double unit = Arrays.stream(Decompositions.diagonal(matrix)).max().orElseThrow();
    try (Task task = new Task()) {
      task.appendbarvars(new int[] {n});
      task.appendcons(n);
      long objective = symmetric(task, n, (k, l) -> matrix[k][l] / unit);
      task.putbarcj(0, new long[] {objective}, new double[] {1});
      for (int i = 0; i < n; i++) {
        equation(
            task, i, task.appendsparsesymmat(n, new int[] {i}, new int[] {i}, new double[] {1}), 1);
      }
      double[] multipliers = maximise(task);
      return Decompositions.vector(n, i -> unit * Math.abs(multipliers[i]));
    }
  }

  /** One entry of a symmetric matrix. */
  private interface Entry {
    double at(int row, int column);
  }

  /** Stores a matrix by its lower triangle, and returns its number in the task. */
  private static long symmetric(Task task, int order, Entry entry) {
    int[] rows = new int[order * (order + 1) / 2];
    int[] columns = new int[rows.length];
    double[] values = new double[rows.length];
    int next = 0;
    for (int row = 0; row < order; row++) {
      for (int column = 0; column <= row; column++) {
        rows[next] = row;
        columns[next] = column;
        values[next++] = entry.at(row, column);
      }
    }
    return task.appendsparsesymmat(order, rows, columns, values);
  }

  private static void equation(Task task, int constraint, long timesX, double equalTo) {
    task.putbaraij(constraint, 0, new long[] {timesX}, new double[] {1});
    task.putconbound(constraint, boundkey.fx, equalTo, equalTo);
  }

  /** Solves, and returns the constraints' multipliers. */
  private static double[] maximise(Task task) {
    task.putobjsense(objsense.maximize);
    task.optimize();
    solsta status = task.getsolsta(soltype.itr);
    if (status != solsta.optimal) {
      throw new IllegalStateException("MOSEK ended an SDP with the status " + status);
    }
    return task.gety(soltype.itr);
  }
}
