package io.sensorselect.app.service.broker;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.estimator.kafka.EstimatorService;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the broker's folder within a limit, and its disk from filling, which would halt the broker.
 * It deletes the oldest estimates, rejections and readings first. Kafka's own limit on size would
 * also delete readings that the estimator has yet to take. This never does: when deleting the rest
 * is not enough, it says that new readings are to be refused.
 */
public final class DiskLimit implements AutoCloseable {
  /** The least limit. Each topic keeps one segment of up to 32 MiB, and a compacted topic two. */
  public static final long LEAST_BYTES = 512L << 20;

  private static final Logger LOG = LoggerFactory.getLogger(DiskLimit.class);
  private static final Duration INTERVAL = Duration.ofSeconds(5);

  /** Left free on the disk, for what arrives between two checks and for compaction. */
  private static final long RESERVE_BYTES = 256L << 20;

  private static final Set<String> DELETABLE =
      Set.of(Topics.READINGS, Topics.ESTIMATES, Topics.REJECTED);

  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Path folder;
  private final long limit;
  private final Admin admin;
  private volatile long used;
  private volatile @Nullable String full;
  private boolean hasDeleted;
  private boolean failing;

  /** Starts watching the folder of the broker that the client is connected to. */
  @SuppressWarnings("FutureReturnValueIgnored") // A check logs its own failure.
  public DiskLimit(Path folder, long limit, Admin admin) {
    this.folder = folder;
    this.limit = limit;
    this.admin = admin;
    timer.scheduleWithFixedDelay(this::check, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** The bytes of all messages in the folder. */
  public long used() {
    return used;
  }

  /** Why no more readings can be taken, and the remedy; empty while there is room. */
  public Optional<String> full() {
    return Optional.ofNullable(full);
  }

  private void check() {
    try {
      List<Path> partitions = LogSegment.partitions(folder);
      long bytes = 0;
      for (Path partition : partitions) {
        bytes += LogSegment.bytesIn(partition);
      }
      used = bytes;
      long room = Math.min(limit, bytes + freeBytes() - RESERVE_BYTES);
      boolean fits = bytes <= room || deleteOldest(partitions, bytes - room);
      full = fits ? null : room < limit ? diskIsFull() : limitIsReached();
      failing = false;
    } catch (IOException | ExecutionException | RuntimeException e) {
      if (!failing && !timer.isShutdown()) {
        LOG.warn(
            "The size of {} cannot be checked, so its disk may fill: {}. The check is tried again;"
                + " see that the folder can be read and that the broker answers.",
            folder,
            e.toString());
      }
      failing = true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Some file systems report no size at all, and are taken to have room. */
  private long freeBytes() {
    File disk = folder.toFile();
    return disk.getTotalSpace() == 0 ? limit + RESERVE_BYTES : disk.getUsableSpace();
  }

  /** Returns whether that many bytes could be deleted. Kafka removes the files seconds later. */
  private boolean deleteOldest(List<Path> partitions, long excess)
      throws IOException, ExecutionException, InterruptedException {
    List<LogSegment> segments = new ArrayList<>();
    for (Path partition : partitions) {
      segments.addAll(LogSegment.closedIn(partition));
    }
    segments.sort(Comparator.comparing(LogSegment::written));
    Map<TopicPartition, OffsetAndMetadata> taken =
        admin
            .listConsumerGroupOffsets(EstimatorService.GROUP)
            .partitionsToOffsetAndMetadata()
            .get();
    Map<TopicPartition, RecordsToDelete> doomed = new HashMap<>();
    long freed = 0;
    for (LogSegment segment : segments) {
      if (freed < excess && isDeletable(segment, taken.get(segment.partition()))) {
        doomed.put(segment.partition(), RecordsToDelete.beforeOffset(segment.endOffset()));
        freed += segment.bytes();
      }
    }
    admin.deleteRecords(doomed).all().get();
    if (freed > 0 && !hasDeleted) {
      hasDeleted = true;
      LOG.info(
          "The broker is short of disk, so from now on the oldest estimates, rejections and used"
              + " readings are deleted early, and series.csv reaches less far back. To keep them,"
              + " raise --broker-disk.");
    }
    return freed >= excess;
  }

  private static boolean isDeletable(LogSegment segment, @Nullable OffsetAndMetadata taken) {
    String topic = segment.partition().topic();
    return topic.equals(Topics.READINGS)
        ? taken != null && segment.endOffset() <= taken.offset()
        : DELETABLE.contains(topic);
  }

  private String diskIsFull() {
    return "the broker's disk has under "
        + (RESERVE_BYTES >> 20)
        + " MiB free, so readings are refused; make room on it";
  }

  private String limitIsReached() {
    return "the broker has reached its limit of "
        + (limit >> 20)
        + " MiB with messages that are still needed, so readings are refused; let the estimator"
        + " catch up, or raise --broker-disk";
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
