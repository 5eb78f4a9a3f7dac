package io.sensorselect.estimator.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Ridge regressions on one set of given rows, in standard deviations from the mean. A given row is
 * regressed on the other given ones, which shows how well it could have been estimated. Each
 * regression is worked out when it is first asked for.
 *
 * <p>It works from the smaller side. With o of n rows given, it inverts their block, and all the
 * regressions cost O(n² o). When over half are given and u are not, they cost O(n u²) from the
 * inverse of the whole. All such patterns share that inverse, and so the ridge of the whole
 * network.
 */
public final class Projection {
  /** The most leave-one-out regressions in a frame. */
  private static final int MOST_PROBES = 16;

  /** Keeps a standard deviation above 0 when rounding would not. */
  private static final double LEAST_VARIANCE = 1e-12;

  /**
   * The sparse fit's share of a regression is at most this, and is not worth its time below that.
   */
  private static final double MOST_SPARSE = 0.95;

  private static final double LEAST_SPARSE = 0.1;

  /** It has half of that share where the ridge is this much of the variance that is left. */
  private static final double HALF_SPARSE_AT = 0.1;

  /**
   * A sparse fit picks the rows that happen to fit, and leaves about this many times what it seems
   * to.
   */
  private static final double FLATTERY = 1.25;

  private final Predictor predictor;
  private final int[] given;
  private final int[] unknown;
  private final boolean mostAreGiven;
  private final double ridge;
  private final double ridgePerRegressor;
  private final @Nullable Fit[] fits;
  private double @Nullable [][] inverseOfGiven;
  private @Nullable Regression rest;
  private @Nullable Regression restInUnits;

  /**
   * One row's regression.
   *
   * @param weights one for each given row; 0 for the row itself
   * @param variance the share of the row's variance that the regression leaves
   */
  public record Fit(double[] weights, double variance) {
    /** The prediction from values that are listed like the given rows. */
    public double predict(double[] values) {
      return Rows.dot(weights, values);
    }
  }

  Projection(Predictor predictor, int[] given, int[] unknown, double ridgePerRegressor) {
    this.predictor = predictor;
    this.given = given;
    this.unknown = unknown;
    this.ridgePerRegressor = ridgePerRegressor;
    fits = new Fit[given.length + unknown.length];
    mostAreGiven = given.length > unknown.length;
    ridge = ridgePerRegressor * (mostAreGiven ? fits.length : given.length);
    predictor.countCached(fits.length);
  }

  /** The given rows, ascending. The array is shared, so do not change it. */
  public int[] given() {
    return given;
  }

  public Fit of(int row) {
    Fit fit = fits[row];
    if (fit == null) {
      int position = Arrays.binarySearch(given, row);
      fit = position >= 0 ? leftOut(position) : withSparse(ofUnknown(row), row);
      fits[row] = fit;
      predictor.countCached(given.length);
    }
    return fit;
  }

  /**
   * The positions of a few given rows whose leave-one-out errors stand for those of all. They are
   * evenly spaced and move on with the step, so that every row has its turn.
   */
  public int[] probes(long step) {
    // Patterns with few rows missing seldom repeat, so each of their regressions costs more.
    int count = Math.min(mostAreGiven ? MOST_PROBES / 2 : MOST_PROBES, given.length);
    int[] positions = new int[count];
    for (int i = 0; i < count; i++) {
      positions[i] = Math.floorMod(step + (long) i * given.length / count, given.length);
    }
    return positions;
  }

  /**
   * The more the ridge has to hold a regression back, the more of it is left to a {@link
   * SparseFit}.
   */
  private Fit withSparse(Fit dense, int row) {
    double share = MOST_SPARSE * ridge / (ridge + HALF_SPARSE_AT * dense.variance());
    if (given.length <= SparseFit.SHORTLIST || share < LEAST_SPARSE) {
      return dense;
    }
    Fit sparse = SparseFit.of(predictor, row, given, ridgePerRegressor);
    // Where every sensor tells a little, a few leave more unexplained than all do.
    share *= Math.pow(Math.min(1, dense.variance() / (FLATTERY * sparse.variance())), 2);
    double[] weights = Rows.scale(sparse.weights(), share);
    Rows.addScaled(weights, 1 - share, dense.weights(), weights.length);
    return fit(weights, share * sparse.variance() + (1 - share) * dense.variance());
  }

