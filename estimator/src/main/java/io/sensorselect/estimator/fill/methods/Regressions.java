package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.Moments;
import io.sensorselect.estimator.model.Rows;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The three covariances that gaps are estimated with. Like the live one, they are learnt only from
 * the fuller frames, which in a closed loop are the surveys. The others would mostly be filled in
 * from Σ itself.
 */
final class Regressions {
  /** A block has a frame for each sensor, but at least so many. */
  private static final int LEAST_BLOCK = 24;

  /** As {@link NearbyMoments#near} takes them. Half or twice as much changes errors by under 1%. */
  private static final double REACH = 3;

  private static final double STEADYING = 3;

  /** That of the whole record. */
  final FrameRegression whole;

  private final double[][] table;
  private final BitSet[] given;
  private final int[] full;
  private final int blockLength;
  private final double unexplained;
  private @Nullable FrameRegression changes;
  private @Nullable NearbyMoments nearby;
  private int block = -1;
  private FrameRegression ofTheBlock;

  /** Learns the first. The others wait until they are asked for. */
  Regressions(double[][] table, BitSet[] given) {
    this.table = table;
    this.given = given;
    full = fuller(given);
    blockLength = Math.max(LEAST_BLOCK, table[0].length);
    Moments levels = FrameRegression.learn(full.length, k -> table[full[k]]);
    unexplained = FrameRegression.unexplained(levels);
    whole = new FrameRegression(levels, unexplained);
    ofTheBlock = whole;
  }

  /** That of the changes from one full frame to the next, which slow drifts do not disturb. */
  FrameRegression changes() {
    if (changes == null) {
      Moments moments =
          FrameRegression.learn(
              full.length,
              k -> {
                double[] change = table[full[k]].clone();
                Rows.addScaled(change, -1, table[full[Math.max(0, k - 1)]], change.length);
                return change;
              });
      changes = new FrameRegression(moments, FrameRegression.unexplained(moments));
    }
    return changes;
  }

  /** One more step of EM, on all the full frames, with the sums kept by block. */
  private NearbyMoments nearby() {
    if (nearby == null) {
      int n = table[0].length;
      nearby = new NearbyMoments(n, (full.length - 1) / blockLength + 1);
      for (int k = 0; k < full.length; k++) {
        double[] frame = table[full[k]].clone();
        for (int i : Rows.notIn(given[full[k]], n)) {
          FrameRegression.Line line = whole.of(i, given[full[k]]);
          frame[i] = line.at(frame);
          nearby.addVariance(k / blockLength, i, line.variance());
        }
        nearby.add(k / blockLength, frame, 1);
      }
      nearby.finish();
    }
    return nearby;
  }

  /** The steps that have over half as many readings as the fullest fiftieth of the steps do. */
  private static int[] fuller(BitSet[] given) {
    int[] counts = Stream.of(given).mapToInt(BitSet::cardinality).sorted().toArray();
    int most = counts[counts.length - 1 - counts.length / 50];
    return IntStream.range(0, given.length)
        .filter(t -> 2 * given[t].cardinality() > most || counts[counts.length - 1] == 0)
        .toArray();
  }

  /** That of the frames around a step. It is quick while the steps that are asked for ascend. */
  FrameRegression near(int step) {
    int position = Arrays.binarySearch(full, step);
    int wanted = Math.min(full.length - 1, position < 0 ? -1 - position : position) / blockLength;
    if (wanted != block) {
      block = wanted;
      ofTheBlock = new FrameRegression(nearby().near(block, REACH, STEADYING), unexplained);
    }
    return ofTheBlock;
  }
}
