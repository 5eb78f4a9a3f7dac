package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Batteries in a running service: from a device's payload to the plan, the warning and the metrics,
 * and through a kill.
 */
class BatteriesIT {
  private static final String NETWORK = "/api/networks/net";

  @TempDir private Path folder;

  @Test
  void aWeakBatteryIsWarnedOfUntilItIsChangedAndTheCountsOutlastAKill() throws IOException {
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        networks:
          net: {targets: [s01], select: 2, step: 1h, warm-up: 2d, survey-every: 5, battery-reports: 9000, last-until: 2026-01-01}
        webhooks:
          hook: {network: net, sensor: /id, time: /at, value: /data/pm, battery: /data/battery}
        """);
    var field = new SimulatedNetwork("net", 6, 1);
    try (Program service = start()) {
      send(service, field.next(80), 4);
      Selection warned = service.awaitSelection("net", each -> !each.ownWarnings().isEmpty());
      assertThat(warned.ownWarnings().get(0).message())
          .contains("last-until cannot be met", "(s03)");
      assertThat(warned.turns().rota())
          .isNotEmpty()
          .noneMatch(team -> team.selected().contains("s03"));
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                assertThat(row(service, "s03").path("reports").asInt()).isEqualTo(80);
                assertThat(row(service, "s03").path("emptyAt").asText()).startsWith("2025-03-");
                assertThat(service.get("/metrics").body())
                    .contains(
                        "sensor_select_warning{kind=\"battery\",network=\"net\"} 1.0",
                        "sensor_select_battery_charge_percent{network=\"net\",sensor=\"s03\"} 4.0");
              });
      assertThat(service.post(NETWORK + "/sensors/s03/battery", "").statusCode()).isEqualTo(202);
    }
    try (Program service = start()) {
      service.post(NETWORK + "/readings", Simulated.jsonLines(field.next(9)));
      service.awaitSelection("net", each -> each.ownWarnings().isEmpty());
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                assertThat(row(service, "s03").path("reports").asInt()).isEqualTo(89);
                assertThat(row(service, "s03").path("charge").asDouble()).isEqualTo(99.9);
                assertThat(row(service, "s02").path("charge").asDouble()).isEqualTo(89.9);
              });
      assertThat(service.post(NETWORK + "/what-if", "{\"max-duty\": 0.3}").body())
          .contains("the least that can is 0.52,");
      assertThat(
              service
                  .post(NETWORK + "/what-if", "{\"max-duty\": \"3/5\", \"last-until\": null}")
                  .body())
          .contains("\"rota\":[{", "\"status\":\"optimal\"");
    }
  }

  private Program start() {
    return Program.start(
            folder,
            "serve",
            "--config",
            "settings.yaml",
            "--data-dir",
            "data",
            "--port",
            0,
            "--broker-port",
            0)
        .ready();
  }

  /** Every battery says 90%, but for that of s03. */
  private static void send(Program service, List<Reading> readings, int ofTheWeakOne) {
    String body =
        readings.stream()
            .map(
                each ->
                    Json.text(
                        Map.of(
                            "id",
                            each.sensor(),
                            "at",
                            each.time(),
                            "data",
                            Map.of(
                                "pm",
                                each.value(),
                                "battery",
                                each.sensor().equals("s03") ? ofTheWeakOne : 90))))
            .collect(Collectors.joining("\n"));
    assertThat(service.post("/api/webhooks/hook", body).statusCode()).isEqualTo(200);
  }

  private static JsonNode row(Program service, String sensor) throws IOException {
    JsonNode plan = Json.mapper().readTree(service.get(NETWORK + "/plan").body());
    return plan.path("sensors")
        .valueStream()
        .filter(row -> row.path("sensor").asText().equals(sensor))
        .findFirst()
        .orElse(Json.mapper().missingNode());
  }
}
