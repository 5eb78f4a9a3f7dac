package io.sensorselect.dashboards.api;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.http.Context;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The request for an order. Its body is a JSON object, or empty. A mistyped field is refused, since
 * an order without it may be about more than was meant.
 *
 * @param time when it came
 */
record OrderRequest(Context request, JsonNode body, Instant time) {

  private static final int LAST_YEAR = 2999;

  static OrderRequest of(Context request, List<String> fields) {
    JsonNode body;
    try {
      body =
          Json.mapper()
              .reader()
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .readTree(request.bodyAsBytes());
    } catch (IOException e) {
      throw Json.malformed(e);
    }
    if (!body.isMissingNode() && !body.isObject()) {
      throw new BadInputException(
          "the body is no JSON object; send none, or one with " + String.join(" or ", fields));
    }
    body.fieldNames()
        .forEachRemaining(
            name -> {
              if (!fields.contains(name)) {
                throw new BadInputException(
                    "there is no field "
                        + Names.quote(name)
                        + " here; "
                        + Names.suggest(name, fields));
              }
            });
    return new OrderRequest(request, body, Instant.now().truncatedTo(ChronoUnit.MILLIS));
  }

  /** The sensor in the path. */
  String id() {
    return request.pathParam("id");
  }

  @Nullable Long number(String field) {
    JsonNode value = body.get(field);
    if (value != null && !value.isIntegralNumber()) {
      throw wrong(field, "a whole number");
    }
    return value == null ? null : value.longValue();
  }

  @Nullable Duration duration(String field) {
    return body.has(field) ? Durations.parse(body.get(field).asText()) : null;
  }

  @Nullable Instant instant(String field) {
    try {
      OffsetDateTime given =
          body.has(field) ? OffsetDateTime.parse(body.get(field).asText()) : null;
      if (given != null && (given.getYear() < 1 || given.getYear() > LAST_YEAR)) {
        throw new DateTimeException("out of range");
      }
      return given == null ? null : given.toInstant();
    } catch (DateTimeException e) {
      throw wrong(field, "a time with its zone, like \"2025-03-01T09:00:00Z\"");
    }
  }

  /** Empty if the field is absent. */
  List<String> ids(String field) {
    JsonNode list = body.path(field);
    if (body.has(field)
        && (!list.isArray()
            || list.isEmpty()
            || list.size() > Limits.SENSORS
            || !list.valueStream().allMatch(JsonNode::isTextual))) {
      throw wrong(field, "a list of ids in double quotes, or leave it out to mean all");
    }
    return list.valueStream().map(JsonNode::textValue).toList();
  }

  private BadInputException wrong(String field, String remedy) {
    return new BadInputException(
        field + " is " + Names.quote(body.path(field).toString()) + "; give " + remedy);
  }
}
