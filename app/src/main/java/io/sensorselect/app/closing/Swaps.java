package io.sensorselect.app.closing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * Improves a choice by closing one station and opening another, for as long as that lowers the mean
 * squared error that a covariance predicts. The result is a local optimum, and nothing is proved.
 *
 * <p>It keeps the covariance swept on the open sensors O. With C the others, the matrix then holds
 * −Σ_OO⁻¹, the regression's weights Σ_CO Σ_OO⁻¹, and the covariance of the errors at C. Opening or
 * closing a sensor is an update of rank one.
 */
final class Swaps {
  /** A swap must lower the error by this share, which is more than rounding can. */
  private static final double LEAST_GAIN = 1e-9;

  private static final int MOST_PASSES = 100;

  /** The stations, best first if there were no gaps, that are tried in the place of an open one. */
  private static final int SHORTLIST = 3;

  private final Network network;
  private final Rules rules;
  private final double[] weights;
  private final double[] missed;
  private final DMatrixRMaj covariance;
  private final DMatrixRMaj swept;
  private final boolean[] open;
  private final boolean hasTargets;

  /**
   * Prepares one search.
   *
   * @param weights of each sensor's squared error
   * @param missed the share of the time for which each sensor has no reading
   */
  Swaps(Network network, Rules rules, double[] weights, double[] missed, double[][] covariance) {
    this.network = network;
    this.rules = rules;
    this.weights = weights;
    this.missed = missed;
    this.covariance = new DMatrixRMaj(covariance);
    swept = this.covariance.copy();
    open = new boolean[network.stations().size()];
    hasTargets = network.targets().length > 0;
  }

  boolean[] from(boolean[] start) {
    boolean[] current = start;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      // Each pass sweeps afresh, so that rounding does not build up.
      swept.setTo(covariance);
      Arrays.fill(open, false);
      for (int station = 0; station < open.length; station++) {
        if (current[station]) {
          toggle(station);
        }
      }
      for (int station = 0; station < open.length; station++) {
        if (open[station]) {
          replace(station);
        }
      }
      if (Arrays.equals(open, current)) {
        break;
      }
      current = open.clone();
    }
    return current;
  }

  /** Puts the best closed station in the place of an open one, if that lowers the error. */
  private void replace(int closing) {
    int[] allowed =
        IntStream.range(0, open.length)
            .filter(other -> rules.allowSwap(open, closing, other))
            .toArray();
    if (allowed.length == 0) {
      return;
    }
    double least = error() * (1 - LEAST_GAIN);
    toggle(closing);
    int[] scored = network.scored(open);
    double[] withoutGaps = new double[open.length];
    Arrays.stream(allowed).forEach(other -> withoutGaps[other] = errorWith(other, scored));
    int[] shortlist =
        Arrays.stream(allowed)
            .boxed()
            .sorted(Comparator.comparingDouble(other -> withoutGaps[other]))
            .limit(SHORTLIST)
            .mapToInt(other -> other)
            .toArray();
    int best = closing;
    for (int opening : shortlist) {
      if (withoutGaps[opening] < least) {
        toggle(opening);
        double error = error();
        toggle(opening);
        if (error < least) {
          least = error;
          best = opening;
        }
      }
    }
    toggle(best);
  }

  /**
   * The mean squared error. To that with all open sensors reporting, it adds what the loss of each
   * one alone would cost, for the share of the time that it is missing.
   */
  private double error() {
    int[] scored = network.scored(open);
    double sum = 0;
    for (int sensor : scored) {
      sum += weights[sensor] * swept.unsafe_get(sensor, sensor);
    }
    for (int given : network.openSensors(open)) {
      if (missed[given] > 0) {
        double loss = 0;
        for (int sensor : scored) {
          loss += weights[sensor] * square(swept.unsafe_get(given, sensor));
        }
        sum += missed[given] * loss / -swept.unsafe_get(given, given);
      }
    }
    return sum / scored.length;
  }

  /** The mean squared error with one more station open, and no gaps. This changes nothing. */
  private double errorWith(int station, int[] scored) {
    int[] members = network.members(station);
    int order = swept.numCols;
    double[][] rows = new double[members.length][];
    Arrays.setAll(
        rows, k -> Arrays.copyOfRange(swept.data, members[k] * order, (members[k] + 1) * order));
    double sum = 0;
    for (int sensor : scored) {
      sum += weights[sensor] * swept.unsafe_get(sensor, sensor);
    }
    for (int k = 0; k < members.length; k++) {
      double[] row = rows[k];
      double pivot = row[members[k]];
      for (int sensor : scored) {
        sum -= weights[sensor] * square(row[sensor]) / pivot;
      }
      for (int later = k + 1; later < members.length; later++) {
        double[] other = rows[later];
        double factor = row[members[later]] / pivot;
        Arrays.setAll(other, sensor -> other[sensor] - factor * row[sensor]);
      }
    }
    return sum / (scored.length - (hasTargets ? 0 : members.length));
  }

  private void toggle(int station) {
    for (int sensor : network.members(station)) {
      DMatrixRMaj row = CommonOps_DDRM.extractRow(swept, sensor, null);
      double pivot = row.get(sensor);
      VectorVectorMult_DDRM.rank1Update(-1 / pivot, swept, row, row);
      for (int other = 0; other < swept.numCols; other++) {
        double cell = row.get(other) / Math.abs(pivot);
        swept.unsafe_set(sensor, other, cell);
        swept.unsafe_set(other, sensor, cell);
      }
      swept.unsafe_set(sensor, sensor, -1 / pivot);
    }
    open[station] = !open[station];
  }

  private static double square(double value) {
    return value * value;
  }
}
