package io.sensorselect.estimator.model;

import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Ridge regressions on one set of given rows, in standard deviations from the mean. A given row is
 * regressed on the other given ones, which shows how well it could have been estimated. Each
 * regression is worked out when it is first asked for.
 */
public final class Projection {
  /** The most leave-one-out regressions in a frame. */
  static final int MOST_PROBES = 16;

  private final int[] given;
  private final IntFunction<Fit> solver;
  private final @Nullable Fit[] fits;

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

  Projection(int order, int[] given, IntFunction<Fit> solver) {
    this.given = given;
    this.solver = solver;
    this.fits = new Fit[order];
  }

  /** The given rows, ascending. The array is shared, so do not change it. */
  public int[] given() {
    return given;
  }

  public Fit of(int row) {
    Fit fit = fits[row];
    if (fit == null) {
      fit = solver.apply(row);
      fits[row] = fit;
    }
    return fit;
  }

  /**
   * The positions of a few given rows whose leave-one-out errors stand for those of all. They are
   * evenly spaced and move on with the step, so that every row has its turn.
   */
  public int[] probes(long step) {
    // Patterns with few rows missing seldom repeat, so each of their regressions costs more.
    int count =
        Math.min(2 * given.length > fits.length ? MOST_PROBES / 2 : MOST_PROBES, given.length);
    int[] positions = new int[count];
    for (int i = 0; i < count; i++) {
      positions[i] = Math.floorMod(step + (long) i * given.length / count, given.length);
    }
    return positions;
  }
}
