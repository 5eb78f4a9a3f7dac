package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.bound.common.Goal;
import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.bound.rank.ConcaveFunction;
import io.sensorselect.solver.internal.bound.rank.FactorizationFunction;
import io.sensorselect.solver.internal.bound.rank.NewtonAscent;
import io.sensorselect.solver.internal.bound.rank.ScaledBlock;
import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.PreciseBlock;
import io.sensorselect.solver.internal.model.Stations;
import io.sensorselect.solver.internal.node.BranchBounds;
import io.sensorselect.solver.internal.node.Choice;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Bounds one subproblem of stations, or of sensors that depend on each other, from scratch. The
 * sensors of a station share one x in the relaxation. An index is one in the subproblem's free
 * list.
 */
public final class BlockBounder implements BranchBounds {
  /** Steps on each δⱼ. More give a tighter bound, at O(n²) a step. */
  private static final int SCALING_SWEEPS = 2;

  /** As in {@link Goal}. The node has cost O(n³) already, so a close climb pays. */
  private static final double TOLERANCE = 0.1;

  private static final int EVALUATIONS = 20;

  /**
   * Steps on an inherited Δ, and their μ. More steps save a few nodes, and cost more than those.
   */
  private static final int STEPS = 20;

  private static final double BARRIER = 0.04;

  /**
   * So few clusters are split at once, since their parts then go to the far quicker regular search.
   */
  private static final int FEW_CLUSTERS = 3;

  /**
   * How much a cluster is favoured for branching. Less splits fewer, and keeps their loose bound.
   */
  private static final double CLUSTER_PRIORITY = 30;

  private final LogDetObjective model;
  private final Subproblem subproblem;
  private final ConstraintSlack remaining;
  private final WorkMeter meter;
  private final Stations stations;

  /** What the kept stations cost. */
  private final double paid;

  private final double[] ifKept;
  private final double[] ifDropped;

  /** By position in the model. */
  private final double[] x;

  private int branchingIndex;
  private @Nullable StationMatrices matrices;

  /** For a subproblem with a station still to keep, and what its kept ones leave. */
  public BlockBounder(
      LogDetObjective model, Subproblem subproblem, ConstraintSlack remaining, WorkMeter meter) {
    this.model = model;
    this.subproblem = subproblem;
    this.remaining = remaining;
    this.meter = meter;
    stations = model.stations().only(subproblem.free());
    paid = model.prices().sum(subproblem.kept());
    ifKept = Decompositions.vector(stations.count(), j -> Double.POSITIVE_INFINITY);
    ifDropped = ifKept.clone();
    x = subproblem.guess().x().clone();
  }

  /** About the work of one {@link #bound}. */
  public static double work(Stations stations) {
    double n = stations.sensorCount();
    return 6 * n * n * (n + 150);
  }

  /**
   * Returns a bound, and sets those on the sides and the branching unless it is under the cutoff.
   *
   * @param block the free stations' sensors, given the kept ones
   */
  public double bound(PreciseBlock block, double cutoff) {
    double bound = model.illConditioned() ? block.valueOfAll() - paid : Double.POSITIVE_INFINITY;
    if (bound < cutoff || meter.pollForStop()) {
      return bound;
    }
    return Math.min(
        bound, model.hasTargets() ? withTargets(block, cutoff) : withoutTargets(block, cutoff));
  }

  /** The same from an ancestor's matrices, which have followed the search to here. */
  public double bound(StationMatrices inherited, double cutoff) {
    matrices = inherited;
    return relax(
        weights -> {
          inherited.block().fit(weights, BARRIER, STEPS);
          return inherited.block().function(rank(), inherited.keptValue() - paid);
        },
        Clusters.singles(stations.count()),
        cutoff);
  }

  /** Null unless the last bound has left matrices that the subproblem's parts can take over. */
  public @Nullable StationMatrices matrices() {
    return matrices;
  }

  private double withoutTargets(PreciseBlock block, double cutoff) {
    PreciseBlock.Rounded rounded = block.rounded((first, second) -> false);
    ConcaveFunction function =
        FactorizationFunction.of(
            rounded.a(),
            Decompositions.diagonal(rounded.b()),
            stations,
            rank(),
            block.value() - paid,
            meter);
    return relax(weights -> function, Clusters.singles(stations.count()), cutoff);
  }

  private double withTargets(PreciseBlock block, double cutoff) {
    PreciseBlock.Whitened whitened = block.copy().whitened(stations);
    Clusters clusters =
        model.illConditioned() ? Clusters.of(whitened, meter) : Clusters.singles(stations.count());
    branchingIndex = mostDependent(whitened);
    // A cluster of most of the stations would tell nearly everything for the price of one.
    if (2 * Arrays.stream(clusters.members()).mapToInt(own -> own.length - 1).max().orElse(0)
        > stations.count()) {
      return Double.POSITIVE_INFINITY;
    }
    if (clusters.count() < stations.count()) {
      whitened =
          block.reordered(stations.sensorsOf(clusters.order())).whitened(clusters.sizes(stations));
    }
    Optional<ScaledBlock> made = ScaledBlock.of(model, whitened, meter);
    if (made.isPresent() && StationMatrices.suit(model)) {
      matrices = new StationMatrices(made.get(), block.value());
    }
    return made.map(
            scaled ->
                relax(weights -> fitted(scaled, weights, block.value() - paid), clusters, cutoff))
        .orElse(Double.POSITIVE_INFINITY);
  }

