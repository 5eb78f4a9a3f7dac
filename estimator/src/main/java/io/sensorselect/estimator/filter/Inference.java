package io.sensorselect.estimator.filter;

import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.filter.Dynamics.Guess;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Signs;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What some given sensors of one frame tell of the others. {@link Filter#infer} makes one, and it
 * holds until the filter or the model learns again.
 */
public final class Inference {
  /** No reading is repeated so exactly that its band could have no width. */
  private static final double LEAST_VARIANCE = 1e-4;

  /** Sensors with this correlation measure the same thing. */
  private static final double ALIKE = 0.9;

  /** In standard deviations. A dust sensor's noise around 0 stays within this. */
  private static final double CLEARLY_NEGATIVE = 0.1;

  private final CovarianceModel model;
  private final ValueRange validRange;
  private final Dynamics dynamics;
  private final Bands bands;
  private final BitSet forgetful;
  private final View view;
  private final boolean fromLastFrame;
  private final double kept;
  private final Bands.Errors errors;

  /**
   * Looks at a frame.
   *
   * @param fromLastFrame whether the view's values are those of the last frame, for want of any
   */
  Inference(
      CovarianceModel model,
      NetworkSettings network,
      Dynamics dynamics,
      Bands bands,
      View view,
      boolean fromLastFrame) {
    this.model = model;
    this.validRange = network.estimator().validRange();
    this.dynamics = dynamics;
    this.bands = bands;
    this.forgetful = forgetful(model, network);
    this.view = view;
    this.fromLastFrame = fromLastFrame;
    this.kept = fromLastFrame ? dynamics.inertiaOver(view.stepsSinceLastFrame()) : 1;
    this.errors = fromLastFrame ? Bands.Errors.NONE : probeErrors(view, dynamics);
  }

  /** Without surveys the targets never sleep, and are estimated from the other sensors alone. */
  static BitSet forgetful(CovarianceModel model, NetworkSettings network) {
    return model.rows(network.estimator().surveyEvery() == 0 ? network.targets() : List.of());
  }

  /** The errors of estimating a few given sensors as if they slept. */
  private static Bands.Errors probeErrors(View view, Dynamics dynamics) {
    Bands.Errors errors = Bands.Errors.NONE;
    for (int row : view.probes()) {
      errors = errors.plus(dynamics.guess(view.cluesIfAsleep(row)).surprise(view.score(row)));
    }
    return errors;
  }

  /** Estimates a sensor that has a row and is not given. */
  public Estimate.Target of(String sensor) {
    int row = model.row(sensor);
    Guess guess = guess(row);
    return inUnits(
        sensor,
        row,
        view.mean(row) + view.std(row) * guess.mean(),
        view.std(row) * Math.sqrt(guess.variance()));
  }

  /** The error, in the readings' units, that Σ alone implies for a sensor from the given ones. */
  public double impliedError(String sensor) {
    int row = model.row(sensor);
    double left = fromLastFrame ? 1 : view.fit(row).variance();
    return model
        .transform()
        .errorOf(view.mean(row), view.std(row), view.std(row) * Math.sqrt(left));
  }

  /**
   * A sensor's mean squared error over a sleep of so many steps, as a share of that in its last
   * step.
   */
  public double meanOverSleep(String sensor, int steps) {
    if (steps <= 1) {
      return 1;
    }
    int row = model.row(sensor);
    View.Clues clues = clues(row);
    IntToDoubleFunction variance =
        age ->
            unfaded(row, clues.aged(age))
                .faded(fromLastFrame ? dynamics.inertiaOver(age) : 1)
                .variance();
    double last = variance.applyAsDouble(steps);
    return last > 0
        ? Math.min(1, IntStream.rangeClosed(1, steps).mapToDouble(variance).sum() / steps / last)
        : 1;
  }

  /**
   * Estimates a weighted sum of rows plus an independent error, all on the model's scale. The given
   * rows count as known.
   */
  public Estimate.Target ofSum(String id, int[] rows, double[] weights, double errorVariance) {
    double mean = 0;
    double[] spread = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      int row = rows[i];
      if (view.isGiven(row) && !fromLastFrame) {
        mean += weights[i] * view.reading(row);
      } else {
        Guess guess = guess(row);
        mean += weights[i] * (view.mean(row) + view.std(row) * guess.mean());
        spread[i] = weights[i] * view.std(row) * Math.sqrt(guess.variance());
      }
    }
    double variance = errorVariance;
    for (int i = 0; i < rows.length; i++) {
      variance += spread[i] * spread[i];
      for (int j = 0; j < i; j++) {
        if (spread[i] != 0 && spread[j] != 0) {
          variance += 2 * spread[i] * spread[j] * errorCorrelation(rows[i], rows[j]);
        }
      }
    }
    int heaviest =
        IntStream.range(0, rows.length)
            .boxed()
            .max(Comparator.comparingDouble(i -> weights[i]))
            .map(i -> rows[i])
            .orElse(-1);
    return inUnits(id, heaviest, mean, Math.sqrt(Math.max(errorVariance, variance)));
  }

  private double errorCorrelation(int i, int j) {
    return fromLastFrame ? view.correlation(i, j) : view.residualCorrelation(i, j);
  }

  View.Clues clues(int row) {
    return forgetful.get(row) ? view.clues(row).withoutOwnPast() : view.clues(row);
  }

  Guess guess(int row) {
    return unfaded(row, clues(row)).faded(kept);
  }

  /** Where the last frame stands in for this one, a row's own value in it is the best start. */
  private Guess unfaded(int row, View.Clues clues) {
    return fromLastFrame && view.isGiven(row)
        ? new Guess(view.score(row), LEAST_VARIANCE)
        : dynamics.guess(clues);
  }

  Bands.Errors errors() {
    return errors;
  }

  /** The factor between the standard deviation of a guess and the one that is published. */
  double widening(String sensor) {
    return Math.sqrt(bands.volatility(errors)) * bands.calibration(sensor);
  }

  /**
   * Takes a normal distribution of transformed values back to the readings' units and range. The
   * value is its median. The mean overshoots in an episode: on wildfire smoke it had 2% more error
   * under the root, and 40% more under the logarithm.
   *
   * @param row the sensor's own, or for a place that of the sensor which it is most like
   */
  private Estimate.Target inUnits(String id, int row, double mean, double impliedStd) {
    double std = impliedStd * widening(id);
    Transform transform = model.transform();
    boolean relative = model.isRelative(id);
    double low = transform.bandEnd(mean, mean - Estimate.Target.Z95 * std);
    ValueRange valid = validRange;
    if (relative || transform.kind() == Transform.Kind.ANGLE) {
      valid = ValueRange.ANY;
    } else if (low < 0 && valid.contains(0) && row >= 0 && stopsAtZero(row)) {
      valid = new ValueRange(0, valid.max());
    }
    return new Estimate.Target(
        id,
        valid.clamp(transform.invert(mean)),
        transform.stdOf(mean, std),
        valid.clamp(low),
        valid.clamp(transform.bandEnd(mean, mean + Estimate.Target.Z95 * std)),
        null,
        relative);
  }

  /**
   * Whether a row's readings crowd towards 0 and never pass it, as those of rain and dust do. A
   * thermometer can look so until the first frost, which a sensor just like it then shows.
   */
  private boolean stopsAtZero(int row) {
    boolean crowded =
        !model.transform().keepsUnits() || Signs.crowdZero(view.mean(row), view.std(row));
    return crowded
        && !model.signs().hasBeenNegative(model.sensors().get(row))
        && view.given()
            .noneMatch(
                other ->
                    view.correlation(row, other) > ALIKE
                        && view.reading(other) < -CLEARLY_NEGATIVE * view.std(other));
  }
}
