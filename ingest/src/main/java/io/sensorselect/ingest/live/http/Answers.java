package io.sensorselect.ingest.live.http;

import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Json;
import java.util.Map;

/** Answers requests in JSON. */
final class Answers {
  private Answers() {}

  static void json(Context request, HttpStatus status, Object body) {
    request.status(status).contentType("application/json").result(Json.write(body));
  }

  /** A route whose refusals are answered as {@code {"error": why}}. */
  static Handler withJsonErrors(Handler route) {
    return request -> {
      try {
        route.handle(request);
      } catch (HttpResponseException e) {
        json(request, HttpStatus.forStatus(e.getStatus()), Map.of("error", why(e)));
      } catch (BadInputException e) {
        json(request, HttpStatus.BAD_REQUEST, Map.of("error", why(e)));
      }
    };
  }

  static String why(RuntimeException refusal) {
    return String.valueOf(refusal.getMessage());
  }
}
