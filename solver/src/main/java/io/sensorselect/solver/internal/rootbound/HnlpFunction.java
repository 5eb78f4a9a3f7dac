package io.sensorselect.solver.internal.rootbound;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import java.util.Optional;

/**
 * The concave objective of the hyper-scaled NLP bound for any D and γ, with its derivatives, in
 * O(n³) a point. The search has an O(n²) kernel for the identity strategy alone.
 *
 * <p>Dividing each of the paper's matrices M(Ĉ, x) by Diag((γd)^x) leaves, with a = γd,
 *
 * <pre>
 *   F(x) = ldet(I + VE₁) − ldet(I + VE₂),   E = D^-½ Ĉ D^-½ − I,   V = Diag(x^p a^(1−x))
 * </pre>
 */
public final class HnlpFunction {
  private final DifferenceProblem problem;
  private final double[][] firstSlack;
  private final double[][] secondSlack;
  private final double[] logA;
  private final double[] power;

  /**
   * F and its derivatives at one point.
   *
   * @param curvature the negated Hessian
   */
  public record Point(double[] x, double value, double[] gradient, double[][] curvature) {}

  /** For Diag(diagonal) ⪰ Ĉ₂. */
  public HnlpFunction(DifferenceProblem problem, double[] diagonal, double gamma) {
    int n = problem.size();
    double[] unweighted = Decompositions.vector(n, i -> diagonal[i] / problem.weights()[i]);
    this.problem = problem;
    this.firstSlack = Decompositions.slack(problem.first(), unweighted);
    this.secondSlack = Decompositions.slack(problem.second(), unweighted);
    this.logA = Decompositions.vector(n, i -> Math.log(gamma * diagonal[i]));
    this.power =
        Decompositions.vector(n, i -> Math.pow(1 + Math.sqrt(1 + 4 * Math.max(0, logA[i])), 2) / 4);
  }

  /** The identity strategy, for any {@code ceiling} from λ_max(Ĉ₂) up. */
  public static HnlpFunction identity(DifferenceProblem problem, double ceiling) {
    return new HnlpFunction(
        problem, Decompositions.vector(problem.size(), i -> ceiling), 1 / ceiling);
  }

  int size() {
    return problem.size();
  }

  /** What x sums to. */
  int count() {
    return problem.count();
  }

  /** For 0 &lt; x &lt; 1. Empty where rounding has made one of the matrices indefinite. */
  public Optional<Point> at(double[] x) {
    int n = x.length;
    double[] v =
        Decompositions.vector(n, i -> Math.exp(power[i] * Math.log(x[i]) + (1 - x[i]) * logA[i]));
    double[][] p = new double[n][n];
    double[][] q = new double[n][n];
    double value = problem.constant() + sweep(firstSlack, v, p) - sweep(secondSlack, v, q);
    if (!Double.isFinite(value)) {
      return Optional.empty();
    }
    // ∂F/∂vᵢ = Pᵢᵢ − Qᵢᵢ and ∂²F/∂v∂v′ = Q∘Q − P∘P; the rest is the chain rule through v(x).
    double[] rate = Decompositions.vector(n, i -> power[i] / x[i] - logA[i]);
    double[] slope = Decompositions.vector(n, i -> v[i] * rate[i]);
    double[] gradient = new double[n];
    double[][] curvature = new double[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        curvature[i][j] = slope[i] * slope[j] * (p[i][j] - q[i][j]) * (p[i][j] + q[i][j]);
      }
      double bend = (power[i] * (power[i] - 1) / x[i] - 2 * power[i] * logA[i]) / x[i];
      gradient[i] = slope[i] * (p[i][i] - q[i][i]);
      curvature[i][i] -= v[i] * (bend + logA[i] * logA[i]) * (p[i][i] - q[i][i]);
    }
    return Optional.of(new Point(x, value, gradient, curvature));
  }

  /** Returns ldet(I + VE) and leaves (I + EV)⁻¹E in {@code p}, for E = −slack. */
  private static double sweep(double[][] slack, double[] v, double[][] p) {
    int n = v.length;
    for (int i = 0; i < n; i++) {
      RowKernels.addScaled(p[i], slack[i], -1, n);
    }
    double logDet = 0;
    for (int j = 0; j < n; j++) {
      double[] row = p[j].clone();
      double pivot = 1 + v[j] * row[j];
      logDet += Math.log(pivot);
      for (int i = 0; i < n; i++) {
        RowKernels.addScaled(p[i], row, -v[j] * row[i] / pivot, n);
      }
    }
    return logDet;
  }
}
