package io.sensorselect.solver.internal.model;

import static java.util.Objects.requireNonNull;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A problem by position and without units: f(S) = ldet A[S,S] − ldet B[S,S], over the sensors S of
 * a subset of stations, less those stations' prices. Immutable; the arrays are shared and never
 * written to.
 */
public final class LogDetObjective {
  /**
   * While every eigenvalue of the correlations is above this, double precision gives f to about
   * 1e-9. A lower limit would spare more problems the slower arithmetic, and leave less margin.
   */
  private static final double WELL_CONDITIONED = 1e-6;

  /** A ridge may move the answer's objective by this much, the tolerance of a proof. */
  private static final double EFFECT_ON_ANSWER = 1e-6;

  /** If it moves f of all candidates by this much, it hides information that a subset may have. */
  private static final double EFFECT_ON_TOTAL = 1e-4;

  /** Without targets, a greater effect means that the subset is larger than the rank. */
  private static final double ABOVE_THE_RANK = 0.1;

  private final Correlations joint;
  private final Stations stations;
  private final boolean illConditioned;
  private final @Nullable PreciseObjective precise;
  private final double[][] a;
  private final double[][] b;
  private final double[][] loadings;
  private final double emptyPlace;
  private final double total;
  private final Prices prices;

  /** From the correlations of the stations' sensors, followed by those of the targets. */
  public LogDetObjective(Correlations joint, Stations stations, List<String> targets) {
    this.joint = joint;
    this.stations = stations;
    prices = new Prices(new double[stations.count()]);
    int size = stations.sensorCount();
    int[] sensors = RowKernels.range(0, size);
    double[][] plain =
        targets.isEmpty()
            ? withUnitDiagonal(joint.matrix())
            : RowKernels.block(joint.matrix(), sensors);
    illConditioned =
        !Decompositions.eigenvaluesExceed(
            targets.isEmpty() ? plain : joint.matrix(), WELL_CONDITIONED);
    PivotedCholesky byTargets =
        PivotedCholesky.of(joint.matrix(), RowKernels.range(size, size + targets.size()));
    if (illConditioned && !targets.isEmpty()) {
      Diagnosis.requireUndetermined(joint.matrix(), size, byTargets.pivots(), targets);
    }
    loadings = RowKernels.columns(byTargets.rows(), sensors, size);
    precise =
        illConditioned || !stations.areSingleSensors()
            ? new PreciseObjective(joint, size, illConditioned)
            : null;
    a = illConditioned ? precise().roundedA() : plain;
    if (targets.isEmpty()) {
      EntropyFloor floor = EntropyFloor.of(a, joint.deviation(), illConditioned ? precise : null);
      b = new double[size][size];
      Arrays.stream(sensors).forEach(i -> b[i][i] = floor.diagonal()[i]);
      emptyPlace = floor.logVariance();
      if (precise != null) {
        precise.setDiagonalOfB(floor.diagonal());
      }
    } else {
      b = illConditioned ? precise().roundedB() : lessLoadings(a, loadings);
      emptyPlace = 0;
    }
    total = illConditioned ? precise().value(sensors) : logRatio(sensors);
    if (illConditioned
        && !targets.isEmpty()
        && precise().effectOfRidge(sensors) > EFFECT_ON_TOTAL) {
      throw PreciseObjective.tooCloseToSingular();
    }
  }

  private LogDetObjective(LogDetObjective other, Prices prices) {
    this.prices = prices;
    joint = other.joint;
    stations = other.stations;
    illConditioned = other.illConditioned;
    precise = other.precise;
    a = other.a;
    b = other.b;
    loadings = other.loadings;
    emptyPlace = other.emptyPlace;
    total = other.total;
  }

  /** The same matrices at other prices, one for each station. */
  public LogDetObjective withPrices(double[] amounts) {
    return new LogDetObjective(this, new Prices(amounts));
  }

  public Prices prices() {
    return prices;
  }

  /** A copy in which a sensor without variance is independent of the others. */
  private static double[][] withUnitDiagonal(double[][] correlations) {
    double[][] copy = RowKernels.block(correlations, RowKernels.range(0, correlations.length));
    for (int i = 0; i < copy.length; i++) {
      copy[i][i] = 1;
    }
    return copy;
  }

