package io.sensorselect.estimator.learning;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.drift.DriftWatch;
import io.sensorselect.estimator.filter.Filter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Newcomer;
import io.sensorselect.estimator.model.Prior;
import io.sensorselect.places.KrigedPlaces;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a network's frames into a model: screens the values, starts the model, and follows who
 * comes and goes.
 */
public final class Learner {
  private final Roster roster = new Roster();
  private final DriftWatch drift = new DriftWatch();
  private final WaitingFrames waiting = new WaitingFrames();
  private final SurveyErrors errors = new SurveyErrors();
  private final Trial trial = new Trial();
  private final Consumer<Rejection> rejected;
  private SurveyGate gate = new SurveyGate();
  private Filter filter = new Filter();
  private NetworkSettings network;
  private EstimatorSettings settings;
  private PlaceEstimator places;
  private boolean hasGoal;
  private @Nullable CovarianceModel model;

  public Learner(NetworkSettings network, Consumer<Rejection> rejected) {
    this.network = network;
    this.settings = network.estimator();
    this.rejected = rejected;
    this.places = new PlaceEstimator(network);
    this.hasGoal = network.hasErrorGoal();
  }

  public void reconfigure(NetworkSettings changed) {
    if (!changed.steered().fingerprint().equals(network.steered().fingerprint())) {
      trial.restart();
    }
    network = changed;
    settings = changed.estimator();
    places = new PlaceEstimator(changed);
    hasGoal = changed.hasErrorGoal();
    errors.retain(changed.targets()::contains);
    drift.follow(changed);
    if (model != null) {
      model.thaw();
    }
    renewPrior();
  }

  /** Null until the first frames have been fitted. */
  public @Nullable CovarianceModel model() {
    return model;
  }

  /** What estimates rest on beside the model. Only {@link #learn} may change it. */
  public Filter filter() {
    return filter;
  }

  public SurveyErrors errors() {
    return errors;
  }

  public DriftWatch drift() {
    return drift;
  }

  public Trial trial() {
    return trial;
  }

  /** Scores a trial on a frame, of which it took a part that has been screened. */
  public void checkTrial(Frame whole, Frame taken) {
    if (model != null) {
      trial.check(whole, taken, model, filter, network);
    }
  }

  /**
   * Estimates the targets from a screened frame's other sensors, and the sensors that are missing
   * from all that it has. This changes nothing.
   */
  public Estimate estimate(Frame frame) {
    List<String> targets = network.targets();
    int sources = frame.size();
    for (String target : targets) {
      sources -= Double.isNaN(frame.value(target)) ? 0 : 1;
    }
    if (model == null) {
      return new Estimate(network.name(), frame.time(), sources, List.of());
    }
    List<Estimate.Target> estimates =
        new ArrayList<>(filter.estimate(model, network, frame, targets));
    List<KrigedPlaces.Row> kriged = places();
    if (!kriged.isEmpty()) {
      estimates.addAll(
          PlaceEstimator.estimate(kriged, filter.infer(model, network, frame, List.of())));
    }
    List<String> sleeping = model.missingFrom(frame, targets);
    return new Estimate(
        network.name(),
        frame.time(),
        sources,
        estimates,
        filter.estimate(model, network, frame, sleeping));
  }

  /** Drops the model, and keeps what is known of the sensors' behaviour. */
  public void startAfresh() {
    model = null;
    gate = new SurveyGate();
    filter = new Filter();
    errors.retain(target -> false);
    drift.clear();
    waiting.retainFor(sensor -> false);
  }

  /** How many sensors it knows. */
  public int sensors() {
    return roster.size();
  }

  /** Makes a sensor known before it has reported. */
  public void expect(String sensor) {
    roster.of(sensor);
  }

  /** Every sensor's health, where each may be so many steps behind without counting as silent. */
  public List<SensorHealth> health(ToLongFunction<String> grace) {
    return roster.all().stream()
        .map(
            record ->
                record.health(
                    model,
                    settings,
                    grace.applyAsLong(record.sensor()),
                    errors.of(record.sensor()),
                    trial.of(record.sensor()),
                    model == null ? null : drift.of(record.sensor(), model.transform()),
                    drift.distrusts(record.sensor())))
        .sorted(Comparator.comparing(SensorHealth::sensor))
        .toList();
  }

  /** Notes the values, and returns the frame without its glitches and stuck values. */
  public Frame screen(Frame frame) {
    return roster.screen(frame, model, settings, (sensor, reason) -> reject(frame, sensor, reason));
  }

  /**
   * Notes who missed a screened frame, and returns whether a sensor has just answered a call.
   *
   * @param gap the steps since the previous frame's start
   * @param paused those that owe nothing
   */
  public boolean callTheRoll(Instant time, long gap, Plan plan, Predicate<String> paused) {
    return roster.call(time, gap, plan, paused);
  }

  /** The part of a frame that estimates would rest on, with nothing noted. */
  public Frame preview(Frame frame) {
    return drift.trusted(roster.preview(frame, model, settings));
  }

  /**
   * Looks for drift in a screened frame, and returns whether a sensor has been flagged or cleared.
   */
  public boolean lookForDrift(Frame frame, Plan plan) {
    if (model == null || !drift.look(frame, plan, model, network, roster::values)) {
      return false;
    }
    drift.flagged().stream().filter(drift::distrusts).forEach(filter::forgetReportsOf);
    return true;
  }

  /**
   * Takes the new levels of some drifting sensors for right, and returns whether there were any.
   */
  public boolean accept(Predicate<String> accepted) {
    return model != null && !drift.accept(accepted, model).isEmpty();
  }

