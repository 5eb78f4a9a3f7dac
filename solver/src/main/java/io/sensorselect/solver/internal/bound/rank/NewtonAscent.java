package io.sensorselect.solver.internal.bound.rank;

import io.sensorselect.solver.internal.bound.common.Goal;
import io.sensorselect.solver.internal.bound.common.LagrangeMultipliers;
import io.sensorselect.solver.internal.bound.common.LeastBounds;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Choice;
import io.sensorselect.solver.internal.node.LinearBound;
import java.util.Arrays;

/**
 * Maximises a {@link ConcaveFunction}, less the prices, over the x of a node by Newton steps, and
 * keeps the least bound that its tangent planes give. Each is valid, so the climb may stop at any
 * step.
 *
 * <p>A step moves only the stations that have weight and the few outside that promise most. It
 * solves the quadratic model on those by exchanging weight between pairs, and the constraints enter
 * that model as an augmented Lagrangian.
 */
public final class NewtonAscent {
  /**
   * How many stations may join in one step. More take fewer steps from a cold start, each dearer.
   */
  private static final int NEWCOMERS = 12;

  /**
   * The model is solved until its slopes are this share of the first. Less is wasted on a model.
   */
  private static final double MODEL_ACCURACY = 0.05;

  /** How often a step updates the multipliers. More meet the rows sooner, with more exchanges. */
  private static final int MULTIPLIER_ROUNDS = 3;

  /** What the last climb proved. */
  public final LeastBounds bounds;

  private final boolean fewer;
  private final LagrangeMultipliers pricing;
  private final LinearBound tangent;
  private final WorkMeter meter;
  private final double[] gradient;

  /** The diagonal of the last curvature, and 0 outside its stations. */
  private final double[] bend;

  /** The rise of the function that the model of the last step foresaw, and its quadratic part. */
  private double foreseen;

  private double quadratic;

  public NewtonAscent(LinearConstraints constraints, WorkMeter meter) {
    this.meter = meter;
    fewer = constraints.fewer;
    pricing = new LagrangeMultipliers(constraints, meter);
    tangent = new LinearBound(constraints.sensors);
    bounds = new LeastBounds(constraints.sensors);
    gradient = new double[constraints.sensors];
    bend = new double[constraints.sensors];
  }

  /** Moves x and the multipliers, and returns a bound on the node; +∞ if there is none. */
  public double climb(
      ConcaveFunction function, Choice choice, double[] x, double[] multipliers, Goal goal) {
    int size = choice.size();
    bounds.clear();
    Arrays.fill(bend, 0);
    restoreSize(x, choice);
    double[] before = Arrays.copyOf(x, size);
    double valueBefore = Double.NEGATIVE_INFINITY;
    foreseen = 0;
    quadratic = 0;
    for (int count = 1; ; count++) {
      double value = function.evaluate(x, gradient);
      for (int j = 0; j < size; j++) {
        value -= choice.prices()[j] * x[j];
        gradient[j] -= choice.prices()[j];
      }
      if (Double.isNaN(value)) {
        break;
      }
      double bound = includeTangent(value + function.rounding(), choice, x, multipliers);
      double attained = value - pricing.debt;
      double error =
          Math.min(bound, bounds.value()) - attained + pricing.debt - function.rounding();
      boolean open = goal.isMissedBy(error, attained);
      if (bounds.value() < goal.cutoff()
          || !open
          || count >= goal.evaluations()
          || meter.pollForStop()) {
        break;
      }
      if (value < valueBefore + foreseen - quadratic - 1e-9) {
        retreat(x, before, size);
      } else {
        System.arraycopy(x, 0, before, 0, size);
        valueBefore = value;
        step(function, choice, x);
      }
    }
    return bounds.value();
  }

  /**
   * How much branching on a station at this x promises, by the last curvature. Of the powers of x
   * from ½ to 2, ½ gave the smallest trees on simulated fields.
   */
  public double branchingScore(double x, int j) {
    return Math.sqrt(x) * (1.01 - x) * (Math.max(0, bend[j]) + 1e-9);
  }

  private double includeTangent(double value, Choice choice, double[] x, double[] multipliers) {
    if (pricing.apply()) {
      pricing.start(choice, x, multipliers, j -> Math.abs(gradient[j]));
    }
    double constant = value + pricing.refund;
    for (int j = 0; j < choice.size(); j++) {
      tangent.gains[j] = gradient[j] - pricing.charges[choice.free()[j]];
      constant -= tangent.gains[j] * x[j];
    }
    double bound = tangent.maximise(choice.size(), choice.toKeep(), fewer, constant);
    bounds.include(tangent, choice.size());
    meter.addWork(40L * choice.size());
    return bound;
  }

  /** The function bent more than twice as much as the model, so half of the step is taken back. */
  private void retreat(double[] x, double[] before, int size) {
    for (int j = 0; j < size; j++) {
      x[j] = (x[j] + before[j]) / 2;
    }
    foreseen = (foreseen + quadratic) / 2 - quadratic / 4;
    quadratic /= 2;
  }

  /** Scales x so that it sums to the number to keep. What that cannot place goes to the first. */
  private void restoreSize(double[] x, Choice choice) {
    double sum = 0;
    for (int j = 0; j < choice.size(); j++) {
      sum += x[j];
    }
    double factor = sum > 0 ? choice.toKeep() / sum : 0;
    double lack = choice.toKeep();
    for (int j = 0; j < choice.size(); j++) {
      x[j] = Math.min(1, x[j] * (fewer ? Math.min(1, factor) : factor));
      lack -= x[j];
    }
    for (int j = 0; j < 2 * choice.size() && lack > 1e-10 && !fewer; j++) {
      int index = j % choice.size();
      if (x[index] > 0 || j >= choice.size()) {
        double more = Math.min(lack, 1 - x[index]);
        x[index] += more;
        lack -= more;
      }
    }
  }

