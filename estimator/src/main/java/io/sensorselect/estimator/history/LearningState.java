package io.sensorselect.estimator.history;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Durations;
import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.alarm.LimitWatch;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.Learner;
import io.sensorselect.estimator.learning.WaitingFrames;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Moments;
import io.sensorselect.estimator.model.Signs;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All that has been learnt from a network's frames up to some step. It is a function of those
 * frames, the settings, the plans and the pauses alone, and can be copied to the bit.
 */
public final class LearningState {
  /** Takes what learning from one frame brings out. */
  public interface Output {
    /** Whether the frame is being learnt from for the first time, and so needs an estimate. */
    boolean isNew();

    void estimated(Estimate estimate);

    /** Learning has refused a value, or has broken down. */
    void screened(Rejection rejection);

    /** A sensor has been silent for so long that it is forgotten. */
    void left(String sensor);
  }

  private final Learner learner;
  private final SnapshotSchedule schedule = new SnapshotSchedule();
  private final LimitWatch limits;
  private final Output output;
  private NetworkSettings network;

  LearningState(NetworkSettings network, Output output) {
    this.network = network;
    this.output = output;
    this.limits = new LimitWatch(network);
    this.learner = new Learner(network, output::screened);
    network.targets().forEach(learner::expect);
  }

  NetworkSettings settings() {
    return network;
  }

  /** The snapshots that these frames call for, whether or not they went out. */
  public SnapshotSchedule schedule() {
    return schedule;
  }

  /** The end of the last frame. */
  public @Nullable Instant time() {
    return schedule.now();
  }

  /** The share of the warm-up that is over. */
  public double warmUp() {
    return schedule.warmUp(network.estimator());
  }

  public Learner learner() {
    return learner;
  }

  public LimitWatch limits() {
    return limits;
  }

  /** Σ as it stands; empty until there is a model. */
  public Optional<Snapshot> snapshot(Instant due) {
    return Optional.ofNullable(learner.model()).map(model -> snapshot(model, due));
  }

  /** What must still happen before a snapshot can be sent, in words; null once nothing must. */
  public @Nullable String waitingFor() {
    if (schedule.now() == null) {
      return "the first frame, which closes when two or more sensors have moved past it by the"
          + " allowed lateness";
    }
    CovarianceModel model = learner.model();
    if (model == null || warmUp() < 1) {
      return "the warm-up of "
          + Durations.format(network.estimator().warmUp())
          + ", of which "
          + (int) (100 * warmUp())
          + "% has passed";
    }
    for (String target : network.targets()) {
      if (!model.varies(target)) {
        return "target "
            + Names.quote(target)
            + (model.row(target) < 0
                ? " to give "
                    + WaitingFrames.VALUES_FOR_A_ROW
                    + " values; check its id, or give a prior that has it"
                : " to vary");
      }
    }
    return null;
  }

  /** Learns from the next frame, and returns a snapshot if one is called for. */
  @Nullable Snapshot learn(Frame frame, Plan plan, Pauses pauses) {
    try {
      Predicate<String> paused = pauses.in(network.estimator().stepOf(frame.time()), network);
      Instant lastEnd = time();
      Instant end = frame.time().plus(network.estimator().step());
      if (lastEnd != null) {
        List<String> devices = pauses.acceptedBetween(lastEnd, end);
        boolean accepted =
            !devices.isEmpty()
                && learner.accept(
                    sensor ->
                        devices.stream()
                            .anyMatch(device -> network.directory().isPartOf(sensor, device)));
        if (accepted || pauses.changeBetween(lastEnd, end)) {
          schedule.candidatesChanged();
        }
      }
      Frame inService = frame.only(paused.negate());
      if (inService != frame) {
        // A sensor is listed even if it has been paused since its first reading.
        frame.sensors().stream().filter(paused).forEach(learner::expect);
      }
      update(inService, plan.tried(), paused);
      CovarianceModel model = learner.model();
      Instant due =
          model == null || waitingFor() != null
              ? null
              : schedule.send(model.sensors().size(), network.estimator());
      if (model == null || due == null) {
        return null;
      }
      learner.renewPrior();
      return snapshot(model, due);
    } catch (ArithmeticException e) {
      // Left to escape, this would stop every network of the process, again after each restart.
      learner.startAfresh();
      schedule.startAfresh();
      String detail =
          "values of wildly different sizes broke the covariance ("
              + e.getMessage()
              + "), so the warm-up starts again; set valid-range";
      output.screened(
          new Rejection(network.name(), Reason.UNSOLVABLE, detail, null, frame.time(), null, null));
      return null;
    }
  }

