package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Moments;
import io.sensorselect.estimator.model.Rows;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The moments of a long run of vectors as they are around each block of the run. Sensors' relations
 * change with the season and the weather, so nearby vectors weigh most, and the whole run steadies
 * them.
 */
final class NearbyMoments {
  /** Beyond so many times the reach, a block has under 2% of the weight of the nearest. */
  private static final int REACHES = 4;

  /** The lower triangle of each block's Σ w vv′, where v ends with a 1. */
  private final double[][][] blocks;

  private final double[][] whole;
  private final int order;

  NearbyMoments(int order, int blockCount) {
    this.order = order;
    blocks = new double[blockCount][][];
    Arrays.setAll(blocks, block -> triangle());
    whole = triangle();
  }

  private double[][] triangle() {
    return IntStream.rangeClosed(1, order + 1).mapToObj(double[]::new).toArray(double[][]::new);
  }

  void add(int block, double[] vector, double weight) {
    double[][] sums = blocks[block];
    for (int i = 0; i < order; i++) {
      Rows.addScaled(sums[i], weight * vector[i], vector, i + 1);
    }
    Rows.addScaled(sums[order], weight, vector, order);
    sums[order][order] += weight;
  }

  /** Adds variance that is one cell's alone, such as that of a value which was filled in. */
  void addVariance(int block, int cell, double variance) {
    blocks[block][cell][cell] += variance;
  }

  /** Ends the adding, and returns the moments of the whole run. */
  Moments finish() {
    for (double[][] block : blocks) {
      addTo(whole, 1, block);
    }
    return moments(whole, 1);
  }

  /**
   * The moments around a block. Their weight is the number of equal vectors that they are worth.
   *
   * @param reach the blocks over which the weight falls by e
   * @param steadying the whole run weighs as much as so many blocks
   */
  Moments near(int block, double reach, double steadying) {
    double[][] sums = triangle();
    double even = steadying / blocks.length;
    addTo(sums, even, whole);
    double squares = even * even * whole[order][order];
    int most = (int) Math.ceil(REACHES * reach);
    for (int other = Math.max(0, block - most);
        other < Math.min(blocks.length, block + most + 1);
        other++) {
      double weight = Math.exp(-Math.abs(other - block) / reach);
      addTo(sums, weight, blocks[other]);
      squares += weight * (weight + 2 * even) * blocks[other][order][order];
    }
    return moments(sums, sums[order][order] / squares);
  }

  private static void addTo(double[][] sums, double weight, double[][] other) {
    for (int i = 0; i < sums.length; i++) {
      Rows.addScaled(sums[i], weight, other[i], i + 1);
    }
  }

  private Moments moments(double[][] sums, double worth) {
    double weight = sums[order][order];
    double[] mean = Rows.scale(Arrays.copyOf(sums[order], order), 1 / weight);
    double[][] covariance = new double[order][];
    for (int i = 0; i < order; i++) {
      covariance[i] = Rows.scale(sums[i].clone(), 1 / weight);
      Rows.addScaled(covariance[i], -mean[i], mean, i + 1);
      // A sensor that stands still for a while leaves nothing but rounding error here.
      covariance[i][i] = Math.max(0, covariance[i][i]) + 1e-9;
    }
    return new Moments(weight * worth, mean, covariance);
  }
}
