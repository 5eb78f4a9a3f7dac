package io.sensorselect.solver.internal.bound.common;

import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Choice;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/**
 * Brings the constraints Gx ≤ h into the bound. Any prices λ ≥ 0 are valid: each sensor is charged
 * G′λ, and λ·h is paid back. They follow x as in an augmented Lagrangian, λ = max(0, λ₀ + ρ(Gx −
 * h)), where the multipliers λ₀ pass from a node to its children.
 */
public final class LagrangeMultipliers {

  /** ρ, as a share of a typical gradient. More enforces the rows sooner, with shorter steps. */
  private static final double STIFFNESS = 0.5;

  /** Halvings in a line search. Fewer are quicker, and leave more for later steps to correct. */
  private static final int BISECTIONS = 14;

  /** G′λ, by position in the model. */
  public final double[] charges;

  /** λ·(h − Gx), which the bound gains. */
  public double refund;

  /** The same sum over the violated rows alone, negated: about what F would lose to meet them. */
  public double debt;

  private final LinearConstraints constraints;
  private final WorkMeter meter;
  private final double[] excess;
  private final double[] prices;
  private final double[] direction;
  private final int[] crossed;
  private int crossedCount;
  private double[] multipliers = {};
  private double stiffness;

  public LagrangeMultipliers(LinearConstraints constraints, WorkMeter meter) {
    this.constraints = constraints;
    this.meter = meter;
    charges = new double[constraints.sensors];
    excess = new double[constraints.rows.length];
    prices = new double[excess.length];
    direction = new double[excess.length];
    crossed = new int[excess.length];
  }

  public boolean apply() {
    return excess.length > 0;
  }

  /**
   * Takes up a node at a point of its relaxation.
   *
   * @param multipliers λ₀, which {@link #settle} updates in place
   * @param gain what each index adds for a unit of x. ρ follows its size
   */
  public void start(Choice choice, double[] x, double[] multipliers, IntToDoubleFunction gain) {
    this.multipliers = multipliers;
    for (int r = 0; r < excess.length; r++) {
      excess[r] = -choice.slack()[r];
    }
    double sum = 0;
    double mass = 0;
    for (int j = 0; j < choice.size(); j++) {
      int sensor = choice.free()[j];
      int[] rows = constraints.rowsOf[sensor];
      for (int k = 0; k < rows.length && x[j] > 0; k++) {
        excess[rows[k]] += x[j] * constraints.weightsOf[sensor][k];
      }
      double share = x[j] * (1 - x[j]) + 1e-3;
      sum += share * gain.applyAsDouble(j);
      mass += share;
    }
    stiffness = STIFFNESS * Math.max(sum / mass, 1e-6);
    Arrays.fill(prices, 0);
    Arrays.fill(charges, 0);
    repriceAll();
  }

  /** The method of multipliers: λ₀ ← λ. */
  public void settle() {
    System.arraycopy(prices, 0, multipliers, 0, prices.length);
    repriceAll();
  }

  private void repriceAll() {
    refund = 0;
    debt = 0;
    for (int r = 0; r < excess.length; r++) {
      reprice(r);
    }
    meter.addWork(8L * (excess.length + charges.length));
  }

  /** Follows a step in one sensor's x. */
  public void moved(int sensor, double step) {
    int[] rows = constraints.rowsOf[sensor];
    for (int k = 0; k < rows.length; k++) {
      int r = rows[k];
      refund += prices[r] * excess[r];
      debt -= excess[r] > 0 ? prices[r] * excess[r] : 0;
      excess[r] += step * constraints.weightsOf[sensor][k];
      reprice(r);
    }
  }

  private void reprice(int r) {
    double price = priceAt(r, excess[r]);
    if (price != prices[r]) {
      int[] members = constraints.rows[r].members();
      double[] weights = constraints.rows[r].weights();
      double change = price - prices[r];
      for (int k = 0; k < members.length; k++) {
        charges[members[k]] += change * weights[k];
      }
      prices[r] = price;
      meter.addWork(3L * members.length);
    }
    refund -= price * excess[r];
    debt += excess[r] > 0 ? price * excess[r] : 0;
  }

  private double priceAt(int r, double over) {
    double price = multipliers[r] + stiffness * over;
    return price > 0 ? price : 0;
  }

  /**
   * Prepares {@link #stepLength} for steps of up to {@code reach} from one sensor to another.
   * Either may be −1, for no sensor.
   *
   * @return whether any row has a price on the way
   */
  public boolean aim(int riser, int faller, double reach) {
    crossedCount = 0;
    addCrossed(riser, riser, faller, reach);
    addCrossed(faller, riser, faller, reach);
    return crossedCount > 0;
  }

  private void addCrossed(int sensor, int riser, int faller, double reach) {
    if (sensor < 0) {
      return;
    }
    for (int r : constraints.rowsOf[sensor]) {
      if (priceAt(r, excess[r] + reach * Math.abs(constraints.weight(r, sensor))) > 0) {
        double rise = riser < 0 ? 0 : constraints.weight(r, riser);
        double change = rise - (faller < 0 ? 0 : constraints.weight(r, faller));
        if (change != 0 && (sensor == riser || rise == 0)) {
          direction[crossedCount] = change;
          crossed[crossedCount++] = r;
        }
      }
    }
  }

  /** How far a step can go, up to {@code reach}, while the slope there is above its charge. */
  public double stepLength(DoubleUnaryOperator slope, double reach) {
    double low = 0;
    double high = reach;
    double h = reach;
    for (int halvings = 0; low < reach && halvings < BISECTIONS; halvings += low > 0 ? 1 : 0) {
      if (slope.applyAsDouble(h) > charge(h) || h < 1e-12) {
        low = h;
      } else {
        high = h;
      }
      h = (low + high) / 2;
    }
    return low;
  }

  /** The riser's charge less the faller's, after a step of h. */
  private double charge(double h) {
    double charge = 0;
    for (int k = 0; k < crossedCount; k++) {
      charge += direction[k] * priceAt(crossed[k], excess[crossed[k]] + h * direction[k]);
    }
    return charge;
  }
}
