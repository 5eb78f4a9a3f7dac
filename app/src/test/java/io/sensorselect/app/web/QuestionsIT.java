package io.sensorselect.app.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator asks of one running service. */
class QuestionsIT {
  private static final String WHAT_IF = "/api/networks/{name}/what-if";

  @TempDir static Path folder;
  private static Program service;
  private static Selection live;

  @BeforeAll
  static void start() {
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        defaults: {step: 1h, warm-up: 2d, every: 1d}
        networks:
          town: {targets: [001, 002], select: 4, switch-margin: 5, max-changes: 1}
          hard: {select: 2}
          busy: {targets: [s01], select: 3, time-limit: 1s}
          fed: {select: 1}
          swapped: {select: 1}
        """);
    service = Program.serve(folder).ready();
    send(
        "town",
        new SimulatedNetwork("town", 16, 3)
            .next(243).stream()
                .map(
                    each ->
                        new Reading(
                            "town", each.sensor().replace('s', '0'), each.time(), each.value()))
                .toList());
    live = service.awaitSelection("town", selection -> selection.time().equals(hour(240)));
  }

  @AfterAll
  static void stop() {
    service.close();
  }

  private static Instant hour(int hour) {
    return SimulatedNetwork.START.plus(Duration.ofHours(hour));
  }

  private static void send(String network, List<Reading> readings) {
    assertThat(
            service
                .post("/api/networks/" + network + "/readings", Simulated.jsonLines(readings))
                .statusCode())
        .isEqualTo(200);
  }

  private static HttpResponse<String> ask(String network, String question) {
    return service.post("/api/networks/" + network + "/what-if", question.replace('\'', '"'));
  }

  private static Path download(String name) {
    return Simulated.write(folder.resolve(name), service.get("/api/networks/town/" + name).body());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {} | --targets 001,002 --select 4
          {'select': 8} | --targets 001,002 --select 8
          {'exclude': ['003', '004', '005'], 'require': '016'} | --targets 001,002 --select 4 --exclude 003,004,005 --require 016
          {'targets': null, 'select': 3, 'time-limit': '5s'} | --select 3
          """)
  void whatIfEqualsSolveOnEitherFormOfTheCovariance(String question, String flags)
      throws IOException {
    HttpResponse<String> response = ask("town", question);
    new OpenApi().assertDescribes(WHAT_IF, 200, response);
    JsonNode answer = Json.mapper().readTree(response.body());

    for (Path file : List.of(download("covariance.csv"), download("covariance"))) {
      JsonNode solved =
          Cli.run(
                  Stream.concat(Stream.of("solve", file, "--json"), Stream.of(flags.split(" ")))
                      .toArray())
              .json();
      assertThat(answer.path("selected"))
          .containsExactlyInAnyOrderElementsOf(solved.path("selected"));
      assertThat(answer.path("objective").asDouble())
          .isCloseTo(solved.path("objective").asDouble(), within(1e-9));
    }
    assertThat(service.awaitSelection("town", any -> true)).isEqualTo(live);
  }

