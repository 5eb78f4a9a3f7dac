package io.sensorselect.estimator;

/** Tells, tick by tick, whether late readings are pouring in. One revision then serves them all. */
final class Bursts {
  /** Σ that ends long before the live frames is sent only after so many quiet ticks. */
  private static final int TICKS_FOR_AN_OLD_REVISION = 10;

  /** Amendments that go on for so many ticks are no burst, but the way that the network reports. */
  private static final int TICKS_IN_A_BURST = 60;

  private boolean amendedSinceTick;
  private int quietTicks;
  private int busyTicks;

  void amended() {
    amendedSinceTick = true;
  }

  /** The amendments since the last tick were only redone after a restart. */
  void forgetAmendments() {
    amendedSinceTick = false;
  }

  /** Counts a tick, and returns whether it ends a burst. */
  boolean tick() {
    boolean ended = busyTicks > 0 && !amendedSinceTick;
    quietTicks = amendedSinceTick ? 0 : Math.min(TICKS_FOR_AN_OLD_REVISION, quietTicks + 1);
    busyTicks = amendedSinceTick ? Math.min(TICKS_IN_A_BURST, busyTicks + 1) : 0;
    amendedSinceTick = false;
    return ended;
  }

  boolean isQuiet() {
    return quietTicks > 0;
  }

  boolean hasLongBeenQuiet() {
    return quietTicks >= TICKS_FOR_AN_OLD_REVISION;
  }

  /** A burst also lasts while its frames wait to be learnt from. */
  boolean isInOne(boolean framesWait) {
    return busyTicks < TICKS_IN_A_BURST && (amendedSinceTick || busyTicks > 0 || framesWait);
  }
}
