package io.sensorselect.estimator.kafka;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.estimator.frame.Arrival;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TopicNameExtractor;
import org.apache.kafka.streams.state.Stores;

/**
 * Readings in, one processor, and each message out to its own topic. Nothing is repartitioned,
 * because that would shuffle a backlog out of time.
 */
public final class EstimatorTopology {
  private EstimatorTopology() {}

  /** A topology that hears of no refusals at ingest. */
  public static Topology build(LiveSettings networks, int partitions, EstimatorEvents events) {
    return build(networks, partitions, events, new IngestRefusals());
  }

  /**
   * Builds the topology for a readings topic with so many partitions. The service creates its
   * changelog.
   */
  public static Topology build(
      LiveSettings networks, int partitions, EstimatorEvents events, IngestRefusals refusals) {
    var store =
        Stores.keyValueStoreBuilder(
                Stores.inMemoryKeyValueStore(ReadingProcessor.STORE),
                Serdes.String(),
                Serdes.ByteArray())
            .withLoggingEnabled(Map.of());
    TopicNameExtractor<String, Message> topic = (network, message, context) -> Topics.of(message);
    return new Topology()
        .addSource(
            AutoOffsetReset.earliest(),
            "readings",
            // A record's own timestamp is its arrival, which is the same whenever it is read.
            (record, unused) ->
                record.timestamp() < 0 ? Arrival.UNKNOWN.millis() : record.timestamp(),
            new StringDeserializer(),
            new ByteArrayDeserializer(),
            Topics.READINGS)
        .addProcessor(
            "estimator",
            () ->
                new ReadingProcessor(
                    context ->
                        new Networks(
                            context,
                            networks,
                            partitions,
                            events,
                            refusals,
                            new TimeSlice(System::nanoTime)),
                    networks,
                    events),
            "readings")
        .addStateStore(store, "estimator")
        .addStateStore(new BeforeCommit.Builder(), "estimator")
        .addSink(
            "messages",
            topic,
            new StringSerializer(),
            (name, message) -> Json.write(message),
            "estimator");
  }
}
