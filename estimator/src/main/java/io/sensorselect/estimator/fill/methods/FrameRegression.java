package io.sensorselect.estimator.fill.methods;

import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Moments;
import io.sensorselect.estimator.model.Predictor;
import io.sensorselect.estimator.model.Projection;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The live filter's ridge regressions of the missing sensors on the others of their frame, under
 * one Σ.
 */
final class FrameRegression {
  private static final double SHRINKAGE = 0.001;

  /** The ridge is κ u k / W, as in the live filter. */
  private static final double RIDGE = 3;

  /** EM from no correlation at all has settled by then, on frames that are over half full. */
  private static final int PASSES = 6;

  /** More frames than this hardly improve Σ, so an even sample is taken. */
  private static final int SAMPLE = 800;

  private static final int SAMPLE_PER_SENSOR = 5;

  private final Moments moments;
  private final Predictor predictor;

  /** The regressions on the sensors that were last given, which in a closed loop seldom change. */
  private final @Nullable Line[] lines;

  private BitSet pattern = new BitSet();
  private Projection projection;

  /** One missing sensor's regression, on the sensors that its frame has. */
  final class Line {
    private final int sensor;
    private final int[] given;
    private final double[] slopes;
    private final double variance;
    private final double intercept;

    private Line(Projection projection, int sensor) {
      this.sensor = sensor;
      given = projection.given();
      Projection.Fit fit = projection.of(sensor);
      double std = predictor.std(sensor);
      variance = fit.variance() * std * std;
      slopes = new double[given.length];
      double atZero = moments.mean(sensor);
      for (int g = 0; g < given.length; g++) {
        slopes[g] = predictor.standardise(given[g], fit.weights()[g] * std);
        atZero -= slopes[g] * moments.mean(given[g]);
      }
      intercept = atZero;
    }

    double at(double[] frame) {
      double sum = intercept;
      for (int g = 0; g < given.length; g++) {
        sum += slopes[g] * frame[given[g]];
      }
      return sum;
    }

    /** By how much it would have been off in a frame that has no gaps. */
    double residual(double[] frame) {
      return frame[sensor] - at(frame);
    }

    double variance() {
      return variance;
    }
  }

  /** {@code unexplained} is the share of a typical sensor's variance that the others leave. */
  FrameRegression(Moments moments, double unexplained) {
    this.moments = moments;
    predictor = Predictor.freeze(moments, SHRINKAGE, RIDGE * unexplained / moments.weight());
    lines = new Line[moments.means().length];
    projection = predictor.onto(pattern);
  }

  /** Learns Σ from some frames with gaps, by EM. */
  static Moments learn(int frames, IntFunction<double[]> frame) {
    int count = Math.min(frames, Math.max(SAMPLE, SAMPLE_PER_SENSOR * frame.apply(0).length));
    double[][] sample = new double[count][];
    Arrays.setAll(sample, k -> frame.apply((int) ((long) k * frames / count)));
    double[] undecayed = new double[count];
    Arrays.fill(undecayed, 1);
    return BatchEm.moments(sample, undecayed, 5 * SHRINKAGE, PASSES);
  }

  /**
   * The share of a typical sensor's variance that the others leave. A fit to few frames flatters
   * itself, so this first fit has the ridge of sensors that explain half.
   */
  static double unexplained(Moments moments) {
    int n = moments.means().length;
    var all = new BitSet();
    all.set(0, n);
    Projection projection = Predictor.freeze(moments, SHRINKAGE, 0.5 / moments.weight()).onto(all);
    return IntStream.range(0, n).mapToDouble(i -> projection.of(i).variance()).average().orElse(1);
  }

  Line of(int sensor, BitSet given) {
    if (!given.equals(pattern)) {
      pattern = given;
      projection = predictor.onto(given);
      Arrays.fill(lines, null);
    }
    Line line = lines[sensor];
    if (line == null) {
      line = new Line(projection, sensor);
      lines[sensor] = line;
    }
    return line;
  }
}