  @Test
  void curveReadsASnapshotAndAnErrorIsNoSnapshot() {
    Cli curve = Cli.run("curve", download("covariance"), "--targets", "001,002");
    Path error =
        Simulated.write(
            folder.resolve("error.json"), service.get("/api/networks/twon/covariance").body());

    assertThat(curve.exitCode()).as(curve.err()).isZero();
    assertThat(Cli.run("solve", error, "--select", 1).err())
        .contains("not a snapshot", "there is no network 'twon'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'selct': 8} | did you mean 'select'
          {'sensors': 'settings.yaml'} | has no setting 'sensors'
          {'half-life': '1d'} | has no setting
          {'select': 2.5} | whole number
          {'select': 0} | give the number of sensors to keep on
          {'select': 1, 'select': 2} | Duplicate field
          {'exclude': ['099']} | no sensor '099'
          {'require': ['001']} | both a target and a candidate
          {'time-limit': '1h'} | run solve on covariance.csv
          [8] | send a JSON object
          `` | send a JSON object
          """)
  void aQuestionThatIsAtFaultGetsARemedy(String question, String remedy) throws IOException {
    HttpResponse<String> response = ask("town", question);

    new OpenApi().assertDescribes(WHAT_IF, 400, response);
    assertThat(Json.mapper().readTree(response.body()).path("error").asText()).contains(remedy);
  }

  @Test
  void aResetForgetsWhatWasSentBeforeIt() throws IOException {
    var network = new SimulatedNetwork("swapped", 4, 6);
    send("swapped", network.next(60));
    new OpenApi()
        .assertDescribes(
            "/api/networks/{name}/sensors/{id}/reset",
            202,
            service.post("/api/networks/swapped/sensors/s02/reset", ""));
    send("swapped", network.next(10));

    Map<String, Long> frames =
        awaitStatus("swapped", status -> status.readings() == 280 && status.frames() == 67)
            .sensors()
            .stream()
            .collect(Collectors.toMap(SensorHealth::sensor, SensorHealth::frames));
    assertThat(frames).containsEntry("s01", 67L).containsEntry("s02", 7L);

    new OpenApi()
        .assertDescribes(
            "/api/networks/{name}/reset", 202, service.post("/api/networks/swapped/reset", ""));
    send("swapped", network.next(10));

    NetworkStatus afresh = awaitStatus("swapped", status -> status.readings() == 320);
    assertThat(afresh.frames()).isEqualTo(7);
    assertThat(afresh.waitingFor()).contains("warm-up");
  }

  private static NetworkStatus awaitStatus(String network, Predicate<NetworkStatus> test) {
    return await()
        .atMost(Program.PATIENCE)
        .ignoreExceptions()
        .until(
            () ->
                Json.read(
                    service.get("/api/networks/" + network + "/status").body().getBytes(UTF_8),
                    NetworkStatus.class),
            test);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {WHAT_IF, "/api/networks/{name}/reset", "/api/networks/{name}/sensors/{id}/reset"})
  void aPageOfAnotherSiteMayNeitherAskNorReset(String route) throws IOException {
    new OpenApi()
        .assertDescribes(
            route,
            403,
            Program.send(
                service
                    .request(route.replace("{name}", "town").replace("{id}", "003"))
                    .header("Sec-Fetch-Site", "cross-site")
                    .POST(HttpRequest.BodyPublishers.ofString("{}"))));
  }

  @Test
  void selectionsGoOnUnderAFloodOfHardQuestions() throws IOException, InterruptedException {
    var busy = new SimulatedNetwork("busy", 12, 4);
    send("busy", busy.next(51));
    send("hard", new SimulatedNetwork("hard", 120, 5).next(51));
    service.awaitSelection("hard", any -> true);
    service.awaitSelection("busy", any -> true);
    Map<Integer, HttpResponse<String>> answers = new ConcurrentHashMap<>();
    ScheduledExecutorService flood = Executors.newScheduledThreadPool(8);
    try {
      for (int i = 0; i < 8; i++) {
        flood.scheduleWithFixedDelay(
            () -> {
              HttpResponse<String> answer = ask("hard", "{'select': 40, 'time-limit': '500ms'}");
              answers.put(answer.statusCode(), answer);
            },
            0,
            100,
            TimeUnit.MILLISECONDS);
      }
      await().atMost(Program.PATIENCE).until(() -> answers.keySet().containsAll(List.of(200, 429)));
      for (int day = 3; day <= 5; day++) {
        Instant due = hour(24 * day);
        send("busy", busy.next(24));
        assertThat(
                service
                    .awaitSelection("busy", selection -> selection.time().equals(due))
                    .proof()
                    .status())
            .isEqualTo("optimal");
      }
    } finally {
      flood.shutdown();
      assertThat(flood.awaitTermination(Program.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }
    assertThat(answers).containsOnlyKeys(200, 429);
    new OpenApi().assertDescribes(WHAT_IF, 429, answers.get(429));
  }

  @Test
  void metricsHaveTheLatestEstimateAndItsBand() throws IOException {
    JsonNode estimate =
        Json.mapper()
            .readTree(service.get("/api/networks/town/sensors/001").body())
            .path("estimate");
    String labels = "{network=\"town\",target=\"001\"}";

    assertThat(service.metric("sensor_select_target_estimate" + labels))
        .isEqualTo(estimate.get("value").asDouble());
    assertThat(service.metric("sensor_select_target_low" + labels))
        .isEqualTo(estimate.get("low").asDouble());
    assertThat(service.metric("sensor_select_target_high" + labels))
        .isEqualTo(estimate.get("high").asDouble());
  }

  @Test
  void ingestLearnsWhatWasUsedFromTheServiceAndFromKafka() {
    Path file = Simulated.csv(folder.resolve("fed.csv"), new SimulatedNetwork("fed", 4, 1).next(2));

    assertThat(Cli.run("ingest", file, "--network", "fed", "--url", service.url()).out())
        .contains("Used 8 of 8.");
    assertThat(
            Cli.run(
                    "ingest",
                    file,
                    "--network",
                    "fed",
                    "--bootstrap-server",
                    service.bootstrapServers())
                .out())
        .contains("Used 0 of 8. Rejected: 8 duplicate.");
  }
}
