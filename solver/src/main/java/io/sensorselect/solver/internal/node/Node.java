package io.sensorselect.solver.internal.node;

import io.sensorselect.solver.internal.constraint.ConstraintSlack;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.PreciseBlock;
import java.util.Arrays;

/**
 * A subproblem with its matrices, reduced to the free sensors. Dropping a sensor deletes it from A
 * and B, keeping it takes their Schur complements, and the inverses do the opposite. A free sensor
 * is known by its index in these matrices, and the last one takes the place of one that is fixed.
 *
 * <p>Most runs of fixings end with the node closed. So A, B and the relaxation learn of them only
 * when they are next asked for, and the inverses are given up while few sensors are to be kept.
 */
public final class Node {
  /**
   * Past this ratio of a sensor's variance to what the others leave of it, the inverses lose too
   * many digits for the bounds. A lower limit sends more nodes to the slower, precise arithmetic.
   */
  public static final double INFLATION_LIMIT = 1e7;

  public final LogDetObjective model;
  public final ConstraintSlack remaining;

  /** These two and {@link #keepAllValue} hold after {@link #invert}. */
  final LazyMatrix aInverse;

  final LazyMatrix bInverse;

  private double keepAllValue;

  /** The model's position for each index. */
  public final int[] free;

  private int size;
  public final int[] kept;
  private int keptCount;

  private double bound;

  private boolean regular;

  private final LazyMatrix a;
  private final LazyMatrix b;
  private final Relaxation relaxation;
  private final WorkMeter meter;
  private StrongStart strongStart = StrongStart.NONE;
  private double keptValue;
  private boolean inverted;

  /** The fixings so far: index j if it was kept, and ~j if it was dropped. */
  private final int[] log;

  private int logged;
  private int seenByCovariances;
  private int seenByRelaxation;

  public Node(LogDetObjective model, LinearConstraints constraints, int capacity, WorkMeter meter) {
    this.model = model;
    this.meter = meter;
    a = new LazyMatrix(capacity, meter);
    b = new LazyMatrix(capacity, meter);
    aInverse = new LazyMatrix(capacity, meter);
    bInverse = new LazyMatrix(capacity, meter);
    remaining = new ConstraintSlack(constraints);
    free = new int[capacity];
    log = new int[capacity];
    kept = new int[constraints.select];
    relaxation = new Relaxation(capacity, constraints.rows.length, meter);
    meter.addBytes(24L * constraints.rows.length);
  }

  /** Conditions on the kept sensors. The node is not yet regular. */
  public void load(Subproblem subproblem) {
    remaining.clear();
    clearLog();
    keptCount = 0;
    keptValue = 0;
    bound = subproblem.bound();
    strongStart = subproblem.guess().strong();
    regular = false;
    inverted = false;
    if (model.illConditioned()) {
      loadPrecisely(subproblem);
      return;
    }
    int[] sensors = subproblem.sensors();
    size = sensors.length;
    System.arraycopy(sensors, 0, free, 0, size);
    a.view(model.a(), sensors, size);
    b.view(model.b(), sensors, size);
    relaxation.guess(subproblem.guess(), sensors);
    for (int j = subproblem.kept().length - 1; j >= 0; j--) {
      fix(j, true);
    }
    updateCovariances();
  }

  /** Rounds only after conditioning, so that nearly dependent kept sensors cost no digits. */
  private void loadPrecisely(Subproblem subproblem) {
    PreciseBlock block = model.precise().given(subproblem.kept(), subproblem.free(), meter);
    PreciseBlock.Rounded rounded = block.rounded(this::canReplace);
    size = subproblem.free().length;
    System.arraycopy(subproblem.free(), 0, free, 0, size);
    a.view(rounded.a(), RowKernels.range(0, size), size);
    b.view(rounded.b(), RowKernels.range(0, size), size);
    relaxation.guess(subproblem.guess(), subproblem.free());
    for (int j = 0; j < size; j++) {
      relaxation.delta[j] = rounded.rescaled()[j] ? 0 : relaxation.delta[j];
    }
    keptValue = block.value() - model.prices().sum(subproblem.kept());
    for (int sensor : subproblem.kept()) {
      kept[keptCount++] = sensor;
      remaining.take(sensor);
    }
  }

  private boolean canReplace(int first, int second) {
    return model.prices().of(first) <= model.prices().of(second)
        && remaining.constraints.canReplace(first, second);
  }

  /** Becomes equal to a regular node, which must not change while this is in use. */
  public void view(Node parent) {
    size = parent.size;
    keptCount = parent.keptCount;
    keptValue = parent.keptValue();
    keepAllValue = parent.keepAllValue;
    bound = parent.bound;
    strongStart = parent.strongStart;
    regular = true;
    inverted = parent.inverted;

    clearLog();
    System.arraycopy(parent.free, 0, free, 0, size);
    System.arraycopy(parent.kept, 0, kept, 0, keptCount);
    a.view(parent.a);
    b.view(parent.b);
    if (inverted) {
      aInverse.view(parent.aInverse);
      bInverse.view(parent.bInverse);
    }
    remaining.copy(parent.remaining);
    relaxation.view(parent.relaxation());
  }

