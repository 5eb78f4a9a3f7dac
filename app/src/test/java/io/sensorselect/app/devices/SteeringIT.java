package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.app.web.Browser;
import io.sensorselect.app.web.OpenApi;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/**
 * An operator at the page goes from a trial, through approval, to waking everyone, while a real
 * Mosquitto shows what the devices are told.
 */
class SteeringIT {

  private static final String TOKEN = "open-sesame";
  private static final String AIR = "/api/networks/air/";
  private static final int SENSORS = 12;

  @TempDir private Path folder;

  private final SimulatedNetwork field = new SimulatedNetwork("air", SENSORS, 5);
  private final List<SensorSchedule> carried = new CopyOnWriteArrayList<>();
  private final int port = Ports.any();

  /** The feed starts now, and runs ahead of the clock. */
  private final Duration shift =
      Duration.between(SimulatedNetwork.START, Instant.now().truncatedTo(ChronoUnit.DAYS));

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
  void nothingReachesTheDevicesUntilItIsApprovedAndAWakeReachesAll() throws IOException {
    mosquitto = new Mosquitto(folder, "");
    mosquitto.subscribe("#", (topic, json) -> carried.add(Json.read(json, SensorSchedule.class)));
    steer("off");
    serve();
    browser = new Browser(folder);
    browser.open(service.url());
    browser.awaitText("#sign-in", "needs its token");
    browser.find("#token").sendKeys(TOKEN, Keys.ENTER);

    aTrialShowsItsSavingsAndSendsNothing();
    steer("approve");
    browser.awaitText("#held .verdict", "let all others sleep");
    refusesOrdersThatCannotStand();
    assertTheBrokerCarriedNothing();

    Set<String> proposed = ids(plan().at("/waiting/selected"));
    browser.find("#approve").click();
    await()
        .atMost(Program.PATIENCE)
        .until(() -> !plan().path("trial").asBoolean() && carried.size() >= SENSORS);
    assertThat(awake())
        .containsAll(proposed)
        .hasSizeLessThan(2 * proposed.size() + 1)
        .doesNotContain("s01");
    browser.awaitText("#orders tbody", "approve " + String.join(", ", proposed));

    browser.find("#wake").click();
    await().atMost(Program.PATIENCE).until(() -> awake().size() == SENSORS);
    browser.awaitText("#orders tbody", "wake all until");
    String paused = proposed.iterator().next();
    aPauseCallsForAStandInAndWarns(paused);
    browser.assertFitsAPhone();
    assertThat(browser.complaints()).allMatch(complaint -> complaint.contains("401"));

    ordersOutlastAKill(paused);
    browser.awaitText("#connection", "A failure waits");
    browser.find("#end-wake").click();
    await().atMost(Program.PATIENCE).until(() -> awake().size() < SENSORS);
  }

  private void aTrialShowsItsSavingsAndSendsNothing() throws IOException {
    send(54);
    browser.awaitText("#held h2", "Trial");
    await()
        .atMost(Program.PATIENCE)
        .until(
            () -> {
              send(6);
              return plan().at("/savings/extraError").isNumber();
            });
    browser.awaitText("#gains", "if the plan were followed");
    browser.awaitText("#held tbody", "s01 (target)");
    JsonNode plan = plan();
    assertThat(plan.at("/savings/reportsSaved").asDouble()).isBetween(0.3, 0.7);
    assertThat(plan.at("/sensors/0/trial/error").asDouble()).isBetween(1.0, 15.0);
    assertThat(plan.findValues("on")).hasSize(SENSORS).allMatch(JsonNode::asBoolean);
    assertThat(Program.send(signed("sensors/s01")).body()).contains("\"periodSeconds\":3600");
    assertThat(Program.send(signed("selection")).body()).doesNotContain("nextReport");
    assertThat(post("approve", "").body()).contains("steer is off");
    assertTheBrokerCarriedNothing();
  }

  /** The broker keeps the order of its messages, so ours comes after any that it had. */
  private void assertTheBrokerCarriedNothing() {
    var marker =
        new SensorSchedule(
            "marker", "marker", true, Instant.EPOCH, Duration.ofHours(1), Instant.EPOCH);
    mosquitto.publish("marker", Json.text(marker));
    await().atMost(Program.PATIENCE).until(() -> carried.contains(marker));
    assertThat(carried).containsExactly(marker);
    carried.clear();
  }