  private static double[][] lessLoadings(double[][] a, double[][] loadings) {
    double[][] b = RowKernels.block(a, RowKernels.range(0, a.length));
    for (double[] loading : loadings) {
      for (int i = 0; i < a.length; i++) {
        RowKernels.addScaled(b[i], loading, -loading[i], a.length);
      }
    }
    return b;
  }

  /** The correlations of the candidate sensors. */
  public double[][] a() {
    return a;
  }

  /** What is left of A once the targets are known; diagonal when there are no targets. */
  public double[][] b() {
    return b;
  }

  /** V, one row for each independent target, with B = A − V′V; none without targets. */
  public double[][] loadings() {
    return loadings;
  }

  /** A sensor's standard deviation. Without targets, one that has none counts as an empty place. */
  public double deviation(int sensor) {
    double deviation = joint.deviation()[sensor];
    return deviation > 0 || hasTargets() ? deviation : Math.exp(emptyPlace / 2);
  }

  public Stations stations() {
    return stations;
  }

  /** How many stations there are to choose from. */
  public int size() {
    return stations.count();
  }

  public boolean hasTargets() {
    return joint.matrix().length > a.length;
  }

  /** Whether conditioning on sensors needs more than double precision. */
  public boolean illConditioned() {
    return illConditioned;
  }

  /** Whether A has no inverse in double precision. It takes O(n³) time if that is in doubt. */
  public boolean singular() {
    return illConditioned
        && hasTargets()
        && PivotedCholesky.of(a, RowKernels.range(0, a.length)).rank() < a.length;
  }

  /** Whether there is a {@link #precise} form: with stations, or an ill-conditioned covariance. */
  public boolean isPrecise() {
    return precise != null;
  }

  /** The same in double-double arithmetic. */
  public PreciseObjective precise() {
    return requireNonNull(precise);
  }

  /** The objective that users see is f plus this. It is 0 when there are targets. */
  public double offset(int select) {
    return stations.mostSensors(select) * emptyPlace;
  }

  /** No subset has a greater f. */
  public double total() {
    return total;
  }

  /** f of a subset of stations, in O(|sensors|³). */
  public double value(int[] subset) {
    int[] sensors = stations.sensorsOf(subset);
    return (illConditioned ? precise().value(sensors) : logRatio(sensors)) - prices.sum(subset);
  }

  private double logRatio(int[] sensors) {
    return RowKernels.factor(RowKernels.block(a, sensors))
        - RowKernels.factor(RowKernels.block(b, sensors));
  }

  /** Refuses an answer whose objective depends on how the covariance was rounded. */
  public void requireTrustworthy(int[] subset) {
    double effect = illConditioned ? precise().effectOfRidge(stations.sensorsOf(subset)) : 0;
    if (effect > EFFECT_ON_ANSWER && (hasTargets() || effect < ABOVE_THE_RANK)) {
      throw PreciseObjective.tooCloseToSingular();
    }
  }

  /** For each target, the share of its variance that a subset of stations leaves. */
  public double[] unexplained(int[] subset) {
    int[] sensors = stations.sensorsOf(subset);
    if (illConditioned) {
      return precise().unexplained(sensors);
    }
    int[] targets = RowKernels.range(a.length, joint.matrix().length);
    double[][] block = RowKernels.block(joint.matrix(), PreciseObjective.joined(sensors, targets));
    PivotedCholesky known = PivotedCholesky.of(block, RowKernels.range(0, sensors.length));
    return Decompositions.vector(
        targets.length, k -> 1 - known.explained(sensors.length + k, sensors.length + k));
  }

  /**
   * Row k holds, for each station, the rise of f on adding it to the subset less its k-th member.
   */
  public double[][] swapGains(int[] subset) {
    double[][] gains =
        precise == null ? SwapValues.of(a, b, subset) : SwapValues.of(precise, stations, subset);
    for (double[] row : gains) {
      Arrays.setAll(row, j -> row[j] - prices.of(j));
    }
    return gains;
  }
}
