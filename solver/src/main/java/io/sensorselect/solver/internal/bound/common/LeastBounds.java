package io.sensorselect.solver.internal.bound.common;

import io.sensorselect.solver.internal.node.BranchBounds;
import io.sensorselect.solver.internal.node.LinearBound;
import java.util.Arrays;

/** The least of several linear bounds on one node, and on each side of each of its sensors. */
public final class LeastBounds implements BranchBounds {
  private final double[] ifKept;
  private final double[] ifDropped;
  private double value;

  public LeastBounds(int capacity) {
    ifKept = new double[capacity];
    ifDropped = new double[capacity];
  }

  public void clear() {
    value = Double.POSITIVE_INFINITY;
    Arrays.fill(ifKept, value);
    Arrays.fill(ifDropped, value);
  }

  /** Takes in a bound that has been maximised. One that is NaN is ignored. */
  public void include(LinearBound bound, int size) {
    if (!Double.isNaN(bound.value())) {
      value = Math.min(value, bound.value());
      for (int j = 0; j < size; j++) {
        lower(j, bound.ifKept(j), bound.ifDropped(j));
      }
    }
  }

  /** Takes in bounds on the two sides of one sensor. */
  public void lower(int j, double kept, double dropped) {
    ifKept[j] = kept < ifKept[j] ? kept : ifKept[j];
    ifDropped[j] = dropped < ifDropped[j] ? dropped : ifDropped[j];
    value = Math.min(value, Math.max(ifKept[j], ifDropped[j]));
  }

  public double value() {
    return value;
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
