package io.sensorselect.selector;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** Measures a solve by its own thread's processor time, which a busy machine does not stretch. */
public final class ProcessorTime {

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final long began = System.nanoTime();
  private final long usedBefore = now();

  /** Whether this thread has used more than so many nanoseconds since it made this. */
  public boolean exceeds(long nanos) {
    // The clock is the cheaper to read, and never runs slower than one thread's processor time.
    return System.nanoTime() - began > nanos && now() - usedBefore > nanos;
  }

  private static long now() {
    return THREADS.isCurrentThreadCpuTimeSupported()
        ? THREADS.getCurrentThreadCpuTime()
        : System.nanoTime();
  }
}
