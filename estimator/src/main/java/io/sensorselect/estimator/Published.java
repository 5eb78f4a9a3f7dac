package io.sensorselect.estimator;

import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.FrameWindow;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a network has sent out, and what it still owes. It is stored, so that learning from the same
 * frames again, after an amendment or a restart, sends nothing twice.
 *
 * @param firstNew frames before this step have had their estimate
 * @param firstLive frames before this step were filled after they had closed, or have been learnt
 *     from before, so their snapshots are not sent as they come
 * @param amendedFrom the earliest step that was amended after the snapshots that rest on it were
 *     sent
 * @param sent the last snapshot that went out
 * @param revision that of the next snapshot
 */
public record Published(
    long firstNew, long firstLive, long amendedFrom, @Nullable Sent sent, Revision revision) {
  static final long NOT_AMENDED = FrameWindow.AFTER_ALL;
  static final Published NOTHING =
      new Published(
          FrameWindow.BEFORE_ALL, FrameWindow.BEFORE_ALL, NOT_AMENDED, null, Revision.FIRST);

  /** What must be remembered of a snapshot. */
  public record Sent(Instant time, Instant due, Set<Warning.Kind> warnings) {}

  /** The start of a new epoch, in which frames are live from a step on. */
  Published afresh(long live) {
    return new Published(FrameWindow.BEFORE_ALL, live, NOT_AMENDED, null, revision.nextEpoch());
  }

  boolean owesRevision() {
    return amendedFrom != NOT_AMENDED;
  }

  Published learnt(long step) {
    return step < firstNew
        ? this
        : new Published(step + 1, Math.max(firstLive, step + 1), amendedFrom, sent, revision);
  }

  Published amended(long step) {
    return step >= amendedFrom && step < firstLive
        ? this
        : new Published(
            firstNew, Math.max(firstLive, step + 1), Math.min(amendedFrom, step), sent, revision);
  }

  Published revised(Revision next) {
    return new Published(firstNew, firstLive, NOT_AMENDED, sent, next);
  }

  Published sent(Snapshot snapshot) {
    var last = new Sent(snapshot.time(), snapshot.due(), Warning.kinds(snapshot.warnings()));
    return new Published(firstNew, firstLive, amendedFrom, last, revision);
  }

  /** Time has gone back to a step, so whatever was sent for later times no longer counts. */
  Published wentBackTo(long step) {
    long first = Math.min(firstNew, step);
    return new Published(
        first, Math.min(firstLive, step), FrameWindow.BEFORE_ALL, null, revision.nextEpoch());
  }

  /** Steps are counted anew, and the next frame is at this one or later. */
  Published renumbered(long step) {
    return new Published(step, step, NOT_AMENDED, sent, revision);
  }

  public void write(StateWriter out) {
    out.putLong(firstNew).putLong(firstLive).putLong(amendedFrom);
    out.putOptional(
        sent,
        last ->
            out.putTime(last.time)
                .putTime(last.due)
                .putAll(last.warnings, kind -> out.putText(kind.name())));
    out.putInt(revision.epoch()).putInt(revision.number());
  }

  public static Published read(StateReader in) {
    return new Published(
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getOptional(
            () ->
                new Sent(
                    in.getTime(),
                    in.getTime(),
                    Set.copyOf(in.getAll(() -> Warning.Kind.valueOf(in.getWord()))))),
        new Revision(in.getInt(), in.getInt()));
  }
}
