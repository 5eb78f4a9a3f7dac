package io.sensorselect.estimator.learning;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a network's frames into a model: screens the values, starts the model, and follows who
 * comes and goes.
 */
public final class Learner {
  private final Map<String, SensorTracker> records = new HashMap<>();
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
    List<KrigedPlaces.Row> kriged = places.krige(model);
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
    waiting.retainFor(sensor -> false);
  }

  /** How many sensors it knows. */
  public int sensors() {
    return records.size();
  }

  /** Makes a sensor known before it has reported. */
  public void expect(String sensor) {
    records.computeIfAbsent(sensor, SensorTracker::new);
  }

  /** Every sensor's health, where each may be so many steps behind without counting as silent. */
  public List<SensorHealth> health(ToLongFunction<String> grace) {
    return records.values().stream()
        .map(
            record ->
                record.health(
                    model,
                    settings,
                    grace.applyAsLong(record.sensor()),
                    errors.of(record.sensor()),
                    trial.of(record.sensor())))
        .sorted(Comparator.comparing(SensorHealth::sensor))
        .toList();
  }

  /** Notes the values, and returns the frame without its glitches and stuck values. */
  public Frame screen(Frame frame) {
    return frame.where(
        position -> {
          String sensor = frame.sensorAt(position);
          double value = frame.valueAt(position);
          Reason reason =
              records
                  .computeIfAbsent(sensor, SensorTracker::new)
                  .report(frame.time(), value, excursion(frame, sensor, value), settings);
          if (reason != null) {
            reject(frame, sensor, reason);
          }
          return reason == null;
        });
  }

  /**
   * Notes who missed a screened frame, and returns whether a sensor has just answered a call.
   *
   * @param gap the steps since the previous frame's start
   * @param paused those that owe nothing
   */
  public boolean callTheRoll(Instant time, long gap, Plan plan, Predicate<String> paused) {
    // When all the selected sensors have died, only the surveys are left to count the time by.
    long steps = Math.max(1, Math.min(gap, plan.surveyEvery()));
    boolean woken = false;
    for (SensorTracker record : records.values()) {
      woken |= !paused.test(record.sensor()) && record.passed(plan, time, steps);
    }
    return woken && plan.hasSurveys();
  }

  /** What {@link #screen} would return, with nothing noted. */
  public Frame preview(Frame frame) {
    return frame.where(
        position -> {
          SensorTracker record = records.get(frame.sensorAt(position));
          double value = frame.valueAt(position);
          return record == null
              || record.wouldUse(value, excursion(frame, record.sensor(), value), settings);
        });
  }

  /** Learns from a screened frame. */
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
          frame,
          frame.only(sensor -> requireNonNull(records.get(sensor)).isAwake()),
          current,
          filter,
          network);
    } else if (!plan.hasSurveys() && hasGoal) {
      errors.check(frame, frame, current, filter, network);
    }
  }

  /**
   * Brings every sensor's state up to date, and returns whether the candidates may have changed.
   */
  public boolean review() {
    boolean changed = false;
    for (SensorTracker record : records.values()) {
      changed |= record.review(model, settings) && !network.targets().contains(record.sensor());
    }
    return changed;
  }

  /** Drops the sensors that have left, and returns them. Targets never leave. */
  public List<String> dropLeavers() {
    List<String> leavers = new ArrayList<>();
    for (SensorTracker record : records.values()) {
      if (record.hasLeft(settings) && !network.targets().contains(record.sensor())) {
        leavers.add(record.sensor());
      }
    }
    forget(leavers);
    return leavers;
  }

  /** Forgets all that is known of some sensors. */
  public void forget(Collection<String> sensors) {
    if (!sensors.isEmpty()) {
      sensors.forEach(records::remove);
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
    records.values().forEach(record -> record.goBackTo(time));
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
    return current.row(sensor) < 0 && records.containsKey(sensor);
  }

  private void screenWaiting(List<String> sensors) {
    waiting.screen(
        sensors, settings.glitchLimit(), (frame, id) -> reject(frame, id, Reason.GLITCH));
  }

  /** A value's departure from its mean if it is an outlier that stands alone, and otherwise 0. */
  private double excursion(Frame frame, String sensor, double value) {
    CovarianceModel current = model;
    double limit = settings.glitchLimit();
    double excursion = current == null ? 0 : current.excursion(sensor, value, limit);
    return current == null
            || excursion == 0
            || Witnesses.confirm(
                frame,
                sensor,
                limit,
                other -> current.score(other, frame.value(other)),
                other -> current.correlation(sensor, other))
        ? 0
        : excursion;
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
    waiting.write(out.putAll(records.values(), record -> record.write(out)));
    out.putOptional(model, current -> current.write(out));
    gate.write(out);
    filter.write(out);
  }

  public void read(StateReader in) {
    records.clear();
    in.getAll(() -> SensorTracker.read(in)).forEach(record -> records.put(record.sensor(), record));
    waiting.read(in);
    model = in.getOptional(() -> CovarianceModel.read(in));
    gate.read(in);
    filter = Filter.read(in);
  }
}
