package io.sensorselect.dashboards;

import static io.sensorselect.dashboards.Messages.feed;
import static io.sensorselect.dashboards.Messages.hour;
import static io.sensorselect.dashboards.Messages.selection;
import static io.sensorselect.dashboards.Messages.settings;
import static io.sensorselect.dashboards.Messages.snapshot;
import static io.sensorselect.dashboards.Messages.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.Javalin;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.api.Routes;
import io.sensorselect.dashboards.history.ReadModel;
import io.sensorselect.dashboards.page.PageRoutes;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesTest {
  private final ReadModel model =
      new ReadModel(new LiveSettings(List.of(settings("city"), settings("höhe"))));
  private final AtomicBoolean caughtUp = new AtomicBoolean(true);
  private final Semaphore answers = new Semaphore(0);
  private final AtomicInteger solving = new AtomicInteger();
  private final Routes.WhatIf whatIf =
      (question, network, snapshot, current) -> {
        solving.incrementAndGet();
        answers.acquireUninterruptibly();
        return selection("city", 1, "b");
      };
  private final HttpClient client = HttpClient.newHttpClient();
  private final Javalin server =
      Javalin.create(
              config -> {
                PageRoutes.register(config);
                Routes.register(
                    config,
                    model,
                    caughtUp::get,
                    () -> Map.of("kafka", "no answer"),
                    whatIf,
                    order -> {},
                    (query, network, time, answer) ->
                        answer.open().append(query.toString()).flush());
              })
          .start("127.0.0.1", 0);

  @AfterEach
  void stop() {
    server.stop();
  }

  private HttpResponse<String> get(String path, String... header) {
    var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path));
    return client
        .sendAsync(
            (header.length == 0 ? request : request.headers(header)).build(),
            HttpResponse.BodyHandlers.ofString(UTF_8))
        .join();
  }

  private JsonNode json(String path, int status) throws IOException {
    HttpResponse<String> response = get(path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    return Json.mapper().readTree(response.body());
  }

  @Test
  void servesTheLatestSelectionAndTheHistory() throws IOException {
    feed(model, selection("höhe", 1, "a"), selection("höhe", 2, "001003"));

    assertThat(get("/api/networks/h%C3%B6he/selection").body())
        .isEqualTo(Json.text(selection("höhe", 2, "001003")));
    assertThat(json("/api/networks/h%C3%B6he/selections", 200).findValuesAsText("time"))
        .containsExactly(hour(1).toString(), hour(2).toString());
    assertThat(get("/api/networks/h%C3%B6he/selections.csv").body()).hasLineCount(3);
    JsonNode networks = json("/api/networks", 200);
    assertThat(networks.at("/0/waitingFor").asText()).contains("first reading");
    assertThat(networks.at("/1/selected/0").asText()).isEqualTo("001003");
  }

  @Test
  void saysWhyThereIsNoSelection() throws IOException {
    feed(model, status("city", "the warm-up"));
    assertThat(json("/api/networks/city/selection", 404).path("error").asText())
        .isEqualTo("no selection yet: waiting for the warm-up (readings so far: 10)");
    assertThat(json("/api/networks/citi/selection", 404).path("error").asText())
        .contains("did you mean 'city'?");
    assertThat(json("/api/networks/city/selections", 200)).isEmpty();
  }

  @Test
  void givesNoOldSelectionWhileItCatchesUp() throws IOException {
    feed(model, selection("city", 1, "a"));
    caughtUp.set(false);
    assertThat(json("/api/networks/city/selection", 503).path("error").asText())
        .contains("try again");
  }

  @Test
  void sendsCorrelationsOnlyWhenThereIsANewSnapshot() throws IOException {
    String path = "/api/networks/city/view/correlations";
    assertThat(get(path).statusCode()).isEqualTo(204);
    feed(model, snapshot("city", 1, new double[][] {{4e-200}, {-3e-200, 9e-200}, {0, 0, 0}}));
    assertThat(json(path, 200).path("percent").binaryValue()).containsExactly(-50, 0, 0);

    String tag = get(path).headers().firstValue("ETag").orElseThrow();
    feed(model, status("city", null));
    assertThat(get(path, "If-None-Match", tag).statusCode()).isEqualTo(304);
    feed(model, snapshot("city", 2, new double[][] {{1}}));
    assertThat(get(path, "If-None-Match", tag).statusCode()).isEqualTo(200);
  }

  private static Estimate estimate(int hour, double value) {
    return new Estimate(
        "city",
        hour(hour),
        1,
        List.of(new Estimate.Target("t", value, 1, -2, 5, 0.5, false)),
        List.of(new Estimate.Target("roof/no2", -value, 2, -9, 1, null, false)));
  }

  @Test
  void estimatesAreFilteredAndACorrectionReplacesWhatCameAfterIt() throws IOException {
    feed(model, estimate(1, 1), estimate(2, 2), estimate(9, 9), estimate(2, 3));

    assertThat(json("/api/networks/city/estimates?sensor=t", 200).findValuesAsText("value"))
        .containsExactly("1.0", "3.0");
    assertThat(
            get("/api/networks/city/estimates.csv?since=2025-03-01T03:00:00+01:00").body().lines())
        .containsExactly(
            "\uFEFFtime,sensor,role,value,std,low,high,observed,relative",
            "2025-03-01T02:00:00Z,t,target,3.0,1.0,-2.0,5.0,0.5,false",
            "2025-03-01T02:00:00Z,roof/no2,sleeping,-3.0,2.0,-9.0,1.0,,false");
    assertThat(json("/api/networks/city/view", 200).path("estimates"))
        .hasSize(2)
        .allMatch(frame -> !frame.has("sleeping"));
  }

  @Test
  void aSensorHasItsScheduleAndItsEstimate() throws IOException {
    feed(model, estimate(1, 1));
    assertThat(json("/api/networks/city/sensors/roof/no2", 200).path("on").asBoolean()).isTrue();

    feed(model, selection("city", 1, "a"));
    JsonNode duringABackfill = json("/api/networks/city/sensors/roof%2Fno2", 200);
    assertThat(duringABackfill.path("period").asText()).isEqualTo("PT1H");

    feed(model, plan());
    JsonNode live = json("/api/networks/city/sensors/roof%2Fno2", 200);
    assertThat(live.path("on").asBoolean()).isFalse();
    assertThat(live.path("periodSeconds").asInt()).isEqualTo(21_600);
    assertThat(live.at("/estimate/value").asDouble()).isEqualTo(-1);
    assertThat(live.at("/estimate/time").asText()).isEqualTo(hour(1).toString());
    assertThat(json("/api/networks/city/sensors/roof", 404).path("error").asText())
        .contains("'roof'");
  }

  private static Plan plan() {
    Map<String, Plan.Duty> on =
        Map.of(
            "a",
            new Plan.Duty(Plan.Reason.SELECTED, 2),
            "b",
            new Plan.Duty(Plan.Reason.HANDOVER, 1));
    return new Plan("city", 2, hour(4), Duration.ofHours(1), 6, on, Set.of("c", "d", "roof/no2"));
  }

  @Test
  void thePlanSaysWhoReportsWhenAndWhetherTheyDo() throws IOException {
    List<SensorHealth> health =
        List.of(
            new SensorHealth(
                "a", SensorHealth.State.IDLE, 7, hour(0), 1L, false, null, null, null, null),
            new SensorHealth(
                "b", SensorHealth.State.REPORTING, 7, hour(3), 1L, false, null, null, null, null),
            new SensorHealth(
                "c", SensorHealth.State.REPORTING, 7, hour(3), null, true, null, null, null, null),
            new SensorHealth("d", SensorHealth.State.SILENT, 7, hour(0)));
    feed(
        model,
        new NetworkStatus(
            "city", hour(4), 1, null, 9, 0, 9, Map.of(), health, List.of(), List.of()));
    assertThat(json("/api/networks/city/plan", 200).findValuesAsText("periodSeconds"))
        .hasSize(4)
        .containsOnly("3600");

    feed(model, plan());
    assertThat(json("/api/networks/city/plan", 200).path("sensors"))
        .map(
            row ->
                Stream.of("sensor", "reason", "period", "awake", "obeys")
                    .map(field -> row.path(field).asText("-"))
                    .collect(Collectors.joining(" ")))
        .containsExactly(
            "a selected PT1H false true",
            "b handover PT1H true true",
            "c survey PT6H - false",
            "d survey PT6H - false");
  }

  @Test
  void aSelectionThatIsSentAgainWithAWarningIsListedOnce() throws IOException {
    Selection first = selection("city", 1, "a");
    var warning = new Warning(Warning.Kind.UNSOLVABLE, "the budget is too small");
    feed(model, first, first.withWarnings(List.of(warning)));

    JsonNode listed = json("/api/networks/city/selections", 200);
    assertThat(listed).hasSize(1);
    assertThat(listed.at("/0/added/0").asText()).isEqualTo("a");
    assertThat(json("/api/networks", 200).at("/0/warnings/0/kind").asText())
        .isEqualTo("unsolvable");
  }

  @Test
  void aSpreadsheetRunsNothingThatADeviceSent() {
    feed(
        model,
        Rejection.of(new Reading("city", "=A1", hour(0), -2), Rejection.Reason.LATE, "too old"),
        Rejection.malformed("city", " @x;-y\n+z", "no reading"));

    assertThat(get("/api/networks/city/rejections.csv").body())
        .contains("'=A1", ",-2.0,", "\"' @x;'-y\n'+z\"");
    assertThat(get("/api/networks/city/rejections?reason=late").body())
        .contains("too old")
        .doesNotContain("no reading");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          status?format=csv | no query parameter 'format'
          estimates?sinse=1 | did you mean 'since'
          estimates.csv?since=yesterday | write it like
          rejections?reason=lat | did you mean 'late'
          sensors/t?x | no query parameter 'x'
          """)
  void refusesAQueryThatItDoesNotUnderstand(String path, String remedy) throws IOException {
    assertThat(json("/api/networks/city/" + path, 400).path("error").asText()).contains(remedy);
    assertThat(json("/api/networks/city/selections?_=123", 200)).isEmpty();
  }

  @Test
  void solvesOneQuestionAtATimeAndTurnsACrowdAway() {
    feed(model, snapshot("city", 1, new double[][] {{1}}));
    HttpRequest question =
        HttpRequest.newBuilder(
                URI.create("http://127.0.0.1:" + server.port() + "/api/networks/city/what-if"))
            .version(HttpClient.Version.HTTP_1_1)
            .POST(HttpRequest.BodyPublishers.ofString("{}"))
            .build();
    List<CompletableFuture<Integer>> asked =
        Stream.generate(
                () ->
                    client
                        .sendAsync(question, HttpResponse.BodyHandlers.discarding())
                        .thenApply(HttpResponse::statusCode))
            .limit(20)
            .toList();

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> solving.get() > 0 && asked.stream().filter(Future::isDone).count() >= 16);
    assertThat(solving).hasValue(1);
    assertThat(get("/api/networks").statusCode()).isEqualTo(200);
    answers.release(20);

    assertThat(asked).extracting(CompletableFuture::join).containsOnly(200, 429);
  }

  @Test
  void servesThePageUnderAStrictPolicyAndNoOtherFileOfTheJar() {
    assertThat(get("/").headers().firstValue("Content-Security-Policy").orElseThrow())
        .startsWith("default-src 'none'")
        .doesNotContain("unsafe");
    assertThat(get("/assets/d3.js").body()).contains("d3js.org");
    assertThat(Stream.of("..%2FAssets.class", "report.html", "missing.js", "js"))
        .allSatisfy(file -> assertThat(get("/assets/" + file).statusCode()).isIn(400, 404));
  }
}
