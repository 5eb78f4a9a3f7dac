package io.sensorselect.selector;

import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;

/** What the selector reports for metrics and schedules, from its polling thread. */
public interface SelectorEvents {
  /** A {@link Selection}, a {@link Plan} or a {@link Rejection} has been committed. */
  default void published(Message message) {}

  /**
   * A network's last selection or plan has been read back, after a restart or from another process.
   */
  default void restored(Message message) {}

  /** Snapshots were overtaken by a newer one before their turn came. */
  default void skipped(int snapshots) {}

  /** A network has gone to another process, or this one is stopping. */
  default void released(String network) {}
}
