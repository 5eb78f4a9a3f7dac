package io.sensorselect.dashboards.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams a network's filled record, for one request at a time. */
final class SeriesRoute {
  private static final Logger LOG = LoggerFactory.getLogger(SeriesRoute.class);

  private final Turnstile turnstile = new Turnstile("other records are being filled");
  private final Api api;
  private final Series series;

  SeriesRoute(Api api, Series series) {
    this.api = api;
    this.series = series;
  }

  void register(JavalinConfig config) {
    config.routes.get(
        Api.NETWORK + "/series.csv",
        api.ofNetwork(
            (request, history) -> {
              Series.Query query = query(request);
              turnstile.pass(request, () -> answer(request, query, history));
            },
            "from",
            "to",
            "sensor",
            "extend"));
  }

  private static Series.Query query(Context request) {
    Instant from = Api.time(request, "from");
    Instant to = Api.time(request, "to");
    if (from != null && to != null && !from.isBefore(to)) {
      throw new BadInputException("to is " + to + ", which is not after from; give a later one");
    }
    String extend = String.join(",", request.queryParams("extend"));
    if (request.queryParam("extend") != null && !List.of("true", "false").contains(extend)) {
      throw new BadInputException("extend is " + Names.quote(extend) + "; give true or false");
    }
    return new Series.Query(
        from,
        to,
        request.queryParams("sensor").stream().map(Names::sensor).toList(),
        extend.equals("true"));
  }

  private void answer(Context request, Series.Query query, NetworkHistory history) {
    var opened = new AtomicBoolean();
    try {
      series.write(
          query,
          history.settings(),
          history.status().map(NetworkStatus::time).orElse(null),
          () -> {
            opened.set(true);
            return new BufferedWriter(
                new OutputStreamWriter(Api.asCsv(request, "series").outputStream(), UTF_8),
                1 << 16);
          });
    } catch (IOException e) {
      LOG.debug("The client left before the end of series.csv", e);
      breakOff(request);
    } catch (RuntimeException e) {
      if (!opened.get()) {
        throw e;
      }
      LOG.error("series.csv failed part of the way", e);
      breakOff(request);
    }
  }

  /**
   * Drops the connection, so that half a record cannot pass for a whole one. To Jetty, the status
   * −1 means that.
   */
  private static void breakOff(Context request) {
    try {
      request.res().sendError(-1);
    } catch (IOException e) {
      LOG.debug("The connection was gone already", e);
    }
  }
}
