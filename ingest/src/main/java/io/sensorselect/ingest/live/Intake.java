package io.sensorselect.ingest.live;

import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.message.Batch;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The one door for live readings: it knows the networks, stores a batch, and counts it. */
public final class Intake {
  /** Told of each batch once it is stored. */
  public interface Counts {
    void accepted(String network, int readings);

    /** {@code network} is one of the settings, or empty. */
    void refused(String network, Rejection.Reason reason, int entries);
  }

  private final Sink sink;
  private final Supplier<Set<String>> networks;
  private final Counts counts;
  private final IntakeLog log = new IntakeLog();

  /** The names of the networks are asked for anew each time, since the settings can change. */
  public Intake(Sink sink, Supplier<Set<String>> networks, Counts counts) {
    this.sink = sink;
    this.networks = networks;
    this.counts = counts;
  }

  /** The time of a reading that states none. */
  public static Instant now() {
    return Instant.now().truncatedTo(ChronoUnit.MILLIS);
  }

  /** Why readings of this network are not taken; empty when they are. */
  public Optional<String> unknown(String network) {
    Set<String> known = networks.get();
    return known.contains(network)
        ? Optional.empty()
        : Optional.of(
            "the settings have no network "
                + Names.quote(network)
                + "; "
                + Names.suggest(network, new TreeSet<>(known)));
  }

  /** Counts a request that was turned away unread, because it is for no network. */
  public void countUnknownNetwork() {
    counts.refused("", Rejection.Reason.UNKNOWN_NETWORK, 1);
  }

  /** Returns once the sink has it, behind every reading that was acknowledged before. */
  public void tell(Notice notice) {
    sink.store(List.of(), List.of(notice));
  }

  /**
   * Returns once the sink has all of them. The readings go in order of time, so that a batch that
   * lists one sensor after another costs the estimator no more than a feed in order.
   */
  public void store(List<Batch> batches) {
    List<Reading> readings =
        batches.stream()
            .flatMap(batch -> batch.readings().stream())
            .sorted(Comparator.comparing(Reading::time))
            .toList();
    sink.store(
        readings,
        batches.stream()
            .flatMap(
                batch -> Stream.<Message>concat(batch.batteries().stream(), batch.rejections()))
            .toList());
    readings.stream()
        .collect(Collectors.groupingBy(Reading::network, Collectors.summingInt(reading -> 1)))
        .forEach(counts::accepted);
    for (Batch batch : batches) {
      if (batch.refused() > 0) {
        counts.refused(batch.network(), batch.reason(), batch.refused());
      }
      log.describe(batch);
    }
  }
}
