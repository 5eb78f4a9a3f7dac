package io.sensorselect.dashboards;

import io.javalin.config.JavalinConfig;
import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.api.Routes;
import io.sensorselect.dashboards.api.Series;
import io.sensorselect.dashboards.history.ReadModel;
import io.sensorselect.dashboards.history.TopicFollower;
import io.sensorselect.dashboards.page.PageRoutes;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** The dashboard role: follows what the service publishes, and serves the page and its API. */
public final class Dashboard {
  /** How long a request waits for the history to be read, just after a start. */
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private final ReadModel model;
  private final TopicFollower follower;

  /** Starts following the topics, which must exist. */
  public Dashboard(LiveSettings networks, KafkaSettings kafka) {
    Map<String, Object> settings = kafka.consumer();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.putIfAbsent(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, Limits.RECORD_BYTES);
    model = new ReadModel(networks);
    follower = new TopicFollower(new KafkaConsumer<>(settings), model);
  }

  /** Adds {@code /}, {@code /assets} and the routes that answer questions and take orders. */
  public void register(
      JavalinConfig config,
      Supplier<Map<String, String>> trouble,
      Routes.WhatIf whatIf,
      Consumer<Order> orders,
      Series series) {
    PageRoutes.register(config);
    Routes.register(
        config, model, () -> follower.awaitCaughtUp(PATIENCE), trouble, whatIf, orders, series);
  }

  /** The part that runs, which the caller must close. */
  public Part follower() {
    return follower;
  }
}
