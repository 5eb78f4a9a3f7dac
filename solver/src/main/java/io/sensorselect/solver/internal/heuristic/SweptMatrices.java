package io.sensorselect.solver.internal.heuristic;

import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.Prices;
import io.sensorselect.solver.internal.model.Stations;
import java.util.List;

/**
 * A and B, swept on the sensors of a subset. Adding or removing some sensors then multiplies each
 * determinant by the size of that of their own block. For one sensor that is |Mⱼⱼ|, and for a swap
 * of two it is Mᵢⱼ² − MᵢᵢMⱼⱼ. The values are estimates, which the incumbent checks.
 */
final class SweptMatrices {
  /** Added to both diagonals, as a share of B's, so that a singular covariance needs no care. */
  private static final double RIDGE = 1e-8;

  /** Without targets B can be tiny, so a singular A gets this share of its own diagonal too. */
  private static final double RIDGE_OF_A = 1e-11;

  private final LogDetObjective model;
  private final Stations stations;
  private final Prices prices;
  private final WorkMeter meter;
  private final boolean[] selected;
  private final LazyMatrix a;
  private final LazyMatrix b;

  /** Copies of the two, for stations. Empty after a change, until they are needed. */
  private List<double[][]> arrays = List.of();

  /** The caller keeps {@code selected} up to date, after each {@link #toggle}. */
  SweptMatrices(LogDetObjective model, boolean[] selected, WorkMeter meter) {
    this.selected = selected;
    prices = model.prices();
    this.model = model;
    this.meter = meter;
    stations = model.stations();
    a = new LazyMatrix(stations.sensorCount(), meter);
    b = new LazyMatrix(stations.sensorCount(), meter);
  }

  /** Starts again from the empty subset. */
  void clear() {
    int n = stations.sensorCount();
    int[] all = RowKernels.range(0, n);
    a.view(model.a(), all, n);
    b.view(model.b(), all, n);
    double extra = model.illConditioned() && !model.hasTargets() ? RIDGE_OF_A : 0;
    for (int j = 0; j < n; j++) {
      double ridge = b.diagonal[j] > 0 ? RIDGE * b.diagonal[j] : 1;
      a.diagonal[j] += ridge + extra;
      b.diagonal[j] += ridge;
    }
    arrays = List.of();
  }

  /** Adds a station to the subset or removes it, and returns the change in f. */
  double toggle(int station) {
    double change = selected[station] ? prices.of(station) : -prices.of(station);
    for (int j = stations.start(station); j < stations.end(station); j++) {
      change += Math.log(a.diagonal[j] / b.diagonal[j]);
      a.sweep(j);
      b.sweep(j);
    }
    arrays = List.of();
    return change;
  }

  /** The exponential of what {@link #toggle} would return. */
  double ratio(int station) {
    int j = stations.start(station);
    return priceFactor(station)
        * (stations.size(station) == 1
            ? a.diagonal[j] / b.diagonal[j]
            : blockRatio(new int[] {station}));
  }

  private double priceFactor(int station) {
    return selected[station] ? 1 / prices.factor(station) : prices.factor(station);
  }

  /**
   * For each station j on the other side of the subset from i, writes a fraction that is the
   * exponential of the change in f on swapping the two.
   */
  void swapRatios(int i, double[] above, double[] below) {
    int n = selected.length;
    if (stations.areSingleSensors()) {
      swapDeterminants(a, i, above, n);
      swapDeterminants(b, i, below, n);
    } else {
      for (int j = 0; j < n; j++) {
        above[j] = selected[j] == selected[i] ? 0 : blockRatio(new int[] {i, j});
        below[j] = 1;
      }
    }
    if (prices.any()) {
      double own = priceFactor(i);
      for (int j = 0; j < n; j++) {
        above[j] *= own * priceFactor(j);
      }
    }
  }

  private static void swapDeterminants(LazyMatrix matrix, int i, double[] into, int n) {
    double[] diagonal = matrix.diagonal;
    double own = diagonal[i];
    matrix.row(i, into, n);
    for (int j = 0; j < n; j++) {
      into[j] = into[j] * into[j] - own * diagonal[j];
    }
  }

  private double blockRatio(int[] toggled) {
    if (arrays.isEmpty()) {
      arrays = List.of(a.toArray(), b.toArray());
    }
    int[] sensors = stations.sensorsOf(toggled);
    double[] above = RowKernels.pivots(RowKernels.block(arrays.get(0), sensors));
    double[] below = RowKernels.pivots(RowKernels.block(arrays.get(1), sensors));
    double ratio = 1;
    for (int k = 0; k < sensors.length; k++) {
      ratio *= above[k] / below[k];
    }
    meter.addWork(sensors.length * (sensors.length + 5L) * (sensors.length + 30));
    return ratio;
  }
}
