package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.TopicReader;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.app.web.Browser;
import io.sensorselect.app.web.OpenApi;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An operator loads a history with smog and a drifting sensor in it, and then lives through an
 * episode and a crash.
 */
class AlarmsIT {
  private static final String AIR = "/api/networks/air/";
  private static final int HISTORY = 800;
  private static final double SMOG = 1_000;

  @TempDir private Path folder;

  private final SimulatedNetwork field = new SimulatedNetwork("air", 20, 3);
  private final List<String> carried = new CopyOnWriteArrayList<>();
  private final int port = Ports.any();

  /** The history ends now, and the feed then runs ahead of the clock. */
  private final Instant now = Instant.now().truncatedTo(ChronoUnit.HOURS);

  private int step;
  private Mosquitto mosquitto;
  private Program service;
  private Browser browser;

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : new AutoCloseable[] {browser, service, mosquitto}) {
      if (each != null) {
        each.close();
      }
    }
  }

  @Test
  void anAlarmReachesEveryOutletOnceAndADriftCanBeAccepted() throws IOException {
    mosquitto = new Mosquitto(folder, "");
    mosquitto.subscribe(
        "#", (topic, json) -> carried.add(topic + " " + Json.read(json, Alarm.class).state()));
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        networks:
          air: {select: 4, step: 1h, survey-every: 11, gap: 100, every: 10d, alarm-above: 500, episode-select: 9}
        mqtt:
          - url: %s
            alarms: "{network}/{sensor}/alarm"
        """
            .formatted(mosquitto.url()));
    serve();
    feed(HISTORY - 20, "");
    feed(2, "s02");
    feed(18, "");
    feed(6, "s07");
    everyOutletShowsIt();
    service.close();
    serve();
    itIsClearedAfterTheCrash();
  }

  private void everyOutletShowsIt() {

    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(() -> assertThat(carried).containsExactly("air/s07/alarm raised"));
    await()
        .atMost(Program.PATIENCE)
        .until(() -> service.metric("sensor_select_alarms{basis=\"measured\"") == 1);
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(get("plan").findValuesAsText("reason"))
                    .filteredOn("episode"::equals)
                    .hasSize(5));
    browser = new Browser(folder);
    browser.open(service.url());
    browser.awaitText("#warnings", "1 alarm, at s07");
    browser.awaitText("#alarms", "cannot be woken before its next report");
    assertThat(browser.text("#alarms tbody")).contains("s07", "above 500", "measured");
    browser.assertFitsAPhone();
    assertThat(browser.complaints()).isEmpty();
  }

  private void itIsClearedAfterTheCrash() throws IOException {
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(get("alarms").path("standing").findValuesAsText("sensor"))
                    .containsExactly("s07"));
    acceptTheDrift();
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(carried)
                    .containsExactly("air/s07/alarm raised", "air/s07/alarm cleared"));
    browser.open(service.url());
    browser.awaitText("#recent-alarms tbody", "s07");
    assertThat(get("alarms").path("standing")).isEmpty();
    new OpenApi().assertDescribes("/api/networks/{name}/alarms", 200, service.get(AIR + "alarms"));
    try (var topic = new TopicReader<>(service.bootstrapServers(), Topics.ALARMS, Alarm.class)) {
      assertThat(topic.all())
          .extracting(Alarm::state, Alarm::since)
          .containsExactly(tuple("raised", now), tuple("cleared", now));
    }
  }

  private void acceptTheDrift() throws IOException {
    browser.open(service.url() + "/#air/s11");
    browser.awaitText("#drift", "too high");
    browser.awaitText("#warnings", "'s11' reads about");
    browser.assertFitsAPhone();
    new OpenApi().assertDescribes("/api/networks/{name}/status", 200, service.get(AIR + "status"));
    assertThat(service.post(AIR + "sensors/s12/accept", "").statusCode()).isEqualTo(409);

    browser.find("#accept").click();
    browser.awaitText("#drift", "Accepted");
    feed(12, "");
    await().atMost(Program.PATIENCE).until(() -> get("status").findValues("drift").isEmpty());
  }

  private void serve() {
    service =
        Program.start(
                folder, "serve", "--config", "settings.yaml", "--port", port, "--broker-port", 0)
            .ready();
  }

  /** Sensor s11 reads too high in the second half of the history and after it. */
  private void feed(int steps, String inSmog) {
    List<Reading> readings = new ArrayList<>();
    for (int end = step + steps; step < end; step++) {
      for (Reading each : field.next()) {
        double added =
            each.sensor().equals(inSmog)
                ? SMOG
                : each.sensor().equals("s11") && step > 500 ? 30 : 0;
        readings.add(
            new Reading(
                "air",
                each.sensor(),
                now.plus(Duration.ofHours(step - HISTORY)),
                each.value() + added));
      }
    }
    assertThat(service.post(AIR + "readings", Simulated.jsonLines(readings)).statusCode())
        .isLessThan(300);
  }

  private JsonNode get(String route) throws IOException {
    return Json.mapper().readTree(service.get(AIR + route).body());
  }
}
