package io.sensorselect.estimator.history;

import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameWindow;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link LearningState} equal to what the window's frames give in order of time. When a
 * frame that it has learnt from is amended, it goes back to a copy from before that frame and
 * learns forward again. It does so only when asked to learn, so a burst of amendments costs one
 * pass.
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
  private final Output output;
  private final SettingsLog settings;
  private final Copies copies = new Copies();
  private LearningState state;

  /** The state has learnt from every frame before this step. */
  private long position = FrameWindow.BEFORE_ALL;

  private long amendedFrom = NEVER;
  private int framesSinceAmendment = Copies.STORED_APART;

  /** The state from before going back, which is shown until the new one has come as far. */
  private @Nullable LearningState overtaken;

  private long overtakenPosition;
  private @Nullable Snapshot lastScheduled;
  private @Nullable Snapshot last;

  public Relearner(NetworkSettings network, FrameWindow window, Output output) {
    this.window = window;
    this.output = output;
    this.settings = new SettingsLog(network);
    this.state = new LearningState(network, output);
  }

  public NetworkSettings settings() {
    return settings.latest();
  }

  /** The most advanced state. It may lack the latest amendments. */
  public LearningState state() {
    return overtaken == null ? state : overtaken;
  }

  /** The latest scheduled snapshot that the frames call for, unless that is before a restart. */
  public @Nullable Snapshot lastScheduledSnapshot() {
    return lastScheduled;
  }

  /**
   * The latest snapshot of either kind that the frames call for, unless that is before a restart.
   */
  public @Nullable Snapshot lastSnapshot() {
    return last;
  }

  /** Notes that the frame of a step has changed. */
  public void amended(long step) {
    framesSinceAmendment = 0;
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
   * Learns from the frames before a step, and returns how many those were.
   *
   * @param goOn is asked before each frame but the first, with the number learnt from so far
   */
  public int learnBefore(long end, IntPredicate goOn) {
    goBack();
    int learnt = 0;
    for (long step = window.ceiling(position); step < end; step = window.ceiling(position)) {
      if (learnt > 0 && !goOn.test(learnt)) {
        return learnt;
      }
      learn(step, end);
      learnt++;
    }
    followSettings(end);
    if (window.ceiling(position) >= overtakenPosition) {
      overtaken = null;
    }
    return learnt;
  }

  private void learn(long step, long end) {
    followSettings(step);
    Frame frame = output.learning(step, window.frame(step, state.settings().estimator()));
    Snapshot snapshot = frame.size() > 0 ? state.learn(frame) : null;
    position = step + 1;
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
    if (state.frames() % Copies.STORED_APART == 0) {
      copies.addLasting(position, state.copy());
    } else if (framesSinceAmendment >= Copies.STORED_APART) {
      copies.dropRecent();
    } else if (state.frames() % Copies.RECENT_APART == 0
        && end - position <= Copies.RECENT_APART * Copies.MOST_RECENT) {
      copies.addRecent(position, state.copy());
    }
    if (output.isNew() && framesSinceAmendment < Copies.STORED_APART) {
      framesSinceAmendment++;
    }
  }

  @SuppressWarnings("ReferenceEquality") // The log hands out the very objects that it was given.
  private void followSettings(long step) {
    Map.Entry<Long, NetworkSettings> inForce = settings.at(step);
    if (inForce.getValue() != state.settings() && inForce.getKey() >= position) {
      state.reconfigure(inForce.getValue());
      position = inForce.getKey();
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
    Map.Entry<Long, byte[]> copy = copies.before(amendedFrom);
    position = copy.getKey();
    state = open(copy, UnaryOperator.identity());
    amendedFrom = NEVER;
    last = isBehind(last) ? last : null;
    lastScheduled = isBehind(lastScheduled) ? lastScheduled : null;
  }

  private boolean isBehind(@Nullable Snapshot snapshot) {
    return snapshot != null && state.time() != null && !snapshot.time().isAfter(state.time());
  }

  private LearningState open(Map.Entry<Long, byte[]> copy, UnaryOperator<String> ids) {
    var opened = new LearningState(settings.at(copy.getKey() - 1).getValue(), output);
    return copy.getValue().length == 0
        ? opened
        : opened.read(StateReader.versioned(copy.getValue()).renaming(ids));
  }

  /**
   * Lets go of the frames and copies that can never be needed again. While history is being loaded,
   * frames settle before they have been learnt from, and are caught up with here.
   */
  public void settleBefore(long step) {
    if (!hasLearntBefore(step)) {
      learnBefore(step, learnt -> learnt < FRAMES_AT_A_SETTLING);
    }
    if (copies.dropBefore(step)) {
      window.dropBefore(copies.oldest().getKey());
      settings.dropBefore(copies.oldest().getKey() - 1);
    }
  }

  /** Whether the window still holds every frame that was ever learnt from. */
  public boolean holdsAllFrames() {
    return copies.oldest().getValue().length == 0;
  }

  /** Changes the settings from a step on. */
  public void reconfigure(NetworkSettings changed, long from) {
    settings.add(from, changed);
  }

  /**
   * Forgets all that was learnt, in order to learn from the window's frames under other settings.
   */
  public void startOver(NetworkSettings changed) {
    settings.replaceAll(changed);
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
    settings.replaceAll(network);
    restartFrom(next, state.copy());
  }

  /**
   * Takes the network's time back to a step.
   *
   * @param settledBefore the end of the settled frames, if even those are ahead. What was learnt
   *     from them cannot be taken back, and stays.
   */
  public void goBackTo(long step, OptionalLong settledBefore) {
    amended(Math.min(settledBefore.orElse(step), position - 1));
    if (settledBefore.isPresent()) {
      learnBefore(settledBefore.getAsLong(), learnt -> true);
      state.goBackTo(settings().estimator().startOf(step));
      keepStateOnly(settings(), FrameWindow.BEFORE_ALL);
    }
    settings.goBackTo(step);
    goBack();
    overtaken = null;
    overtakenPosition = position;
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
    settings.adoptAliases(network);
    if (!holdsAllFrames()) {
      Set<String> ids = new HashSet<>();
      oldest.drop(
          oldest.health(sensor -> 0).stream()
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
    amendedFrom = step;
    last = null;
    lastScheduled = null;
    goBack();
    overtaken = null;
    overtakenPosition = position;
  }

  public void write(StateWriter out, Blobs blobs) {
    settings.write(out, blobs);
    copies.write(out, blobs);
  }

  /**
   * Reads the copies, and stands at the newest. The recent ones are made again as it catches up,
   * since the feed may be out of order.
   */
  public void read(StateReader in, Blobs blobs) {
    framesSinceAmendment = 0;
    settings.read(in, blobs);
    copies.read(in, blobs);
    Map.Entry<Long, byte[]> newest = copies.before(NEVER);
    position = newest.getKey();
    state = open(newest, UnaryOperator.identity());
  }

  /**
   * Format 1 has one state and none of its frames. Returns the first step that it has not learnt
   * from.
   */
  public long readV1(StateReader in) {
    Instant time = state.read(in).time();
    long next =
        time == null
            ? FrameWindow.BEFORE_ALL
            : settings().estimator().stepOf(time.minusMillis(1)) + 1;
    restartFrom(next, state.copy());
    return next;
  }
}
