package io.sensorselect.ingest.live.http;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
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
    config.routes.post("/api/networks/{name}/reset", request -> reset(request, null));
    // An id may hold slashes.
    config.routes.post(
        "/api/networks/{name}/sensors/<id>/reset",
        request -> reset(request, request.pathParam("id")));
  }

  private void reset(Context request, @Nullable String sensor) {
    String network = request.pathParam("name");
    Optional<String> unknown = intake.unknown(network);
    if (unknown.isPresent()) {
      Answers.error(request, HttpStatus.NOT_FOUND, unknown.get());
      return;
    }
    try {
      // Someone who names a sensor there must not lose the whole network.
      if (!request.queryParamMap().isEmpty()
          || !request.body().replaceAll("\\s", "").matches("(\\{})?")) {
        throw new BadInputException(
            "reset takes no query and no body; for one sensor, post to /api/networks/"
                + network
                + "/sensors/ID/reset");
      }
      var reset = new Notice.Reset(network, sensor);
      Optional<String> unheard =
          Optional.ofNullable(reset.sensor()).flatMap(id -> heard.unknown(network, id));
      if (unheard.isPresent()) {
        Answers.error(request, HttpStatus.NOT_FOUND, unheard.get());
        return;
      }
      intake.reset(reset);
      LOG.info(
          "Asked to forget {} of network {}",
          sensor == null ? "all" : "sensor " + Names.quote(sensor),
          network);
      Answers.json(request, HttpStatus.ACCEPTED, reset);
    } catch (BadInputException e) {
      Answers.error(request, HttpStatus.BAD_REQUEST, String.valueOf(e.getMessage()));
    } catch (Sink.UnavailableException e) {
      request.header("Retry-After", "2");
      Answers.error(request, HttpStatus.SERVICE_UNAVAILABLE, e.getMessage() + "; ask again");
    }
  }
}
