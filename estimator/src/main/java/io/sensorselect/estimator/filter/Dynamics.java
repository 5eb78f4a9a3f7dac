package io.sensorselect.estimator.filter;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;

/**
 * How a network's readings carry over from step to step, learnt from its own errors. A network in
 * which nothing carries over gets the plain regression on the present frame.
 */
final class Dynamics {
  /**
   * The noise in a regression on k sensors is taken to fall as 1 / (k + this), as it does in the
   * mean of k sensors that have some noise in common.
   */
  private static final double NOISE_OFFSET = 1.5;

  /** That there is no such noise weighs as much as about 20 cases with ten sensors awake. */
  private static final double NOISE_PRIOR = 0.15;

  private final Persistence persistence = new Persistence();

  /** The share of a regression's last change that is noise, times k + {@link #NOISE_OFFSET}. */
  private final RunningSlope noise = new RunningSlope(NOISE_PRIOR);

  /** The correlation of a sensor's readings from one step to the next. */
  private final RunningSlope inertia = new RunningSlope(1);

  /** A normal distribution, in a row's standard deviations from its mean. */
  record Guess(double mean, double variance) {
    /** The guess for a later time, whose correlation with this one is {@code kept}. */
    Guess faded(double kept) {
      return new Guess(kept * mean, kept * kept * variance + (1 - kept * kept));
    }

    /** The squared error of this guess, in its own standard deviations. */
    double surprise(double reading) {
      return (reading - mean) * (reading - mean) / variance;
    }
  }

  /** The regression, plus what remains of past residuals, less the noise in its last change. */
  Guess guess(View.Clues clues) {
    Persistence.Weights weights = persistence.at(clues.age());
    return new Guess(
        clues.level() + weights.residual(clues) - noiseIn(clues),
        clues.variance() * weights.left());
  }

  /** The correlation of a sensor's readings that are so many steps apart. */
  double inertiaOver(long steps) {
    return StrictMath.pow(Math.max(0, Math.min(1, inertia.slope())), (double) steps);
  }

  private double noiseIn(View.Clues clues) {
    double share = noise.slope() / (clues.regressors() + NOISE_OFFSET);
    return Math.max(0, Math.min(1, share)) * clues.change();
  }

  /** Learns from a sensor that stayed awake, and whose clues are those of a pretended sleep. */
  void learnFromAwake(View.Clues clues, double reading) {
    persistence.add(clues, reading);
  }

  /** Learns from two readings of one sensor that are a step apart. */
  void learnFromStep(double before, double after) {
    inertia.add(before, after, 1);
  }

  /**
   * The same for readings that are several steps apart, by a Gauss–Newton step on the power of the
   * inertia.
   */
  void learnFromSteps(double before, double after, long steps) {
    double slope = steps * inertiaOver(steps - 1) * before;
    inertia.add(slope, after - inertiaOver(steps) * before + inertiaOver(1) * slope, 1);
  }

  /**
   * Learns from a sensor that was really estimated. Only such cases show the noise: the awake
   * sensors are chosen to be unlike each other, so their regressions on each other are noisier.
   */
  void learnFromWoken(View.Clues clues, double reading) {
    double error = reading - guess(clues).mean() - noiseIn(clues);
    noise.add(
        -clues.change() / (clues.regressors() + NOISE_OFFSET),
        error,
        Persistence.weightOf(clues, error * error + clues.change() * clues.change()));
    persistence.add(clues, reading);
  }

  void endFrame(double decay) {
    persistence.endFrame(decay);
    noise.decay(decay);
    inertia.decay(decay);
  }

  void write(StateWriter out) {
    persistence.write(out);
    noise.write(out);
    inertia.write(out);
  }

  void read(StateReader in) {
    persistence.read(in);
    noise.read(in);
    inertia.read(in);
  }
}
