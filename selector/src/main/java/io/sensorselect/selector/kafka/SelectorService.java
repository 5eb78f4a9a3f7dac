package io.sensorselect.selector.kafka;

import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.selector.SelectorEvents;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the selector on a thread of its own, and starts afresh whenever Kafka lets it down. */
public final class SelectorService implements Part {
  /** The consumer group. */
  public static final String GROUP = "sensor-select.selector";

  private static final Logger LOG = LoggerFactory.getLogger(SelectorService.class);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final CountDownLatch stop = new CountDownLatch(1);
  private final KafkaSettings kafka;
  private final Thread thread;
  private volatile @Nullable SelectorSession session;
  private volatile @Nullable Throwable failure;
  private volatile boolean working;

  /** Starts at once; {@link #notReady} says when it has caught up. */
  public SelectorService(
      LiveSettings networks, KafkaSettings kafka, List<SelectorEvents> listeners) {
    this.kafka = kafka;
    Supplier<SelectorSession> sessions = () -> new SelectorSession(networks, kafka, listeners);
    // Settings that no client accepts are refused here, and not retried.
    SelectorSession first = sessions.get();
    thread = new Thread(() -> run(first, sessions), "selector");
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((dying, cause) -> failure = cause);
    thread.start();
  }

  private void run(SelectorSession first, Supplier<SelectorSession> later) {
    do {
      try (SelectorSession current = session == null ? first : later.get()) {
        session = current;
        current.open();
        while (stop.getCount() > 0) {
          working = current.turn();
        }
      } catch (AuthenticationException | AuthorizationException | FencedInstanceIdException e) {
        throw e;
      } catch (KafkaException e) {
        if (stop.getCount() > 0) {
          LOG.warn("The selector starts again after a Kafka error: {}", kafka.describe(e));
        }
      } finally {
        working = false;
      }
    } while (!stopsWithin(RETRY_AFTER));
  }

  private boolean stopsWithin(Duration time) {
    try {
      return stop.await(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      return true;
    }
  }

  @Override
  public Optional<String> notReady() {
    return working
        ? Optional.empty()
        : Optional.of("it is joining its group, or reading its state back");
  }

  @Override
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public Map<MetricName, ? extends Metric> kafkaMetrics() {
    SelectorSession current = session;
    return current == null ? Map.of() : current.metrics();
  }

  /** Lets the current round end, and interrupts it only if Kafka is away. */
  @Override
  public void close() {
    stop.countDown();
    try {
      thread.join(PATIENCE.toMillis());
      thread.interrupt();
      thread.join(PATIENCE.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
