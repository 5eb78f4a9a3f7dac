package io.sensorselect.estimator.kafka;

import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets each record of a partition through exactly once, even after Kafka has lost the end of the
 * changelog, of the readings or of the committed offsets. It keeps a {@link Bookmark} in the store,
 * resumes there, and drops any record that the bookmark covers.
 */
final class Bookmarker {
  private static final Logger LOG = LoggerFactory.getLogger(Bookmarker.class);

  private final ProcessorContext<?, ?> context;
  private final KeyValueStore<String, byte[]> store;
  private final @Nullable ReadingsConsumer consumer;
  private @Nullable Bookmark last;
  private boolean moved;

  Bookmarker(ProcessorContext<?, ?> context) {
    this.context = context;
    this.store = context.getStateStore(ReadingProcessor.STORE);
    consumer = ReadingsConsumer.ofThisThread().orElse(null);
    if (consumer == null) {
      LOG.warn(
          "The estimator keeps no bookmark for partition {}, because its readings are polled on"
              + " another thread. After a power cut it may skip or repeat some; please report"
              + " this.",
          context.taskId().partition());
    }
    last = consumer == null ? null : resume(consumer, context.taskId().partition());
  }

  /**
   * State without a bookmark is of format 1, and one with another topic's was mirrored or outlived
   * its topic. For both, the committed offset is all that there is to go by.
   */
  private @Nullable Bookmark resume(ReadingsConsumer readings, int partition) {
    byte[] stored = store.get(Bookmark.KEY);
    if (stored == null) {
      if (isEmpty()) {
        readings.startOver(partition);
      }
      return null;
    }
    Bookmark bookmark = Bookmark.of(stored);
    if (!readings.knows(bookmark)) {
      LOG.warn(
          "The bookmark of partition {} was made on another readings topic, so the estimator goes"
              + " by the group's offset. If that was lost too, check the rejections for"
              + " duplicates.",
          partition);
      readings.leaveDeletedTopic(partition);
      return null;
    }
    readings.resumeAfter(partition, bookmark);
    return bookmark;
  }

  private boolean isEmpty() {
    try (KeyValueIterator<String, byte[]> entries = store.all()) {
      return !entries.hasNext();
    }
  }

  /** Does the work for the present record, unless the state has taken that in before. */
  void once(Runnable work) {
    if (consumer == null) {
      work.run();
      return;
    }
    RecordMetadata place = context.recordMetadata().orElseThrow();
    Bookmark bookmark = consumer.bookmark(place.partition(), place.offset());
    if (last == null || !last.covers(bookmark)) {
      work.run();
      last = bookmark;
      moved = true;
    }
  }

  void save() {
    if (moved && last != null) {
      store.put(Bookmark.KEY, last.bytes());
      moved = false;
    }
  }
}
