package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.HttpStatus;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.dashboards.history.NetworkHistory;
import io.sensorselect.dashboards.page.CorrelationView;
import io.sensorselect.dashboards.page.MapView;
import io.sensorselect.dashboards.page.NetworkView;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the live page polls. These routes are no promise to anyone else. */
final class ViewRoutes {
  /** Revisions start again with each process, so a tag names its process too. */
  private final String process = UUID.randomUUID().toString();

  private final Api api;
  private final Supplier<Map<String, String>> trouble;

  /** What concerns every network. */
  private record ServiceView(
      List<String> networks,
      List<String> warned,
      @Nullable String settingsError,
      Map<String, String> trouble) {}

  ViewRoutes(Api api, Supplier<Map<String, String>> trouble) {
    this.api = api;
    this.trouble = trouble;
  }

  void register(JavalinConfig config) {
    config.routes.get("/api/view", api.onceCaughtUp(this::service));
    config.routes.get(Api.NETWORK + "/view", api.ofNetworkIgnoringQuery(this::network));
    config.routes.get(
        Api.NETWORK + "/view/correlations", api.ofNetworkIgnoringQuery(this::correlations));
    config.routes.get(Api.NETWORK + "/view/map", api.ofNetworkIgnoringQuery(this::map));
  }

  private void service(Context request) {
    Map<String, NetworkHistory> networks = api.networks();
    List<String> warned =
        networks.entrySet().stream()
            .filter(each -> each.getValue().isWarned())
            .map(Map.Entry::getKey)
            .toList();
    var view =
        new ServiceView(
            List.copyOf(networks.keySet()),
            warned,
            api.settingsError().orElse(null),
            trouble.get());
    if (hasChanged(request, UUID.nameUUIDFromBytes(Json.write(view)).getLeastSignificantBits())) {
      Api.json(request, view);
    }
  }

  private void network(Context request, NetworkHistory history) {
    if (hasChanged(request, history.revision())) {
      Api.json(request, NetworkView.of(history));
    }
  }

  private void correlations(Context request, NetworkHistory history) {
    if (hasChanged(request, history.snapshots().revision())) {
      history
          .snapshots()
          .latest()
          .ifPresentOrElse(
              snapshot -> Api.json(request, CorrelationView.of(snapshot)),
              () -> request.status(HttpStatus.NO_CONTENT));
    }
  }

  /** The shading takes a while, so a new status or estimate alone does not make a new map. */
  private void map(Context request, NetworkHistory history) {
    NetworkSettings settings = history.settings();
    long snapshots = history.snapshots().revision();
    NetworkStatus status = history.status().orElse(null);
    Selection selection = history.selection().orElse(null);
    int revision =
        Objects.hash(
            settings.fingerprint(),
            snapshots,
            selection == null ? null : selection.selected(),
            status == null ? null : status.sensors().stream().map(SensorHealth::sensor).toList());
    if (hasChanged(request, revision)) {
      Api.json(
          request,
          MapView.of(settings, status, history.snapshots().latest().orElse(null), selection));
    }
  }

  /** Tags the response, and makes it a 304 if the client has that revision. */
  private boolean hasChanged(Context request, long revision) {
    String tag = "W/\"" + process + "." + revision + "\"";
    request.header(Header.ETAG, tag);
    if (tag.equals(request.header(Header.IF_NONE_MATCH))) {
      request.status(HttpStatus.NOT_MODIFIED);
      return false;
    }
    return true;
  }
}
