package io.sensorselect.estimator.history;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.WaitingFrames;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** When a network's warm-up ends, and when its snapshots are sent. All of it is in event time. */
public final class SnapshotSchedule {
  /** A snapshot is large, so early ones keep a step apart for each this many sensors. */
  private static final int SENSORS_PER_STEP = 100;

  private long frames;
  private @Nullable Instant start;
  private @Nullable Instant now;
  private @Nullable Instant due;
  private @Nullable Instant next;
  private @Nullable Instant sent;
  private boolean settingsChanged;
  private boolean candidatesChanged;

  public long frames() {
    return frames;
  }

  /** The end of the last frame. */
  @Nullable Instant now() {
    return now;
  }

  /** The time of the latest scheduled snapshot. */
  public @Nullable Instant due() {
    return due;
  }

  /** The time of the latest snapshot of either kind. */
  public @Nullable Instant sent() {
    return sent;
  }

  /** Takes every time as moved, so that the last frame ended at another. */
  void moveTo(Instant end) {
    if (now != null) {
      start =
          start == null || start.isBefore(end) ? start : end.minus(Duration.between(start, now));
      now = end;
      due = due == null ? null : end;
      sent = null;
    }
  }

  /** The steps from the last frame to a new one: 1 when none was skipped. */
  long stepsUntil(Frame frame, EstimatorSettings settings) {
    return now == null ? 1 : 1 + settings.steps(Duration.between(now, frame.time()));
  }

  void passed(Frame frame, EstimatorSettings settings) {
    frames++;
    start = start == null ? frame.time() : start;
    if (now != null && stepsUntil(frame, settings) > settings.historySteps()) {
      // So long a gap is a wrong date or another campaign, and is no part of the warm-up.
      start = start.plus(Duration.between(now, frame.time()));
    }
    now = frame.time().plus(settings.step());
  }

  /** The share of the warm-up that is over. An outage does not do instead of frames. */
  double warmUp(EstimatorSettings settings) {
    if (start == null || now == null) {
      return 0;
    }
    if (due != null || settings.warmUp().isZero()) {
      return 1;
    }
    double byTime = (double) Duration.between(start, now).toMillis() / settings.warmUp().toMillis();
    double byFrames =
        (double) frames
            / Math.min(WaitingFrames.VALUES_FOR_A_ROW, settings.steps(settings.warmUp()));
    return Math.min(1, Math.min(byTime, byFrames));
  }

  /** Begins another warm-up with the next frame. */
  void startAfresh() {
    start = null;
    due = null;
    next = null;
  }

  void settingsChanged() {
    settingsChanged = true;
  }

  /** A sensor has failed, recovered or woken, which the selector should hear of soon. */
  void candidatesChanged() {
    candidatesChanged = true;
  }

  /**
   * Decides whether a snapshot goes out now, and takes it as sent.
   *
   * @return the time of the latest scheduled snapshot, which may be this one; null for none now
   */
  @Nullable Instant send(int sensors, EstimatorSettings settings) {
    Instant time = requireNonNull(now);
    if (next == null || sent == null || settingsChanged) {
      due = time;
      next = time.plus(settings.every());
    } else if (!time.isBefore(next)) {
      // A gap delays one snapshot, and leaves the later ones where they were.
      due = time;
      next =
          next.plus(
              settings
                  .every()
                  .multipliedBy(Duration.between(next, time).dividedBy(settings.every()) + 1));
    } else if (!candidatesChanged
        || time.isBefore(sent.plus(settings.step().multipliedBy(sensors / SENSORS_PER_STEP)))) {
      return null;
    }
    sent = time;
    settingsChanged = false;
    candidatesChanged = false;
    return due;
  }

  void write(StateWriter out) {
    out.putLong(frames).putFlag(settingsChanged).putFlag(candidatesChanged);
    out.putOptional(start, out::putTime)
        .putOptional(now, out::putTime)
        .putOptional(due, out::putTime)
        .putOptional(next, out::putTime)
        .putOptional(sent, out::putTime);
  }

  void read(StateReader in) {
    frames = in.getLong();
    settingsChanged = in.getFlag();
    candidatesChanged = in.getFlag();
    start = in.getOptional(in::getTime);
    now = in.getOptional(in::getTime);
    due = in.getOptional(in::getTime);
    next = in.getOptional(in::getTime);
    sent = in.getOptional(in::getTime);
  }
}
