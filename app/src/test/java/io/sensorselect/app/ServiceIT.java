package io.sensorselect.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.kafka.KafkaSettings;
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
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One real service with its own broker, used as its users would. Each test has its own network. */
class ServiceIT {
  private static final String SETTINGS =
      """
      defaults: {targets: [s01, s02], select: 3, step: 1h, half-life: 4d, warm-up: 2d, every: 1d}
      networks:
        replay: {}
        untidy: {history: 1d}
        waiting: {}
        refused: {}
        closed: {survey-every: 6, silent-after: 4h, every: 30d}
        large: {select: 10, time-limit: 200ms}
        city: {targets: [park], select: 1, warm-up: 3h, lateness: 0}
      kafka: {partitions: 3}
      """;

  @TempDir private static Path folder;
  private static Program service;

  @BeforeAll
  static void start() {
    Simulated.write(folder.resolve("settings.yaml"), SETTINGS);
    service = Program.serve(folder).ready();
  }

  @AfterAll
  static void stop() {
    try (Program stopping = service) {
      assertThat(stopping.stop()).as(stopping::err).isZero();
      assertThat(stopping.err()).doesNotContain("ERROR", "Exception");
    }
  }

  @Test
  void ingestGivesTheSnapshotsAndTheLastSelectionOfAReplay() throws IOException {
    Path recording =
        Simulated.csv(
            folder.resolve("recording.csv"),
            new SimulatedNetwork("replay", 16, 1).unreliable(0.1, 0.001).next(1500));
    Path written = folder.resolve("snapshots.jsonl");
    JsonNode selections =
        Cli.run(
                "replay",
                recording,
                "--targets",
                "s01,s02",
                "--select",
                3,
                "--half-life",
                "4d",
                "--warm-up",
                "2d",
                "--every",
                "1d",
                "--snapshots",
                written,
                "--json")
            .json()
            .get("selections");
    List<String> expected = Files.readAllLines(written);
    Selection last = Json.read(Json.write(selections.get(selections.size() - 1)), Selection.class);

    Cli ingest = Cli.run("ingest", recording, "--network", "replay", "--url", service.url());
    assertThat(ingest.exitCode()).as(ingest.err()).isZero();
    assertThat(ingest.out()).containsPattern("Used [\\d,]+ of");

    try (var snapshots = reader(Topics.COVARIANCES, Snapshot.class)) {
      List<Snapshot> live =
          snapshots.until(
              snapshot -> Json.text(snapshot).equals(expected.get(expected.size() - 1)));
      // A live run also repeats its last snapshot when a warning starts or ends before the next.
      Map<Instant, Snapshot> firstOfEachTime = new LinkedHashMap<>();
      for (Snapshot snapshot :
          live.stream().filter(each -> each.network().equals("replay")).toList()) {
        Snapshot first = firstOfEachTime.computeIfAbsent(snapshot.time(), time -> snapshot);
        assertThat(snapshot.covariance()).isEqualTo(first.covariance());
      }
      assertThat(firstOfEachTime.values().stream().map(Json::text))
          .hasSizeGreaterThan(60)
          .containsExactlyElementsOf(expected);
    }
    Selection served =
        service.awaitSelection("replay", selection -> selection.time().equals(last.time()));
    assertThat(served.selected()).isEqualTo(last.selected());
    assertThat(served.proof().objective()).isCloseTo(last.proof().objective(), within(1e-12));
    assertThat(service.metric("sensor_select_solve_seconds_count")).isPositive();
    assertThat(service.metric("sensor_select_kafka_records_consumed_total{part=\"estimator\"}"))
        .isGreaterThan(15_000);
  }

  @Test
  void whatCannotBeUsedIsRejectedAndCountedAndTheStreamGoesOn() {
    var network = new SimulatedNetwork("untidy", 8, 2);
    try (var producer =
        new KafkaProducer<String, byte[]>(
            new KafkaSettings(service.bootstrapServers(), Map.of(), "test").producer())) {
      producer.send(
          new ProducerRecord<>(Topics.READINGS, "untidy", "<b>no reading".getBytes(UTF_8)));
    }
    // A request is sorted by time, so what is to come out of order has a request of its own.
    List<Reading> readings = network.next(60);
    send("untidy", readings);
    send("untidy", List.of(readings.get(0), readings.get(readings.size() - 1)));
    send(
        "untidy",
        List.of(new Reading("untidy", "s03", network.time().plus(Duration.ofDays(4000)), 40)));
    send("untidy", List.of(new Reading("untidy", "s04", network.time(), 9999)));
    network.next();
    send("untidy", network.next(20));

    try (var rejected = reader(Topics.REJECTED, Rejection.class);
        var estimates = reader(Topics.ESTIMATES, Estimate.class)) {
      assertThat(rejected.until(rejection -> rejection.reason() == Rejection.Reason.GLITCH))
          .filteredOn(rejection -> rejection.network().equals("untidy"))
          .extracting(rejection -> rejection.reason().word())
          .containsExactly("malformed", "late", "duplicate", "ahead", "glitch");
      assertThat(
              estimates.until(
                  estimate -> estimate.network().equals("untidy") && estimate.sensors() == 6))
          .isNotEmpty();
    }
    assertThat(service.metric("sensor_select_rejected_total{part=\"estimator\",reason=\"ahead\"}"))
        .isEqualTo(1);
    assertThat(service.err()).containsOnlyOnce("A reading for 'untidy' was rejected as ahead");
    assertThat(service.awaitSelection("untidy", selection -> true).proof().status())
        .isEqualTo("optimal");
  }