  private Fit ofUnknown(int row) {
    if (mostAreGiven) {
      int w = Arrays.binarySearch(unknown, row);
      return fit(rest().coefficients()[w], rest().residual()[w][w] - ridge);
    }
    double[] cross = predictor.correlations(row, given);
    double[] weights = Rows.addCombination(new double[given.length], cross, inverseOfGiven());
    return fit(weights, 1 - Rows.dot(weights, cross));
  }

  /**
   * Scales a row of the given block's inverse into its regression on the others. With K the inverse
   * of the whole, and B the weights of the rows u that are not given, that inverse is K_gg + K_gu
   * B.
   */
  private Fit leftOut(int position) {
    double[] line;
    if (mostAreGiven) {
      double[] whole = predictor.precision()[given[position]];
      line = Rows.gather(whole, given);
      Rows.addCombination(line, Rows.gather(whole, unknown), rest().coefficients());
    } else {
      line = inverseOfGiven()[position].clone();
    }
    double variance = 1 / line[position];
    Rows.scale(line, -variance);
    line[position] = 0;
    return fit(line, variance - ridge);
  }

  private static Fit fit(double[] weights, double variance) {
    return new Fit(weights, Math.max(LEAST_VARIANCE, variance));
  }

  private double[][] inverseOfGiven() {
    if (inverseOfGiven == null) {
      inverseOfGiven = predictor.inverse(given, ridge);
      predictor.countCached((long) given.length * given.length);
    }
    return inverseOfGiven;
  }

  private Regression rest() {
    if (rest == null) {
      rest = regressUnknown();
    }
    return rest;
  }

  /**
   * All rows u that are not given, at once. From the inverse K of the whole, V = K_uu⁻¹ and B = −V
   * K_ug. From the correlations R, B = R_ug R_gg⁻¹ and V = R_uu − B R_gu.
   */
  private Regression regressUnknown() {
    predictor.countCached((long) fits.length * unknown.length);
    double[][] coefficients = new double[unknown.length][];
    if (mostAreGiven && unknown.length > 0) {
      double[][] residual = Sweep.invert(Rows.block(predictor.precision(), unknown, unknown));
      double[][] cross = Rows.block(predictor.precision(), unknown, given);
      for (int w = 0; w < unknown.length; w++) {
        double[] factors = Rows.scale(residual[w].clone(), -1);
        coefficients[w] = Rows.addCombination(new double[given.length], factors, cross);
      }
      return new Regression(given, unknown, coefficients, residual);
    }
    double[][] residual = new double[unknown.length][];
    double[][] cross = new double[given.length][];
    Arrays.setAll(cross, g -> predictor.correlations(given[g], unknown));
    for (int w = 0; w < unknown.length; w++) {
      coefficients[w] = ofUnknown(unknown[w]).weights();
      residual[w] = predictor.correlations(unknown[w], unknown);
      Rows.addCombination(residual[w], Rows.scale(coefficients[w].clone(), -1), cross);
    }
    return new Regression(given, unknown, coefficients, residual);
  }

  /** The regression of all rows that are not given, for these deviations and their reciprocals. */
  Regression inUnits(double[] std, double[] unit) {
    if (restInUnits == null) {
      restInUnits = regressUnknown();
      for (int w = 0; w < unknown.length; w++) {
        double own = std[unknown[w]];
        double[] coefficients = restInUnits.coefficients()[w];
        for (int g = 0; g < given.length; g++) {
          coefficients[g] = coefficients[g] * own * unit[given[g]];
        }
        double[] residual = restInUnits.residual()[w];
        for (int other = 0; other < unknown.length; other++) {
          residual[other] = residual[other] * own * std[unknown[other]];
        }
      }
    }
    return restInUnits;
  }
}
