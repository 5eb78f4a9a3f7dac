package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves the filled-in values of a table to where an {@link Autoregression} finds them likeliest,
 * given all readings before and after. The model is fitted to the table as it stands, so this is
 * sound only on frames that are mostly readings. A table with few of those, such as a closed
 * loop's, is left alone.
 */
final class Smoother {

  /**
   * The fit takes a frame's errors to follow Student's t with this many degrees of freedom, so that
   * a storm does not rule it. The same weights in the moving make the estimates worse.
   */
  private static final double FREEDOM = 8;

  private static final int BLOCK_PER_SENSOR = 2;
  private static final int LEAST_BLOCK = 48;

  /** The share of the stacks that must be over half full. */
  private static final double LEAST_FULL = 0.25;

  /**
   * A step with u gaps costs about 4 u³. A block is left alone if they have more than so many on
   * average.
   */
  private static final int MOST_GAPS = 80;

  /** As {@link NearbyMoments#near} takes them. Half or twice as much changes errors by under 1%. */
  private static final double REACH = 3;

  private static final double STEADYING = 2;

  private final BitSet[] given;
  private final int n;
  private final int blockLength;
  private final int blocks;

  /** The steps whose stacks are over half full, or none if those are too few. */
  private final int[] fitted;

  private final double[] weights;
  private final BitSet moved = new BitSet();

  Smoother(BitSet[] given, int sensors) {
    this.given = given;
    n = sensors;
    blockLength = Math.max(LEAST_BLOCK, BLOCK_PER_SENSOR * n);
    blocks = (given.length - 1) / blockLength + 1;
    int[] full =
        IntStream.range(Autoregression.FRAMES - 1, given.length)
            .filter(t -> 2 * gaps(t - Autoregression.FRAMES + 1, t + 1) < n)
            .toArray();
    fitted = full.length < Math.max(LEAST_BLOCK, LEAST_FULL * given.length) ? new int[0] : full;
    weights = new double[given.length];
    Arrays.fill(weights, 1);
  }

  /**
   * A better table, by one model for the whole. This comes first, since it also weighs the steps.
   */
  double[][] withOneModel(double[][] filled) {
    if (fitted.length == 0) {
      return filled;
    }
    weigh(new Autoregression(moments(filled).finish()), filled);
    var model = new Autoregression(moments(filled).finish());
    double[][] better = moved(filled, block -> model);
    weigh(model, better);
    return better;
  }

  /** A better table, by a model of its own for each block of steps. */
  double[][] withLocalModels(double[][] filled) {
    if (fitted.length == 0) {
      return filled;
    }
    NearbyMoments moments = moments(filled);
    moments.finish();
    return moved(filled, block -> new Autoregression(moments.near(block, REACH, STEADYING)));
  }

  private NearbyMoments moments(double[][] filled) {
    var moments = new NearbyMoments(Autoregression.FRAMES * n, blocks);
    IntStream.of(fitted).forEach(t -> moments.add(t / blockLength, stack(filled, t), weights[t]));
    return moments;
  }

  private void weigh(Autoregression model, double[][] filled) {
    IntStream.of(fitted)
        .forEach(
            t ->
                weights[t] =
                    (FREEDOM + given[t].cardinality())
                        / (FREEDOM + model.misfit(stack(filled, t))));
  }

  private double[][] moved(double[][] filled, IntFunction<Autoregression> models) {
    double[][] better = Stream.of(filled).map(double[]::clone).toArray(double[][]::new);
    for (int block = 0; block < blocks; block++) {
      int from = block * blockLength;
      int to = Math.min(filled.length, from + blockLength);
      if (gaps(from, to) <= MOST_GAPS) {
        moved.set(from, to);
        move(models.apply(block), better, from, to);
      }
    }
    return better;
  }

  /** Whether a step's gaps have been moved. */
  boolean hasMoved(int step) {
    return moved.get(step);
  }

  /** The mean number of gaps in some steps. */
  private double gaps(int from, int to) {
    return n - IntStream.range(from, to).map(t -> given[t].cardinality()).average().orElseThrow();
  }

  private double[] stack(double[][] table, int step) {
    double[] stack = new double[Autoregression.FRAMES * n];
    for (int lag = 0; lag < Autoregression.FRAMES; lag++) {
      System.arraycopy(table[step - lag], 0, stack, lag * n, n);
    }
    return stack;
  }

  /**
   * Solves for the gaps of some steps and of a margin after them, with the cells around held as
   * they are.
   */
  private void move(Autoregression model, double[][] table, int from, int to) {
    int first = Math.max(Autoregression.FRAMES - 1, from);
    int end = Math.min(table.length, to + blockLength / 4);
    var front = new Front();
    int[] cells = {};
    List<int[]> unknowns = new ArrayList<>();
    for (int t = first; t < Math.min(table.length, end + Autoregression.FRAMES - 1); t++) {
      int[] missing = t < end ? Rows.notIn(given[t], n) : new int[0];
      unknowns.add(missing);
      front.open(missing.length);
      cells =
          IntStream.concat(
                  IntStream.of(missing),
                  IntStream.of(cells)
                      .map(cell -> cell + n)
                      .filter(cell -> cell < Autoregression.FRAMES * n))
              .toArray();
      double[] pull = model.pull(stack(table, t));

      for (int position = 0; position < cells.length; position++) {
        front.add(
            position, model.curvature(cells[position]), cells, -model.slope(pull, cells[position]));
      }
      int oldest = unknowns.size() - Autoregression.FRAMES;
      front.close(oldest < 0 ? 0 : unknowns.get(oldest).length);
    }
    double[] moves = front.solve();
    int number = 0;
    for (int k = 0; k < unknowns.size(); k++) {
      int[] missing = unknowns.get(k);
      for (int position = missing.length - 1; position >= 0; position--) {
        table[first + k][missing[position]] += moves[number++];
      }
    }
  }
}
