package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.Proposal;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.Steer;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The routes by which an operator approves a change, wakes sensors, takes one out for maintenance,
 * or accepts its drift.
 */
final class OrderRoutes {

  private static final Duration USUAL_WAKE = Duration.ofDays(1);

  private final Api api;
  private final Consumer<Order> sink;

  OrderRoutes(Api api, Consumer<Order> sink) {
    this.api = api;
    this.sink = sink;
  }

  void register(JavalinConfig config) {
    route(config, "/approve", OrderRoutes::approve, "number");
    route(config, "/wake", OrderRoutes::wake, "sensors", "for");
    // An id may hold slashes.
    route(config, "/sensors/<id>/pause", OrderRoutes::pause, "from", "until");
    route(config, "/sensors/<id>/resume", OrderRoutes::resume, "from");
    route(config, "/sensors/<id>/accept", OrderRoutes::accept);
  }

  private void route(
      JavalinConfig config,
      String path,
      BiFunction<OrderRequest, NetworkHistory, Order> reader,
      String... fields) {
    config.routes.post(
        Api.NETWORK + path,
        api.ofNetwork(
            (request, history) -> {
              Order order = reader.apply(OrderRequest.of(request, List.of(fields)), history);
              sink.accept(order);
              Api.json(request.status(HttpStatus.ACCEPTED), order);
            }));
  }

  private static Order approve(OrderRequest request, NetworkHistory history) {
    Proposal waiting = history.plan().steering().waiting();
    Long number = request.number("number");
    Steer steer = history.settings().get(Settings.STEER);
    if (waiting == null) {
      throw new ConflictResponse(
          steer == Steer.APPROVE
              ? "no change waits for approval; GET /plan shows one under 'waiting'"
              : "steer is "
                  + steer.word()
                  + ", so no change waits; set 'steer: approve' on the network");
    }
    if (number != null && number != waiting.number()) {
      throw new ConflictResponse(
          "change "
              + number
              + " no longer waits; look at change "
              + waiting.number()
              + ", and approve that");
    }
    return Order.approve(history.settings().name(), request.time(), waiting);
  }

  /** A sleeping device hears of it at the next survey, so its time is counted from then. */
  private static Order wake(OrderRequest request, NetworkHistory history) {
    Plan plan = Plan.none(history.settings());
    if (!plan.hasSurveys()) {
      throw new ConflictResponse(
          "the network has no survey-every, so every sensor is awake already");
    }
    Duration length = Objects.requireNonNullElse(request.duration("for"), USUAL_WAKE);
    long between = plan.surveyPeriod().toMillis();
    Instant surveyed =
        Instant.ofEpochMilli((Math.floorDiv(request.time().toEpochMilli(), between) + 1) * between)
            .plus(plan.step());
    List<String> sensors =
        request.ids("sensors").stream().map(id -> known(id, history, true)).distinct().toList();
    return Order.wake(
        plan.network(),
        request.time(),
        sensors,
        length.isZero() ? request.time() : surveyed.plus(length));
  }

  private static Order pause(OrderRequest request, NetworkHistory history) {
    Instant from = withinHistory(request.instant("from"), history);
    Instant until = request.instant("until");
    if (until != null && (from == null ? !until.isAfter(request.time()) : !until.isAfter(from))) {
      throw new BadInputException(
          "until is "
              + until
              + ", which is not after the pause's start; give an earlier from, or a later until");
    }
    return Order.pause(
        history.settings().name(),
        request.time(),
        known(request.id(), history, false),
        from,
        until);
  }

  private static Order resume(OrderRequest request, NetworkHistory history) {
    String id = known(request.id(), history, false);
    SensorDirectory directory = history.settings().directory();
    Optional<Order> last =
        history.orders().stream()
            .filter(order -> order.kind() == Order.Kind.PAUSE || order.kind() == Order.Kind.RESUME)
            .filter(
                order ->
                    order.sensors().stream().anyMatch(paused -> directory.isPartOf(id, paused)))
            .reduce((earlier, later) -> later);
    if (last.isPresent()
        && last.get().kind() == Order.Kind.PAUSE
        && Objects.requireNonNullElse(last.get().until(), Instant.MAX).isAfter(request.time())
        && !last.get().sensors().contains(id)) {
      throw new ConflictResponse(
          Names.quote(id)
              + " was paused as a part of "
              + Names.quotedSample(last.get().sensors())
              + "; resume that");
    }
    return Order.resume(
        history.settings().name(),
        request.time(),
        id,
        withinHistory(request.instant("from"), history));
  }

  private static Order accept(OrderRequest request, NetworkHistory history) {
    String id = known(request.id(), history, false);
    if (history.status().stream()
        .flatMap(status -> status.sensors().stream())
        .noneMatch(
            each ->
                each.drift() != null
                    && history.settings().directory().isPartOf(each.sensor(), id))) {
      throw new ConflictResponse(
          Names.quote(id)
              + " is not flagged as drifting; to forget all that was learnt of it, reset it");
    }
    return Order.accept(history.settings().name(), request.time(), id);
  }

  /** What was learnt from the frames that have settled cannot be taken back. */
  private static @Nullable Instant withinHistory(@Nullable Instant from, NetworkHistory history) {
    Instant oldest =
        history
            .status()
            .map(NetworkStatus::time)
            .map(time -> time.minus(history.settings().get(Settings.HISTORY)))
            .orElse(Instant.MIN);
    if (from != null && from.isBefore(oldest)) {
      throw new BadInputException(
          "from is "
              + from
              + ", but the frames before "
              + oldest
              + " are settled; give that time or a later one, or reset the sensor");
    }
    return from;
  }

  /**
   * The present id of a sensor or a station that has been heard. Maintenance may also name the
   * start of some ids.
   */
  private static String known(String given, NetworkHistory history, boolean switched) {
    NetworkSettings network = history.settings();
    SensorDirectory directory = network.directory();
    String id = network.currentId(Names.sensor(given));
    List<String> heard =
        history.status().stream()
            .flatMap(status -> status.sensors().stream())
            .map(SensorHealth::sensor)
            .toList();
    if (heard.stream()
        .noneMatch(
            sensor ->
                switched
                    ? directory.among(List.of(id)).test(sensor)
                    : directory.isPartOf(sensor, id))) {
      throw new NotFoundResponse(
          "no sensor "
              + Names.quote(id)
              + " has been heard; "
              + (heard.isEmpty() ? "send its readings first" : Names.suggest(id, heard)));
    }
    return id;
  }
}
