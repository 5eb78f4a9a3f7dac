package io.sensorselect.solver.internal.bound.rank;

/** A concave function on [0,1]ⁿ that is at least f at every subset of a node. */
public interface ConcaveFunction {
  /** Returns the value at x, or NaN after a breakdown, and writes the gradient. */
  double evaluate(double[] x, double[] gradient);

  /**
   * Minus the Hessian at the last x, among some indices. It may be approximate, since it only
   * guides the next step.
   */
  double[][] curvature(int[] indices);

  /** How far a tangent plane may be too low through rounding. */
  double rounding();
}
