package io.sensorselect.ingest.live.mqtt;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A job at an MQTT broker, which keeps going on a thread of its own, and knows why it is not. */
abstract class MqttJob implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(MqttJob.class);
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 5_000;

  final MqttBroker broker;
  final String clientId;
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Thread thread;
  private volatile @Nullable String trouble;
  private volatile @Nullable Throwable failure;
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  MqttJob(MqttSettings.Broker settings, String clientId) {
    this.broker = new MqttBroker(settings);
    this.clientId = clientId;
    trouble = "connecting to MQTT at " + broker.url();
    thread = new Thread(this::repeat, "mqtt-" + clientId);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((dead, cause) -> failure = cause);
  }

  /** Connects, and works until the connection fails or the job is closed. */
  abstract void connectAndWork() throws IOException, InterruptedException;

  void start() {
    thread.start();
  }

  private void repeat() {
    try {
      do {
        try {
          connectAndWork();
        } catch (IOException e) {
          report("MQTT at " + broker.url() + ": " + e.getMessage());
        }
      } while (pause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  boolean running() {
    return stop.getCount() > 0;
  }

  /** Says that the job is getting done. It is logged if that is news. */
  void working(String what) {
    if (trouble != null) {
      LOG.info("{} at {}", what, broker.url());
      trouble = null;
      pauseMillis = FIRST_PAUSE_MILLIS;
    }
  }

  void report(String problem) {
    if (!problem.equals(trouble) && running()) {
      LOG.warn("{}; trying again", problem);
    }
    trouble = problem;
  }

  /** Waits a little longer each time. Returns false once it is stopped. */
  boolean pause() throws InterruptedException {
    boolean stopped = stop.await(pauseMillis, TimeUnit.MILLISECONDS);
    pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
    return !stopped;
  }

  @Override
  public Optional<String> notReady() {
    return Optional.ofNullable(trouble);
  }

  @Override
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public void close() {
    stop.countDown();
    try {
      thread.join(3_000);
      thread.interrupt();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
