package io.sensorselect.estimator;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.alarm.Announcer;
import io.sensorselect.estimator.battery.Ledger;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import io.sensorselect.estimator.history.LearningState;
import io.sensorselect.estimator.history.Pauses;
import io.sensorselect.estimator.history.Relearner;
import io.sensorselect.estimator.warning.InputTally;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides what goes out, and when. A frame gets one estimate, which stands. Its snapshot goes out
 * at once if the frame was live. An amendment makes a revision owed, which goes out once the
 * amendments have paused. It sends again only the snapshots that are still current, so that old
 * selections never reach the devices. Only this class changes the {@link Published} state.
 */
final class Publisher implements FrameAligner.Output, Relearner.Output {
  /** The most frames that are learnt again when one closes. The rest wait for {@link #tick}. */
  private static final int FRAMES_AT_A_CLOSING = 128;

  /** A network whose time is within so many steps of the service's clock is live. */
  private static final int STEPS_FROM_LIVE = 100;

  private final NetworkEstimator.Listener listener;
  private final FrameAligner aligner;
  private final InputTally tally;

  private final Relearner relearner;
  private final Condition condition;
  private final Bursts bursts = new Bursts();
  private final Announcer announcer = new Announcer();
  private Published published = Published.NOTHING;
  private long learningStep;
  private boolean isNew;
  private boolean finished;
  private boolean needsCheckpoint;

  private boolean warningsAreFresh;

  Publisher(
      NetworkSettings network,
      NetworkEstimator.Listener listener,
      InputTally tally,
      Ledger ledger,
      Pauses pauses) {

    this.listener = listener;
    this.aligner = new FrameAligner(network, this);
    this.tally = tally;
    this.relearner = new Relearner(network, aligner, pauses, this);
    this.condition = new Condition(aligner, relearner, tally, ledger, pauses);
  }

  FrameAligner aligner() {
    return aligner;
  }

  Relearner relearner() {
    return relearner;
  }

  Announcer announcer() {
    return announcer;
  }

  Published published() {
    return published;
  }

  /** Takes note again of what was sent before a restart. */
  void restore(Published sent) {
    published = sent;
  }

  /** Takes over from a network that is reset. History that is sent to a live one stays unsent. */
  void succeed(Publisher old, long presentStep) {
    long behind = presentStep - old.aligner.firstOpen();
    boolean live = behind >= 0 && behind <= STEPS_FROM_LIVE;
    published = old.published.afresh(live ? old.aligner.firstOpen() : FrameWindow.BEFORE_ALL);
  }

  /** Steps are counted anew, and the closed frames count as sent. */
  void renumbered() {
    published = published.renumbered(aligner.firstOpen());
  }

  @Override
  public void amended(long step) {
    bursts.amended();
    relearner.amended(step);
    published = published.amended(step);
  }

  /**
   * The pauses have changed from a step on, which the selector must hear of even if no frame has.
   */
  void pausesChanged(long step) {
    Published.Sent sent = published.sent();
    long from = sent == null ? step : Math.min(step, settings().stepOf(sent.time()) - 1);
    if (from < aligner.firstOpen()) {
      amended(from);
    }
    outdateWarnings();
  }

  /**
   * Sends Σ once more before it is forgotten, with every sensor new, so that the plan wakes them
   * all.
   */
  void announceReset() {
    clearAlarms(sensor -> true);
    Published.Sent sent = published.sent();
    if (sent == null || relearner.log().latestPlan(relearner.settings()).number() == 0) {
      return;
    }
    catchUp();
    List<SensorHealth> allNew =
        health().stream()
            .map(each -> new SensorHealth(each.sensor(), SensorHealth.State.NEW, 0, null))
            .toList();
    // The selector passes over a snapshot that is older than the last.
    relearner
        .state()
        .snapshot(sent.due())
        .map(last -> last.notBefore(sent.time()))
        .ifPresent(last -> listener.emit(last.sentWith(allNew, List.of(), published.revision())));
  }

  /** Something has come in that the warnings may depend on. */
  void outdateWarnings() {
    warningsAreFresh = false;
  }

  /** Learns from the frames that have just closed, and from a few amended ones. */
  void framesClosed() {
    long firstLive = published.firstLive();
    // Frames that close behind the live ones are history that is being loaded.
    if (aligner.firstOpen() < firstLive) {
      bursts.amended();
    }
    relearner.learnBefore(
        aligner.firstOpen(),
        learnt ->
            (learnt < FRAMES_AT_A_CLOSING || published.firstLive() > firstLive)
                && listener.hasTime());
  }

  /** Learns from the closed frames while there is time, and returns whether there were any. */
  boolean catchUp() {
    boolean learnt = relearner.learnBefore(aligner.firstOpen(), frames -> listener.hasTime());
    warningsAreFresh &= !learnt;
    return learnt;
  }

