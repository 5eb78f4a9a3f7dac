package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.ingest.live.mqtt.PlansToTell;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What reaches devices through a real Mosquitto, for plans that the test makes up. */
class ScheduleIT {

  private static final List<String> SENSORS = List.of("a", "b", "c/#");

  @TempDir private Path folder;
  private final PlansToTell plans = new PlansToTell(plan -> true);
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private volatile Instant now = Instant.now();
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
                new MqttSettings.Broker(mosquitto.url(), null, null, MqttSettings.Tls.NONE),
                MqttSettings.ClientId.byDefault(""),
                null,
                null,
                PayloadMapping.NONE,
                "{network}/{sensor}",
                null,
                null),
            "one",
            plans,
            () -> now);
    await().atMost(Program.PATIENCE).until(() -> publisher.notReady().isEmpty());
  }

  @AfterEach
  void stop() {
    if (mosquitto != null) {
      publisher.close();
      mosquitto.close();
    }
  }

  private void select(String sensor, int surveyEvery) {
    Set<String> off = SENSORS.stream().filter(id -> !id.equals(sensor)).collect(Collectors.toSet());
    Map<String, Plan.Duty> on = Map.of(sensor, new Plan.Duty(Plan.Reason.SELECTED, 1));
    plans.offer(new Plan("air", 1, Instant.now(), Duration.ofHours(1), surveyEvery, on, off));
  }

  private void assertHeard(String... messages) {
    await().atMost(Program.PATIENCE).until(() -> heard.size() >= messages.length);
    assertThat(heard).containsExactly(messages);
    heard.clear();
  }

  @Test
  void onlyChangesAreSentUntilTheNetworkHasBeenAway() {
    select("a", 6);
    assertHeard("air/a on", "air/b off", "air/c%2F%23 off");

    select("a", 6);
    select("c/#", 6);
    assertHeard("air/a off", "air/c%2F%23 on");

    plans.release("air");
    select("c/#", 6);
    assertHeard("air/a off", "air/b off", "air/c%2F%23 on");
  }

  @Test
  void sleepersAreToldWhenTheSurveysAreTakenAway() {
    select("a", 6);
    assertHeard("air/a on", "air/b off", "air/c%2F%23 off");
    select("a", 0);
    assertHeard("air/b off", "air/c%2F%23 off");
  }

  @Test
  void aScheduleIsRenewedLongBeforeItExpires() {
    List<Instant> ends = new CopyOnWriteArrayList<>();
    mosquitto.subscribe(
        "air/b", (topic, json) -> ends.add(Json.read(json, SensorSchedule.class).validUntil()));
    select("a", 6);
    await().atMost(Program.PATIENCE).until(() -> !ends.isEmpty());
    assertThat(ends.get(0))
        .isBetween(now.plus(Duration.ofHours(17)), now.plus(Duration.ofHours(19)));
    now = now.plus(Duration.ofHours(4));
    await()
        .atMost(Program.PATIENCE)
        .until(() -> ends.get(ends.size() - 1).isAfter(now.plus(Duration.ofHours(17))));
  }
}
