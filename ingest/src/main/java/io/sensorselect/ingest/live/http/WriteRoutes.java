package io.sensorselect.ingest.live.http;

import io.javalin.config.JavalinConfig;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.devices.WebhookSettings;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.live.HeardSensors;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.Sink;
import io.sensorselect.ingest.message.Batch;
import io.sensorselect.ingest.message.Origin;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.time.TimeFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The routes that take readings: ours, webhooks and InfluxDB's. Success means that the sink has
 * them.
 */
public final class WriteRoutes {
  private static final Set<String> PRECISIONS = Set.of("ns", "us", "ms", "s");
  private static final int REFUSALS_IN_A_MESSAGE = 5;
  private static final int SECONDS_FOR_ROOM = 5;

  private final Intake intake;
  private final Supplier<Map<String, WebhookSettings>> webhooks;
  private final HeardSensors heard;

  /** Bytes that are being parsed and stored, each of which takes several times itself in memory. */
  private final Semaphore room = new Semaphore(2 * Limits.BODY_BYTES, true);

  /** The webhooks are asked for anew each time, since the settings can change. */
  public WriteRoutes(
      Intake intake, Supplier<Map<String, WebhookSettings>> webhooks, HeardSensors heard) {
    this.intake = intake;
    this.webhooks = webhooks;
    this.heard = heard;
  }

  /** Adds these routes, and those for notices, which travel with the readings. */
  public void register(JavalinConfig config) {
    config.routes.post("/api/networks/{name}/readings", Answers.withJsonErrors(this::readings));
    config.routes.post("/api/webhooks/{webhook}", Answers.withJsonErrors(this::webhook));
    config.routes.post("/api/v2/write", this::lineProtocol);
    new NoticeRoutes(intake, heard).register(config);
  }

  private void readings(Context request) {
    json(
        request,
        new Origin(request.pathParam("name"), null, Intake.now(), false),
        PayloadMapping.NONE);
  }

  /** The query is not looked at, because platforms add to it as they please. */
  private void webhook(Context request) {
    String name = request.pathParam("webhook");
    Map<String, WebhookSettings> known = webhooks.get();
    WebhookSettings webhook = known.get(name);
    if (webhook == null) {
      intake.countUnknownNetwork();
      String remedy =
          known.isEmpty() ? "add it under webhooks" : Names.suggest(name, known.keySet());
      throw new NotFoundResponse(
          "the settings have no webhook " + Names.quote(name) + "; " + remedy);
    }
    json(request, new Origin(webhook.network(), null, Intake.now(), true), webhook.mapping());
  }

  private void json(Context request, Origin origin, PayloadMapping mapping) {
    Batch batch = take(request, origin.network(), body -> Batch.ofJson(origin, mapping, body));
    Map<String, Object> result = new LinkedHashMap<>();
    HttpStatus status = batch.refused() == 0 ? HttpStatus.OK : HttpStatus.MULTI_STATUS;
    if (batch.readings().isEmpty() && batch.refused() > 0) {
      status = HttpStatus.BAD_REQUEST;
      result.put("error", describe(batch, "entry"));
    }
    result.put("accepted", batch.readings().size());
    result.put("refused", batch.refused());
    result.put("refusals", batch.refusals());
    if (batch.skipped() > 0) {
      result.put("skipped", batch.skipped());
    }
    batch.warning().ifPresent(warning -> result.put("warning", warning));
    Answers.json(request, status, result);
  }

  private void lineProtocol(Context request) {
    String network = Objects.requireNonNullElse(request.queryParam("bucket"), "");
    String precision = Objects.requireNonNullElse(request.queryParam("precision"), "ns");
    try {
      if (network.isEmpty()) {
        throw new BadRequestResponse("the URL has no bucket; add ?bucket=NETWORK");
      }
      if (!PRECISIONS.contains(precision)) {
        throw new BadRequestResponse(
            "precision cannot be " + Names.quote(precision) + "; give ns, us, ms or s");
      }
      TimeFormat timestamps = TimeFormat.named("epoch-" + precision);
      Batch batch =
          take(
              request,
              network,
              body -> Batch.ofLineProtocol(network, body, timestamps, Intake.now()));
      if (batch.refused() > 0) {
        throw new BadRequestResponse(describe(batch, "line"));
      }
      request.status(HttpStatus.NO_CONTENT);
    } catch (HttpResponseException e) {
      HttpStatus status = HttpStatus.forStatus(e.getStatus());
      String why = Answers.why(e);
      String code =
          switch (status) {
            case NOT_FOUND -> "not found";
            case CONTENT_TOO_LARGE -> "request too large";
            case SERVICE_UNAVAILABLE -> "unavailable";
            default -> "invalid";
          };
      Answers.json(request, status, Map.of("code", code, "message", why, "error", why));
    }
  }

  private static String describe(Batch batch, String unit) {
    return String.format(
            Locale.ROOT,
            "%s stored, %,d refused: ",
            Numbers.count(batch.readings().size(), "reading"),
            batch.refused())
        + batch.refusals().stream()
            .limit(REFUSALS_IN_A_MESSAGE)
            .map(refusal -> unit + " " + refusal.entry() + ": " + refusal.detail())
            .collect(Collectors.joining(" | "));
  }

  /** Reads the body and stores what it holds. */
  private Batch take(Context request, String network, Function<byte[], Batch> parser) {
    Optional<String> unknown = intake.unknown(network);
    if (unknown.isPresent()) {
      intake.countUnknownNetwork();
      throw new NotFoundResponse(unknown.get());
    }
    try {
      byte[] body = body(request, network);
      if (!room.tryAcquire(body.length, SECONDS_FOR_ROOM, TimeUnit.SECONDS)) {
        throw new Sink.UnavailableException("too many large batches are being stored", null);
      }
      try {
        return store(network, body, parser);
      } finally {
        room.release(body.length);
      }
    } catch (Sink.UnavailableException e) {
      request.header("Retry-After", "2");
      throw new ServiceUnavailableResponse(e.getMessage() + "; send the batch again");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceUnavailableResponse("the service is stopping; send the batch again");
    }
  }

  private byte[] body(Context request, String network) {
    try {
      return RequestBody.of(request);
    } catch (HttpResponseException e) {
      throw recorded(e, network, new byte[0]);
    }
  }

  private Batch store(String network, byte[] body, Function<byte[], Batch> parser) {
    Batch batch;
    try {
      batch = parser.apply(body);
    } catch (Batch.TooLargeException e) {
      throw recorded(new ContentTooLargeResponse(Answers.why(e)), network, body);
    } catch (BadInputException e) {
      throw recorded(new BadRequestResponse(Answers.why(e)), network, body);
    }
    intake.store(List.of(batch));
    return batch;
  }

  /** Senders seldom read their answers, so a body that is refused whole is a rejection too. */
  private HttpResponseException recorded(
      HttpResponseException refusal, String network, byte[] body) {
    Rejection.Reason reason =
        refusal instanceof ContentTooLargeResponse
            ? Rejection.Reason.OVER_LIMIT
            : Rejection.Reason.MALFORMED;
    intake.store(List.of(Batch.refusedWhole(network, reason, body, Answers.why(refusal))));
    return refusal;
  }
}
