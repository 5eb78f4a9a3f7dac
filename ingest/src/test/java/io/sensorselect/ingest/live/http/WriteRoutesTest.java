package io.sensorselect.ingest.live.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.javalin.Javalin;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.devices.WebhookSettings;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.live.MemorySink;
import io.sensorselect.ingest.live.Sink;
import io.sensorselect.ingest.message.Batch;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WriteRoutesTest {
  private static final String READINGS = "/api/networks/city/readings";
  private static final String GOOD =
      "{\"sensor\":\"007\",\"time\":\"2024-01-13T00:00:00Z\",\"value\":1.5}";
  private static final Reading READING =
      new Reading("city", "007", Instant.parse("2024-01-13T00:00:00Z"), 1.5);
  private static final Map<String, WebhookSettings> WEBHOOKS =
      Map.of(
          "lora",
          new WebhookSettings(
              "city",
              new PayloadMapping(
                  "/device/id",
                  "/at",
                  PayloadMapping.values(List.of("/data/pm")),
                  null,
                  null,
                  null,
                  true)));
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final MemorySink sink = new MemorySink();
  private final Javalin server =
      Javalin.create(
              new WriteRoutes(sink.intake(), () -> WEBHOOKS, (network, id) -> Optional.empty())
                  ::register)
          .start("127.0.0.1", 0);
  private final String url = "http://127.0.0.1:" + server.port();

  @AfterEach
  void stop() {
    server.stop();
  }

  private HttpResponse<String> post(String path, String body) {
    return post(path, BodyPublishers.ofString(body), "identity");
  }

  private HttpResponse<String> post(String path, BodyPublisher body, String encoding) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url + path))
            .header("Content-Encoding", encoding)
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(body)
            .build();
    return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
  }

  private static BodyPublisher zipped(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(bytes)) {
      zip.write(text.getBytes(UTF_8));
    }
    return BodyPublishers.ofByteArray(bytes.toByteArray());
  }

  @Test
  void takesAnArrayLinesOneIndentedObjectAndSenml() {
    for (String body :
        List.of(
            "\uFEFF[" + GOOD + "]",
            GOOD + "\r\n\r\n",
            GOOD.replace(",", ",\n  "),
            "[{\"n\":\"007\",\"t\":1705104000,\"v\":1.5}]")) {
      HttpResponse<String> response = post(READINGS, body);
      assertThat(response.statusCode()).isEqualTo(200);
      assertThat(response.body()).isEqualTo("{\"accepted\":1,\"refused\":0,\"refusals\":[]}");
    }
    assertThat(sink.readings).hasSize(4).containsOnly(READING);
    assertThat(sink.counts).isEqualTo(Map.of("city", 4));
  }

  @Test
  void keepsTheGoodEntriesAndNamesTheBad() throws IOException {
    for (String body :
        List.of(
            "[" + GOOD + ",{\"sensor\":\"a\"},[7]," + GOOD + "]",
            GOOD + "\n{\"sensor\":\n7\n" + GOOD)) {
      HttpResponse<String> response = post(READINGS, body);
      assertThat(response.statusCode()).isEqualTo(207);
      assertThat(Json.mapper().readTree(response.body()).findValuesAsText("entry"))
          .containsExactly("2", "3");
    }
    assertThat(sink.counts).isEqualTo(Map.of("city", 4, Rejection.Reason.MALFORMED, 4));
    assertThat(sink.rejections.get(0).input()).isEqualTo("{\"sensor\":\"a\"}");
  }

  @Test
  void storesABatchInOrderOfTimeAndOtherwiseAsItCame() {
    String later = GOOD.replace("T00", "T01");
    post(
        READINGS,
        String.join("\n", GOOD, later, GOOD.replace("007", "003"), later.replace("007", "003")));

    assertThat(sink.readings).extracting(Reading::time).isSorted();
    assertThat(sink.readings)
        .extracting(Reading::sensor)
        .containsExactly("007", "003", "007", "003");
  }

  @Test
  void aWebhookReadsItsOwnFormatAndPassesOverOtherEvents() {
    String uplink = "{\"device\": {\"id\": \"007\"}, \"at\": 1705104000, \"data\": {\"pm\": 1.5}}";

    assertThat(post("/api/webhooks/lora?event=up", uplink).statusCode()).isEqualTo(200);
    assertThat(post("/api/webhooks/lora?event=join", "{\"device\": {\"id\": \"007\"}}").body())
        .isEqualTo("{\"accepted\":0,\"refused\":0,\"refusals\":[],\"skipped\":1}");
    assertThat(post("/api/webhooks/lore", uplink).body()).contains("did you mean 'lora'");
    assertThat(sink.readings).containsExactly(READING);
  }

  @Test
  void boundsWhatABadBodyCosts() {
    assertThat(post(READINGS, "0\n".repeat(500)).body()).contains("\"error\"", "\"refused\":500");
    assertThat(sink.rejections).hasSize(Batch.REFUSALS_KEPT);
    assertThat(sink.rejections)
        .extracting(Rejection::entries)
        .startsWith(500)
        .containsOnlyOnce(500);
    assertThat(sink.notices).isEmpty();
    assertThat(post(READINGS, "?\n".repeat(1_000_000)).body()).contains("none was kept");
    assertThat(post(READINGS, "[".repeat(1_000_000)).body()).contains("nesting depth");
    assertThat(post(READINGS, "[" + GOOD + ",").statusCode()).isEqualTo(400);
    assertThat(sink.readings).isEmpty();
  }

  @Test
  void refusesAnUnknownNetworkAndWhatIsTooLarge() throws IOException {
    HttpResponse<String> unknown = post("/api/networks/cty/readings", GOOD);
    assertThat(unknown.statusCode()).isEqualTo(404);
    assertThat(unknown.body()).startsWith("{\"error\":").contains("did you mean 'city'");
    String large = " ".repeat(Limits.BODY_BYTES + 1);
    BodyPublisher chunked =
        BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large.getBytes(UTF_8)));
    assertThat(post(READINGS, chunked, "identity").statusCode()).isEqualTo(413);
    assertThat(post(READINGS, zipped(large), "gzip").statusCode()).isEqualTo(413);
    assertThat(
            post(READINGS, "{\"n\":\"a\",\"v\":1}\n".repeat(Batch.MOST_READINGS + 1)).statusCode())
        .isEqualTo(413);
    assertThat(post(READINGS, large.substring(1)).statusCode()).isEqualTo(200);
    assertThat(post(READINGS, BodyPublishers.ofString(GOOD), "gzip").statusCode()).isEqualTo(400);
    assertThat(post(READINGS, BodyPublishers.ofString(GOOD), "br").statusCode()).isEqualTo(415);
    assertThat(sink.rejections)
        .hasSize(5)
        .allMatch(rejection -> rejection.network().equals("city"));
  }

  @Test
  void saysThatAZippedBodyIsCutShort() {
    assertThat(post(READINGS, BodyPublishers.ofString("x"), "gzip").body()).contains("cut short");
  }

  @Test
  void acknowledgesNothingWhileTheSinkIsAway() {
    sink.away = true;
    for (HttpResponse<String> response :
        List.of(post(READINGS, GOOD), post("/api/v2/write?bucket=city", "air value=1"))) {
      assertThat(response.statusCode()).isEqualTo(503);
      assertThat(response.headers().firstValue("Retry-After")).isPresent();
    }
    assertThat(sink.counts).isEmpty();
  }

  @Test
  void aResetIsStoredOnlyWhenItIsPlainWhatIsMeant() {
    assertThat(post("/api/networks/city/reset?sensor=007", "").statusCode()).isEqualTo(400);
    assertThat(post("/api/networks/city/reset", "{\"sensor\": \"007\"}").body())
        .contains("sensors/ID/reset");
    assertThat(post("/api/networks/cty/reset", "").statusCode()).isEqualTo(404);
    assertThat(post("/api/networks/city/sensors/%20/reset", "").statusCode()).isEqualTo(400);
    assertThat(post("/api/networks/city/sensors//reset", "").statusCode()).isIn(400, 404);
    assertThat(sink.notices).isEmpty();

    assertThat(post("/api/networks/city/sensors/roof/no2+x/reset", "").statusCode()).isEqualTo(202);
    assertThat(post("/api/networks/city/reset", "{ }").statusCode()).isEqualTo(202);
    assertThat(sink.notices)
        .containsExactly(new Notice.Reset("city", "roof/no2+x"), new Notice.Reset("city", null));
    sink.away = true;
    assertThat(post("/api/networks/city/reset", "").statusCode()).isEqualTo(503);
  }

  @Test
  void speaksTheInfluxWriteApi() throws IOException {
    String route = "/api/v2/write?org=any&bucket=city";
    assertThat(
            post(route, zipped("air,sensor=007 value=1.5 1705104000000000000\n"), "gzip")
                .statusCode())
        .isEqualTo(204);
    HttpResponse<String> partial =
        post(route + "&precision=s", "air,sensor=007 value=1.5 1705104000\nair value=x");
    assertThat(partial.statusCode()).isEqualTo(400);
    assertThat(partial.body())
        .contains("\"code\":\"invalid\"", "1 reading stored, 1 refused: line 2: field 'value'");
    assertThat(sink.readings).containsExactly(READING, READING);
    assertThat(post(route + "&precision=h", "").statusCode()).isEqualTo(400);
    assertThat(post("/api/v2/write?bucket=nowhere", "").statusCode()).isEqualTo(404);
  }

  @Test
  void theClientTellsWhatIsWorthRepeating() {
    new HttpSink(url + "/", "city", null).store(List.of(READING), List.of());
    assertThat(sink.readings).containsExactly(READING);
    assertThatThrownBy(() -> new HttpSink(url, "cty", null).store(List.of(READING), List.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("did you mean 'city'");
    sink.away = true;
    assertThatThrownBy(() -> new HttpSink(url, "city", null).store(List.of(READING), List.of()))
        .isInstanceOf(Sink.UnavailableException.class);
  }
}
