package io.sensorselect.estimator.kafka;

import io.sensorselect.core.message.Message;

/**
 * What the estimator reports for metrics. It is called on stream threads, and again if a
 * transaction is retried.
 */
public interface EstimatorEvents {
  /** A record has been taken from the readings topic. */
  default void consumed() {}

  /** A message has been written to one of the output topics. */
  default void published(Message message) {}

  /** A network's partition has gone to another process, or this one is stopping. */
  default void released(String network) {}
}
