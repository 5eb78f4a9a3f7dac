package io.sensorselect.app.cli.console;

/** Lets a command print its progress at once, and then at most once a second. */
public final class ProgressTimer {
  private static final long PAUSE_NANOS = 1_000_000_000;

  private long next = System.nanoTime();

  public void ifDue(Runnable print) {
    if (System.nanoTime() - next >= 0) {
      next = System.nanoTime() + PAUSE_NANOS;
      print.run();
    }
  }
}
