package io.sensorselect.estimator.history;

import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link LearningState} equal to what the window's frames give in order of time. When a
 * frame that it has learnt from is amended, it goes back to a copy from before that frame and
 * learns forward again. It does so only when asked to learn, so a burst of amendments costs one
 * pass.
 *
 * <p>Which copies there are differs after a restart, so nothing that is sent may depend on how far
 * back it had to go. The frames between a copy and the {@link #frontier} are only repeated, and no
 * limit on the work counts them.
 */
public final class Relearner {
  private static final long NEVER = FrameWindow.AFTER_ALL;

  /** Enough to gain on the frames that settle, and so few that no reading takes long. */
  private static final int FRAMES_AT_A_SETTLING = 4;

  /** Sees the frames as they are learnt from. */
  public interface Output extends LearningState.Output {
    /** Returns the part of the next frame that may be learnt from. */
    Frame learning(long step, Frame frame);

    /** That frame has been learnt from. The snapshot is null unless the frame calls for one. */
    void learnt(long step, @Nullable Snapshot snapshot);
  }

  private final FrameWindow window;
  private final LongSupplier firstUnsettled;
  private final Output output;
  private final SettingsLog log;
  private final Pauses pauses;
  private final Copies copies = new Copies();
  private LearningState state;

  /** The state has learnt from every frame before this step. */
  private long position = FrameWindow.BEFORE_ALL;

  /**
   * Every frame before this step has been learnt from as it is now, by this state or an earlier.
   */
  private long frontier = FrameWindow.BEFORE_ALL;

  /** The first step of the settings that the state is under. */
  private long lastEdit = FrameWindow.BEFORE_ALL;

  private long amendedFrom = NEVER;
  private int framesSinceAmendment = Copies.STORED_APART;

  /** The state from before going back, which is shown until the new one has come as far. */
  private @Nullable LearningState overtaken;

  private long overtakenPosition;
  private @Nullable Snapshot lastScheduled;
  private @Nullable Snapshot last;

  public Relearner(NetworkSettings network, FrameAligner aligner, Pauses pauses, Output output) {
    this.pauses = pauses;
    this.window = aligner.window();
    this.firstUnsettled = aligner::firstUnsettled;
    this.output = output;
    this.log = new SettingsLog(network);
    this.state = new LearningState(network, output);
  }

  public NetworkSettings settings() {
    return log.latest();
  }

  public SettingsLog log() {
    return log;
  }

  /** The most advanced state. It may lack the latest amendments. */
  public LearningState state() {
    return overtaken == null ? state : overtaken;
  }

  public long frontier() {
    return frontier;
  }

  /** Takes note again of how far it had come before a restart. */
  public void restoreFrontier(long step) {
    frontier = step;
  }

  /**
   * The latest scheduled snapshot that the frames call for, unless its frame has left the window.
   * All closed frames must have been learnt from, here and in the next method.
   */
  public @Nullable Snapshot lastScheduledSnapshot() {
    return recall(state.schedule().due(), () -> lastScheduled);
  }

  /** The same for the latest snapshot of either kind. */
  public @Nullable Snapshot lastSnapshot() {
    return recall(state.schedule().sent(), () -> last);
  }

  /** Makes a snapshot again if it is not at hand. */
  private @Nullable Snapshot recall(@Nullable Instant time, Supplier<@Nullable Snapshot> kept) {
    long step = time == null ? FrameWindow.BEFORE_ALL : settings().estimator().stepOf(time) - 1;
    if (time == null || step < copies.oldest().getKey() || !window.has(step)) {
      return null;
    }
    if (kept.get() == null) {
      long end = position;
      amendedFrom = step;
      learnBefore(end, frames -> true);
    }
    return kept.get();
  }

  /** Notes that the frame of a step has changed. */
  public void amended(long step) {
    framesSinceAmendment = 0;
    frontier = Math.min(frontier, step);
    if (step < position && step < amendedFrom) {
      amendedFrom = step;
      copies.invalidate(step);
    }
  }

  /** Whether it has learnt from every frame before a step, as these are now. */
  public boolean hasLearntBefore(long step) {
    return amendedFrom >= step && window.ceiling(position) >= step;
  }

  /**
   * Learns from the frames before a step, and returns whether there were any.
   *
   * @param goOn is asked before each frame but the first, with the number learnt from so far beyond
   *     the frontier
   */
  public boolean learnBefore(long end, IntPredicate goOn) {
    goBack();
    boolean any = false;
    int fresh = 0;
    long step = window.ceiling(position);
    for (; step < end && (!any || goOn.test(fresh)); step = window.ceiling(position)) {
      any = true;
      fresh += step >= frontier ? 1 : 0;
      learn(step, end);
    }
    if (step >= end) {
      followSettings(end);
    }
    if (step >= overtakenPosition) {
      overtaken = null;
    }
    letGo();
    return any;
  }

  private void learn(long step, long end) {
    followSettings(step);
    Frame frame = output.learning(step, window.frame(step, state.settings().estimator()));
    Snapshot snapshot =
        frame.size() > 0 ? state.learn(frame, log.planAt(step, state.settings()), pauses) : null;
    position = step + 1;
    frontier = Math.max(frontier, position);
    if (position >= overtakenPosition) {
      overtaken = null;
    }
    if (snapshot != null) {
      last = snapshot;
      lastScheduled = snapshot.scheduled() ? snapshot : lastScheduled;
    }
    output.learnt(step, snapshot);
    if (frame.size() > 0) {
      takeCopy(end);
    }
  }

  /**
   * A feed in order needs no recent copies, so they are taken only for a while after an amendment.
   */
  private void takeCopy(long end) {
    if (state.schedule().frames() % Copies.STORED_APART == 0) {
      copies.addLasting(position, state.copy());
    } else if (framesSinceAmendment >= Copies.STORED_APART) {
      copies.dropRecent();
    } else if (state.schedule().frames() % Copies.RECENT_APART == 0
        && end - position <= Copies.RECENT_APART * Copies.MOST_RECENT) {
      copies.addRecent(position, state.copy());
    }
    if (output.isNew() && framesSinceAmendment < Copies.STORED_APART) {
      framesSinceAmendment++;
    }
  }

  private void followSettings(long step) {
    for (Map.Entry<Long, NetworkSettings> edit : log.between(lastEdit + 1, step).entrySet()) {
      state.reconfigure(edit.getValue());
      lastEdit = edit.getKey();
      position = Math.max(position, lastEdit);
    }
  }

  private void goBack() {
    if (amendedFrom == NEVER) {
      return;
    }
    if (overtaken == null) {
      overtaken = state;
      overtakenPosition = position;
    }
    standAt(copies.before(amendedFrom));
    amendedFrom = NEVER;
    last = isBehind(last) ? last : null;
    lastScheduled = isBehind(lastScheduled) ? lastScheduled : null;
  }

  /** The state from before is not shown meanwhile, since it rests on what no longer holds. */
  private void goBackForGood() {
    goBack();
    overtaken = null;
    overtakenPosition = position;
  }

  private void standAt(Map.Entry<Long, byte[]> copy) {
    position = copy.getKey();
    lastEdit = log.at(position - 1).getKey();
    state = open(copy, UnaryOperator.identity());
  }

  private boolean isBehind(@Nullable Snapshot snapshot) {
    return snapshot != null && state.time() != null && !snapshot.time().isAfter(state.time());
  }

  private LearningState open(Map.Entry<Long, byte[]> copy, UnaryOperator<String> ids) {
    var opened = new LearningState(log.at(copy.getKey() - 1).getValue(), output);
    return copy.getValue().length == 0
        ? opened
        : opened.read(StateReader.versioned(copy.getValue()).renaming(ids));
  }

  /** While history is being loaded, frames settle before they have been learnt from. */
  public void framesSettled() {
    if (hasLearntBefore(firstUnsettled.getAsLong())) {
      letGo();
    } else {
      learnBefore(firstUnsettled.getAsLong(), learnt -> learnt < FRAMES_AT_A_SETTLING);
    }
  }

  /** Lets go of the frames and copies that can never be needed again. */
  private void letGo() {
    if (copies.dropBefore(Math.min(position, firstUnsettled.getAsLong()))) {
      window.dropBefore(copies.oldest().getKey());
      log.dropBefore(copies.oldest().getKey() - 1);
    }
  }

  /** Whether the window still holds every frame that was ever learnt from. */
  public boolean holdsAllFrames() {
    return copies.oldest().getValue().length == 0;
  }

  /** Changes the settings from a step on. */
  public void reconfigure(NetworkSettings changed, long from) {
    if (!log.between(from, NEVER).isEmpty()) {
      // The edit that this one replaces must leave no trace.
      amendedFrom = Math.min(amendedFrom, from);
    }
    log.add(from, changed);
  }

  /**
   * Forgets all that was learnt, in order to learn from the window's frames under other settings.
   */
  public void startOver(NetworkSettings changed) {
    log.replaceAll(changed);
    restartFrom(copies.oldest().getKey(), Copies.NOTHING);
  }

  /**
   * Keeps the present state as the oldest copy, because its frames are leaving the window.
   *
   * @param next the first step of the frames to come
   */
  public void keepStateOnly(NetworkSettings network, long next) {
    if (!state.settings().fingerprint().equals(network.fingerprint())) {
      state.reconfigure(network);
    }
    log.replaceAll(network);
    log.bringForward(FrameWindow.BEFORE_ALL);
    restartFrom(next, state.copy());
  }

  /**
   * Takes the network's time back to a step.
   *
   * @param settledToo whether even the settled frames are ahead. What was learnt from them cannot
   *     be taken back, and stays.
   */
  public void goBackTo(long step, boolean settledToo) {
    amended(Math.min(settledToo ? firstUnsettled.getAsLong() : step, position - 1));
    if (settledToo) {
      learnBefore(firstUnsettled.getAsLong(), learnt -> true);
      state.goBackTo(settings().estimator().startOf(step));
      keepStateOnly(settings(), FrameWindow.BEFORE_ALL);
    }
    log.bringForward(step);
    goBackForGood();
  }

  /** Forgets a sensor, which must be taken out of the window too. */
  public void forget(String sensor) {
    if (holdsAllFrames()) {
      restartFrom(copies.oldest().getKey(), Copies.NOTHING);
    } else {
      LearningState oldest = open(copies.oldest(), UnaryOperator.identity());
      oldest.forget(List.of(sensor));
      restartFrom(copies.oldest().getKey(), oldest.copy());
    }
  }

  /**
   * Spells every sensor's id as some settings do, as must be done in the window too. Of two sensors
   * that come to share an id, the one with more settled frames is kept.
   */
  public void rename(NetworkSettings network) {
    byte[] copy = Copies.NOTHING;
    long step = copies.oldest().getKey();
    LearningState oldest = open(copies.oldest(), UnaryOperator.identity());
    log.adoptAliases(network);
    if (!holdsAllFrames()) {
      Set<String> ids = new HashSet<>();
      oldest
          .learner()
          .forget(
              oldest.learner().health(sensor -> 0).stream()
                  .sorted(Comparator.comparingLong(SensorHealth::frames).reversed())
                  .map(SensorHealth::sensor)
                  .filter(sensor -> !ids.add(network.currentId(sensor)))
                  .toList());
      copy = open(Map.entry(step, oldest.copy()), network::currentId).copy();
    }
    restartFrom(step, copy);
  }

  private void restartFrom(long step, byte[] copy) {
    copies.startFrom(step, copy);
    frontier = step;
    amendedFrom = step;
    last = null;
    lastScheduled = null;
    goBackForGood();
  }

  public void write(StateWriter out, Blobs blobs) {
    log.write(out.putLong(frontier), blobs);
    copies.write(out, blobs);
  }

  /**
   * Reads the copies, and stands at the newest. The recent ones are made again as it catches up,
   * since the feed may be out of order.
   */
  public void read(StateReader in, Blobs blobs) {
    framesSinceAmendment = 0;
    frontier = in.getLong();
    log.read(in, blobs);
    copies.read(in, blobs);
    standAt(copies.before(NEVER));
  }
}
