package io.sensorselect.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Selection;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The ways in which operators really send a recording, on a real broker and with default settings.
 * Each must lose nothing, and end in the selection that a replay ends in.
 */
class LateReadingsIT {
  private static final String TARGETS = "001003,001010,001017,001024,001031";
  private static final int DAYS = 40;

  @TempDir private static Path folder;
  private static Program service;

  @BeforeAll
  static void start() {
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        defaults: {targets: [%s], select: 6, step: 1h}
        networks: {batches: {}, loggers: {}, backfill: {}, dated: {}}
        """
            .formatted(TARGETS));
    service = Program.serve(folder).ready();
  }

  @AfterAll
  static void stop() {
    service.close();
  }

  @Test
  void eachDayAsOneBatchStationByStation() {
    List<Reading> readings = beijing("batches", DAYS);
    byUpload(readings, reading -> hour(reading) / 24).forEach(LateReadingsIT::post);
    assertEndsLikeAReplayOf(readings, readings.size());
  }

  @Test
  void eachLoggerUploadsItsLastDayAtItsOwnHour() {
    List<Reading> readings = beijing("loggers", DAYS);
    byUpload(
            readings,
            reading -> {
              int logger = Integer.parseInt(reading.sensor()) % 100;
              return (hour(reading) + Math.floorMod(logger - hour(reading), 24)) * 100 + logger;
            })
        .forEach(LateReadingsIT::post);
    assertEndsLikeAReplayOf(readings, readings.size());
  }

  @Test
  void twoDaysLiveAndThenThePastYear() {
    List<Reading> readings = beijing("backfill", 365);
    long live = hour(readings.get(readings.size() - 1)) - 47;
    byUpload(
            readings.stream().filter(reading -> hour(reading) >= live).toList(),
            LateReadingsIT::hour)
        .forEach(LateReadingsIT::post);
    Path history =
        Simulated.csv(
            folder.resolve("history.csv"),
            readings.stream().filter(reading -> hour(reading) < live).toList());

    Cli ingest = Cli.run("ingest", history, "--network", "backfill", "--url", service.url());

    assertThat(ingest.exitCode()).as(ingest.err()).isZero();
    assertEndsLikeAReplayOf(readings, readings.size());
    try (var selections =
        new TopicReader<>(service.bootstrapServers(), Topics.SELECTIONS, Selection.class)) {
      assertThat(selections.until(selection -> selection.network().equals("backfill")))
          .filteredOn(selection -> selection.network().equals("backfill"))
          .allMatch(selection -> selection.time().getEpochSecond() / 3600 > live);
    }
  }

  @Test
  void aGatewayStampsOneHourWithAYearToCome() {
    List<Reading> readings = beijing("dated", DAYS);
    long wrong = hour(readings.get(readings.size() / 2));
    Instant future = Instant.now().plus(Duration.ofDays(3650));
    for (List<Reading> day :
        byUpload(
            readings,
            reading ->
                hour(reading) == wrong ? wrong : hour(reading) < wrong ? 0 : Long.MAX_VALUE)) {
      post(
          day.stream()
              .map(
                  each ->
                      hour(each) == wrong
                          ? new Reading("dated", each.sensor(), future, each.value())
                          : each)
              .toList());
    }
    assertEndsLikeAReplayOf(
        readings.stream().filter(reading -> hour(reading) != wrong).toList(), readings.size());
  }

  private static void assertEndsLikeAReplayOf(List<Reading> readings, int sent) {
    String network = readings.get(0).network();
    JsonNode replay =
        Cli.run(
                "replay",
                Simulated.csv(folder.resolve(network + ".csv"), readings),
                "--targets",
                TARGETS,
                "--select",
                6,
                "--json")
            .json();
    JsonNode selections = replay.get("selections");
    Selection expected =
        Json.read(Json.write(selections.get(selections.size() - 1)), Selection.class);
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () -> {
              Selection last = service.awaitSelection(network, selection -> true);
              assertThat(last.time()).isEqualTo(expected.time());
              assertThat(last.selected()).isEqualTo(expected.selected());
              assertThat(last.proof().objective())
                  .isCloseTo(expected.proof().objective(), within(1e-9));
              assertThat(status(network).readings()).isEqualTo(sent);
            });
    Map<Reason, Long> rejected = status(network).rejected();
    assertThat(rejected).doesNotContainKeys(Reason.LATE, Reason.OVER_LIMIT, Reason.DUPLICATE);
    assertThat(rejected.getOrDefault(Reason.AHEAD, 0L)).isEqualTo(sent - readings.size());
  }

  private static NetworkStatus status(String network) {
    return Json.read(
        service.get("/api/networks/" + network + "/status").body().getBytes(UTF_8),
        NetworkStatus.class);
  }

  private static List<Reading> beijing(String network, int days) {
    List<Reading> readings = new ArrayList<>();
    try (Recording recording =
        Recording.open(
            List.of(Needs.data("data/recordings/beijing-pm25.csv")), ReadOptions.DEFAULT)) {
      recording.readings(network).forEach(readings::add);
    }
    long end = hour(readings.get(0)) + 24L * days;
    return readings.stream().filter(reading -> hour(reading) < end).toList();
  }

  private static long hour(Reading reading) {
    return reading.time().getEpochSecond() / 3600;
  }

  /** The readings of each upload, station by station, in the order of the uploads' numbers. */
  private static Collection<List<Reading>> byUpload(
      List<Reading> readings, Function<Reading, Long> upload) {
    return readings.stream()
        .sorted(Comparator.comparing(Reading::sensor))
        .collect(Collectors.groupingBy(upload, TreeMap::new, Collectors.toList()))
        .values();
  }

  private static void post(List<Reading> readings) {
    HttpResponse<String> response =
        service.post(
            "/api/networks/" + readings.get(0).network() + "/readings",
            Simulated.jsonLines(readings));
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
  }
}
