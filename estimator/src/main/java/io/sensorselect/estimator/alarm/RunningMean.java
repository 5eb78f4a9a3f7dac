package io.sensorselect.estimator.alarm;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's mean over the last so many steps. A long period is kept in blocks, and so is right
 * to within one of those.
 */
public final class RunningMean {
  private static final int MOST_BLOCKS = 48;

  /** The share of its period that a mean must cover, as in the rules on air quality. */
  private static final double LEAST_COVER = 0.75;

  /** The correlation of two estimates' errors within a period. */
  private static final double ERRORS_ALIKE = 0.3;

  private final long period;
  private final long blockSteps;
  private final Deque<Block> blocks = new ArrayDeque<>();

  /** Sums over some steps. */
  private record Block(long number, double steps, double inferred, double value, double reach) {
    Block plus(Block other) {
      return new Block(
          number,
          steps + other.steps,
          inferred + other.inferred,
          value + other.value,
          reach + other.reach);
    }
  }

  /** The period is in steps. */
  public RunningMean(long period) {
    this.period = period;
    this.blockSteps = (period + MOST_BLOCKS - 1) / MOST_BLOCKS;
  }

  long period() {
    return period;
  }

  /**
   * Takes the next value, and returns the mean up to it; null while too little of the period is
   * covered.
   *
   * @param steps the value stands for so many
   */
  public @Nullable Level add(long step, long steps, Level level) {
    long number = Math.floorDiv(step, blockSteps);
    var block =
        new Block(
            number,
            steps,
            level.isMeasured() ? 0 : steps,
            steps * level.value(),
            steps * (level.down() + level.up()) / 2);
    blocks.removeIf(old -> old.number > number || (number - old.number) * blockSteps >= period);
    blocks.add(
        !blocks.isEmpty() && blocks.getLast().number == number
            ? blocks.removeLast().plus(block)
            : block);
    Block sum = blocks.stream().reduce(Block::plus).orElseThrow();
    if (sum.steps < LEAST_COVER * period) {
      return null;
    }
    double reach =
        sum.inferred == 0
            ? 0
            : sum.reach / sum.steps * Math.sqrt(ERRORS_ALIKE + (1 - ERRORS_ALIKE) / sum.inferred);
    return new Level(sum.value / sum.steps, reach, reach);
  }

  void write(StateWriter out) {
    out.putLong(period)
        .putAll(
            blocks,
            each ->
                out.putLong(each.number)
                    .putDouble(each.steps)
                    .putDouble(each.inferred)
                    .putDouble(each.value)
                    .putDouble(each.reach));
  }

  static RunningMean read(StateReader in) {
    var mean = new RunningMean(in.getLong());
    in.repeat(
        () ->
            mean.blocks.add(
                new Block(
                    in.getLong(), in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble())));
    return mean;
  }
}
