package io.sensorselect.selector.kafka;

import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Notice;
import io.sensorselect.core.message.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/**
 * Tells the estimator of each plan that lets sensors sleep, through the readings topic. It writes
 * outside the selector's transactions, since one that was left open would hold up every reading.
 */
final class PlanAnnouncer implements AutoCloseable {
  private final KafkaProducer<String, byte[]> producer;

  PlanAnnouncer(KafkaSettings kafka) {
    producer = new KafkaProducer<>(kafka.producer());
  }

  /** Announces the plans among some committed messages, and returns once Kafka has them. */
  void announce(List<? extends Message> messages) {
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (Message message : messages) {
      if (message instanceof Plan plan && plan.hasSurveys()) {
        byte[] notice = Json.write(new Notice.Planned(plan.network(), plan));
        var record = new ProducerRecord<>(Topics.READINGS, plan.network(), notice);
        record.headers().add(Topics.KNOWN_NETWORK_HEADER, null);
        sent.add(producer.send(record));
      }
    }
    try {
      for (Future<RecordMetadata> each : sent) {
        each.get();
      }
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
