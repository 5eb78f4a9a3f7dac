package io.sensorselect.app.service;

import io.javalin.http.ForbiddenResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.ingest.live.KafkaSink;
import io.sensorselect.ingest.live.Sink;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores an operator's orders. They are rare, so each has a producer of its own. A full disk does
 * not stop them.
 */
record OrderSink(KafkaSettings kafka, boolean allowed) implements Consumer<Order> {

  private static final Logger LOG = LoggerFactory.getLogger(OrderSink.class);

  @Override
  public void accept(Order order) {
    if (!allowed) {
      throw new ForbiddenResponse(
          "without a token, a process that takes no readings only answers questions; set "
              + Access.TOKEN_VARIABLE
              + " where it runs");
    }
    try (KafkaSink sink = KafkaSink.ofService(kafka, Optional::empty)) {
      // The estimator hears first, so that no pause is listed which it lacks.
      if (order.kind().isMaintenance()) {
        sink.store(List.of(), List.of(new Notice.Maintenance(order.network(), order)));
      }
      sink.store(List.of(), List.of(order));
    } catch (Sink.UnavailableException e) {
      throw new ServiceUnavailableResponse("Kafka did not take the order; give it again");
    }
    LOG.info(
        "Network {}: the operator's order to {} {}",
        order.network(),
        order.kind().word(),
        order.sensors().isEmpty() ? "all" : Names.quotedSample(order.sensors()));
  }
}
