package io.sensorselect.selector;

import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import java.util.List;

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

  /** Reports each event here, and then to another listener. */
  default SelectorEvents andThen(SelectorEvents next) {
    List<SelectorEvents> both = List.of(this, next);
    return new SelectorEvents() {
      @Override
      public void published(Message message) {
        both.forEach(each -> each.published(message));
      }

      @Override
      public void restored(Message message) {
        both.forEach(each -> each.restored(message));
      }

      @Override
      public void skipped(int snapshots) {
        both.forEach(each -> each.skipped(snapshots));
      }

      @Override
      public void released(String network) {
        both.forEach(each -> each.released(network));
      }
    };
  }
}
