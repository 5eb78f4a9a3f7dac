package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.bound.hnlp.Ascent;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import java.util.Arrays;

/**
 * The hNLP function of a node under the identity strategy, at one point x of [0,1]ⁿ. Moving one xⱼ
 * or one δⱼ takes no factorisation.
 *
 * <p>With Δ = Diag(δ) ⪯ B, Ã = Δ^-½ (A/ψ) Δ^-½ − I and B̃ = Δ^-½ B Δ^-½ − I,
 *
 * <pre>
 *   F(x) = f(kept) + ldet(I + XÃ) − ldet(I + XB̃) + toKeep × log ψ
 *   P = (I + ÃX)⁻¹Ã,   Q = (I + B̃X)⁻¹B̃,   ∂F/∂xⱼ = Pⱼⱼ − Qⱼⱼ
 * </pre>
 *
 * F is concave, and equals f at binary x. Without targets B is diagonal, so Δ need only stay under
 * A: Q is 0, and Σ xⱼ log(δⱼ/Bⱼⱼ) takes the place of the second determinant. Prices join that
 * linear term.
 */
public final class Relaxation {
  /** The error of a bound from freshly built P and Q, for each unit of the largest entry of Ã. */
  private static final double ROUNDING = 1e-13;

  /**
   * The same after any updates, for each unit of its square: moving x down and up again cancels
   * twice.
   */
  private static final double DRIFT = 2e-15;

  public final LazyMatrix p;
  public final LazyMatrix q;

  /** (B − Δ)⁻¹, which tells how far each δⱼ may grow. */
  public final LazyMatrix headroom;

  /** The entry past the last is for {@link Ascent}. */
  public final double[] x;

  public final double[] delta;

  /** The linear term's coefficients. The entry past the last is 0. */
  public final double[] linear;

  /** One for each row of the constraints. */
  public final double[] multipliers;

  private double value;

  private boolean settled;

  private int size;
  private boolean entropy;
  private double psi;
  private double largestVariance;

  /** At least the largest entry that Ã has had since P and Q were built. */
  private double largestEntry;

  Relaxation(int capacity, int constraints, WorkMeter meter) {
    p = new LazyMatrix(capacity, meter);
    q = new LazyMatrix(capacity, meter);
    headroom = new LazyMatrix(capacity, meter);
    x = new double[capacity + 1];
    delta = new double[capacity];
    linear = new double[capacity + 1];
    multipliers = new double[constraints];
  }

  /** Notes where to start, and leaves the matrices for {@link #start}. */
  void guess(Subproblem.Guess guess, int[] sensors) {
    size = sensors.length;
    value = Double.NaN;
    settled = guess.settled();
    for (int j = 0; j < size; j++) {
      x[j] = guess.x()[sensors[j]];
      delta[j] = guess.delta()[sensors[j]];
    }
    Arrays.fill(multipliers, 0);
  }

  public Subproblem.Guess toGuess(int[] sensors, int order) {
    Subproblem.Guess guess = new Subproblem.Guess(new double[order], new double[order], settled);
    for (int j = 0; j < size; j++) {
      guess.x()[sensors[j]] = x[j];
      guess.delta()[sensors[j]] = delta[j];
    }
    return guess;
  }

  /** F(x). NaN until the start, or after a breakdown. */
  public double value() {
    return value;
  }

  /** Whether Δ has been fitted, here or in an ancestor. */
  public boolean settled() {
    return settled;
  }

  public void setSettled(boolean settled) {
    this.settled = settled;
  }

  public boolean started() {
    return !Double.isNaN(value);
  }

  /** Builds P and Q for the present x and Δ, once {@link #headroom} has been built for that Δ. */
  public void start(Node node, double psi) {
    this.psi = psi;
    entropy = !node.model.hasTargets();
    p.copy(node.a());
    q.copy(node.b());
    value = node.keptValue() + node.toKeep() * Math.log(psi);
    largestVariance = 0;
    largestEntry = 0;
    for (int j = 0; j < size; j++) {
      largestVariance = Math.max(largestVariance, p.diagonal[j]);
      largestEntry = Math.max(largestEntry, p.diagonal[j] / delta[j]);
      linear[j] = (entropy ? Math.log(delta[j] / q.diagonal[j]) : 0) - node.price(j);
      p.rescale(j, 1 / Math.sqrt(psi * delta[j]), p.diagonal[j] / (psi * delta[j]) - 1);
      q.rescale(
          j, entropy ? 0 : 1 / Math.sqrt(delta[j]), entropy ? 0 : q.diagonal[j] / delta[j] - 1);
    }
    linear[size] = 0;

    for (int j = 0; j < size; j++) {
      double to = x[j];
      x[j] = 0;
      move(j, to);
    }
  }

