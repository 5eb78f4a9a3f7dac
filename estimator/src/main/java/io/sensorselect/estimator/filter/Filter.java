package io.sensorselect.estimator.filter;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Estimates the sensors that do not report, from those that do and from their own last reports. It
 * approximates a Kalman filter without keeping a second covariance: Σ gives a regression on the
 * sensors that report, and {@link Dynamics} says how much of its past errors still holds.
 *
 * <p>Σ is not part of a filter, so a replay can run several on one model, each with other sensors
 * awake. A frame costs O(n k) with k of n sensors awake, and O(n u²) with only u missing.
 */
public final class Filter {
  private final Dynamics dynamics = new Dynamics();
  private final Bands bands = new Bands();
  private Memory memory = new Memory(List.of());

  /**
   * Estimates those of the wanted sensors that have a row, from the frame's other sensors and the
   * frames before it. This changes nothing.
   */
  public List<Estimate.Target> estimate(
      CovarianceModel model, NetworkSettings network, Frame frame, List<String> wanted) {
    if (wanted.isEmpty()) {
      return List.of();
    }
    Inference inference = infer(model, network, frame, wanted);
    List<Estimate.Target> estimates = new ArrayList<>(wanted.size());
    for (String sensor : wanted) {
      if (model.row(sensor) >= 0) {
        estimates.add(inference.of(sensor).beside(frame.value(sensor)));
      }
    }
    return estimates;
  }

  /** What a frame tells without the readings of some hidden sensors. This changes nothing. */
  public Inference infer(
      CovarianceModel model, NetworkSettings network, Frame frame, List<String> hidden) {
    Memory past = memory.alignedWith(model);
    var given = new BitSet();
    double[] departures = model.departures(frame, given);
    given.andNot(model.rows(hidden));
    boolean fromLastFrame = given.isEmpty();
    if (fromLastFrame) {
      given.or(past.heardLast());
      given.andNot(Inference.forgetful(model, network));
      given.stream().forEach(row -> departures[row] = past.latest[row] - model.mean(row));
    }
    var view = new View(model, network.estimator(), past, frame.time(), departures, given);
    return new Inference(model, network, dynamics, bands, view, fromLastFrame);
  }

  /**
   * Learns from a frame that Σ has not learnt from yet.
   *
   * @param seen the readings to remember
   * @param known these, and any others that estimates may be checked against
   */
  public void advance(CovarianceModel model, NetworkSettings network, Frame seen, Frame known) {
    follow(model);
    var checkable = new BitSet();
    double[] departures = model.departures(known, checkable);
    var given = new BitSet();
    if (seen.size() == known.size()) {
      given.or(checkable);
    } else {
      model.departures(seen, given);
    }
    if (given.isEmpty()) {
      return;
    }
    EstimatorSettings settings = network.estimator();
    BitSet awake = memory.heardLast();
    awake.and(given);
    awake.andNot(model.rows(network.targets()));
    checkable.andNot(awake);
    if (!awake.isEmpty()) {
      var view = new View(model, settings, memory, seen.time(), departures, awake);
      if (network.select() == 0 && view.stepsSinceLastFrame() > 1) {
        learnFromSurvey(view, given, model, network);
      } else {
        learn(view, checkable, model, network);
      }
    }
    memory.remember(new View(model, settings, memory, seen.time(), departures, given), settings);
  }

  /**
   * The targets, and the sensors that have just woken, are estimated from those that stayed awake.
   * That is how they were estimated while asleep, so their errors are the ones to learn from.
   */
  private void learn(View awake, BitSet woken, CovarianceModel model, NetworkSettings network) {
    var inference = new Inference(model, network, dynamics, bands, awake, false);
    for (int row = woken.nextSetBit(0); row >= 0; row = woken.nextSetBit(row + 1)) {
      if (awake.std(row) > 0) {
        String sensor = model.sensors().get(row);
        View.Clues clues = inference.clues(row);
        double error = Math.sqrt(dynamics.guess(clues).surprise(awake.score(row)));
        bands.check(sensor, error > Estimate.Target.Z95 * inference.widening(sensor));
        dynamics.learnFromWoken(clues, awake.score(row));
      }
    }
    for (int row : awake.probes()) {
      dynamics.learnFromAwake(awake.cluesIfAsleep(row), awake.score(row));
      if (awake.stepsSinceLastFrame() == 1) {
        dynamics.learnFromStep(awake.standardise(row, memory.latest[row]), awake.score(row));
      }
    }
    endFrame(awake, inference, network);
  }

  /** With nobody on, every sensor was estimated from the survey before. */
  private void learnFromSurvey(
      View survey, BitSet heard, CovarianceModel model, NetworkSettings network) {
    Inference inference =
        infer(model, network, Frame.empty(Instant.ofEpochMilli(survey.time)), List.of());
    int[] rows =
        heard.stream().filter(memory.heardLast()::get).filter(row -> survey.std(row) > 0).toArray();
    for (int row : rows) {
      String sensor = model.sensors().get(row);
      double error = Math.sqrt(inference.guess(row).surprise(survey.score(row)));
      bands.check(sensor, error > Estimate.Target.Z95 * inference.widening(sensor));
    }
    for (int row : rows) {
      dynamics.learnFromSteps(
          survey.standardise(row, memory.latest[row]),
          survey.score(row),
          survey.stepsSinceLastFrame());
    }
    endFrame(survey, inference, network);
  }

  private void endFrame(View view, Inference inference, NetworkSettings network) {
    dynamics.endFrame(
        CovarianceModel.decay(
            Instant.ofEpochMilli(memory.frameTime),
            Instant.ofEpochMilli(view.time),
            network.estimator()));
    bands.endFrame(inference.errors());
  }

  /** Takes on the model's rows, and lets go of the sensors that it no longer has. */
  public void follow(CovarianceModel model) {
    if (!memory.sensors.equals(model.sensors())) {
      memory = memory.alignedWith(model);
      bands.retain(sensor -> model.row(sensor) >= 0);
    }
  }

  /** Forgets what each sensor last said, and keeps what was learnt of the network. */
  public void forgetReports() {
    memory = new Memory(List.of());
  }

  /** Forgets what one sensor last said, because it was wrong. */
  public void forgetReportsOf(String sensor) {
    memory.forget(sensor);
  }

  /** A filter that goes its own way from here. */
  public Filter copy() {
    var out = new StateWriter();
    write(out);
    return read(new StateReader(out.bytes()));
  }

  public void write(StateWriter out) {
    memory.write(out);
    dynamics.write(out);
    bands.write(out);
  }

  public static Filter read(StateReader in) {
    var filter = new Filter();
    filter.memory = Memory.read(in);
    filter.dynamics.read(in);
    filter.bands.read(in);
    return filter;
  }
}
