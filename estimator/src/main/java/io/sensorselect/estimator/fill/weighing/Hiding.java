package io.sensorselect.estimator.fill.weighing;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Chooses readings to hide, in gaps like the real ones. It copies whole stretches of the real gaps
 * to other times, so that sensors which fail or sleep together are hidden together. A sensor that
 * this leaves too few, such as one that is always on, gets some of the others' gaps.
 */
public final class Hiding {
  /** The record is cut into so many stretches, unless they would be shorter than this. */
  private static final int STRETCHES = 60;

  private static final int LEAST_STRETCH = 24;

  /**
   * One stretch in so many gets copies. More would make the rehearsal harder than the real thing.
   */
  private static final int ONE_IN = 3;

  /** The share of each sensor's readings that is to be hidden at the least. */
  private static final double LEAST_SHARE = 0.08;

  /** No copied gap is longer than this share of the record. */
  private static final double LONGEST = 0.1;

  private final double[][] table;
  private final BitSet[] readings;
  private final List<Gap> gaps = new ArrayList<>();
  private final Random random = new Random(1);

  private record Gap(int sensor, int start, int length) {}

  public Hiding(double[][] table) {
    this.table = table;
    readings = new BitSet[table[0].length];
    for (int i = 0; i < readings.length; i++) {
      var own = new BitSet();
      for (int t = 0; t < table.length; t++) {
        own.set(t, !Double.isNaN(table[t][i]));
      }
      readings[i] = own;
      for (int start = own.nextClearBit(Math.max(0, own.nextSetBit(0))),
              end = own.nextSetBit(start);
          end >= 0;
          start = own.nextClearBit(end), end = own.nextSetBit(start)) {
        gaps.add(
            new Gap(i, start, (int) Math.max(1, Math.min(end - start, LONGEST * table.length))));
      }
    }
    if (gaps.isEmpty()) {
      gaps.add(new Gap(0, 0, 1));
    }
  }

  /** For each step, the sensors to hide in one round. Successive rounds take other stretches. */
  public BitSet[] round(int number) {
    BitSet[] left = Stream.of(readings).map(own -> (BitSet) own.clone()).toArray(BitSet[]::new);
    int length = Math.max(LEAST_STRETCH, table.length / STRETCHES);
    for (int to = number % ONE_IN * length; to < table.length; to += ONE_IN * length) {
      int from = random.nextInt(Math.max(1, table.length - length));
      for (Gap gap : gaps) {
        if (gap.start >= from && gap.start < from + length) {
          hide(left[gap.sensor], gap.start - from + to, gap.length);
        }
      }
    }
    BitSet[] hidden = Stream.generate(BitSet::new).limit(table.length).toArray(BitSet[]::new);
    for (int i = 0; i < left.length; i++) {
      int kept = (int) ((1 - LEAST_SHARE) * readings[i].cardinality());
      for (int tries = table.length; tries > 0 && left[i].cardinality() > kept; tries--) {
        hide(left[i], random.nextInt(table.length), gaps.get(random.nextInt(gaps.size())).length);
      }
      for (int t = readings[i].nextSetBit(0); t >= 0; t = readings[i].nextSetBit(t + 1)) {
        hidden[t].set(i, !left[i].get(t));
      }
    }
    return hidden;
  }

  /**
   * Hides a gap, if readings remain on both sides and it grows to at most twice its length with the
   * gaps that it touches. So no two surveys in a row are taken from a sleeping sensor.
   */
  private static void hide(BitSet left, int start, int length) {
    int before = left.previousSetBit(start - 1);
    int after = left.nextSetBit(start + length);
    if (before >= 0 && after >= 0 && after - before - 1 <= 2 * length + 1) {
      left.clear(start, start + length);
    }
  }
}
