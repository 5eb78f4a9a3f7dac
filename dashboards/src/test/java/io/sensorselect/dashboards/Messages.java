package io.sensorselect.dashboards;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.dashboards.history.ReadModel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Small messages and settings for tests. */
public final class Messages {
  public static final Instant START = Instant.parse("2025-03-01T00:00:00Z");

  private Messages() {}

  public static NetworkSettings settings(String network) {
    return NetworkSettings.builder(network)
        .targets(List.of("t"))
        .select(1)
        .step(Duration.ofHours(1))
        .build();
  }

  public static Instant hour(int hour) {
    return START.plus(Duration.ofHours(hour));
  }

  public static Selection selection(String network, int hour, String... selected) {
    List<String> on = List.of(selected);
    return new Selection(
        network,
        hour(hour),
        on,
        new Selection.Proof(-1.5, -1.25, 0.25, "time-limit", 7, 0.5),
        new Selection.Changes(on, List.of(), Map.of()),
        List.of(),
        List.of(),
        List.of(),
        null,
        List.of(),
        "0",
        List.of(),
        Revision.FIRST,
        null,
        Selection.Turns.NONE,
        null,
        null);
  }

  public static Snapshot snapshot(String network, int hour, double[][] covariance) {
    List<String> sensors = IntStream.range(0, covariance.length).mapToObj(i -> "s" + i).toList();
    return new Snapshot(
        network,
        hour(hour),
        hour(hour),
        10,
        sensors,
        new double[covariance.length],
        PackedMatrix.of(covariance),
        List.of(),
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }

  public static NetworkStatus status(String network, @Nullable String waitingFor) {
    return new NetworkStatus(
        network, START, 0.5, waitingFor, 10, 0, 5, Map.of(), List.of(), List.of(), List.of());
  }

  public static Rejection unsolvable(String network, int hour, String why) {
    return Rejection.unsolvable(snapshot(network, hour, new double[][] {{1}}), why);
  }

  public static void feed(ReadModel model, Message... messages) {
    Stream.of(messages)
        .forEach(message -> model.add(Topics.of(message), message.network(), Json.write(message)));
  }
}
