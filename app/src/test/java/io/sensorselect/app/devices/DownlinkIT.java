package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Simulated LoRaWAN devices that take only a period follow a rota, under the manual's settings for
 * each platform. Their clocks are 0.5% off, and 5% of the messages are lost each way. The simulated
 * clock waits for the service after each step, as a real one would seem to.
 */
class DownlinkIT {

  private static final long HOUR = 3_600_000;
  private static final int DEVICES = 30;
  private static final int WARM_UP = 96;
  private static final int STEPS = WARM_UP + 30 * 24;
  private static final int SURVEY_EVERY = 11;
  private static final double LOSS = 0.05;

  @TempDir private Path folder;

  private final Random luck = new Random(22);
  private final SimulatedNetwork field = new SimulatedNetwork("air", DEVICES, 5);
  private final Map<String, Device> devices = new TreeMap<>();
  private final List<Integer> heardInSurveys = new ArrayList<>();

  /** A survey that is still to come, so that the service takes the feed as live. */
  private final long start =
      (System.currentTimeMillis() / (SURVEY_EVERY * HOUR) + 2) * SURVEY_EVERY * HOUR;

  private LoraServer server;
  private Program service;
  private int step;
  private long lastUplink;
  private int commandsBeforeTheRestart;

  private final class Device {
    final double rate = luck.nextBoolean() ? 0.995 : 1.005;
    final List<Long> downlinks = new ArrayList<>();
    long period = HOUR;
    long next = start + luck.nextInt((int) HOUR);
    int reports;

    /** Returns whether the report was heard. */
    boolean report(String id, double value) {
      reports += step >= WARM_UP ? 1 : 0;
      boolean heard = luck.nextDouble() >= LOSS;
      boolean hears = luck.nextDouble() >= LOSS;
      if (heard) {
        lastUplink = next;
        server
            .uplink(id, Instant.ofEpochMilli(next), value)
            .ifPresent(
                bytes -> {
                  downlinks.add(next);
                  assertThat(bytes).hasSize(4).startsWith(1);
                  period = hears ? 1_000L * (ByteBuffer.wrap(bytes).getInt() & 0xFF_FFFF) : period;
                });
      }
      next += Math.round(period * rate);
      return heard;
    }

    long mostDownlinksInADay() {
      return downlinks.stream()
          .mapToLong(
              first ->
                  downlinks.stream()
                      .filter(time -> time >= first && time < first + 24 * HOUR)
                      .count())
          .max()
          .orElse(0);
    }
  }

  @AfterEach
  void stop() {
    if (service != null) {
      service.close();
    }
  }

  @ParameterizedTest
  @EnumSource
  void devicesThatTakeOnlyAPeriodMeetTheSurveysWithinTheirAllowance(Platform platform)
      throws IOException {
    try (var mosquitto = new Mosquitto(folder, "")) {
      server = new LoraServer(mosquitto, platform);
      Simulated.write(
          folder.resolve("settings.yaml"),
          "networks: {air: {step: 1h, targets: [%s, %s], select: 6, warm-up: 4d, half-life: 10d, survey-every: 11, max-duty: 0.45}}"
                  .formatted(eui("s01"), eui("s02"))
              + Manual.block(
                  platform == Platform.THINGS_STACK ? "The Things Stack" : "ChirpStack 4",
                  mosquitto.url()));
      field.sensors().forEach(id -> devices.put(eui(id), new Device()));
      serve();
      runTo(STEPS / 2);
      restartSendsNothing();
      runTo(STEPS);

      double attendance =
          heardInSurveys.stream().mapToInt(heard -> heard).average().orElseThrow() / DEVICES;
      long mostDownlinks =
          devices.values().stream().mapToLong(Device::mostDownlinksInADay).max().orElseThrow();
      DoubleSummaryStatistics duty =
          devices.values().stream()
              .mapToDouble(device -> device.reports / (double) (STEPS - WARM_UP))
              .summaryStatistics();
      System.out.printf(
          Locale.ROOT,
          "%s: %.1f%% heard in a survey; %d downlinks, at most %d a day to a device; duty %.2f on"
              + " average and %.2f at most%n",
          platform,
          100 * attendance,
          server.received(),
          mostDownlinks,
          duty.getAverage(),
          duty.getMax());
      assertThat(attendance).isGreaterThanOrEqualTo(0.85);
      assertThat(mostDownlinks).isBetween(2L, 10L);
      assertThat(duty.getMax()).as("the devices take turns").isLessThan(0.55);
      assertThat(duty.getAverage()).as("six are on, and some hand over").isBetween(0.26, 0.35);
      assertThat(service.metric("sensor_select_refused_total")).isZero();
      assertThat(service.get("/api/networks/air/plan").body()).contains("\"command\":{\"time\":");
    }
  }