  /** The places' weights on the model's rows. */
  public List<KrigedPlaces.Row> places() {
    return model == null ? List.of() : places.krige(model);
  }

  /** Learns from a screened frame that has no drifting sensor. */
  public void learn(Frame frame, Plan plan, boolean warmedUp) {
    boolean admitted = gate.admits(frame, plan, model == null || !warmedUp);
    if (model == null) {
      if (admitted) {
        waiting.add(frame);
      }
      start(warmedUp);
      if (model != null) {
        filter.advance(model, network, frame, frame);
      }
      return;
    }
    CovarianceModel current = model;
    current.signs().note(frame);
    checkEstimates(frame, plan, current);
    filter.advance(current, network, frame, frame);
    if (admitted || current.needsForAMean(frame)) {
      current.update(frame, settings);
    } else {
      current.pass();
    }
    if (!current.hasRowsFor(frame)) {
      waiting.add(frame);
      admitNewcomers(current);
    }
  }

  /**
   * Without surveys every frame is a check, which takes time, so only a goal for the error has it
   * done.
   */
  private void checkEstimates(Frame frame, Plan plan, CovarianceModel current) {
    if (network.targets().isEmpty() || !plan.isSurvey(frame.time())) {
      return;
    }
    if (plan.hasSurveys() && plan.number() > 0) {
      errors.check(
          frame, frame.only(sensor -> roster.of(sensor).isAwake()), current, filter, network);
    } else if (!plan.hasSurveys() && hasGoal) {
      errors.check(frame, frame, current, filter, network);
    }
  }

  /**
   * Brings every sensor's state up to date, and returns whether the candidates may have changed.
   */
  public boolean review() {
    return roster.review(model, network);
  }

  /** Drops the sensors that have left, and returns them. Targets never leave. */
  public List<String> dropLeavers() {
    List<String> leavers = roster.leavers(network);
    forget(leavers);
    return leavers;
  }

  /** Forgets all that is known of some sensors. */
  public void forget(Collection<String> sensors) {
    if (!sensors.isEmpty()) {
      roster.forget(sensors);
      drift.forget(sensors);
      waiting.forget(sensors);
      gate.forget(sensors);
      trial.forget(sensors);
      errors.retain(target -> !sensors.contains(target));
      if (model != null) {
        model.remove(sensors);
        filter.follow(model);
        releaseWaiting(model);
      }
    }
  }

  /** Takes no sensor to have been heard after a time, because later times were wrong. */
  public void goBackTo(Instant time) {
    roster.all().forEach(record -> record.goBackTo(time));
    drift.forgetChecks();
    gate = new SurveyGate();
    filter.forgetReports();
  }

  public void renewPrior() {
    if (model != null && settings.prior() != null) {
      new Prior(settings.prior(), settings).renew(model, network.targets());
    }
  }

  private void start(boolean warmedUp) {
    List<Frame> frames = waiting.frames();
    if (settings.prior() != null && !frames.isEmpty()) {
      CovarianceModel started = new Prior(settings.prior(), settings).start(frames.get(0).time());
      frames.forEach(frame -> started.update(frame, settings));
      adopt(started);
    } else if (warmedUp || frames.size() == WaitingFrames.CAPACITY) {
      List<String> sensors =
          waiting.sensorsWith(
              Math.max(2, Math.min(WaitingFrames.VALUES_FOR_A_ROW, frames.size() / 2)));
      if (!sensors.isEmpty()) {
        screenWaiting(sensors);
        adopt(BatchEm.fit(sensors, waiting.frames(), settings));
      }
    }
  }

  private void adopt(CovarianceModel started) {
    model = started;
    waiting.frames().forEach(started.signs()::note);
    releaseWaiting(started);
  }

  private void admitNewcomers(CovarianceModel current) {
    List<String> ready =
        waiting.sensorsWith(WaitingFrames.VALUES_FOR_A_ROW).stream()
            .filter(sensor -> isWaiting(sensor, current))
            .toList();
    if (ready.isEmpty()) {
      return;
    }
    screenWaiting(ready);
    List<double[]> completed =
        waiting.frames().stream().map(frame -> current.complete(frame, settings)).toList();
    for (String sensor : ready) {
      Newcomer.admit(
          current,
          sensor,
          waiting.frames().stream().mapToDouble(frame -> frame.value(sensor)).toArray(),
          completed);
    }
    releaseWaiting(current);
  }

  private void releaseWaiting(CovarianceModel current) {
    waiting.retainFor(sensor -> isWaiting(sensor, current));
  }

  private boolean isWaiting(String sensor, CovarianceModel current) {
    return current.row(sensor) < 0 && roster.has(sensor);
  }

  private void screenWaiting(List<String> sensors) {
    waiting.screen(
        sensors, settings.glitchLimit(), (frame, id) -> reject(frame, id, Reason.GLITCH));
  }

  private void reject(Frame frame, String sensor, Reason reason) {
    String detail =
        reason == Reason.STUCK
            ? "the same value "
                + settings.stuckAfter()
                + " or more times in a row; if that is real, raise stuck-after"
            : "an isolated value over "
                + settings.glitchLimit()
                + " standard deviations from the mean; if it is real, raise glitch-limit";
    rejected.accept(
        new Rejection(
            network.name(), reason, detail, sensor, frame.time(), frame.value(sensor), null));
  }

  public void write(StateWriter out) {
    roster.write(out);
    waiting.write(out);
    out.putOptional(model, current -> current.write(out));
    gate.write(out);
    filter.write(out);
  }

  public void read(StateReader in) {
    roster.read(in);
    waiting.read(in);
    model = in.getOptional(() -> CovarianceModel.read(in));
    gate.read(in);
    filter = Filter.read(in);
  }
}
