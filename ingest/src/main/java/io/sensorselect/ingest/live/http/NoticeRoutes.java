package io.sensorselect.ingest.live.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.message.Json;
import io.sensorselect.ingest.live.HeardSensors;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.Sink;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The routes by which an operator tells the estimator something: to forget, or that a battery is
 * new.
 */
final class NoticeRoutes {
  private static final Logger LOG = LoggerFactory.getLogger(NoticeRoutes.class);

  private final Intake intake;
  private final HeardSensors heard;

  NoticeRoutes(Intake intake, HeardSensors heard) {
    this.heard = heard;
    this.intake = intake;
  }

  void register(JavalinConfig config) {
    config.routes.post(
        "/api/networks/{name}/reset", Answers.withJsonErrors(request -> reset(request, null)));
    // An id may hold slashes.
    config.routes.post(
        "/api/networks/{name}/sensors/<id>/reset",
        Answers.withJsonErrors(request -> reset(request, request.pathParam("id"))));
    config.routes.post(
        "/api/networks/{name}/sensors/<id>/battery", Answers.withJsonErrors(this::battery));
  }

  private void reset(Context request, @Nullable String sensor) {
    String network = request.pathParam("name");
    intake.unknown(network).ifPresent(NoticeRoutes::notFound);
    // Someone who names a sensor there must not lose the whole network.
    if (!request.queryParamMap().isEmpty()
        || !request.body().replaceAll("\\s", "").matches("(\\{})?")) {
      throw new BadInputException(
          "reset takes no query and no body; for one sensor, post to /api/networks/"
              + network
              + "/sensors/ID/reset");
    }
    var reset = new Notice.Reset(network, sensor);
    Optional.ofNullable(reset.sensor())
        .ifPresent(id -> requireHeard(request, () -> heard.unknown(network, id)));
    tell(request, reset);
    LOG.info(
        "Asked to forget {} of network {}",
        sensor == null ? "all" : "sensor " + Names.quote(sensor),
        network);
  }

  private void battery(Context request) {
    String network = request.pathParam("name");
    intake.unknown(network).ifPresent(NoticeRoutes::notFound);
    var changed = new Notice.Battery(network, request.pathParam("id"), null, charge(request));
    requireHeard(request, () -> heard.unknownDevice(network, changed.sensor()));
    tell(request, changed);
    LOG.info(
        "Told that the battery of {} in network {} was changed",
        Names.quote(changed.sensor()),
        network);
  }

  private static double charge(Context request) {
    JsonNode body;
    try {
      body = Json.mapper().readTree(RequestBody.of(request));
    } catch (IOException e) {
      throw Json.malformed(e);
    }
    boolean full = body.isMissingNode() || (body.isObject() && body.isEmpty());
    if (!request.queryParamMap().isEmpty()
        || !(full || (body.size() == 1 && body.path("charge").isNumber()))) {
      throw new BadInputException(
          "battery takes no query; send no body for a full battery, or one like {\"charge\": 80}");
    }
    return full ? 100 : body.path("charge").doubleValue();
  }

  private static void requireHeard(Context request, Supplier<Optional<String>> complaint) {
    whileAvailable(request, () -> complaint.get().ifPresent(NoticeRoutes::notFound));
  }

  private void tell(Context request, Notice notice) {
    whileAvailable(request, () -> intake.tell(notice));
    Answers.json(request, HttpStatus.ACCEPTED, notice);
  }

  private static void whileAvailable(Context request, Runnable call) {
    try {
      call.run();
    } catch (Sink.UnavailableException e) {
      request.header("Retry-After", "2");
      throw new ServiceUnavailableResponse(e.getMessage() + "; ask again");
    }
  }

  private static void notFound(String why) {
    throw new NotFoundResponse(why);
  }
}
