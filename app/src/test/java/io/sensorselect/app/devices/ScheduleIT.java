package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorSchedule;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import io.sensorselect.ingest.live.mqtt.SelectionsToTell;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What reaches devices through a real Mosquitto, for selections that the test makes up. */
class ScheduleIT {
  private static final NetworkSettings AIR =
      NetworkSettings.builder("air").select(1).step(Duration.ofHours(1)).surveyEvery(6).build();
  private static final List<String> SENSORS = List.of("a", "b", "c/#");

  @TempDir private Path folder;
  private final SelectionsToTell selections = new SelectionsToTell(LiveSettings.of(AIR));
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private Mosquitto mosquitto;
  private SchedulePublisher publisher;

  @BeforeEach
  void start() {
    mosquitto = new Mosquitto(folder, "");
    mosquitto.subscribe(
        "#",
        (topic, json) ->
            heard.add(topic + (Json.read(json, SensorSchedule.class).on() ? " on" : " off")));
    publisher =
        new SchedulePublisher(
            new MqttSettings(
                MqttSettings.Broker.at(mosquitto.url()),
                MqttSettings.ClientId.byDefault(""),
                null,
                null,
                PayloadMapping.NONE,
                "{network}/{sensor}"),
            "one",
            selections);
    await().atMost(Program.PATIENCE).until(() -> publisher.notReady().isEmpty());
  }

  @AfterEach
  void stop() {
    if (mosquitto != null) {
      publisher.close();
      mosquitto.close();
    }
  }

  private void select(String sensor, Instant time) {
    Map<String, Instant> nextReport =
        SENSORS.stream().collect(Collectors.toMap(id -> id, id -> time));
    selections.offer(
        Selection.builder("air", time)
            .selected(List.of(sensor))
            .schedule(new Selection.Schedule(Duration.ofHours(1), Duration.ofHours(6), nextReport))
            .build());
  }

  private void assertHeard(String... messages) {
    await().atMost(Program.PATIENCE).until(() -> heard.size() >= messages.length);
    assertThat(heard).containsExactly(messages);
    heard.clear();
  }

  @Test
  void onlyChangesAreSentUntilTheNetworkHasBeenAway() {
    select("a", Instant.now());
    assertHeard("air/a on", "air/b off", "air/c%2F%23 off");

    select("a", Instant.now());
    select("c/#", Instant.now());
    assertHeard("air/a off", "air/c%2F%23 on");

    selections.release("air");
    select("c/#", Instant.now());
    assertHeard("air/a off", "air/b off", "air/c%2F%23 on");
  }

  @Test
  void aBackfillTellsOnlyItsLastSelection() {
    Instant start = Instant.parse("2014-05-01T00:00:00Z");
    for (int day = 0; day < 365; day++) {
      select(day % 2 == 0 ? "a" : "c/#", start.plus(Duration.ofDays(day)));
    }
    select("b", start.plus(Duration.ofDays(365)));

    assertHeard("air/a off", "air/b on", "air/c%2F%23 off");
  }
}
