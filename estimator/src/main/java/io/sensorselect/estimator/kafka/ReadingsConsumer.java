package io.sensorselect.estimator.kafka;

import io.sensorselect.core.kafka.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The consumer with which a stream thread reads the readings. Kafka Streams trusts the group's
 * committed offset, and starts over in silence when that is not on the topic. This one resumes at
 * the state's {@link Bookmark}, and says what is lost when it cannot.
 */
final class ReadingsConsumer extends KafkaConsumer<byte[], byte[]> {
  private static final Logger LOG = LoggerFactory.getLogger(ReadingsConsumer.class);
  private static final ThreadLocal<ReadingsConsumer> OF_THREAD = new ThreadLocal<>();
  private static final int NO_EPOCH = -1;
  private static final int POLLS_UNTIL_IDLE = 30;
  private static final Duration IDLE_POLL = Duration.ofSeconds(1);

  private final Uuid topic;
  private final LongConsumer lost;

  /** For each partition, the offsets at which the leader epoch of the polled records changed. */
  private final Map<Integer, NavigableMap<Long, Integer>> epochs = new HashMap<>();

  /** The committed offset and the bookmark each run into the same lost end. */
  private final Map<TopicPartition, Long> reportedEnds = new HashMap<>();

  private long emptyPolls;

  /**
   * Takes the settings that Kafka Streams made for it.
   *
   * @param topic the id of the readings topic
   * @param lost is told of records that were deleted before they were taken
   */
  ReadingsConsumer(Map<String, Object> settings, Uuid topic, LongConsumer lost) {
    super(withoutReset(settings), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.topic = topic;
    this.lost = lost;
  }

  private static Map<String, Object> withoutReset(Map<String, Object> given) {
    Map<String, Object> settings = new HashMap<>(given);
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    return settings;
  }

  /** A processor runs on the thread that polls for it, and has no other way to its consumer. */
  static Optional<ReadingsConsumer> ofThisThread() {
    return Optional.ofNullable(OF_THREAD.get());
  }

  /** The bookmark of a record that was polled. */
  Bookmark bookmark(int partition, long offset) {
    NavigableMap<Long, Integer> changes = epochs.get(partition);
    Map.Entry<Long, Integer> epoch = changes == null ? null : changes.floorEntry(offset);
    return new Bookmark(topic, offset, epoch == null ? NO_EPOCH : epoch.getValue());
  }

  /** Whether a bookmark was made on this very topic. */
  boolean knows(Bookmark bookmark) {
    return bookmark.topic().equals(topic);
  }

  /** Goes on after a stored bookmark. It may deliver the bookmarked record once more. */
  void resumeAfter(int number, Bookmark bookmark) {
    var partition = new TopicPartition(Topics.READINGS, number);
    long next = bookmark.offset() + 1;
    long committed = committed(partition);
    if (committed > next) {
      reportRewind(partition, next, committed);
    } else if (committed < next && beginning(partition) < next) {
      // Kafka Streams commits only after a record, and the group's offset should catch up now.
      next--;
    }
    seek(
        partition,
        new OffsetAndMetadata(
            next, Optional.of(bookmark.leaderEpoch()).filter(epoch -> epoch != NO_EPOCH), ""));
  }

  /** Goes back to the first record, for a partition that has no state at all. */
  void startOver(int number) {
    var partition = new TopicPartition(Topics.READINGS, number);
    long committed = committed(partition);
    if (committed > 0) {
      reportRewind(partition, 0, committed);
      seek(partition, 0);
    }
  }

  /**
   * Goes back to the first record if the group's offset is past the end, and so is a deleted
   * topic's.
   */
  void leaveDeletedTopic(int number) {
    var partition = new TopicPartition(Topics.READINGS, number);
    if (committed(partition) > endOffsets(Set.of(partition)).getOrDefault(partition, 0L)) {
      seek(partition, beginning(partition));
    }
  }

  private static void reportRewind(TopicPartition partition, long from, long committed) {
    LOG.warn(
        "The estimator's stored state lacks the records from offset {} to {} of {}, so it reads"
            + " them again. Their estimates and rejections may be published twice.",
        from,
        committed - 1,
        partition);
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    OF_THREAD.set(this);
    try {
      ConsumerRecords<byte[], byte[]> records = super.poll(isIdle(timeout) ? IDLE_POLL : timeout);
      emptyPolls =
          records.isEmpty() && !timeout.isZero() && paused().isEmpty() ? emptyPolls + 1 : 0;
      records.partitions().forEach(partition -> noteEpochs(partition, records.records(partition)));
      return records;
    } catch (LogTruncationException e) {
      e.offsetOutOfRangePartitions()
          .forEach(
              (partition, wanted) ->
                  skipTo(partition, wanted, e.divergentOffsets().get(partition)));
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions()
          .forEach((partition, wanted) -> skipTo(partition, wanted, null));
    }
    return ConsumerRecords.empty();
  }

  /**
   * Kafka Streams commits between polls, so it polls ten times a second. Once nothing has come for
   * a while there is nothing to commit, and a poll can last; a record still ends it at once.
   */
  private boolean isIdle(Duration timeout) {
    return emptyPolls >= POLLS_UNTIL_IDLE && !timeout.isZero();
  }

  /** Offsets are committed in transactions, so there is no reason to wait for the open fetch. */
  @Override
  public void close(CloseOptions options) {
    super.close(options.withTimeout(Duration.ZERO));
  }

  private void noteEpochs(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
    NavigableMap<Long, Integer> changes =
        epochs.computeIfAbsent(partition.partition(), first -> new TreeMap<>());
    int last = bookmark(partition.partition(), records.get(0).offset()).leaderEpoch();
    changes.tailMap(records.get(0).offset(), false).clear();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      int epoch = record.leaderEpoch().orElse(NO_EPOCH);
      if (epoch != last) {
        changes.put(record.offset(), epoch);
        last = epoch;
      }
    }
  }

  /**
   * Moves to the nearest record that is still there.
   *
   * @param cut where the log lost its end, if Kafka can tell
   */
  private void skipTo(TopicPartition partition, long wanted, @Nullable OffsetAndMetadata cut) {
    long first = beginning(partition);
    if (wanted < first) {
      LOG.error(
          "{} records of {} were deleted before the estimator took them, so the models lack those"
              + " readings. It goes on from offset {}. Send them again if you have them, and keep"
              + " the estimator running or lengthen retention.ms.",
          first - wanted,
          partition,
          first);
      lost.accept(first - wanted);
      seek(partition, first);
    } else {
      long end =
          cut == null ? endOffsets(Set.of(partition)).getOrDefault(partition, first) : cut.offset();
      if (!Objects.equals(reportedEnds.put(partition, end), end)) {
        LOG.warn(
            "Kafka has lost the end of {}, from offset {}. The models keep what they had learnt"
                + " from it. Send the last readings from before the failure again, in case some had"
                + " not been taken yet.",
            partition,
            end);
      }
      seek(partition, end);
    }
  }

  /** Zero when the group has no offset. */
  private long committed(TopicPartition partition) {
    OffsetAndMetadata committed = committed(Set.of(partition)).get(partition);
    return committed == null ? 0 : committed.offset();
  }

  private long beginning(TopicPartition partition) {
    return beginningOffsets(Set.of(partition)).getOrDefault(partition, 0L);
  }
}
