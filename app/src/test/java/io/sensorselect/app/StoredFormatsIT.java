package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Every release opens what every earlier one stored. Each {@code format-N} fixture has a settings
 * file, a simulated recording, and the data folder of a service that was stopped after that
 * recording's first so many readings. A fixture is never changed; a new format adds one.
 */
class StoredFormatsIT {
  /** In the fixture of format 4, a battery was changed after so many readings. */
  private static final int READINGS_BEFORE_THE_CHANGE = 900;

  @ParameterizedTest
  @CsvSource({"format-1, 1000", "format-2, 3500", "format-3, 1500", "format-4, 1500"})
  void carriesOnFromAStoredDataFolder(String format, int storedReadings, @TempDir Path folder)
      throws IOException {
    Path settings = fixture(format).resolve("settings.yaml");
    List<Reading> readings = readings(format);
    Snapshot expected = lastOfAnUnbrokenRun(settings, readings, format.equals("format-4"));

    try (Program service = open(format, folder);
        var snapshots =
            new TopicReader<>(service.bootstrapServers(), Topics.COVARIANCES, Snapshot.class)) {
      Selection stored = service.awaitSelection("net", selection -> true);
      assertThat(stored.time()).isBefore(readings.get(storedReadings).time());

      service.post(
          "/api/networks/net/readings",
          Simulated.jsonLines(readings.subList(storedReadings, readings.size())));

      List<Snapshot> all = snapshots.until(snapshot -> snapshot.time().equals(expected.time()));
      Snapshot last = all.get(all.size() - 1);
      // The unbroken estimator has heard of no plan, so it cannot say who follows one.
      assertThat(last.health())
          .usingRecursiveFieldByFieldElementComparatorIgnoringFields(
              "awakeUnder", "sleepless", "usage", "accuracy")
          .isEqualTo(expected.health());
      assertThat(last.health())
          .filteredOn("sensor", "b")
          .as("the required sensor is still awake under the stored plan, if there was one")
          .extracting(SensorHealth::awakeUnder)
          .containsExactly(format.compareTo("format-3") >= 0 ? 1L : null);
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(() -> assertCountsGoOn(service, readings, format.equals("format-4")));
      assertThat(cells(last)).containsExactly(cells(expected), within(1e-6));
      Selection next =
          service.awaitSelection("net", selection -> !selection.time().isBefore(expected.due()));
      assertThat(next.changes().since().values())
          .as("some sensor has been on since before the restart")
          .anyMatch(since -> !since.isAfter(stored.time()));
    }
  }

  /** Its trial had set readings aside, sensor d was paused, f was woken, and a change waited. */
  @Test
  void aTrialItsOrdersAndItsProposalAreThereInFormat5(@TempDir Path folder) throws IOException {
    List<Reading> readings = readings("format-5");
    try (Program service = open("format-5", folder)) {
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                JsonNode plan = plan(service);
                assertThat(plan.path("orders").findValuesAsText("kind"))
                    .containsExactly("pause", "wake");
                assertThat(plan.at("/waiting/selected")).hasToString("[\"b\",\"c\"]");
                assertThat(plan.at("/sensors/0/trial/readings").asInt()).isEqualTo(81);
              });

