package io.sensorselect.core.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/** Reads back each network's last record of a compacted topic. */
public final class LastRecords {
  private static final Duration POLL = Duration.ofMillis(100);

  private LastRecords() {}

  /**
   * Reads to the very end of the log, and so waits for the last owner's transaction to be settled.
   *
   * @param alike partitions of another topic, whose numbers are the ones to read
   */
  public static Map<String, byte[]> of(
      KafkaSettings kafka, String topic, Set<TopicPartition> alike, Set<String> networks) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    alike.forEach(
        each -> latest.put(new TopicPartition(topic, each.partition()), OffsetSpec.latest()));
    Map<String, byte[]> last = new HashMap<>();
    Admin admin = Admin.create(kafka.common());
    var reader = new KafkaConsumer<String, byte[]>(kafka.consumer());
    try {
      var ends = admin.listOffsets(latest).all().get();
      reader.assign(ends.keySet());
      while (ends.entrySet().stream()
          .anyMatch(end -> reader.position(end.getKey()) < end.getValue().offset())) {
        for (ConsumerRecord<String, byte[]> record : reader.poll(POLL)) {
          if (record.key() != null && record.value() != null && networks.contains(record.key())) {
            last.put(record.key(), record.value());
          }
        }
      }
      return last;
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } finally {
      // Kafka's clients log errors if they close under an interrupt.
      Thread.interrupted();
      admin.close(Duration.ZERO);
      reader.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
