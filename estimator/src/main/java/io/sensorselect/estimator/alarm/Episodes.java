package io.sensorselect.estimator.alarm;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's or place's latest episodes past a limit. An episode starts once the limit is
 * probably passed. It ends when the value is clearly back, or has stayed back for a few frames, so
 * that a value which hovers at the limit makes one episode.
 */
final class Episodes {
  private static final double CHANCE_TO_RAISE = 0.6;

  /** A frame counts as back below this chance. */
  private static final double CHANCE_TO_CLEAR = 0.35;

  private static final int FRAMES_TO_CLEAR = 3;

  /** Back by this share of the sensor's standard deviation, it is cleared at once. */
  private static final double CLEARLY_BACK = 0.2;

  /** The third episode within so many steps ends only after as many frames back, however far. */
  private static final int RESTLESS = 8;

  /** Bounds the episodes that are kept for being recent. */
  static final int MOST = 64;

  /** Oldest first. Only the last can stand. */
  private final Deque<Alarm> alarms = new ArrayDeque<>();

  private @Nullable RunningMean mean;
  private int framesBack;
  private Instant judged = Instant.EPOCH;

  /** How far the band of its last estimate reached, and how far its last level was from a limit. */
  private double reach;

  private double distance = Double.POSITIVE_INFINITY;

  Collection<Alarm> alarms() {
    return alarms;
  }

  @Nullable Alarm standing() {
    return alarms.isEmpty() || alarms.getLast().until() != null ? null : alarms.getLast();
  }

  /**
   * The chance that an estimate would put it on the wrong side of a limit. A sensor that has never
   * been estimated goes by its spread.
   */
  double doubt(double std) {
    return Level.tail(distance, reach > 0 ? reach : std);
  }

  /** The level that the limits are on; null while a mean has too few values. */
  @Nullable Level level(Level now, long step, long steps, long period) {
    if (period <= 1) {
      mean = null;
      return now;
    }
    mean = mean != null && mean.period() == period ? mean : new RunningMean(period);
    return mean.add(step, Math.min(steps, period), now);
  }

  /**
   * Takes the next frame's level, and returns the chance that it is past a limit.
   *
   * @param std the standard deviation of its readings; 0 if that is not known
   */
  double judge(
      NetworkSettings network,
      String id,
      Instant time,
      Level level,
      AlarmLimits limits,
      double std) {
    double above = level.chanceAbove(limits.above());
    double below = level.chanceBelow(limits.below());
    judged = time;
    reach = level.isMeasured() ? reach : (level.down() + level.up()) / 2;
    distance =
        Math.min(
            Math.abs(limits.above() - level.value()), Math.abs(level.value() - limits.below()));
    Alarm standing = standing();
    if (standing != null && isOver(standing, level, limits, std, network.estimator().step())) {
      end(time);
    }
    if (Math.max(above, below) > CHANCE_TO_RAISE) {
      boolean high = above > below;
      take(
          new Alarm(
              network.name(),
              id,
              high ? Alarm.Side.ABOVE : Alarm.Side.BELOW,
              high ? limits.above() : limits.below(),
              limits.meanOver(),
              time,
              null,
              level.isMeasured() ? Alarm.Basis.MEASURED : Alarm.Basis.INFERRED,
              level.value(),
              Math.max(above, below)));
    }
    return Math.min(1, above + below);
  }

  private boolean isOver(
      Alarm standing, Level level, AlarmLimits limits, double std, Duration step) {
    boolean high = standing.side() == Alarm.Side.ABOVE;
    double above = level.chanceAbove(limits.above());
    double below = level.chanceBelow(limits.below());
    framesBack = (high ? above : below) < CHANCE_TO_CLEAR ? framesBack + 1 : 0;
    boolean outdated =
        standing.limit() != (high ? limits.above() : limits.below())
            || !Objects.equals(standing.meanOver(), limits.meanOver());
    boolean clearlyBack =
        std > 0 && Math.abs(standing.limit() - level.value()) > CLEARLY_BACK * std;
    return outdated
        || (high ? below : above) > CHANCE_TO_RAISE
        || framesBack
            >= (isRestless(standing, step) ? RESTLESS : clearlyBack ? 1 : FRAMES_TO_CLEAR);
  }

  private boolean isRestless(Alarm standing, Duration step) {
    Instant lately = standing.since().minus(step.multipliedBy(RESTLESS));
    return alarms.stream()
            .filter(each -> each.until() != null && each.until().isAfter(lately))
            .count()
        >= 2;
  }

  /** Starts an episode, or lets the one that stands show its strongest evidence. */
  private void take(Alarm frame) {
    Alarm standing = standing();
    framesBack = 0;
    if (standing == null) {
      alarms.add(frame);
      if (alarms.size() > MOST) {
        alarms.remove();
      }
    } else if (frame.basis() == standing.basis()
        ? Math.abs(frame.value() - frame.limit()) > Math.abs(standing.value() - frame.limit())
        : frame.basis() == Alarm.Basis.MEASURED) {
      alarms.removeLast();
      alarms.add(frame.startingAt(standing.since()));
    }
  }

  /**
   * Ends an episode of which nothing has been known for long, lets go of the old ones, and returns
   * whether nothing is left.
   *
   * @param patience it must have been judged since then
   * @param horizon episodes that ended before this can be no news
   */
  boolean age(Instant now, Instant patience, Instant horizon) {
    if (judged.isBefore(patience)) {
      end(now);
    }
    alarms.removeIf(each -> each.until() != null && each.until().isBefore(horizon));
    return judged.isBefore(patience) && alarms.isEmpty();
  }

  private void end(Instant time) {
    if (standing() != null) {
      alarms.add(alarms.removeLast().endingAt(time));
    }
  }

  void write(StateWriter out) {
    out.putAll(alarms, alarm -> StoredAlarm.write(out, alarm))
        .putOptional(mean, each -> each.write(out));
    out.putTime(judged).putInt(framesBack).putDouble(reach).putDouble(distance);
  }

  static Episodes read(StateReader in) {
    var episodes = new Episodes();
    episodes.alarms.addAll(in.getAll(() -> StoredAlarm.read(in)));
    episodes.mean = in.getOptional(() -> RunningMean.read(in));
    episodes.judged = in.getTime();
    episodes.framesBack = in.getInt();
    episodes.reach = in.getDouble();
    episodes.distance = in.getDouble();
    return episodes;
  }
}