  /** Builds P and Q afresh for the same x and Δ. */
  public void rebuild(Node node) {
    start(node, psi);
  }

  /** Gives no more bounds until it is started again. */
  public void abandon() {
    value = Double.NaN;
  }

  /** How far a bound may be too low right after {@link #rebuild}. */
  public double rounding() {
    return ROUNDING * largestEntry;
  }

  /** How far a bound may be too low at any time. */
  public double drift() {
    return rounding() + DRIFT * largestEntry * largestEntry;
  }

  /** Becomes equal to a parent's, which must not change while this is in use. */
  void view(Relaxation parent) {
    size = parent.size;
    value = parent.value;
    settled = parent.settled;
    entropy = parent.entropy;
    psi = parent.psi;
    largestVariance = parent.largestVariance;
    largestEntry = parent.largestEntry;
    System.arraycopy(parent.x, 0, x, 0, size);
    System.arraycopy(parent.delta, 0, delta, 0, size);
    System.arraycopy(parent.linear, 0, linear, 0, size + 1);
    System.arraycopy(parent.multipliers, 0, multipliers, 0, multipliers.length);
    p.view(parent.p);
    q.view(parent.q);
    headroom.view(parent.headroom);
  }

  public double gradient(int j) {
    return p.diagonal[j] - q.diagonal[j] + linear[j];
  }

  /** Sets xⱼ. A step of h adds log((1 + hPⱼⱼ)/(1 + hQⱼⱼ)) to F. */
  public void move(int j, double to) {
    double step = to - x[j];
    x[j] = to;
    if (step != 0) {
      double above = p.shift(j, step);
      double below = q.shift(j, step);
      value += above > 0 && below > 0 ? Math.log(above / below) + step * linear[j] : Double.NaN;
    }
  }

  /**
   * Sets δⱼ, and xⱼ with it so that δⱼ(1 − xⱼ)/xⱼ stays the same. That is the noise that the
   * relaxation adds to sensor j, so nothing changes outside row and column j of P and Q.
   */
  public void setDelta(int j, double to) {
    double ratio = to / delta[j];
    double stretch = (1 - x[j]) + x[j] * ratio;
    double square = stretch * stretch / ratio;
    double offset = stretch * (1 - 1 / ratio);
    double moved = x[j] * ratio / stretch;
    headroom.shift(j, delta[j] - to);
    p.rescale(j, Math.sqrt(square), square * p.diagonal[j] - offset);
    if (entropy) {
      double before = x[j] * linear[j];
      linear[j] += Math.log(ratio);
      value += moved * linear[j] - before - Math.log(stretch);
    } else {
      q.rescale(j, Math.sqrt(square), square * q.diagonal[j] - offset);
      value += (moved - x[j]) * linear[j];
    }
    largestEntry = ratio < 1 ? Math.max(largestEntry, largestVariance / to) : largestEntry;
    x[j] = moved;
    delta[j] = to;
  }

  /** Moves xⱼ to 1 or 0 and removes j. The rest of Δ stays feasible, with more headroom. */
  void fix(int j, boolean keep) {
    if (started()) {
      move(j, keep ? 1 : 0);
      p.remove(j);
      q.remove(j);
      if (keep) {
        headroom.shift(j, delta[j]);
        headroom.remove(j);
      } else {
        headroom.eliminate(j);
      }
    }
    size--;
    x[j] = x[size];
    delta[j] = delta[size];
    linear[j] = linear[size];
    linear[size] = 0;
  }

  /** How far F falls, beyond its linear term, when xⱼ goes to 0. */
  public double fall(int j) {
    return Math.log((1 - x[j] * q.diagonal[j]) / (1 - x[j] * p.diagonal[j]));
  }
}