  /** After a restart, learns again what had been learnt before it, and no more. */
  void resume() {
    bursts.forgetAmendments();
    relearner.restoreFrontier(Math.min(relearner.frontier(), aligner.firstOpen()));
    long end = Math.min(aligner.window().ceiling(relearner.frontier()), aligner.firstOpen());
    relearner.learnBefore(end, frames -> listener.hasTime());
  }

  /** See {@link NetworkEstimator#tick}. */
  boolean tick(long now) {
    boolean burstEnded = bursts.tick();
    boolean liveFramesWait = aligner.window().ceiling(published.firstLive()) < aligner.firstOpen();
    boolean learnt = (bursts.isQuiet() || liveFramesWait) && catchUp();
    if (hasLearntAll()) {
      learnt |= announce();
      if (published.owesRevision() && isTimeToRevise(now)) {
        revise();
      }
      if (!warningsAreFresh && !isInABurst()) {
        renewWarnings();
      }
    }
    return learnt || burstEnded;
  }

  boolean hasWorkLeft() {
    return published.owesRevision() || !hasLearntAll();
  }

  private boolean hasLearntAll() {
    return relearner.hasLearntBefore(aligner.firstOpen());
  }

  private boolean isInABurst() {
    return bursts.isInOne(!hasLearntAll());
  }

  /** One revision serves a whole burst, and all the slow sensors that a snapshot still lacks. */
  private boolean isTimeToRevise(long now) {
    EstimatorSettings settings = settings();
    LearningState state = relearner.state();
    Instant due = state.schedule().due();
    Instant time = state.time();
    if (due == null || time == null) {
      return bursts.isQuiet();
    }
    boolean old =
        settings.stepOf(time)
            < Math.max(aligner.firstOpen(), published.firstLive())
                - settings.steps(settings.every());
    return (old ? bursts.hasLongBeenQuiet() : bursts.isQuiet())
        && !aligner.clock().awaitsUploadsBefore(settings.stepOf(due), now);
  }

  /** From now on frames cause no snapshot. */
  void finish() {
    finished = true;
  }

  @Override
  public void withdrawing(long step, boolean settledToo) {
    relearner.goBackTo(step, settledToo);
    published = published.wentBackTo(step);
    needsCheckpoint = true;
  }

  @Override
  public void rejected(Rejection rejection, boolean lost) {
    tally.rejected(rejection.reason(), rejection.detail(), lost);
    listener.emit(rejection);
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
  public void screened(Rejection rejection) {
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
    needsCheckpoint |=
        learningStep >= relearner.frontier() && aligner.release(sensor, learningStep);
  }

  @Override
  public void learnt(long step, @Nullable Snapshot snapshot) {
    boolean live = step >= published.firstLive();
    published = published.learnt(step);
    if (isNew) {
      announce();
    }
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

  void clearAlarms(Predicate<String> sensors) {
    Optional.ofNullable(relearner.state().time())
        .ifPresent(now -> announcer.clear(sensors, now).forEach(listener::emit));
  }

  /** Raises and clears alarms, and returns whether it did. Only a checkpoint remembers that. */
  private boolean announce() {
    LearningState state = relearner.state();
    Instant now = state.time();
    List<Alarm> news =
        now == null ? List.of() : announcer.news(state.limits(), now, relearner.settings());
    news.forEach(listener::emit);
    needsCheckpoint |= !news.isEmpty();
    return !news.isEmpty();
  }

  /** Sends again the snapshots that amendments have outdated. All closed frames must be learnt. */
  private void revise() {
    LearningState state = relearner.state();
    long amendedFrom = published.amendedFrom();
    Published.Sent sent = published.sent();
    Instant due = state.schedule().due();
    if (due == null || state.waitingFor() != null) {
      published = published.revised(published.revision());
      return;
    }
    boolean dueIsOutdated =
        restsOn(due, amendedFrom) || (sent != null && restsOn(sent.due(), amendedFrom));
    boolean lastIsOutdated =
        restsOn(state.schedule().sent(), amendedFrom)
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
  private void renewWarnings() {
    warningsAreFresh = true;
    Published.Sent sent = published.sent();
    if (sent != null
        && relearner.state().waitingFor() == null
        && !Warning.kinds(condition.warnings(health())).equals(sent.warnings())) {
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
    Instant due = state.schedule().due();
    return state.snapshot(requireNonNull(due == null ? state.time() : due)).orElseThrow();
  }

  private void send(Snapshot snapshot) {
    Snapshot complete = condition.complete(snapshot, published.revision());
    published = published.sent(complete);
    listener.emit(complete);
  }

  List<SensorHealth> health() {
    return condition.health();
  }

  NetworkStatus status() {
    return condition.status(announcer, isInABurst());
  }

  private EstimatorSettings settings() {
    return relearner.settings().estimator();
  }
}
