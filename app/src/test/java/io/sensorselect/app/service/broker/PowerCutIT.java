package io.sensorselect.app.service.broker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.InProcess;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.kafka.EstimatorService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The whole service on copies of one data folder, each damaged in its own way. It has recovered
 * when, after more readings, it has counted each once and has the Σ of an undisturbed run. {@code
 * -Dcuts=30} gives the long form of the random cuts.
 */
class PowerCutIT {
  private static final int BATCHES = 6;
  private static final int STEPS_PER_BATCH = 12;
  private static final String OFFSETS = "__consumer_offsets";
  private static final String TRANSACTIONS = "__transaction_state";

  @TempDir private static Path shared;
  private static Path settings;
  private static final List<List<Reading>> STORED = new ArrayList<>();
  private static List<Reading> later;
  private static Snapshot undisturbed;

  @TempDir private Path data;
  private Path broker;

  @BeforeAll
  static void storeSomeReadings() {
    settings =
        Simulated.write(
            shared.resolve("settings.yaml"),
            "networks: {net: {targets: [s01], select: 3, step: 1h, warm-up: 6h, every: 3h}}");
    var network = new SimulatedNetwork("net", 8, 1);
    IntStream.range(0, BATCHES).forEach(batch -> STORED.add(network.next(STEPS_PER_BATCH)));
    later = network.next(STEPS_PER_BATCH);
    try (var service = new InProcess(settings, shared.resolve("data"), null).ready()) {
      int sent = 0;
      for (List<Reading> batch : STORED) {
        service.send(batch);
        awaitCount(service, sent += batch.size());
      }
      service.latest(Topics.SELECTIONS, Selection.class, any -> true);
    }
    var estimator =
        new NetworkEstimator(
            new SettingsWatch(settings, Map.of(), warning -> {}).read().networks().get("net"),
            message -> undisturbed = message instanceof Snapshot snapshot ? snapshot : undisturbed);
    all().forEach(estimator::accept);
  }

  @BeforeEach
  void copyTheFolder() throws IOException {
    Damage.copy(shared.resolve("data"), data);
    broker = data.resolve("kafka");
  }

  @Test
  void theSelectorGoesOnWithoutItsLastCommitMarker() throws IOException {
    Damage.loseLastMarker(Damage.log(broker, Topics.SELECTIONS));

    assertThat(recover())
        .contains("Aborted a transaction on sensor-select.selections-0")
        .doesNotContain("reads them again");
  }

  @ParameterizedTest(name = "{0} bytes into a transaction")
  @ValueSource(ints = {0, -1})
  void theEstimatorReadsAgainWhatTheChangelogLost(int past) throws IOException {
    Path changelog = Damage.log(broker, EstimatorService.CHANGELOG);
    Damage.resize(changelog, Damage.endsOfTransactions(changelog).get(2) + past);

    assertThat(recover()).contains("so it reads them again");
  }

  @Test
  void noReadingCountsTwiceWhenTheCommittedOffsetsAreLost() throws IOException {
    Path offsets = Damage.log(broker, OFFSETS);
    Damage.resize(offsets, Damage.endsOfTransactions(offsets).get(2) - 1);

    assertThat(recover()).contains("Aborted a transaction on __consumer_offsets-0");
  }

  @Test
  void newReadingsAreNotMistakenForThoseThatTheTopicLost() throws IOException {
    Path readings = Damage.log(broker, Topics.READINGS);
    Damage.resize(readings, Files.size(readings) * 9 / 10);

    assertThat(recover()).contains("Kafka has lost the end of sensor-select.readings-0");
  }

  @Test
  void emptyAndZeroedBookkeepingFilesAreRebuilt() throws IOException {
    Damage.resize(broker.resolve("bootstrap.checkpoint"), 0);
    for (String file :
        List.of(
            "replication-offset-checkpoint",
            "recovery-point-offset-checkpoint",
            "log-start-offset-checkpoint",
            "__cluster_metadata-0/quorum-state",
            Topics.READINGS + "-0/leader-epoch-checkpoint")) {
      Damage.zero(broker.resolve(file));
    }

    assertThat(recover())
        .contains("bootstrap.checkpoint had been", "replication-offset-checkpoint");
  }

