package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.SymmetricEigen;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Stations;
import io.sensorselect.solver.internal.node.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A regular A and B of groups of sensors, for a problem with targets, with a Δ fitted to it from
 * scratch in O(n³). It then follows the search in O(n) for each sensor that is decided.
 *
 * <p>Any basis within a group gives the same objective. The one taken here makes the group's blocks
 * of both B and B⁻¹ diagonal, so that a diagonal Δ loses nothing to correlations inside a group.
 */
public final class ScaledBlock {
  private final LogDetObjective model;

  private final WorkMeter meter;
  private final LazyMatrix a;
  private final LazyMatrix b;
  private final LazyMatrix headroom;
  private double[] delta;

  /**
   * For each sensor, its group. Deciding a group changes the sensors' order, and not the groups'.
   */
  private int[] groupOf;

  private int groups;

  /** What the groups that were kept here have added to f. */
  private double gained;

  private ScaledBlock(LogDetObjective model, int[] groupOf, int groups, WorkMeter meter) {
    this.model = model;
    this.groupOf = groupOf;
    this.groups = groups;
    this.meter = meter;
    int size = groupOf.length;
    a = new LazyMatrix(size, meter);
    b = new LazyMatrix(size, meter);
    headroom = new LazyMatrix(size, meter);
    delta = new double[size];
  }

  /** Empty if the block is too near singular, or if time runs out. It overwrites the block. */
  public static Optional<ScaledBlock> of(
      LogDetObjective model, PreciseBlock.Whitened block, WorkMeter meter) {

    var scaled =
        new ScaledBlock(model, block.groups().stationOfEachSensor(), block.groups().count(), meter);
    return scaled.delta.length > 0 && scaled.start(block.a(), block.b(), block.groups())
        ? Optional.of(scaled)
        : Optional.empty();
  }

  private boolean start(double[][] arrayA, double[][] arrayB, Stations runs) {
    int size = delta.length;
    int[] all = RowKernels.range(0, size);
    headroom.view(arrayB, all, size);
    if (Double.isNaN(headroom.invert())) {
      return false;
    }
    for (int j = 0; j < size; j++) {
      if (!(headroom.diagonal[j] * arrayA[j][j] < Node.INFLATION_LIMIT)) {
        return false;
      }
    }
    double[][] precision = headroom.toArray();
    List<double[][]> turned = List.of(precision, arrayA, arrayB);
    for (int group = 0; group < groups; group++) {
      if (runs.size(group) > 1) {
        int[] own = runs.sensorsOf(new int[] {group});
        var axes = new SymmetricEigen(RowKernels.block(precision, own), meter);
        turned.forEach(matrix -> turn(matrix, own, axes));
      }
    }
    turned.forEach(RowKernels::mirror);
    headroom.view(precision, all, size);
    DiagonalScaling.dominant(headroom, size, delta);
    a.view(arrayA, all, size);
    b.view(arrayB, all, size);
    return DiagonalScaling.adopt(b, size, delta, headroom, DiagonalScaling.SAFE);
  }

  /** Writes a group's rows and columns in the basis of these axes. */
  private void turn(double[][] matrix, int[] own, SymmetricEigen axes) {
    double[][] rows = Arrays.stream(own).mapToObj(i -> matrix[i]).toArray(double[][]::new);
    for (int k = 0; k < own.length; k++) {
      matrix[own[k]] = new double[matrix.length];
      RowKernels.addCombination(matrix[own[k]], rows, axes.vector(k), own.length, 0, matrix.length);
    }
    double[] entries = new double[own.length];
    for (double[] row : matrix) {
      RowKernels.gather(entries, row, own, own.length);
      for (int k = 0; k < own.length; k++) {
        row[own[k]] = Decompositions.dot(entries, axes.vector(k));
      }
    }
    meter.addWork(4L * matrix.length * own.length * (own.length + 4));
  }

  /** An equal block. This one must not change while that is in use. */
  public ScaledBlock view() {
    var view = new ScaledBlock(model, groupOf.clone(), groups, meter);
    view.a.view(a);
    view.b.view(b);
    view.headroom.view(headroom);
    view.delta = delta.clone();
    view.gained = gained;
    return view;
  }

  /** Keeps or drops a group. Those after it move up by one. */
  public void decide(int group, boolean keep) {
    int size = delta.length;
    for (int j = size - 1; j >= 0; j--) {
      if (groupOf[j] == group) {
        decideSensor(j, keep);
        delta[j] = delta[--size];
        groupOf[j] = groupOf[size];
      } else if (groupOf[j] > group) {
        groupOf[j]--;
      }
    }
    delta = Arrays.copyOf(delta, size);
    groupOf = Arrays.copyOf(groupOf, size);
    groups--;
  }

  private void decideSensor(int j, boolean keep) {
    if (keep) {
      gained += Math.log(a.diagonal[j] / b.diagonal[j]);
      a.eliminate(j);
      b.eliminate(j);
      headroom.shift(j, delta[j]);
      headroom.remove(j);
    } else {
      a.remove(j);
      b.remove(j);
      headroom.eliminate(j);
    }
  }

  public int sensorCount() {
    return delta.length;
  }

  /** Grows Δ by up to so many steps, most for the groups whose x is fractional. */
  public void fit(double[] x, double barrier, int steps) {
    new DiagonalScaling(delta.length, barrier, meter)
        .grow(TiedFunction.spread(x, groupOf), delta, headroom, steps);
  }

  /**
   * The rank bound's function of the groups' x, for the present Δ. {@code keptValue} is f of what
   * had been kept when the block was made.
   */
  public ConcaveFunction function(int rank, double keptValue) {
    var sensors = new RankFunction.Sensors(a, delta, rank, keptValue + gained);
    return new TiedFunction(
        new TargetRankFunction(sensors, b, model.loadings().length, meter), groupOf, groups);
  }
}
