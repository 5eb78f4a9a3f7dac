package io.sensorselect.estimator;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import io.sensorselect.estimator.history.LearningState;
import io.sensorselect.estimator.history.Relearner;
import io.sensorselect.estimator.warning.InputTally;
import io.sensorselect.estimator.warning.NetworkWarnings;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decides what goes out as frames are learnt from. A frame gets one estimate, which stands. Its
 * snapshot goes out at once if the frame was live. After amendments, only the snapshots that are
 * still current are sent again, as a revision, so that old selections never reach the devices.
 */
final class Publisher implements Relearner.Output {
  private final NetworkEstimator.Listener listener;
  private final FrameAligner aligner;
  private final InputTally tally;
  private final Relearner relearner;
  private Published published = Published.NOTHING;
  private long learningStep;
  private boolean isNew;
  private boolean finished;
  private boolean needsCheckpoint;

  Publisher(
      NetworkSettings network,
      NetworkEstimator.Listener listener,
      FrameAligner aligner,
      InputTally tally) {
    this.listener = listener;
    this.aligner = aligner;
    this.tally = tally;
    this.relearner = new Relearner(network, aligner.window(), this);
  }

  Relearner relearner() {
    return relearner;
  }

  Published published() {
    return published;
  }

  void change(UnaryOperator<Published> change) {
    published = change.apply(published);
  }

  /** From now on frames cause no snapshot. */
  void finish() {
    finished = true;
  }

  /** The network's time has gone back to a step. */
  void wentBackTo(long step) {
    published = published.wentBackTo(step);
    needsCheckpoint = true;
  }

  /** Whether a sensor has left, or time has gone back, since the last call. */
  boolean takeNeedForCheckpoint() {
    boolean needed = needsCheckpoint;
    needsCheckpoint = false;
    return needed;
  }

  @Override
  public Frame learning(long step, Frame frame) {
    learningStep = step;
    isNew = step >= published.firstNew();
    return isNew ? listener.closing(frame) : frame;
  }

  @Override
  public boolean isNew() {
    return isNew;
  }

  @Override
  public void estimated(Estimate estimate) {
    listener.emit(estimate);
  }

  /** The window remembers which values were refused, so each is reported once. */
  @Override
  public void rejected(Rejection rejection) {
    long step = settings().stepOf(requireNonNull(rejection.time()));
    String sensor = rejection.sensor();
    FrameWindow window = aligner.window();
    boolean news = (sensor != null && window.has(step)) ? window.screenOut(step, sensor) : isNew;
    if (news) {
      tally.rejected(rejection.reason(), rejection.detail(), true);
      listener.screened(rejection);
    }
  }

  @Override
  public void left(String sensor) {
    needsCheckpoint |= aligner.release(sensor, learningStep);
  }

  @Override
  public void learnt(long step, @Nullable Snapshot snapshot) {
    boolean live = step >= published.firstLive();
    published = published.learnt(step);
    if (snapshot != null && isNew && !live) {
      // It is withheld, so a revision is owed in its place.
      published = published.amended(step);
    }
    if (snapshot != null && live && !finished) {
      if (snapshot.scheduled()) {
        published = published.revised(published.revision());
      }
      send(snapshot);
    }
  }

  /** Sends again the snapshots that amendments have outdated. All closed frames must be learnt. */
  void revise() {
    LearningState state = relearner.state();
    long amendedFrom = published.amendedFrom();
    Published.Sent sent = published.sent();
    Instant due = state.due();
    if (due == null || state.waitingFor() != null) {
      published = published.revised(published.revision());
      return;
    }
    boolean dueIsOutdated =
        restsOn(due, amendedFrom) || (sent != null && restsOn(sent.due(), amendedFrom));
    boolean lastIsOutdated =
        restsOn(state.lastSnapshotTime(), amendedFrom)
            || (sent != null && restsOn(sent.time(), amendedFrom));
    published =
        published.revised(dueIsOutdated ? published.revision().next() : published.revision());
    Snapshot scheduled = relearner.lastScheduledSnapshot();
    if (dueIsOutdated && scheduled != null && (sent == null || !due.isBefore(sent.due()))) {
      send(scheduled);
      if (!current(sent).time().equals(scheduled.time())) {
        send(current(sent));
      }
    } else if (dueIsOutdated || lastIsOutdated) {
      send(current(sent));
    }
  }

  private boolean restsOn(@Nullable Instant snapshot, long step) {
    return snapshot != null && settings().stepOf(snapshot) > step;
  }

  /** Sends Σ again if the warnings have changed since it was sent, as no new frame may come. */
  void renewWarnings() {
    Published.Sent sent = published.sent();
    if (sent != null
        && relearner.state().waitingFor() == null
        && !Warning.kinds(warnings(health())).equals(sent.warnings())) {
      send(current(sent));
    }
  }

  /** The last snapshot that the frames call for, or Σ as it stands if a later one has been sent. */
  private Snapshot current(Published.@Nullable Sent sent) {
    Snapshot last = relearner.lastSnapshot();
    if (last != null && (sent == null || !last.time().isBefore(sent.time()))) {
      return last;
    }
    LearningState state = relearner.state();
    return state
        .snapshot(requireNonNull(state.due() == null ? state.time() : state.due()))
        .orElseThrow();
  }

  private void send(Snapshot snapshot) {
    List<SensorHealth> now = health();
    Map<String, SensorHealth> bySensor = new HashMap<>();
    now.forEach(health -> bySensor.put(health.sensor(), health));
    // A snapshot keeps the health of its own time, but a sensor that is only slow is not silent in
    // it.
    List<SensorHealth> health =
        snapshot.health().stream()
            .map(
                then ->
                    grace(then.sensor()) > 0 && snapshot.sensors().contains(then.sensor())
                        ? bySensor.getOrDefault(then.sensor(), then)
                        : then)
            .toList();
    Snapshot complete = snapshot.sentWith(health, warnings(now), published.revision());
    published = published.sent(complete);
    listener.emit(complete);
  }

  /** The health of every sensor that has been learnt from. */
  List<SensorHealth> health() {
    return relearner.state().health(this::grace);
  }

  List<Warning> warnings(List<SensorHealth> health) {
    return NetworkWarnings.of(relearner.settings(), tally, aligner, health);
  }

  private long grace(String sensor) {
    return aligner.clock().grace(sensor, settings());
  }

  private EstimatorSettings settings() {
    return relearner.settings().estimator();
  }
}