  private void refusesOrdersThatCannotStand() throws IOException {
    var described = new OpenApi();
    for (String route : List.of("approve", "wake", "sensors/{id}/pause", "sensors/{id}/resume")) {
      String path = "/api/networks/{name}/" + route;
      described.assertDescribes(path, 401, service.post(AIR + route.replace("{id}", "s03"), ""));
      described.assertDescribes(
          path, 400, post(route.replace("{id}", "s03"), "{\"sensor\": \"s03\"}"));
    }
    described.assertDescribes(
        "/api/networks/{name}/approve", 409, post("approve", "{\"number\": 0}"));
    described.assertDescribes(
        "/api/networks/{name}/wake", 404, post("wake", "{\"sensors\": [\"s3\"]}"));
    described.assertDescribes("/api/networks/{name}/plan", 200, Program.send(signed("plan")));
    assertThat(post("wake", "{\"sensors\": []}").statusCode()).isEqualTo(400);
    assertThat(post("sensors/s03/pause", "{\"from\": \"2020-01-01T00:00:00Z\"}").body())
        .contains("are settled");
    assertThat(plan().path("orders")).isEmpty();
  }

  private void aPauseCallsForAStandInAndWarns(String sensor) throws IOException {
    new OpenApi()
        .assertDescribes(
            "/api/networks/{name}/sensors/{id}/pause",
            202,
            post("sensors/" + sensor + "/pause", ""));
    browser.awaitText("#warnings", "out of service ('" + sensor + "')");
    browser.awaitText("#held .verdict", "switch off");
    assertThat(plan().findValuesAsText("reason")).containsOnlyOnce("stand-in");
    assertThat(
            Program.send(service.request("/metrics").header("Authorization", "Bearer " + TOKEN))
                .body())
        .contains("sensor_select_warning{kind=\"approval\",network=\"air\"} 1.0");
  }

  private void ordersOutlastAKill(String paused) throws IOException {
    JsonNode orders = plan().path("orders");
    service.close();
    carried.clear();
    serve();
    await().atMost(Program.PATIENCE).until(() -> awake().size() == SENSORS);
    assertThat(plan().path("orders")).hasSize(3).isEqualTo(orders);
    assertThat(plan().path("sensors"))
        .filteredOn(row -> row.path("state").asText().equals("paused"))
        .extracting(row -> row.path("sensor").asText())
        .containsExactly(paused);
    assertThat(carried).allMatch(SensorSchedule::on);
  }

  private void steer(String mode) {
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        networks:
          air: {step: 1h, targets: [s01], select: 3, warm-up: 2d, every: 30d, survey-every: 5, steer: %s}
        mqtt:
          - {url: '%s', network: air, publish: 'air/{sensor}/schedule'}
        """
            .formatted(mode, mosquitto.url()));
  }

  private void serve() {
    service =
        Program.start(
                folder,
                Map.of(Access.TOKEN_VARIABLE, TOKEN),
                "serve",
                "--config",
                "settings.yaml",
                "--port",
                port,
                "--broker-port",
                0)
            .ready();
  }

  private void send(int steps) {
    List<Reading> readings =
        field.next(steps).stream()
            .map(each -> new Reading("air", each.sensor(), each.time().plus(shift), each.value()))
            .toList();
    assertThat(post("readings", Simulated.jsonLines(readings)).statusCode()).isEqualTo(200);
  }

  /** The sensors whose last schedule has them on. */
  private Set<String> awake() {
    Map<String, Boolean> last = new TreeMap<>();
    carried.forEach(schedule -> last.put(schedule.sensor(), schedule.on()));
    last.values().removeIf(on -> !on);
    return last.keySet();
  }

  private static Set<String> ids(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).collect(Collectors.toCollection(TreeSet::new));
  }

  private JsonNode plan() throws IOException {
    return Json.mapper().readTree(Program.send(signed("plan")).body());
  }

  private HttpResponse<String> post(String route, String body) {
    return Program.send(signed(route).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private HttpRequest.Builder signed(String route) {
    return service.request(AIR + route).header("Authorization", "Bearer " + TOKEN);
  }
}
