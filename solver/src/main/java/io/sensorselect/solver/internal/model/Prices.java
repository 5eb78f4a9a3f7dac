package io.sensorselect.solver.internal.model;

/** What each station costs, in the units of the objective. Immutable. */
public final class Prices {
  /** Sixteen factors of this price still multiply to a normal double. */
  private static final double LARGEST_IN_A_FACTOR = 30;

  private final double[] amounts;
  private final double[] factors;
  private final boolean any;

  /** Takes ownership of the amounts, none of which is negative. */
  public Prices(double[] amounts) {
    this.amounts = amounts;
    factors = new double[amounts.length];
    boolean found = false;
    for (int j = 0; j < amounts.length; j++) {
      factors[j] = amounts[j] == 0 ? 1 : Math.exp(-Math.min(amounts[j], LARGEST_IN_A_FACTOR));
      found |= amounts[j] > 0;
    }
    any = found;
  }

  /** Whether some station has a price. Keeping one more can then lower the objective. */
  public boolean any() {
    return any;
  }

  public double of(int station) {
    return amounts[station];
  }

  public double sum(int[] stations) {
    double sum = 0;
    for (int station : stations) {
      sum += amounts[station];
    }
    return sum;
  }

  /** exp(−price), for code that compares determinants. A huge price counts as a lower one. */
  public double factor(int station) {
    return factors[station];
  }
}
