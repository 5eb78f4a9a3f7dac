package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.dashboards.history.NetworkHistory;
import io.sensorselect.dashboards.page.AlarmsView;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The status, Σ, estimates and rejections of a network, each as JSON and as CSV, and its alarms.
 */
final class DataRoutes {
  private final Api api;

  DataRoutes(Api api) {
    this.api = api;
  }

  void register(JavalinConfig config) {
    both(
        config,
        "status",
        (request, history) -> Api.require(history.status(), "status", history),
        MessageCsv::status);
    both(
        config,
        "covariance",
        (request, history) -> Api.require(history.snapshots().latest(), "covariance", history),
        MessageCsv::covariance);
    config.routes.get(
        Api.NETWORK + "/alarms",
        api.ofNetwork((request, history) -> Api.json(request, AlarmsView.of(history))));
    both(config, "estimates", DataRoutes::estimates, MessageCsv::estimates, "sensor", "since");
    both(config, "rejections", DataRoutes::rejections, MessageCsv::rejections, "sensor", "reason");
  }

  private <T> void both(
      JavalinConfig config,
      String name,
      BiFunction<Context, NetworkHistory, T> answer,
      Function<T, String> csv,
      String... parameters) {
    String path = Api.NETWORK + "/" + name;
    config.routes.get(
        path,
        api.ofNetwork(
            (request, history) -> Api.json(request, answer.apply(request, history)), parameters));
    config.routes.get(
        path + ".csv",
        api.ofNetwork(
            (request, history) -> Api.csv(request, name, csv.apply(answer.apply(request, history))),
            parameters));
  }

  private static List<Estimate> estimates(Context request, NetworkHistory history) {
    Instant since = Objects.requireNonNullElse(Api.time(request, "since"), Instant.MIN);
    List<Estimate> kept = history.estimates();
    if (since.isAfter(Instant.MIN) && !kept.isEmpty() && kept.get(0).time().isAfter(since)) {
      request.header(
          "Sensor-Select-Note",
          "the estimates that are kept start at "
              + kept.get(0).time()
              + "; series.csv has the whole record");
    }
    Predicate<@Nullable String> sensor = sensors(request);
    UnaryOperator<List<Estimate.Target>> wanted =
        all -> all.stream().filter(each -> sensor.test(each.sensor())).toList();
    return kept.stream()
        .filter(frame -> !frame.time().isBefore(since))
        .map(
            frame ->
                new Estimate(
                    frame.network(),
                    frame.time(),
                    frame.sensors(),
                    wanted.apply(frame.targets()),
                    wanted.apply(frame.sleeping())))
        .toList();
  }

  private static List<Rejection> rejections(Context request, NetworkHistory history) {
    List<String> reasons = request.queryParams("reason");
    List<String> known = Stream.of(Rejection.Reason.values()).map(Rejection.Reason::word).toList();
    for (String reason : reasons) {
      if (!known.contains(reason)) {
        throw new BadInputException(
            "there is no reason " + Names.quote(reason) + "; " + Names.suggest(reason, known));
      }
    }
    Predicate<@Nullable String> sensor = sensors(request);
    return history.rejections().stream()
        .filter(
            each ->
                sensor.test(each.sensor())
                    && (reasons.isEmpty() || reasons.contains(each.reason().word())))
        .toList();
  }

  private static Predicate<@Nullable String> sensors(Context request) {
    Set<String> ids =
        request.queryParams("sensor").stream().map(Names::sensor).collect(Collectors.toSet());
    return id -> ids.isEmpty() || ids.contains(id);
  }
}
