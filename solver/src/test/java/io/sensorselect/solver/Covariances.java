package io.sensorselect.solver;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.RowKernels;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded covariances. The candidates come first, and the targets last. */
enum Covariances {
  /** A sample covariance of few rows, whose sensors are weakly but awkwardly related. */
  SAMPLE,
  /** Points in a square, with a correlation that decays with distance, and some noise. */
  FIELD,
  /** Pairs that share a large noise, so that each is useless without the other. */
  CANCELLING,
  /** Three blocks of equal correlations, so that many subsets tie. */
  TIED,
  /** Units that differ by up to 2^±40. */
  BADLY_SCALED,
  /** The candidates lie within 1e-3 to 1e-4 of a space of half their dimension. */
  NEARLY_SINGULAR,
  /** Pairs of candidates that differ by about 1e-3 of their size. */
  NEAR_DUPLICATES,
  /** Duplicates, sums and constants among the candidates. */
  SINGULAR,
  /** The candidates lie exactly in a space of a few dimensions fewer than their number. */
  LOW_RANK,
  /**
   * Runs of candidates, each nearly a multiple of the last: regular, with eigenvalues down to
   * 1e-16.
   */
  CHAIN;

  /**
   * Whether the candidates can be exactly dependent, so that without targets a subset scores −∞.
   */
  boolean isSingular() {
    return this == SINGULAR || this == LOW_RANK;
  }

  double[][] generate(Random random, int candidates, int targets) {
    int order = candidates + targets;
    if (this == FIELD) {
      return field(random, order);
    }
    if (this == CHAIN) {
      return chains(random, candidates, targets, 4);
    }
    if (this == TIED) {
      return matrix(order, (i, j) -> i == j ? 1 : i % 3 == j % 3 ? 0.75 : 0.25);
    }
    // Whole numbers and powers of two keep the products, and so the singularity, exact.
    double[][] factor = new double[order][];
    Arrays.setAll(factor, i -> Decompositions.vector(order + 6, k -> random.nextInt(19) - 9));
    int rank = this == LOW_RANK ? Math.max(1, candidates - 1 - random.nextInt(4)) : 0;
    double thin = Math.scalb(1.0, -10 - random.nextInt(3));
    for (int i = 0; i < candidates; i++) {
      double[] row = factor[i];
      double[] previous = factor[Math.max(0, i - 1)];
      boolean twin = i % 3 == 1;
      switch (this) {
        case CANCELLING -> RowKernels.addScaled(row, previous, 4 * (i % 2), row.length);
        case BADLY_SCALED ->
            RowKernels.scale(row, Math.scalb(1.0, random.nextInt(81) - 40), row.length);
        case NEARLY_SINGULAR ->
            Arrays.setAll(row, k -> 2 * k < candidates ? row[k] : thin * row[k]);
        case NEAR_DUPLICATES ->
            Arrays.setAll(row, k -> twin ? previous[k] + 2 * thin * row[k] : row[k]);
        case LOW_RANK -> Arrays.fill(row, rank, row.length, 0);
        default -> {}
      }
      if (this == SINGULAR && i > 1 && random.nextInt(3) == 0) {
        int first = random.nextInt(3) - 1;
        int second = random.nextInt(2);
        double[] other = factor[random.nextInt(i - 1)];
        Arrays.setAll(row, k -> first * previous[k] + second * other[k]);
      }
    }
    return product(factor);
  }

  /** With sensors named by their rows. */
  static Problem.Builder builder(double[][] covariance, int targets) {
    List<String> ids = IntStream.range(0, covariance.length).mapToObj(String::valueOf).toList();
    return Problem.builder(ids, covariance).targets(ids.subList(ids.size() - targets, ids.size()));
  }

  Problem.Builder builder(long seed, int candidates, int targets) {
    return builder(generate(new Random(seed), candidates, targets), targets);
  }

  /**
   * Each candidate is a noise of its own plus a large multiple of the last one's, in runs of up to
   * {@code links}. Now and then one is instead an earlier noise alone, which makes the whole
   * singular if there are targets. The targets are mixtures of the noises.
   */
  static double[][] chains(Random random, int candidates, int targets, int links) {
    int order = candidates + targets;
    double[][] factor = new double[order][order];
    int run = 0;
    for (int i = 0; i < candidates; i++) {
      run = i > 0 && run < links - 1 && random.nextInt(5) > 0 ? run + 1 : 0;
      factor[i][run == 0 && targets > 0 && random.nextInt(4) == 0 ? random.nextInt(i + 1) : i] = 1;
      if (run > 0) {
        factor[i][i - 1] = 20 + random.nextInt(links > 4 ? 2000 : 400);
      }
    }
    for (int i = candidates; i < order; i++) {
      Arrays.setAll(factor[i], k -> k < candidates ? random.nextInt(19) - 9 : 0);
      factor[i][random.nextInt(candidates)] += random.nextInt(2) * random.nextInt(300);
      factor[i][i] = 1 + random.nextInt(9);
    }
    Collections.shuffle(Arrays.asList(factor).subList(0, candidates), random);
    return product(factor);
  }

  /**
   * After a rolling estimate has given one more row a weight. The row is now and then far out, and
   * the units change.
   */
  static double[][] drifted(Random random, double[][] covariance, double weight) {
    int order = covariance.length;
    double size = random.nextInt(10) == 0 ? 5 : 1;
    double[] row =
        Decompositions.vector(
            order, i -> size * random.nextGaussian() * Math.sqrt(covariance[i][i]));
    double[] unit = Decompositions.vector(order, i -> 1 + weight * random.nextGaussian() / 10);
    return matrix(
        order,
        (i, j) ->
            (unit[i] * unit[j]) * ((1 - weight) * covariance[i][j] + weight * (row[i] * row[j])));
  }

  static double[][] product(double[][] factor) {
    return matrix(factor.length, (i, j) -> Decompositions.dot(factor[i], factor[j]));
  }

  private static double[][] field(Random random, int order) {
    double[] east = random.doubles(order).toArray();
    double[] north = random.doubles(order).toArray();
    return matrix(
        order,
        (i, j) ->
            i == j
                ? 1.05
                : StrictMath.exp(-2 * StrictMath.hypot(east[i] - east[j], north[i] - north[j])));
  }

  private interface Entry {
    double at(int row, int column);
  }

  private static double[][] matrix(int order, Entry entry) {
    double[][] matrix = new double[order][];
    Arrays.setAll(matrix, i -> Decompositions.vector(order, j -> entry.at(i, j)));
    return matrix;
  }
}
