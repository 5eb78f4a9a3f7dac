package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.service.broker.DiskLimit;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.ingest.live.KafkaSink;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What ingest and the dashboard say while no estimator runs. */
class RolesApartIT {
  @TempDir private static Path folder;
  private static InProcess front;
  private static InProcess selector;

  @BeforeAll
  static void start() {
    Path settings =
        Simulated.write(
            folder.resolve("settings.yaml"),
            "networks: {net: {select: 1, step: 1h, aliases: {harbour: port}}}");
    long disk = Service.Broker.USUAL_DISK_BYTES;
    front =
        new InProcess(
            settings, folder.resolve("front"), null, disk, Set.of(Role.INGEST, Role.DASHBOARD));
    String kafka = front.kafka().bootstrapServers();
    selector = new InProcess(settings, folder.resolve("back"), kafka, disk, Set.of(Role.SELECTOR));
    front.ready();
  }

  @AfterAll
  static void stop() {
    selector.close();
    front.close();
  }

  @Test
  void thePageMissesTheEstimatorAloneAndItsProcessStaysReady() {
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(front.get("/api/view"))
                    .contains("start one with --role estimator")
                    .doesNotContain("selector"));

    assertThat(front.get("/health/ready")).contains("\"ready\"").doesNotContain("estimator");
  }

  @Test
  void onlyASensorThatWasHeardCanBeReset() {
    assertThat(reset("airport").body()).contains("it has heard none yet");

    var old = new SensorHealth("old", SensorHealth.State.SILENT, 9, null);
    try (var sink = new KafkaSink(front.kafka())) {
      var status =
          new NetworkStatus(
              "net", null, 0, null, 9, 0, 9, Map.of(), List.of(old), List.of(), List.of());
      sink.store(List.of(), List.of(status));
    }
    Instant now = Instant.now();
    front.send(List.of(new Reading("net", "airport", now, 1), new Reading("net", "port", now, 1)));

    assertThat(List.of("airport", "harbour", "port", "old"))
        .allSatisfy(sensor -> assertThat(reset(sensor).statusCode()).isEqualTo(202));
    HttpResponse<String> misspelt = reset("airprot");
    assertThat(misspelt.statusCode()).isEqualTo(404);
    assertThat(misspelt.body()).contains("did you mean 'airport'?");
  }

  @Test
  void aDiskLimitThatCannotCheckItsFolderSaysSo() {
    Path missing = folder.resolve("missing");
    try (Admin admin = Admin.create(front.kafka().common());
        var limit = new DiskLimit(missing, DiskLimit.LEAST_BYTES, admin)) {
      await().atMost(Program.PATIENCE).until(() -> front.log().contains(missing + " cannot be"));
      assertThat(limit.full()).isEmpty();
    }
  }

  private static HttpResponse<String> reset(String sensor) {
    return front.post("/api/networks/net/sensors/" + sensor + "/reset");
  }
}
