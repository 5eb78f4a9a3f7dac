package io.sensorselect.dashboards.api;

import io.sensorselect.core.settings.NetworkSettings;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A network's filled record, which this module cannot reach itself. */
@FunctionalInterface
public interface Series {
  /**
   * What is asked for. An end that is null goes as far as the record does.
   *
   * @param to the first time that is not wanted
   * @param sensors empty for all
   * @param extend whether to estimate a sensor before its first reading and after its last
   */
  record Query(
      @Nullable Instant from, @Nullable Instant to, List<String> sensors, boolean extend) {}

  /** Where the CSV goes. Once that is open, the query can no longer be refused. */
  @FunctionalInterface
  interface Answer {
    Writer open();
  }

  /**
   * Writes the record on the calling thread, and flushes it.
   *
   * @param networkTime the end of the estimator's last frame, if it has one
   */
  void write(Query query, NetworkSettings network, @Nullable Instant networkTime, Answer answer)
      throws IOException;
}