      service.post(
          "/api/networks/net/readings",
          Simulated.jsonLines(readings.subList(1500, readings.size())));
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(plan(service).at("/sensors/0/trial/readings").asInt())
                      .isGreaterThan(150));
      assertThat(plan(service).at("/sensors/3/state").asText()).isEqualTo("paused");

      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                service.post("/api/networks/net/approve", "");
                assertThat(plan(service).at("/sensors/3/on").asBoolean()).isFalse();
              });
      assertThat(plan(service).at("/sensors/5/on").asBoolean()).isTrue();
    }
  }

  /** Sensor frost had been below 0, and rain never. Both sleep through the readings that follow. */
  @Test
  void whoHasBeenNegativeIsThereInFormat6(@TempDir Path folder) throws IOException {
    List<Reading> readings = readings("format-6");
    try (Program service = open("format-6", folder)) {
      service.post(
          "/api/networks/net/readings",
          Simulated.jsonLines(readings.subList(600, readings.size())));

      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                JsonNode frames =
                    Json.mapper()
                        .readTree(
                            service
                                .get("/api/networks/net/estimates?since=2025-01-07T12:00:00Z")
                                .body());
                assertThat(frames.at("/0/sleeping").findValuesAsText("sensor"))
                    .containsExactly("frost", "rain");
                assertThat(frames.at("/0/sleeping/0/low").asDouble()).isNegative();
                assertThat(frames.at("/0/sleeping/1/low").asDouble()).isZero();
              });
    }
  }

  /**
   * Sensor c had been flagged as drifting, and an alarm stood at e, which ends in the readings that
   * follow.
   */
  @Test
  void aDriftAndAStandingAlarmAreThereInFormat7(@TempDir Path folder) throws IOException {
    List<Reading> readings = readings("format-7");
    try (Program service = open("format-7", folder);
        var alarms = new TopicReader<>(service.bootstrapServers(), Topics.ALARMS, Alarm.class)) {
      await().atMost(Program.PATIENCE).until(() -> service.metric("sensor_select_alarms{") == 1);
      assertThat(service.metric("sensor_select_sensors{network=\"net\",state=\"drifting\""))
          .isOne();

      service.post(
          "/api/networks/net/readings",
          Simulated.jsonLines(readings.subList(2600, readings.size())));
      assertThat(alarms.until(alarm -> alarm.until() != null))
          .extracting(Alarm::state)
          .containsExactly("raised", "cleared");
    }
  }

  private static Path fixture(String format) {
    return Path.of("src/test/fixtures", format).toAbsolutePath();
  }

  private static List<Reading> readings(String format) {
    List<Reading> readings = new ArrayList<>();
    try (Recording recording =
        Recording.open(List.of(fixture(format).resolve("simulated.csv")), ReadOptions.DEFAULT)) {
      recording.readings("net").forEach(readings::add);
    }
    return readings;
  }

  private static Program open(String format, Path folder) throws IOException {
    unzip(fixture(format).resolve("data.zip"), folder.resolve("data"));
    Path settings = fixture(format).resolve("settings.yaml");
    return Program.start(
            folder,
            "serve",
            "--config",
            settings,
            "--data-dir",
            "data",
            "--port",
            0,
            "--broker-port",
            0)
        .ready();
  }

  private static JsonNode plan(Program service) throws IOException {
    return Json.mapper().readTree(service.get("/api/networks/net/plan").body());
  }

  /** An older format's count starts from its frames, and a lost report may be counted too. */
  private static void assertCountsGoOn(
      Program service, List<Reading> readings, boolean withAChangedBattery) throws IOException {
    JsonNode sensors = plan(service).path("sensors");
    JsonNode required =
        sensors
            .valueStream()
            .filter(row -> row.path("sensor").asText().equals("b"))
            .findFirst()
            .orElseThrow();
    assertThat(required.path("reports").asLong())
        .isCloseTo(
            readings.stream().filter(each -> each.sensor().equals("b")).count(), within(12L));
    assertThat(sensors.findValues("changedAt")).hasSize(withAChangedBattery ? 1 : 0);
  }

  private static Snapshot lastOfAnUnbrokenRun(
      Path settings, List<Reading> readings, boolean withAChangedBattery) {
    List<Message> sent = new ArrayList<>();
    var unbroken =
        new NetworkEstimator(
            new SettingsWatch(settings, Map.of(), warning -> {}).read().networks().get("net"),
            sent::add);
    readings.subList(0, READINGS_BEFORE_THE_CHANGE).forEach(unbroken::accept);
    if (withAChangedBattery) {
      // Which battery it was does not matter here: any change starts the schedule anew.
      unbroken.take(new Notice.Battery("net", "c", null, 100), Arrival.UNKNOWN);
    }
    readings.stream().skip(READINGS_BEFORE_THE_CHANGE).forEach(unbroken::accept);
    return sent.stream()
        .filter(Snapshot.class::isInstance)
        .map(Snapshot.class::cast)
        .reduce((first, second) -> second)
        .orElseThrow();
  }

  private static double[] cells(Snapshot snapshot) {
    return Stream.of(snapshot.covariance().rows()).flatMapToDouble(Arrays::stream).toArray();
  }

  private static void unzip(Path archive, Path folder) throws IOException {
    try (var zip = new ZipInputStream(Files.newInputStream(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(entry.isDirectory() ? file : file.getParent());
        if (!entry.isDirectory()) {
          Files.copy(zip, file);
        }
      }
    }
  }
}