  @Test
  void stateThatIsLostWithItsReadingsIsReported() throws Exception {
    int deleted = 2 * STORED.get(0).size();
    try (var alone = new EmbeddedBroker(broker, Ports.any());
        Admin admin = Admin.create(Map.of("bootstrap.servers", alone.bootstrapServers()))) {
      var readings = new TopicPartition(Topics.READINGS, 0);
      admin.deleteRecords(Map.of(readings, RecordsToDelete.beforeOffset(deleted))).all().get();
    }
    Damage.resize(Damage.log(broker, EstimatorService.CHANGELOG), 0);

    try (var service = new InProcess(settings, data, null).ready()) {
      service.send(later);
      service.latest(
          Topics.COVARIANCES, Snapshot.class, last -> last.time().isAfter(later.get(0).time()));
      assertThat(service.log())
          .contains(
              deleted + " records of sensor-select.readings-0 were deleted", "Send them again");
      assertThat(service.get("/metrics")).contains("sensor_select_lost_records_total " + deleted);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"meta.properties", "sensor-select.readings-0/partition.metadata"})
  void damageBeyondRepairIsNamedAndNoMessageIsTouched(String file) throws IOException {
    Damage.zero(broker.resolve(file));

    assertThatThrownBy(() -> new InProcess(settings, data, null))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(broker.resolve(file) + " is missing or damaged")
        .hasMessageContaining("from a backup");
    assertThat(Damage.log(broker, Topics.READINGS))
        .hasSameBinaryContentAs(Damage.log(shared.resolve("data/kafka"), Topics.READINGS));
  }

  @Test
  void aBrokerWithoutRoomRefusesReadingsAndIsNotReady() {
    try (var service = new InProcess(settings, data, null, 1)) {
      await()
          .atMost(Program.PATIENCE)
          .until(() -> service.get("/health/ready").contains("raise --broker-disk"));

      assertThat(service.post(later))
          .matches(answer -> answer.statusCode() == 503 && answer.body().contains("--broker-disk"));
    }
  }

  /**
   * The new topic's offsets start again from 0, below the bookmark. A broker clears the group's
   * offset with the topic unless it is still loading its groups, so the test settles which it is.
   */
  @ParameterizedTest(name = "the group's offset is left: {0}")
  @ValueSource(booleans = {false, true})
  void aBookmarkDoesNotHoldForATopicThatWasCreatedAnew(boolean left) throws Exception {
    byte[] offsets = Files.readAllBytes(Damage.log(broker, OFFSETS));
    try (var alone = new EmbeddedBroker(broker, Ports.any());
        Admin admin = Admin.create(Map.of("bootstrap.servers", alone.bootstrapServers()))) {
      admin.deleteTopics(List.of(Topics.READINGS)).all().get();
    }
    Files.write(Damage.log(broker, OFFSETS), left ? offsets : new byte[0]);

    assertThat(recover()).contains("was made on another readings topic");
  }

  @Test
  void aServiceThatHasTakenItsReadingsStopsWriting() throws IOException {
    try (var service = new InProcess(settings, data, null)) {
      service.send(later);
      awaitCount(service, all().size());
      Path transactions = Damage.log(broker, TRANSACTIONS);
      var size = new AtomicLong();

      await()
          .atMost(Program.PATIENCE)
          .during(Duration.ofSeconds(4))
          .until(() -> size.getAndSet(Files.size(transactions)) == size.get());
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("cuts", 1));
  }

  /** A disk that only pretends to flush loses a different tail of each file. */
  @ParameterizedTest
  @MethodSource("seeds")
  void everyOtherLogIsCutAtRandom(int seed) throws IOException {
    var random = new SplittableRandom(seed);
    for (String topic :
        List.of(
            EstimatorService.CHANGELOG,
            OFFSETS,
            TRANSACTIONS,
            Topics.COVARIANCES,
            Topics.SELECTIONS,
            Topics.STATUS,
            Topics.ESTIMATES)) {
      Path log = Damage.log(broker, topic);
      Damage.resize(log, (long) (Files.size(log) * random.nextDouble(0.4, 1)));
    }

    recover();
  }

  /** Starts the service, sends the later readings, checks the outcome, and returns the log. */
  private String recover() {
    try (var service = new InProcess(settings, data, null)) {
      service.send(later);
      Snapshot last =
          service.latest(
              Topics.COVARIANCES, Snapshot.class, any -> any.time().equals(undisturbed.time()));
      assertThat(last.covariance().rows()).isDeepEqualTo(undisturbed.covariance().rows());
      awaitCount(service, all().size());
      service.latest(
          Topics.SELECTIONS, Selection.class, any -> !any.time().isBefore(undisturbed.due()));
      return service.ready().log();
    }
  }

  private static void awaitCount(InProcess service, int readings) {
    NetworkStatus status =
        service.latest(Topics.STATUS, NetworkStatus.class, any -> any.readings() >= readings);
    assertThat(status.readings()).isEqualTo(readings);
  }

  private static List<Reading> all() {
    return Stream.concat(STORED.stream().flatMap(List::stream), later.stream()).toList();
  }
}
