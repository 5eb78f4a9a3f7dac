package io.sensorselect.solver.internal.model;

import io.sensorselect.solver.internal.Refusal;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.Arrays;

/**
 * The eigenvalues of B⁻¹A, which give the spectral bound and the best ψ of both forms. With targets
 * they are 1/(1 − ρ²) for the canonical correlations ρ, and a singular A is taken on its range.
 *
 * <p>The spectral bound is the sum of the logarithms of the s largest. With t targets at most t of
 * them exceed 1, so for s ≥ t it is just f of all the candidates.
 *
 * @param ratios ascending, and none under 1
 * @param complementaryPsi the largest ψ with ψA⁻¹ ⪯ B⁻¹, or 1 where rounding leaves it in doubt
 */
public record Spectrum(double[] ratios, double complementaryPsi) {
  public static Spectrum of(LogDetObjective model) {
    if (!model.hasTargets()) {
      return withoutTargets(model);
    }
    int[] sensors = RowKernels.range(0, model.stations().sensorCount());
    if (model.illConditioned()) {
      PreciseBlock all = model.precise().block(sensors, WorkMeter.unlimited());
      double[][] a = all.whitened(Stations.ofSizes(new int[] {sensors.length})).a();
      return new Spectrum(
          a.length == 0 ? new double[] {1} : raised(Decompositions.eigenvalues(a)), 1);
    }
    PivotedCholesky basis = PivotedCholesky.of(model.a(), sensors);
    double[] ratios = Decompositions.vector(Math.max(1, basis.rank()), i -> 1);
    double[] squares = canonicalSquares(basis, model.loadings());
    for (int k = 1; k <= Math.min(basis.rank(), squares.length); k++) {
      double square = squares[squares.length - k];
      if (!(square < 1)) {
        throw tooCloseToSingular();
      }
      ratios[ratios.length - k] = 1 / (1 - Math.max(0, square));
    }
    return new Spectrum(ratios, ratios[0]);
  }

  /** B is diagonal, and makes the least ratio 1. */
  private static Spectrum withoutTargets(LogDetObjective model) {
    double[] weights = Decompositions.reciprocals(Decompositions.diagonal(model.b()));
    double[] ratios =
        raised(Decompositions.eigenvalues(Decompositions.weighted(model.a(), weights)));
    ratios[0] = model.illConditioned() ? ratios[0] : 1;
    return new Spectrum(ratios, 1);
  }

  /** Eigenvalues plus their rounding error, which is a share of the largest. */
  private static double[] raised(double[] ratios) {
    double error = 4 * ratios.length * Math.ulp(ratios[ratios.length - 1]);
    return Decompositions.vector(ratios.length, i -> Math.max(1, ratios[i] + error));
  }

  /** The ρ², ascending: the eigenvalues of GG′, for G = VL⁻′ on the basis of A = LL′. */
  private static double[] canonicalSquares(PivotedCholesky basis, double[][] loadings) {
    double[][] g = new double[loadings.length][basis.rank()];
    double[][] gram = new double[g.length][g.length];
    for (int target = 0; target < g.length; target++) {
      double[] rest = loadings[target].clone();
      for (int k = 0; k < basis.rank(); k++) {
        int pivot = basis.pivots()[k];
        g[target][k] = rest[pivot] / basis.rows()[k][pivot];
        RowKernels.addScaled(rest, basis.rows()[k], -g[target][k], rest.length);
      }
      for (int other = 0; other <= target; other++) {
        gram[target][other] = Decompositions.dot(g[target], g[other]);
        gram[other][target] = gram[target][other];
      }
    }
    return g.length == 0 ? new double[0] : Decompositions.eigenvalues(gram);
  }

  /** The refusal when rounding leaves a bound without meaning. */
  public static Refusal tooCloseToSingular() {
    return new Refusal(
        "the covariance is too close to singular for this bound; add --shrinkage 0.005");
  }

  /** The sum of the logarithms of the largest ratios. */
  public double bound(int select) {
    return Arrays.stream(ratios).skip(Math.max(0, ratios.length - select)).map(Math::log).sum();
  }

  /** The largest ψ with ψA ⪯ B. */
  public double originalPsi() {
    return 1 / ratios[ratios.length - 1];
  }
}
