package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Repository;
import io.sensorselect.app.Simulated;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Places and stations in the running service. */
class PlacesIT {
  @TempDir Path folder;

  private InProcess serve(String network) {
    Path settings =
        Simulated.write(folder.resolve("settings.yaml"), "networks:\n  net: {" + network + "}\n");
    return new InProcess(settings, folder.resolve("data"), null).ready();
  }

  private static void send(InProcess service, Path file, ReadOptions options, int most) {
    try (Recording recording = Recording.open(List.of(file), options)) {
      service.send(
          StreamSupport.stream(recording.readings("net").spliterator(), false)
              .limit(most)
              .toList());
    }
  }

  private static JsonNode get(InProcess service, String route) throws IOException {
    return Json.mapper().readTree(service.get("/api/networks/net/" + route));
  }

  @Test
  void anAreaOfAHundredPlacesGetsASelectionABoundAndEstimates() {
    Path stations = Needs.data("data/recordings/noaa-stations.csv");
    try (InProcess service =
        serve(
            "sensors: "
                + stations
                + ", area: 100, select: 10, step: 1d, warm-up: 300d, every: 100d, time-limit:"
                + " 2s")) {
      send(service, Needs.data("data/recordings/noaa-tmax.csv"), ReadOptions.DEFAULT, 43_000);
      Selection selection = service.latest(Topics.SELECTIONS, Selection.class, any -> true);
      assertThat(selection.selected()).hasSize(10);
      assertThat(selection.proof().upperBound())
          .isBetween(selection.proof().objective(), 2 * selection.proof().objective());
      assertThat(selection.targets())
          .hasSize(100)
          .allMatch(place -> place.position() != null && place.stdAfter() < place.stdBefore() / 2);
      assertThat(service.latest(Topics.ESTIMATES, Estimate.class, any -> true).targets())
          .hasSize(100)
          .allMatch(
              place -> place.low() > 0 && place.high() < 110 && place.std() > 0.5,
              "are plausible, in °F");
    }
  }

  @Test
  void aStationAndAPlaceAnswerUnderTheirOwnNames() throws IOException {
    Simulated.write(folder.resolve("places.csv"), "place,x,y\nschool/temperature,3000,2500\n");
    String network =
        "sensors: %s, places: places.csv, together: /, select: 2, require: [hut], step: 1h,"
            + " survey-every: 5";
    try (InProcess service =
        serve(network.formatted(Repository.file("examples/valley/stations.csv")))) {
      ReadOptions options =
          new ReadOptions(
              List.of(),
              List.of(),
              List.of("temperature", "humidity", "wind"),
              List.of(),
              List.of(),
              null,
              null,
              List.of(),
              Map.of(),
              null,
              null,
              null,
              List.of(),
              Map.of(),
              null,
              null,
              null,
              null,
              false);
      send(service, Repository.file("examples/valley/readings.csv"), options, 3_600);
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () -> {
                assertThat(get(service, "selection").path("stations").fieldNames())
                    .toIterable()
                    .hasSize(2)
                    .contains("hut");
                assertThat(
                        get(service, "sensors/school/temperature").at("/estimate/value").asDouble())
                    .isBetween(1.0, 25.0);
                assertThat(get(service, "sensors/pass").path("periodSeconds").asInt())
                    .isEqualTo(5 * 3_600);
              });
      assertThat(get(service, "sensors/hut").path("on").asBoolean()).isTrue();
      assertThat(get(service, "sensors/hut").path("periodSeconds").asInt()).isEqualTo(3_600);
      assertThat(get(service, "view/map").path("layers")).hasSize(3);
    }
  }
}
