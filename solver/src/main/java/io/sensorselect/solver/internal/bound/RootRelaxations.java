package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.bound.common.Goal;
import io.sensorselect.solver.internal.bound.linx.LinxBound;
import io.sensorselect.solver.internal.bound.rank.FactorizationFunction;
import io.sensorselect.solver.internal.bound.rank.NewtonAscent;
import io.sensorselect.solver.internal.bound.rank.ScaledBlock;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Stations;
import io.sensorselect.solver.internal.node.Choice;
import java.util.List;

/**
 * The rank and linx bounds on a whole problem, solved closely and with no regard to constraints or
 * prices.
 */
public final class RootRelaxations {
  /** Without targets, this raises f and makes a singular A safe to round. */
  private static final double RIDGE = 1e-9;

  /** μ for a first, quick growth of Δ, and for the close fit. A smaller one needs more steps. */
  private static final double ROUGH_BARRIER = 0.05;

  private static final double CLOSE_BARRIER = 0.004;

  /** Steps on each δⱼ in a fit, at O(n²) a step. */
  private static final int SWEEPS = 2;

  /** Each pass fits Δ to x, and then x to Δ. On simulated fields a fourth gained under 0.01. */
  private static final int PASSES = 3;

  /**
   * Δ is fitted to x plus this multiple of its mean. With less, Δ shrinks so much for the sensors
   * outside x that they take over the bound.
   */
  private static final double EVEN_PART = 3;

  private final LogDetObjective model;
  private final int select;
  private final WorkMeter meter;

  /** When the meter stops the work, each bound is the least that it had reached. */
  public RootRelaxations(LogDetObjective model, int select, WorkMeter meter) {
    this.model = model;
    this.select = select;
    this.meter = meter;
  }

  /**
   * Whether these bounds can be far under hNLP: without targets, or with more than are selected.
   */
  public boolean areOfUse() {
    return !model.hasTargets() || model.stations().mostSensors(select) < model.loadings().length;
  }

  /** The rank bound, which without targets is the factorization bound. */
  public double rank() {
    Stations stations = model.stations();
    int[] sensors = RowKernels.range(0, stations.sensorCount());
    int n = model.size();
    int rank = stations.mostSensors(select);
    var ascent = new NewtonAscent(new LinearConstraints(n, select, false, List.of()), meter);
    if (!model.hasTargets()) {
      var function =
          FactorizationFunction.of(
              model.a(), Decompositions.diagonal(model.b()), stations, rank, 0, meter);
      return Math.min(
          model.total(),
          ascent.climb(
              function, everything(n, select), new double[n], new double[0], Goal.OPTIMUM));
    }
    PreciseBlock.Whitened block =
        model.isPrecise()
            ? model.precise().block(sensors, meter).whitened(stations)
            : new PreciseBlock.Whitened(model.a(), model.b(), stations);
    return ScaledBlock.of(model, block, meter)
        .map(scaled -> Math.min(model.total(), fitAndClimb(scaled, ascent, rank)))
        .orElse(model.total());
  }

  private double fitAndClimb(ScaledBlock block, NewtonAscent ascent, int rank) {
    int n = model.size();
    double[] x = new double[n];
    double[] mean = new double[n];
    double even = Math.min(0.25, EVEN_PART * select / n);
    double bound = Double.POSITIVE_INFINITY;
    block.fit(Decompositions.vector(n, j -> even), ROUGH_BARRIER, SWEEPS * block.sensorCount());
    for (int pass = 1; pass <= PASSES && !meter.pollForStop(); pass++) {
      block.fit(
          Decompositions.vector(n, j -> even + (1 - 2 * even) * mean[j]),
          CLOSE_BARRIER,
          SWEEPS * block.sensorCount());
      bound =
          Math.min(
              bound,
              ascent.climb(
                  block.function(rank, 0), everything(n, select), x, new double[0], Goal.OPTIMUM));
      for (int j = 0; j < n; j++) {
        mean[j] += (x[j] - mean[j]) / pass;
      }
    }
    return bound;
  }

  /** The linx bound, for a problem without targets. It lets a station's sensors part. */
  public double linx() {
    int n = model.stations().sensorCount();
    int count = model.stations().mostSensors(select);
    double[][] a = RowKernels.block(model.a(), RowKernels.range(0, n));
    for (int j = 0; j < n && model.illConditioned(); j++) {
      a[j][j] += RIDGE;
    }
    var linx = new LinxBound(new LinearConstraints(n, count, false, List.of()), meter);
    linx.startCold(a, count);
    double bound =
        linx.descend(
            a,
            Decompositions.diagonal(model.b()),
            0,
            everything(n, count),
            new double[0],
            Goal.OPTIMUM);
    return Math.min(model.total(), bound);
  }

  private static Choice everything(int size, int toKeep) {
    return new Choice(RowKernels.range(0, size), size, toKeep, new double[0], new double[size]);
  }
}