  private static String eui(String sensor) {
    return "70b3d57ed00000" + sensor.substring(1);
  }

  private void serve() {
    service =
        Program.start(
                folder,
                Map.of("TTS_API_KEY", "secret"),
                "serve",
                "--config",
                "settings.yaml",
                "--port",
                0,
                "--broker-port",
                0)
            .ready();
  }

  /**
   * The last uplinks may still be on their way to a new plan, which does call for commands. A
   * restart that such a plan overtakes shows nothing, and is made again.
   */
  private void restartSendsNothing() {
    await()
        .atMost(Program.PATIENCE.multipliedBy(3))
        .pollInSameThread()
        .until(this::restartsUnderOnePlan);
  }

  private boolean restartsUnderOnePlan() {
    awaitThePlan();
    double plan = service.metric("sensor_select_commands_plan");
    awaitTheCommands();
    service.close();
    commandsBeforeTheRestart = server.received();
    serve();
    await()
        .atMost(Program.PATIENCE)
        .until(() -> service.metric("sensor_select_commands_plan") >= plan);
    double sent = service.metric("sensor_select_commands_total");
    int received = server.received();
    if (service.metric("sensor_select_commands_plan") > plan) {
      return false;
    }
    assertThat(sent).isZero();
    assertThat(received).isEqualTo(commandsBeforeTheRestart);
    return true;
  }

  private void runTo(int end) {
    for (; step < end; step++) {
      Map<String, Double> air =
          field.next().stream()
              .collect(Collectors.toMap(each -> eui(each.sensor()), Reading::value));
      Set<String> heard = new HashSet<>();
      for (String id = nextToReport();
          devices.get(id).next < start + (step + 1) * HOUR;
          id = nextToReport()) {
        if (devices.get(id).report(id, air.get(id))) {
          heard.add(id);
        }
      }
      if (step > WARM_UP + 4) {
        if (step % SURVEY_EVERY == 0) {
          heardInSurveys.add(heard.size());
        }
        if (step % 4 == 2) {
          awaitThePlan();
        }
        awaitTheCommands();
      }
    }
  }

  private String nextToReport() {
    return Collections.min(devices.keySet(), Comparator.comparingLong(id -> devices.get(id).next));
  }

  /** Until a recent snapshot is solved, and the plan has that selection on. */
  private void awaitThePlan() {
    await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(20))
        .pollDelay(Duration.ZERO)
        .untilAsserted(
            () -> {
              JsonNode plan = get("plan");
              JsonNode selection = get("selection");
              assertThat(plan.path("number").asInt()).isPositive();
              assertThat(Instant.parse(selection.path("time").asText()).toEpochMilli())
                  .isGreaterThan(start + (step - 24 - 6) * HOUR);
              assertThat(plan.path("sensors"))
                  .filteredOn(row -> row.path("reason").asText().equals("selected"))
                  .extracting(row -> row.path("sensor"))
                  .containsExactlyInAnyOrderElementsOf(selection.path("selected"));
            });
  }

  private JsonNode get(String route) throws IOException {
    return Json.mapper().readTree(service.get("/api/networks/air/" + route).body());
  }

  /** Until the commands account for the last uplink, and the server has them all. */
  private void awaitTheCommands() {
    await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .pollDelay(Duration.ZERO)
        .until(
            () ->
                service.metric("sensor_select_commands_heard_seconds") >= lastUplink / 1_000
                    && server.received()
                        >= commandsBeforeTheRestart
                            + (int) service.metric("sensor_select_commands_total"));
  }
}
