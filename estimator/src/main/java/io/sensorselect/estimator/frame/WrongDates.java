package io.sensorselect.estimator.frame;

import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The rules for readings that are stamped ahead of their arrival. The network does not follow them
 * in a jump, unless they go on for long. If it has followed such a jump, and most sensors then come
 * back to a possible time, the jump was a wrong date. A simulated feed that runs into the future
 * step by step meets neither rule.
 */
final class WrongDates {
  /** A move of more than this many steps is a jump by any measure. */
  static final int FAR_STEPS = 100;

  /** A jump is followed once about so many frames have come from there, and none from elsewhere. */
  private static final int FRAMES_TO_FOLLOW = 24;

  /** A held jump is worth a warning after about so many frames. */
  private static final int FRAMES_TO_WARN = 2;

  /** The most readings that wait for a wrong date to be withdrawn. */
  private static final int MOST_WAITING = 10_000;

  private final Set<String> cameBack = new TreeSet<>();
  private final List<Reading> waiting = new ArrayList<>();
  private long held;
  private boolean jumped;

  /** From a possible time, a move of more than this many steps is a jump. */
  static long shortestJump(EstimatorSettings settings) {
    return settings.latenessSteps() + 2;
  }

  /** Whether a reading must have no say in the watermark. */
  boolean holds(long step, long latest, NetworkClock clock, EstimatorSettings settings) {
    long now = clock.step();
    long reach = now >= latest ? FAR_STEPS : shortestJump(settings);
    if (step > latest && now != FrameWindow.BEFORE_ALL && step > now + reach) {
      return ++held < FRAMES_TO_FOLLOW * readingsInAFrame(clock.quorum());
    }
    held = step > now ? 0 : held;
    return false;
  }

  boolean isHolding(int quorum) {
    return held >= FRAMES_TO_WARN * readingsInAFrame(quorum);
  }

  private static long readingsInAFrame(int quorum) {
    return 2L * (quorum - 1);
  }

  /** Notes an advance of the watermark. */
  void advanced(long from, long to, long latest) {
    jumped = to > latest + FAR_STEPS && (jumped || from <= latest || to - from > FAR_STEPS);
    held = 0;
    cameBack.clear();
  }

  void doubt() {
    jumped = true;
  }

  /** Whether a reading has a possible time, while the network has jumped to an impossible one. */
  boolean isComingBack(long step, long latest, long network) {
    return jumped && step <= latest && network > latest + FAR_STEPS;
  }

  /** Notes a sensor that came back, and returns whether most have. */
  boolean cameBack(String sensor, int quorum) {
    cameBack.add(sensor);
    return cameBack.size() >= quorum;
  }

  /** Keeps a reading that has no frame until the wrong date is withdrawn, if there is room. */
  boolean keep(Reading reading) {
    return waiting.size() < MOST_WAITING && waiting.add(reading);
  }

  /** Hands over the readings that were kept. */
  List<Reading> release() {
    List<Reading> kept = List.copyOf(waiting);
    waiting.clear();
    return kept;
  }

  void write(StateWriter out) {
    out.putLong(held)
        .putFlag(jumped)
        .putAll(cameBack, out::putText)
        .putAll(waiting, out::putReading);
  }

  void read(StateReader in, String network) {
    held = in.getLong();
    jumped = in.getFlag();
    cameBack.addAll(in.getAll(in::getText));
    waiting.addAll(in.getAll(() -> in.getReading(network)));
  }
}