  private void update(Frame frame, Plan plan, Predicate<String> paused) {
    Frame whole = plan.steering().trial() ? learner.preview(frame) : null;
    int known = learner.sensors();
    Frame screened = learner.screen(learner.trial().taken(frame, plan));
    boolean drifted = learner.lookForDrift(screened, plan);
    Frame usable = learner.drift().trusted(screened);
    long gap = schedule.stepsUntil(frame, network.estimator());
    if (whole != null) {
      learner.checkTrial(whole, usable);
    }
    boolean woken = learner.callTheRoll(frame.time(), gap, plan, paused);
    // A newcomer must be called to report at every step.
    woken |= learner.sensors() > known && plan.number() > 0;
    if (output.isNew() || limits.hasLimits()) {
      estimate(
          frame,
          whole == null ? screened : whole,
          usable,
          Math.max(1, Math.min(gap, plan.surveyEvery())));
    }
    schedule.passed(frame, network.estimator());
    boolean starting = learner.model() == null;
    learner.learn(usable, plan, warmUp() == 1);
    CovarianceModel model = learner.model();
    if (model != null) {
      model.moments().requireFinite();
      if (starting) {
        model.sensors().forEach(learner::expect);
      }
    }
    if (learner.review() || woken || drifted) {
      schedule.candidatesChanged();
    }
    learner.dropLeavers().forEach(output::left);
  }

  /**
   * Estimates from the usable part of a frame, and judges the limits.
   *
   * @param observed the readings to show beside the estimates
   * @param steps the frame stands for so many
   */
  private void estimate(Frame frame, Frame observed, Frame usable, long steps) {
    Estimate estimate =
        waitingFor() == null
            ? learner.estimate(usable)
            : new Estimate(network.name(), frame.time(), 0, List.of());
    if (observed.size() != usable.size()) {
      estimate = estimate.beside(observed::value);
    }
    if (limits.hasLimits()) {
      boolean wasCalm = limits.standing().isEmpty();

      estimate =
          limits.judge(frame, learner.drift().trusted(observed), estimate, steps, learner.model());
      if (wasCalm != limits.standing().isEmpty() && wakesForEpisodes()) {
        schedule.candidatesChanged();
      }
    }
    if (output.isNew() && !(estimate.targets().isEmpty() && estimate.sleeping().isEmpty())) {
      output.estimated(estimate);
    }
  }

  private boolean wakesForEpisodes() {
    return network.find(Settings.EPISODE_SELECT) != null;
  }

  private Snapshot snapshot(CovarianceModel model, Instant due) {
    Moments moments = model.moments();
    return new Snapshot(
        network.name(),
        requireNonNull(schedule.now()),
        due,
        moments.weight(),
        model.sensors(),
        moments.means(),
        PackedMatrix.of(moments.shrunk(network.estimator().shrinkage())),
        learner.health(sensor -> 0),
        List.of(),
        Revision.FIRST,
        model.transform().kind() == Transform.Kind.NONE ? null : model.transform(),
        wakesForEpisodes() ? limits.inDoubt(model, learner::places) : List.of());
  }

  /** Keeps all that was learnt, and calls for a snapshot with the next frame. */
  void reconfigure(NetworkSettings changed) {
    if (changed.get(Settings.TRANSFORM) != network.get(Settings.TRANSFORM)) {
      // This is reached only with a new step as well, which leaves no frames to learn again from.
      learner.startAfresh();
      schedule.startAfresh();
    }
    network = changed;
    learner.reconfigure(changed);
    limits.reconfigure(changed);
    changed.targets().forEach(learner::expect);
    schedule.settingsChanged();
  }

  /** Forgets sensors, and expects the targets among them anew. */
  void forget(Collection<String> sensors) {
    learner.forget(sensors);
    limits.forget(sensors);
    network.targets().forEach(learner::expect);
  }

  /** Goes on from an earlier time, because the last frames had a wrong date. */
  void goBackTo(Instant time) {
    learner.goBackTo(time);
    limits.clear();
    schedule.moveTo(time);
  }

  /** A copy: the version of its format, and then the state. */
  byte[] copy() {
    var out = new StateWriter().putInt(StateWriter.FORMAT);
    learner.write(out);
    schedule.write(out);
    learner.errors().write(out);
    learner.trial().write(out);
    signs().write(out);
    learner.drift().write(out);
    limits.write(out);
    return out.bytes();
  }

  /** Fills a new state with what one under the same settings wrote. */
  LearningState read(StateReader in) {
    learner.read(in);
    schedule.read(in);
    learner.errors().read(in);
    learner.trial().read(in);
    signs().read(in);
    learner.drift().read(in, network);
    limits.read(in);
    return this;
  }

  private Signs signs() {
    CovarianceModel model = learner.model();
    return model == null ? new Signs() : model.signs();
  }
}
