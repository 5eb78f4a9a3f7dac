package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.estimator.NetworkEstimator;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real processes under real faults: two instances on one broker are killed at seeded moments, the
 * broker is killed too, and at last one instance is taken away. Every batch is sent until it is
 * acknowledged. One network reports in order, and the others through an {@link UntidyFeed}. {@code
 * -Dkills=100} gives the long form.
 */
class FaultsIT {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final int BATCHES_BETWEEN_FAULTS = 12;
  private static final int STEPS_PER_BATCH = 5;
  private static final String IN_ORDER = "north";
  private static final String SETTINGS =
      """
      defaults: {targets: [s01, s02], select: 3, step: 1h, half-life: 30d, warm-up: 2d, every: 5h}
      networks: {north: {}, south: {}, east: {}, west: {}}
      kafka:
        partitions: 4
        properties: {session.timeout.ms: 6000, transaction.timeout.ms: 10000}
      """;

  @TempDir private Path folder;
  private final Random random = new Random(20);
  private final int brokerPort = Ports.any();
  private final Map<String, Program> running = new ConcurrentHashMap<>();
  private final Map<String, SimulatedNetwork> networks = new TreeMap<>();
  private final Map<String, NetworkEstimator> undisturbed = new HashMap<>();
  private final Map<String, UntidyFeed> untidy = new HashMap<>();
  private final List<Message> expected = new ArrayList<>();

  @AfterEach
  void killAll() {
    running.values().forEach(Program::close);
  }

  @Test
  void everyAcknowledgedReadingCountsExactlyOnce() {
    Path settings = Simulated.write(folder.resolve("settings.yaml"), SETTINGS);
    new SettingsWatch(settings, Map.of(), warning -> {})
        .read()
        .networks()
        .forEach(
            (name, network) -> {
              networks.put(
                  name, new SimulatedNetwork(name, 10, name.hashCode()).unreliable(0.1, 0.001));
              undisturbed.put(name, new NetworkEstimator(network, expected::add));
              if (!name.equals(IN_ORDER)) {
                untidy.put(name, new UntidyFeed(name.hashCode()));
              }
            });
    start("broker").url();
    List.of(start("one"), start("two")).forEach(Program::ready);

    for (int kill = 0; kill < KILLS; kill++) {
      String victim = random.nextBoolean() ? "one" : "two";
      sendAndKill(victim);
      start(victim).ready();
      if (kill == KILLS / 2) {
        sendAndKill("broker");
      }
    }
    sendAndKill("two");
    untidy.forEach((name, feed) -> sendUntilAcknowledged(name, feed.rest(), "one"));
    // Two tidy days bring each network to the same last snapshot as its undisturbed run.
    untidy.clear();
    networks.keySet().forEach(name -> sendUntilAcknowledged(name, next(name, 48), "one"));

    String kafka = running.get("broker").bootstrapServers();
    assertPublished(kafka, Topics.COVARIANCES, Snapshot.class);
    assertPublished(kafka, Topics.ESTIMATES, Estimate.class);
    for (String network : networks.keySet()) {
      assertEndsLikeTheSortedRun(kafka, network);
      assertCountedOnce(kafka, network);
    }
    assertSelectionsAreInOrder(kafka);
  }

  /** The broker's process has a role too, since every process must. */
  private Program start(String name) {
    List<Object> arguments =
        new ArrayList<>(
            List.of("serve", "--config", "settings.yaml", "--data-dir", name, "--port", 0));
    arguments.addAll(
        name.equals("broker")
            ? List.of("--role", "dashboard", "--broker-port", brokerPort)
            : List.of(
                "--role",
                "ingest,estimator,selector",
                "--bootstrap-server",
                "127.0.0.1:" + brokerPort));
    Program program = Program.start(folder, arguments.toArray());
    running.put(name, program);
    return program;
  }

  /**
   * The kill comes from another thread, some milliseconds into a batch, and so finds work in
   * flight.
   */
  private void sendAndKill(String victim) {
    int fatalBatch = 2 + random.nextInt(BATCHES_BETWEEN_FAULTS - 4);
    Executor later = CompletableFuture.delayedExecutor(random.nextInt(150), TimeUnit.MILLISECONDS);
    CompletableFuture<Void> fault = CompletableFuture.completedFuture(null);
    for (int batch = 0; batch < BATCHES_BETWEEN_FAULTS; batch++) {
      if (batch == fatalBatch) {
        fault =
            CompletableFuture.runAsync(
                () -> {
                  running.remove(victim).close();
                  if (victim.equals("broker")) {
                    start(victim).url();
                  }
                },
                later);
      }
      networks
          .keySet()
          .forEach(name -> sendUntilAcknowledged(name, next(name, STEPS_PER_BATCH), victim));
    }
    fault.join();
  }

  /** Gives the next steps to the undisturbed run in order, and returns what the service is sent. */
  private List<Reading> next(String network, int steps) {
    List<Reading> readings = networks.get(network).next(steps);
    readings.forEach(undisturbed.get(network)::accept);
    return untidy.containsKey(network) ? untidy.get(network).deliver(readings) : readings;
  }