  @Test
  void refusalsAtIngestReachTheStatus() {
    assertThat(
            service
                .post("/api/networks/refused/readings", "{\"sensor\": \"a\"}\n".repeat(300))
                .statusCode())
        .isEqualTo(400);
    try (var statuses = reader(Topics.STATUS, NetworkStatus.class)) {
      assertThat(statuses.until(status -> status.network().equals("refused")))
          .filteredOn(status -> status.network().equals("refused"))
          .singleElement()
          .satisfies(
              status -> {
                assertThat(status.rejected()).isEqualTo(Map.of(Rejection.Reason.MALFORMED, 300L));
                assertThat(Warning.kinds(status.warnings())).containsExactly(Warning.Kind.DROPPING);
              });
    }
  }

  @Test
  void saysWhyThereIsNoSelectionYet() {
    send("waiting", new SimulatedNetwork("waiting", 8, 3).next(27));
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(service.get("/api/networks/waiting/selection").body())
                    .contains("50% has passed (readings so far: 216)"));
    assertThat(service.get("/api/networks/waiting/selection").statusCode()).isEqualTo(404);
  }

  @Test
  void inAClosedLoopASelectedSensorThatDiesIsReplacedByASleeperAtOnce() {
    var network = new SimulatedNetwork("closed", 10, 4);
    send("closed", network.next(54));
    Selection first = service.awaitSelection("closed", selection -> true);
    String dead = first.selected().get(0);
    try (var notices =
        new TopicReader<>(service.bootstrapServers(), Topics.READINGS, Notice::read)) {
      notices.until(notice -> notice.filter(each -> each.network().equals("closed")).isPresent());
    }

    Instant death = SimulatedNetwork.START.plus(Duration.ofHours(57));
    send(
        "closed",
        network.next(13).stream()
            .filter(reading -> !reading.sensor().equals(dead) || reading.time().isBefore(death))
            .filter(
                reading ->
                    first.selected().contains(reading.sensor())
                        || reading.time().getEpochSecond() / 3600 % 6 == 0)
            .toList());

    Selection second =
        service.awaitSelection("closed", selection -> selection.changes().removed().contains(dead));
    assertThat(second.time()).isEqualTo(death.plus(Duration.ofHours(4)));
    assertThat(second.selected()).hasSize(3);
    assertThat(second.leftOut())
        .containsExactly(new Selection.LeftOut(dead, Selection.LeftOut.Reason.SILENT));
  }

  @Test
  void aNetworkOfAThousandSensorsPassesThroughWhole() {
    var network = new SimulatedNetwork("large", Limits.SENSORS, 5);
    send("large", network.next(51));

    assertThat(service.awaitSelection("large", selection -> true).selected()).hasSize(10);
    try (var snapshots = reader(Topics.COVARIANCES, Snapshot.class)) {
      assertThat(snapshots.until(snapshot -> snapshot.network().equals("large")))
          .anyMatch(snapshot -> snapshot.covariance().order() == Limits.SENSORS);
    }
  }

  /** Runs the shell blocks of the manual as they stand, against this service's broker. */
  @Test
  void kcatTakesPartByFollowingTheManual() throws IOException {
    Needs.program("kcat");
    Matcher blocks =
        Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Repository.file("docs/operator/messages.md")));
    List<String> scripts =
        blocks
            .results()
            .map(block -> block.group(1))
            .filter(script -> script.contains("kcat"))
            .toList();
    assertThat(scripts).hasSize(2);

    shell(scripts.get(0));
    await().atMost(Program.PATIENCE).until(() -> !shell(scripts.get(1)).isBlank());

    assertThat(Json.read(shell(scripts.get(1)).getBytes(UTF_8), Selection.class).selected())
        .containsExactly("north");
  }

  @ParameterizedTest
  @CsvSource({"Sec-Fetch-Site, cross-site", "Origin, http://other.example", "Origin, null"})
  void aPageOfAnotherSiteMayNotPost(String header, String value) {
    HttpRequest.Builder request =
        service
            .request("/api/networks/waiting/readings")
            .header(header, value)
            .POST(HttpRequest.BodyPublishers.ofString("[]"));
    assertThat(Program.send(request).statusCode()).isEqualTo(403);
  }

  @Test
  void aSecondProcessOnTheSameFolderIsRefused() {
    try (Program second = Program.serve(folder)) {
      assertThat(second.exitCode()).isEqualTo(2);
      assertThat(second.err())
          .hasLineCount(1)
          .contains("another sensor-select is using the data folder");
    }
  }

  private static String shell(String script) throws IOException {
    Process shell =
        new ProcessBuilder(
                "bash", "-ec", script.replace("127.0.0.1:9092", service.bootstrapServers()))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String out = new String(shell.getInputStream().readAllBytes(), UTF_8);
    assertThat(shell.onExit().join().exitValue()).isZero();
    return out;
  }

  private static void send(String network, List<Reading> readings) {
    HttpResponse<String> response =
        service.post("/api/networks/" + network + "/readings", Simulated.jsonLines(readings));
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
  }

  private static <T extends Message> TopicReader<T> reader(String topic, Class<T> type) {
    return new TopicReader<>(service.bootstrapServers(), topic, type);
  }
}