  private void step(ConcaveFunction function, Choice choice, double[] x) {
    int[] moving = moving(choice, x);
    double[][] curvature = function.curvature(moving);
    var model = new QuadraticModel(choice, moving, curvature, x);
    for (int round = 0; round < (pricing.apply() ? MULTIPLIER_ROUNDS : 1); round++) {
      model.solve();
      if (pricing.apply()) {
        pricing.settle();
      }
    }
    Arrays.fill(bend, 0);
    double linear = 0;
    quadratic = 0;
    for (int i = 0; i < moving.length; i++) {
      int j = moving[i];
      linear += gradient[j] * (model.y[i] - x[j]);
      quadratic += (gradient[j] - model.slopes[i]) * (model.y[i] - x[j]) / 2;
      x[j] = model.y[i];
      bend[j] = curvature[i][i];
    }
    foreseen = linear - quadratic;
  }

  /** The stations with weight, and those without whose net gain beats some of theirs by most. */
  private int[] moving(Choice choice, double[] x) {
    int[] moving = new int[choice.size()];
    int count = 0;
    double least = Double.POSITIVE_INFINITY;
    double lack = choice.toKeep();
    for (int j = 0; j < choice.size(); j++) {
      if (x[j] > 0) {
        moving[count++] = j;
        least = Math.min(least, tangent.gains[j]);
        lack -= x[j];
      }
    }
    least = lack > 1e-9 ? Math.min(0, least) : least;
    boolean[] joined = new boolean[choice.size()];
    for (int newcomers = 0; newcomers < NEWCOMERS; newcomers++) {
      int best = -1;
      double most = least;
      for (int j = 0; j < choice.size(); j++) {
        if (tangent.gains[j] > most && x[j] == 0 && !joined[j]) {
          most = tangent.gains[j];
          best = j;
        }
      }
      if (best < 0) {
        break;
      }
      joined[best] = true;
      moving[count++] = best;
    }
    meter.addWork(4L * NEWCOMERS * choice.size());
    return Arrays.copyOf(moving, count);
  }

  /** The model of one step. Where fewer may be kept, an extra index stands for the empty places. */
  private final class QuadraticModel {
    final double[] y;

    /** The model's gradient at y, before charges. */
    final double[] slopes;

    private final int count;
    private final int[] positions;
    private final double[][] curvature;
    private final double[] diagonal;
    private final double[] net;
    private final double[] flat;

    QuadraticModel(Choice choice, int[] moving, double[][] curvature, double[] x) {
      this.curvature = curvature;
      count = moving.length;
      y = new double[count + 1];
      slopes = new double[count + 1];
      net = new double[count + 1];
      diagonal = new double[count + 1];
      flat = new double[count];
      positions = new int[count + 1];
      double lack = choice.toKeep();
      for (int i = 0; i < count; i++) {
        y[i] = x[moving[i]];
        slopes[i] = gradient[moving[i]];
        diagonal[i] = curvature[i][i];
        positions[i] = choice.free()[moving[i]];
        lack -= y[i];
      }
      y[count] = fewer && lack > 1e-10 ? lack : 0;
      positions[count] = -1;
    }

    void solve() {
      double first = 0;
      for (int steps = 0; steps < 8 * count + 8; steps++) {
        int riser = fewer ? count : -1;
        double lowest = y[count] > 0 ? 0 : Double.POSITIVE_INFINITY;
        for (int i = 0; i < count; i++) {
          net[i] = slopes[i] - pricing.charges[positions[i]];
          riser = y[i] < 1 && (riser < 0 || net[i] > net[riser]) ? i : riser;
          lowest = y[i] > 0 && net[i] < lowest ? net[i] : lowest;
        }
        double spread = riser < 0 ? 0 : net[riser] - lowest;
        first = Math.max(first, spread);
        if (!(spread > MODEL_ACCURACY * first) || !exchange(riser)) {
          return;
        }
      }
    }

    /** Moves weight to the riser from the partner that gains most. False if there is none. */
    private boolean exchange(int riser) {
      double[] row = riser < count ? curvature[riser] : flat;
      double room = riser < count ? 1 - y[riser] : 1;
      int faller = -1;
      double most = 0;
      double itsBend = 0;
      for (int i = 0; i <= count; i++) {
        double slope = net[riser] - net[i];
        if (slope * y[i] > most) {
          double along =
              Math.max(1e-12, diagonal[riser] + diagonal[i] - (i < count ? 2 * row[i] : 0));
          double step = Math.min(slope / along, Math.min(y[i], room));
          double gain = step * (slope - along * step / 2);
          if (gain > most) {
            most = gain;
            faller = i;
            itsBend = along;
          }
        }
      }
      meter.addWork(16L * count + 100);
      if (faller < 0) {
        return false;
      }
      double step = stepLength(riser, faller, itsBend, Math.min(room, y[faller]));
      move(riser, step == room && riser < count ? 1 : y[riser] + step);
      move(faller, y[faller] - step);
      return step > 0;
    }

    private double stepLength(int riser, int faller, double along, double reach) {
      double slope = slopes[riser] - slopes[faller];
      if (!pricing.apply() || !pricing.aim(positions[riser], positions[faller], reach)) {
        return Math.max(0, Math.min(reach, slope / along));
      }
      return pricing.stepLength(h -> slope - along * h, reach);
    }

    private void move(int i, double to) {
      if (i < count) {
        RowKernels.addScaled(slopes, curvature[i], y[i] - to, count);
        if (pricing.apply()) {
          pricing.moved(positions[i], to - y[i]);
        }
      }
      y[i] = to;
    }
  }
}
