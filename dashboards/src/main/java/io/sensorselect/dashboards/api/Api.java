package io.sensorselect.dashboards.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.Header;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.dashboards.history.NetworkHistory;
import io.sensorselect.dashboards.history.ReadModel;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What all the routes share: finding the network, waiting for its history, and answering. */
final class Api {
  static final String NETWORK = "/api/networks/{name}";

  private static final int DATE_LENGTH = "2025-03-01".length();
  private static final int LAST_YEAR = 9999;

  private final ReadModel model;
  private final BooleanSupplier caughtUp;

  Api(ReadModel model, BooleanSupplier caughtUp) {
    this.model = model;
    this.caughtUp = caughtUp;
  }

  Optional<String> settingsError() {
    return model.settingsError();
  }

  Map<String, NetworkHistory> networks() {
    return model.networks();
  }

  /** Halfway through the history, an old selection would pass for the latest. */
  Handler onceCaughtUp(Consumer<Context> handler) {
    return request -> {
      request
          .header(Header.CACHE_CONTROL, "no-store")
          .header(Header.X_CONTENT_TYPE_OPTIONS, "nosniff");
      try {
        if (!caughtUp.getAsBoolean()) {
          request.header(Header.RETRY_AFTER, "1");
          throw new ServiceUnavailableResponse(
              "the history is still being read from Kafka; try again in a moment");
        }
        handler.accept(request);
      } catch (HttpResponseException e) {
        error(request, HttpStatus.forStatus(e.getStatus()), e);
      } catch (BadInputException e) {
        error(request, HttpStatus.BAD_REQUEST, e);
      }
    };
  }

  /** A route of one network that refuses any query parameter but the given ones. */
  Handler ofNetwork(BiConsumer<Context, NetworkHistory> handler, String... parameters) {
    List<String> known = List.of(parameters);
    return ofNetworkIgnoringQuery(
        (request, history) -> {
          for (String name : request.queryParamMap().keySet()) {
            if (!known.contains(name)) {
              throw new BadInputException(
                  "there is no query parameter "
                      + Names.quote(name)
                      + " here; "
                      + (known.isEmpty() ? "leave it out" : Names.suggest(name, known)));
            }
          }
          handler.accept(request, history);
        });
  }

  /** For the routes of release 0.1.0, to which clients may have been adding anything. */
  Handler ofNetworkIgnoringQuery(BiConsumer<Context, NetworkHistory> handler) {
    return onceCaughtUp(
        request -> {
          String name = request.pathParam("name");
          Map<String, NetworkHistory> networks = networks();
          NetworkHistory history = networks.get(name);
          if (history == null) {
            throw new NotFoundResponse(
                "there is no network "
                    + Names.quote(name)
                    + "; "
                    + Names.suggest(name, networks.keySet()));
          }
          handler.accept(request, history);
        });
  }

  /** The message, or a 404 that says what the network waits for. */
  static <T> T require(Optional<T> message, String what, NetworkHistory history) {
    return message.orElseThrow(
        () -> new NotFoundResponse("no " + what + " yet: " + history.waitingFor()));
  }

  static void json(Context request, Object body) {
    request.contentType("application/json").result(Json.write(body));
  }

  static void csv(Context request, String name, String file) {
    asCsv(request, name).result(file.getBytes(UTF_8));
  }

  static Context asCsv(Context request, String name) {
    return request
        .contentType("text/csv; charset=utf-8")
        .header(Header.CONTENT_DISPOSITION, "attachment; filename=" + name + ".csv");
  }

  /** A query parameter that is a time with its zone, or a date in UTC; null if it is absent. */
  static @Nullable Instant time(Context request, String name) {
    List<String> given = request.queryParams(name);
    if (given.size() > 1) {
      throw new BadInputException(name + " is given twice; keep one");
    }
    if (given.isEmpty()) {
      return null;
    }
    // An offset's plus arrives as a space unless it was encoded.
    String text = given.get(0).replace(' ', '+');
    try {
      OffsetDateTime time =
          OffsetDateTime.parse(text.length() == DATE_LENGTH ? text + "T00:00Z" : text);
      if (Math.abs(time.getYear()) > LAST_YEAR) {
        throw new DateTimeException("out of range");
      }
      return time.toInstant();
    } catch (DateTimeException e) {
      throw new BadInputException(
          name + " is " + Names.quote(given.get(0)) + "; write it like 2025-03-01T00:00:00Z", e);
    }
  }

  private static void error(Context request, HttpStatus status, RuntimeException cause) {
    json(request.status(status), Map.of("error", String.valueOf(cause.getMessage())));
  }
}
