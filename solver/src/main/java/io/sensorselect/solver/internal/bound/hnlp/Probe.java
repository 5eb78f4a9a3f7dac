package io.sensorselect.solver.internal.bound.hnlp;

import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.BranchBounds;
import io.sensorselect.solver.internal.node.LinearBound;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Relaxation;

/**
 * Bounds each side of a sensor by the tangent plane at the point where its x has moved all the way.
 * That sees the curvature that the plane at x itself misses. A probe reads one row of P and of Q
 * and changes nothing, and it is made only where F alone falls by enough.
 */
public final class Probe implements BranchBounds {

  private final WorkMeter meter;
  private final double[] rowOfP;
  private final double[] rowOfQ;
  private final double[] ifKept;
  private final double[] ifDropped;

  public Probe(int capacity, WorkMeter meter) {
    this.meter = meter;
    rowOfP = new double[capacity];
    rowOfQ = new double[capacity];
    ifKept = new double[capacity];
    ifDropped = new double[capacity];
  }

  /** Probes the sensors that the tangent plane at the node's x cannot fix. */
  public void run(Node node, LinearBound tangent, double cutoff) {
    Relaxation relaxation = node.relaxation();
    double needed = tangent.value() - cutoff;
    for (int j = 0; j < node.size(); j++) {
      ifKept[j] = tangent.ifKept(j);
      ifDropped[j] = tangent.ifDropped(j);
      if (ifKept[j] >= cutoff && ifDropped[j] >= cutoff) {
        ifKept[j] = probe(node, relaxation, tangent, j, 1, needed);
        ifDropped[j] = probe(node, relaxation, tangent, j, 0, needed);
      }
    }
    meter.addWork(30L * node.size());
  }

  /**
   * The bound with xⱼ at 0 or 1, or +∞ unless the Lagrangian falls by {@code needed} on the way.
   */
  private double probe(
      Node node, Relaxation relaxation, LinearBound tangent, int j, int to, double needed) {
    double[] x = relaxation.x;
    double[] gains = tangent.gains;
    double level = tangent.level();
    double step = to - x[j];
    double above = 1 + step * relaxation.p.diagonal[j];
    double below = 1 + step * relaxation.q.diagonal[j];
    double bend = step == 0 ? 0 : Math.log(above / below) - (above - below);
    if (!(step * (level - gains[j]) - bend > needed && above > 0 && below > 0)) {
      return Double.POSITIVE_INFINITY;
    }
    relaxation.p.row(j, rowOfP, node.size());
    relaxation.q.row(j, rowOfQ, node.size());
    double perP = step / above;
    double perQ = step / below;
    double bound =
        tangent.constant()
            + relaxation.drift()
            + bend
            + to * gains[j]
            + (node.toKeep() - to) * level;
    for (int i = 0; i < node.size(); i++) {
      double change = perQ * rowOfQ[i] * rowOfQ[i] - perP * rowOfP[i] * rowOfP[i];
      double excess = gains[i] + change - level;
      bound += i == j ? 0 : (excess + Math.abs(excess)) / 2 - change * x[i];
    }
    meter.addWork(4L * node.size());
    return bound;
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
