package io.sensorselect.dashboards.api;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.dashboards.history.NetworkHistory;
import io.sensorselect.dashboards.page.PlanView;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The list of networks, their selections and plans, and what those mean for one sensor. */
final class SelectionRoutes {
  private final Api api;

  /** One entry of the list of networks: its latest selection in brief, or why there is none. */
  private record Summary(
      String name,
      @Nullable Instant time,
      @Nullable String status,
      @Nullable Double gap,
      List<String> selected,
      @Nullable String waitingFor,
      List<Warning> warnings) {

    static Summary of(String name, NetworkHistory history) {
      List<Warning> warnings = history.warnings();
      Selection latest = history.selection().orElse(null);
      return latest == null
          ? new Summary(name, null, null, null, List.of(), history.waitingFor(), warnings)
          : new Summary(
              name,
              latest.time(),
              latest.proof().status(),
              latest.proof().gap(),
              latest.selected(),
              null,
              warnings);
    }
  }

  /** All that is known of one sensor. It opens with the fields of its MQTT message. */
  private record Sensor(
      @JsonUnwrapped SensorSchedule schedule,
      SensorHealth.@Nullable State state,
      @Nullable Instant lastSeen,
      @Nullable TimedEstimate estimate) {}

  private record TimedEstimate(Instant time, @JsonUnwrapped Estimate.Target estimate) {}

  SelectionRoutes(Api api) {
    this.api = api;
  }

  void register(JavalinConfig config) {
    config.routes.get("/api/networks", api.onceCaughtUp(this::networks));
    config.routes.get(
        Api.NETWORK + "/selection",
        api.ofNetworkIgnoringQuery(
            (request, history) ->
                Api.json(
                    request,
                    Api.require(
                        history.selection().map(history::upToDate), "selection", history))));
    config.routes.get(
        Api.NETWORK + "/selections",
        api.ofNetworkIgnoringQuery((request, history) -> Api.json(request, history.selections())));
    config.routes.get(
        Api.NETWORK + "/selections.csv",
        api.ofNetworkIgnoringQuery(
            (request, history) ->
                Api.csv(request, "selections", MessageCsv.selections(history.selections()))));
    config.routes.get(
        Api.NETWORK + "/plan",
        api.ofNetwork(
            (request, history) -> Api.json(request, PlanView.of(history, Instant.now()))));
    // An id may hold slashes.
    config.routes.get(Api.NETWORK + "/sensors/<id>", api.ofNetwork(SelectionRoutes::sensor));
  }

  private void networks(Context request) {
    Api.json(
        request,
        api.networks().entrySet().stream()
            .map(network -> Summary.of(network.getKey(), network.getValue()))
            .toList());
  }

  private static void sensor(Context request, NetworkHistory history) {
    String id = history.settings().currentId(Names.sensor(request.pathParam("id")));
    Map<String, SensorHealth> known = new LinkedHashMap<>();
    history
        .status()
        .ifPresent(
            status -> status.sensors().forEach(health -> known.put(health.sensor(), health)));
    SensorDirectory directory = history.settings().directory();
    // A station is as well as its best sensor.
    SensorHealth health =
        known.containsKey(id)
            ? known.get(id)
            : known.values().stream()
                .filter(each -> directory.station(each.sensor()).equals(id))
                .min(Comparator.comparing(SensorHealth::state))
                .orElse(null);
    TimedEstimate estimate =
        history.estimate().flatMap(frame -> estimateOf(id, frame)).orElse(null);
    if (health == null && estimate == null) {
      throw new NotFoundResponse(
          "no sensor "
              + Names.quote(id)
              + " has been heard; "
              + (known.isEmpty() ? "send its readings first" : Names.suggest(id, known.keySet())));
    }
    Api.json(
        request,
        new Sensor(
            history.plan().schedule(id, Instant.now()),
            health == null ? null : health.state(),
            health == null ? null : health.lastSeen(),
            estimate));
  }

  private static Optional<TimedEstimate> estimateOf(String id, Estimate frame) {
    return Stream.concat(frame.targets().stream(), frame.sleeping().stream())
        .filter(each -> each.sensor().equals(id))
        .findFirst()
        .map(each -> new TimedEstimate(frame.time(), each));
  }
}