  private void clearLog() {
    logged = 0;
    seenByCovariances = 0;
    seenByRelaxation = 0;
  }

  /** How many sensors are free. */
  public int size() {
    return size;
  }

  public int keptCount() {
    return keptCount;
  }

  /** The least upper bound known. */
  public double bound() {
    return bound;
  }

  /** Whether A and B have reliable inverses. If not, the search must not use this node. */
  public boolean regular() {
    return regular;
  }

  /**
   * f of the kept and the free sensors together, if the free ones had no price. No subset beats it.
   */
  public double keepAllValue() {
    return keepAllValue;
  }

  /** How many more sensors are to be kept; at most so many if the constraints allow fewer. */
  public int toKeep() {
    return Math.min(remaining.room(), size);
  }

  /** Whether more sensors are to be kept than dropped. */
  public boolean keepsMost() {
    return 2 * toKeep() > size;
  }

  public double price(int j) {
    return model.prices().of(free[j]);
  }

  /** Decides sensor j. There must be room for it if it is kept. */
  public void fix(int j, boolean keep) {
    inverted &= 3 * toKeep() > size;
    if (inverted) {
      keepAllValue -= keep ? price(j) : Math.log(dropRatio(j));
      reduce(aInverse, j, !keep);
      reduce(bInverse, j, !keep);
    }
    if (keep) {
      kept[keptCount++] = free[j];
      keptValue -= price(j);
      remaining.take(free[j]);
    }
    log[logged++] = keep ? j : ~j;
    free[j] = free[--size];
  }

  private static void reduce(LazyMatrix matrix, int j, boolean eliminate) {
    if (eliminate) {
      matrix.eliminate(j);
    } else {
      matrix.remove(j);
    }
  }

  public LazyMatrix a() {
    updateCovariances();
    return a;
  }

  public LazyMatrix b() {
    updateCovariances();
    return b;
  }

  /** f of the kept sensors. */
  public double keptValue() {
    updateCovariances();
    return keptValue;
  }

  private void updateCovariances() {
    while (seenByCovariances < logged) {
      int entry = log[seenByCovariances++];
      int j = Math.max(entry, ~entry);
      keptValue += entry >= 0 ? Math.log(a.diagonal[j] / b.diagonal[j]) : 0;
      reduce(a, j, entry >= 0);
      reduce(b, j, entry >= 0);
    }
  }

  public Relaxation relaxation() {
    while (seenByRelaxation < logged) {
      int entry = log[seenByRelaxation++];
      relaxation.fix(Math.max(entry, ~entry), entry >= 0);
    }
    return relaxation;
  }

  /** The exponential of what dropping j alone takes from {@link #keepAllValue}. */
  double dropRatio(int j) {
    return bInverse.diagonal[j] / aInverse.diagonal[j];
  }

  public void lowerBoundTo(double value) {
    bound = value < bound ? value : bound;
  }

  /** The matrix that Δ stays under: B, or A when there are no targets. */
  public LazyMatrix floor() {
    return model.hasTargets() ? b() : a();
  }

  /** It holds after {@link #invert}. */
  public LazyMatrix floorInverse() {
    return model.hasTargets() ? bInverse : aInverse;
  }

  /**
   * Makes sure of the inverses, in O(n³) if they are not there. False if that fails or time is up.
   */
  public boolean invert() {
    if (!inverted) {
      aInverse.copy(a());
      bInverse.copy(b);
      keepAllValue = keptValue + aInverse.invert() - bInverse.invert();
      inverted = !Double.isNaN(keepAllValue);
    }
    return inverted;
  }

  /** Finds out whether the node is regular. Those that descend from it then are too. */
  public boolean checkRegular() {
    regular = invert();
    for (int j = 0; j < size && regular; j++) {
      regular = floorInverse().diagonal[j] * a.diagonal[j] < INFLATION_LIMIT;
    }
    inverted = regular;
    return regular;
  }

  public StrongStart strongStart() {
    return strongStart;
  }

  public void setStrongStart(StrongStart start) {
    strongStart = start;
  }

  public Choice choice() {
    double[] prices = new double[size];
    for (int j = 0; j < size; j++) {
      prices[j] = price(j);
    }
    return new Choice(free, size, toKeep(), remaining.slack, prices);
  }

  public Subproblem toSubproblem() {
    return new Subproblem(
        Arrays.copyOf(kept, keptCount),
        Arrays.copyOf(free, size),
        relaxation().toGuess(free, model.size()).with(strongStart),
        bound,
        -1);
  }
}