  private ConcaveFunction fitted(ScaledBlock block, double[] weights, double keptValue) {
    block.fit(weights, DiagonalScaling.BARRIER, SCALING_SWEEPS * block.sensorCount());
    block.fit(weights, DiagonalScaling.BARRIER / 4, SCALING_SWEEPS * block.sensorCount());
    return block.function(rank(), keptValue);
  }

  /** The most sensors that may yet be kept. */
  private int rank() {
    return stations.mostSensors(Math.min(remaining.room(), stations.count()));
  }

  /**
   * Climbs a relaxation of the clusters, and carries what it shows over to their stations.
   *
   * @param functionNear the relaxation that suits a given x best
   */
  private double relax(
      Function<double[], ConcaveFunction> functionNear, Clusters clusters, double cutoff) {
    int[] free = subproblem.free();
    LinearConstraints constraints = clusters.constraints(remaining, free);
    var choice =
        new Choice(
            RowKernels.range(0, clusters.count()),
            clusters.count(),
            constraints.select,
            remaining.slack,
            clusters.least(j -> model.prices().of(free[j])));
    double[] weights =
        Decompositions.vector(
            clusters.count(),
            c ->
                Math.min(
                    1, Arrays.stream(clusters.members()[c]).mapToDouble(j -> x[free[j]]).sum()));
    double[] multipliers = new double[constraints.rows.length];

    var ascent = new NewtonAscent(constraints, meter);
    double bound = Double.POSITIVE_INFINITY;
    // Δ is fitted to x, so a first x that came from no relaxation takes a second pass.
    for (int pass = subproblem.guess().settled() ? 1 : 0; pass < 2 && bound >= cutoff; pass++) {
      var goal = new Goal(cutoff, TOLERANCE, EVALUATIONS);
      bound =
          Math.min(
              bound, ascent.climb(functionNear.apply(weights), choice, weights, multipliers, goal));
    }
    for (int c = 0; c < clusters.count(); c++) {
      int[] own = clusters.members()[c];
      for (int j : own) {
        x[free[j]] = weights[c] / own.length;
        ifKept[j] = ascent.bounds.ifKept(c);
        ifDropped[j] = own.length == 1 ? ascent.bounds.ifDropped(c) : bound;
      }
    }
    chooseBranching(clusters, ascent, weights);
    return bound;
  }

  /**
   * Goes by the relaxation, but favours the heaviest cluster, since splitting it tightens the
   * bound.
   */
  private void chooseBranching(Clusters clusters, NewtonAscent ascent, double[] weights) {
    int heaviest = -1;
    int single = -1;
    int joined = 0;
    for (int c = 0; c < clusters.count(); c++) {
      if (clusters.members()[c].length > 1) {
        joined++;
        heaviest = heaviest < 0 || weights[c] > weights[heaviest] ? c : heaviest;
      } else if (single < 0
          || ascent.branchingScore(weights[c], c)
              > ascent.branchingScore(weights[single], single)) {
        single = c;
      }
    }
    boolean soonRegular = model.stations().areSingleSensors() && joined <= FEW_CLUSTERS;
    boolean split =
        joined > 0
            && (single < 0
                || soonRegular
                || CLUSTER_PRIORITY * ascent.branchingScore(weights[heaviest] / 2, heaviest)
                    > ascent.branchingScore(weights[single], single));
    branchingIndex = clusters.members()[split ? heaviest : single][0];
  }

  /** The station of a sensor that the others come nearest to determining. */
  private int mostDependent(PreciseBlock.Whitened block) {
    Stations groups = block.groups();
    int n = groups.sensorCount();
    if (!model.illConditioned() || n == 0) {
      return 0;
    }
    int[] pivots = PivotedCholesky.of(block.b(), RowKernels.range(0, n)).pivots();
    boolean[] taken = new boolean[n];
    Arrays.stream(pivots).forEach(pivot -> taken[pivot] = true);
    int sensor =
        IntStream.range(0, n).filter(i -> !taken[i]).findFirst().orElse(pivots[pivots.length - 1]);
    meter.addWork((long) n * n * (n + 40) / 2);
    return IntStream.range(0, groups.count())
        .filter(j -> groups.end(j) > sensor)
        .findFirst()
        .orElseThrow();
  }

  /** Where the subproblem's children start. */
  public Subproblem.Guess guess() {
    return new Subproblem.Guess(
        x,
        subproblem.guess().delta(),
        subproblem.guess().settled() || !model.stations().areSingleSensors());
  }

  public int branchingIndex() {
    return branchingIndex;
  }

  @Override
  public double ifKept(int j) {
    return ifKept[j];
  }

  @Override
  public double ifDropped(int j) {
    return ifDropped[j];
  }
}
