package io.sensorselect.ingest.live.http;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Notice;
import io.sensorselect.ingest.live.HeardSensors;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.Sink;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The routes that make the estimator forget a network, or one sensor. */
final class ResetRoutes {
  private static final Logger LOG = LoggerFactory.getLogger(ResetRoutes.class);

  private final Intake intake;
  private final HeardSensors heard;

  ResetRoutes(Intake intake, HeardSensors heard) {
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
  }

  private void reset(Context request, @Nullable String sensor) {
    String network = request.pathParam("name");
    intake.unknown(network).ifPresent(ResetRoutes::notFound);
    // Someone who names a sensor there must not lose the whole network.
    if (!request.queryParamMap().isEmpty()
        || !request.body().replaceAll("\\s", "").matches("(\\{})?")) {
      throw new BadInputException(
          "reset takes no query and no body; for one sensor, post to /api/networks/"
              + network
              + "/sensors/ID/reset");
    }
    var reset = new Notice.Reset(network, sensor);
    try {
      Optional.ofNullable(reset.sensor())
          .flatMap(id -> heard.unknown(network, id))
          .ifPresent(ResetRoutes::notFound);
      intake.reset(reset);
    } catch (Sink.UnavailableException e) {
      request.header("Retry-After", "2");
      throw new ServiceUnavailableResponse(e.getMessage() + "; ask again");
    }
    LOG.info(
        "Asked to forget {} of network {}",
        sensor == null ? "all" : "sensor " + Names.quote(sensor),
        network);
    Answers.json(request, HttpStatus.ACCEPTED, reset);
  }

  private static void notFound(String why) {
    throw new NotFoundResponse(why);
  }
}