  private void sendUntilAcknowledged(String network, List<Reading> readings, String preferred) {
    if (readings.isEmpty()) {
      return;
    }
    await()
        .atMost(Program.PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .ignoreExceptionsInstanceOf(CompletionException.class)
        .until(
            () -> {
              Program instance =
                  Stream.of(preferred, "one", "two")
                      .filter(name -> !name.equals("broker"))
                      .map(running::get)
                      .filter(Objects::nonNull)
                      .findFirst()
                      .orElseThrow();
              return instance
                      .post("/api/networks/" + network + "/readings", Simulated.jsonLines(readings))
                      .statusCode()
                  == 200;
            });
  }

  /** A feed in order gives every message of the undisturbed run, to the bit, once and in order. */
  private <T extends Message> void assertPublished(String kafka, String topic, Class<T> type) {
    try (var reader = new TopicReader<>(kafka, topic, type)) {
      List<String> wanted = texts(expected.stream().filter(type::isInstance).toList(), IN_ORDER);
      await()
          .atMost(Program.PATIENCE)
          .pollInSameThread()
          .until(() -> withoutNewWarnings(reader.poll()).size() >= wanted.size());
      assertThat(texts(withoutNewWarnings(reader.poll()), IN_ORDER))
          .isNotEmpty()
          .containsExactlyElementsOf(wanted);
    }
  }

  /**
   * The messages of the network in order. The service sends its last snapshot again when a pause
   * finds that the warnings have changed, and the undisturbed run has no pauses. Any other repeat
   * stays in.
   */
  private static List<Message> withoutNewWarnings(List<? extends Message> messages) {
    List<Message> kept = new ArrayList<>();
    Message last = null;
    for (Message message : messages) {
      if (message.network().equals(IN_ORDER)) {
        if (!(last instanceof Snapshot before
            && message instanceof Snapshot again
            && differInWarningsAlone(before, again))) {
          kept.add(message);
        }
        last = message;
      }
    }
    return kept;
  }

  private static boolean differInWarningsAlone(Snapshot before, Snapshot again) {
    return !Warning.kinds(again.warnings()).equals(Warning.kinds(before.warnings()))
        && Json.text(before.sentWith(before.health(), again.warnings(), before.revision()))
            .equals(Json.text(again));
  }

  private void assertEndsLikeTheSortedRun(String kafka, String network) {
    Snapshot wanted = lastExpected(network);
    try (var snapshots = new TopicReader<>(kafka, Topics.COVARIANCES, Snapshot.class);
        var estimates = new TopicReader<>(kafka, Topics.ESTIMATES, Estimate.class)) {
      // It may come first without the last uploads, and then again as a revision.
      snapshots.until(
          snapshot ->
              snapshot.network().equals(network)
                  && snapshot.time().equals(wanted.time())
                  && snapshot.health().equals(wanted.health())
                  && snapshot.covariance().equals(wanted.covariance()));
      assertThat(
              estimates.until(
                  each ->
                      each.network().equals(network)
                          && !each.time().plus(SimulatedNetwork.STEP).isBefore(wanted.time())))
          .filteredOn(each -> each.network().equals(network))
          .extracting(Estimate::time)
          .isSorted()
          .doesNotHaveDuplicates();
    }
  }

  /**
   * The topic holds more than was acknowledged, since a batch whose answer was lost comes again.
   */
  private static void assertCountedOnce(String kafka, String network) {
    try (var readings = new TopicReader<>(kafka, Topics.READINGS, Reading.class);
        var statuses = new TopicReader<>(kafka, Topics.STATUS, NetworkStatus.class)) {
      long stored = readings.all().stream().filter(each -> each.network().equals(network)).count();
      Predicate<NetworkStatus> complete =
          status -> status.network().equals(network) && status.readings() >= stored;
      assertThat(statuses.until(complete))
          .filteredOn(complete)
          .allSatisfy(
              status -> {
                assertThat(status.readings()).isEqualTo(stored);
                assertThat(status.rejected())
                    .doesNotContainKeys(Rejection.Reason.LATE, Rejection.Reason.AHEAD);
                assertThat(status.outOfOrder() > 0).isEqualTo(!network.equals(IN_ORDER));
              });
    }
  }

  private Snapshot lastExpected(String network) {
    return expected.stream()
        .filter(message -> message instanceof Snapshot && message.network().equals(network))
        .map(Snapshot.class::cast)
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  private void assertSelectionsAreInOrder(String kafka) {
    try (var reader = new TopicReader<>(kafka, Topics.SELECTIONS, Selection.class)) {
      for (String network : networks.keySet()) {
        Instant lastDue = lastExpected(network).due();
        List<Selection> selections =
            reader
                .until(
                    selection ->
                        selection.network().equals(network) && !selection.time().isBefore(lastDue))
                .stream()
                .filter(selection -> selection.network().equals(network))
                .toList();
        assertThat(selections).extracting(Selection::time).isSorted();
        for (int i = 1; i < selections.size(); i++) {
          assertThat(occasion(selections.get(i))).isNotEqualTo(occasion(selections.get(i - 1)));
        }
        Set<String> on = new HashSet<>();
        for (Selection selection : selections) {
          on.removeAll(selection.changes().removed());
          assertThat(selection.changes().added())
              .as("changes are told against the previous selection")
              .noneMatch(on::contains);
          on.addAll(selection.changes().added());
          assertThat(on).containsExactlyInAnyOrderElementsOf(selection.selected());
        }
      }
    }
  }

  /** A selection is sent again only for a revised snapshot, or with other warnings. */
  private static List<Object> occasion(Selection selection) {
    return List.of(selection.time(), selection.revision(), selection.warnings());
  }

  private static List<String> texts(List<? extends Message> messages, String network) {
    return messages.stream()
        .filter(message -> message.network().equals(network))
        .map(Json::text)
        .toList();
  }
}
