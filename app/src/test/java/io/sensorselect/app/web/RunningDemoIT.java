package io.sensorselect.app.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.Javalin;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Promises;
import io.sensorselect.app.Repository;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.settings.WhatIfQuestion;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.Dashboard;
import io.sensorselect.ingest.live.http.WriteRoutes;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** A browser, Prometheus and an API client, all on one demo. */
class RunningDemoIT {
  @TempDir static Path folder;
  private static Program demo;

  @BeforeAll
  static void start() {
    demo = Program.start(folder, "demo", "--port", 0, "--broker-port", 0, "--data-dir", "data");
    await()
        .atMost(Program.PATIENCE)
        .until(() -> demo.get("/api/networks/demo/selection").statusCode() == 200);
  }

  @AfterAll
  static void stop() {
    demo.close();
  }

  @Test
  void thePageFollowsTheSelectionsWithoutAReload() throws IOException {
    try (var browser = new Browser(folder)) {
      browser.open(demo.url());
      browser.awaitText("#glance", "Proved optimal");
      browser.script("window.firstLoad = true");
      String first = browser.text("#selected td.id");

      await().atMost(Program.PATIENCE).until(() -> !browser.text("#selected td.id").equals(first));
      List<String> shown = browser.text("#selected td.id").lines().toList();
      assertThat(
              Json.mapper()
                  .readTree(demo.get("/api/networks/demo/selections").body())
                  .findValues("selected"))
          .contains(Json.mapper().<JsonNode>valueToTree(shown));
      assertThat(browser.script("return window.firstLoad")).isEqualTo(true);
      assertThat(browser.count("#map .chart .mark")).isEqualTo(41);
      assertThat(browser.count("#map .chart .mark.place")).isOne();
      assertThat(browser.count("#map .chart .shade")).isPositive();
      await("a moment with no handover, when only targets and selected sensors stand out")
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(browser.text("#map .name.strong").lines())
                      .hasSize(13)
                      .contains("school"));
      assertThat(browser.text("#variogram")).contains("nugget");
      browser.awaitText("#gains", "teams take turns");
      assertThat(browser.text("#gains"))
          .containsPattern("\\d\\.\\d × as long")
          .contains("is empty first");
      assertThat(browser.count("#batteries path.line")).isEqualTo(40);
      assertThat(browser.count("#batteries path.missing")).isZero();
      assertThat(browser.count("#rota tbody tr")).isGreaterThan(1);
      assertThat(browser.text(".multiples h3").lines()).hasSize(5).contains("school");
      assertThat(browser.count(".multiples path.band[d]")).isEqualTo(5);

      browser.find("#map .chart").sendKeys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT);
      browser.awaitText("#map .tip", "s02: Target");
      browser.assertFitsAPhone();
      assertThat(browser.complaints()).isEmpty();
      assertThat(browser.requests()).isNotEmpty().allMatch(url -> url.startsWith(demo.url() + "/"));
    }
  }

  /** The demo surveys every 500 ms, so scrapes at that very pace could miss every survey. */
  @Test
  void prometheusHasDataForEveryPanelAndEveryAlert() throws IOException {
    String alerts = Files.readString(Repository.file("dashboards/prometheus/alerts.yml"));
    Files.writeString(folder.resolve("alerts.yml"), alerts);
    Path settings =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            Files.readString(Repository.file("dashboards/prometheus/prometheus.yml"))
                .replace("15s", "370ms")
                .replaceAll(
                    "targets: .*", "targets: ['" + URI.create(demo.url()).getAuthority() + "']"));
    List<String> queries =
        new ArrayList<>(
            Json.mapper()
                .readTree(
                    Repository.file("dashboards/grafana/dashboards/sensor-select.json").toFile())
                .findValuesAsText("expr"));
    assertThat(queries).isNotEmpty();
    Pattern.compile("sensor_select_\\w+(\\{.*?})?")
        .matcher(alerts)
        .results()
        .forEach(series -> queries.add(series.group()));

    String address = "127.0.0.1:" + Ports.any();
    try (var unused =
        new Tool(
            folder,
            Needs.program("prometheus"),
            "--config.file=" + settings,
            "--storage.tsdb.path=" + folder.resolve("tsdb"),
            "--web.listen-address=" + address)) {
      for (String query : queries) {
        String filled =
            query
                .replace("$network", "demo")
                .replace("$target", "s02")
                .replace("$__rate_interval", "1m");
        var request =
            HttpRequest.newBuilder(
                URI.create(
                    "http://"
                        + address
                        + "/api/v1/query?query="
                        + URLEncoder.encode(filled, UTF_8)));
        await()
            .atMost(Program.PATIENCE)
            .pollDelay(Duration.ZERO)
            .ignoreExceptions()
            .untilAsserted(
                () ->
                    assertThat(
                            Json.mapper()
                                .readTree(Program.send(request).body())
                                .at("/data/result/0/value/1")
                                .asText())
                        .as(filled)
                        .matches("-?\\d.*"));
      }
    }
  }

  @Test
  void everyReleasedMetricIsStillThere() throws IOException {
    List<String> released = Promises.released("metric");
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () -> assertThat(Promises.metrics(demo.get("/metrics").body())).containsAll(released));
  }

  @Test
  void theOpenApiFileListsTheRoutesThatAreServed() throws IOException {
    List<String> served =
        new ArrayList<>(List.of("GET /health/live", "GET /health/ready", "GET /metrics"));
    var dashboard =
        new Dashboard(
            new LiveSettings(List.of()),
            new KafkaSettings(demo.bootstrapServers(), Map.of(), "test"));
    try {
      Javalin.create(
          config -> {
            config.events.handlerAdded(
                route ->
                    served.add(
                        route.getHttpMethod() + " " + route.getPath().replace("<id>", "{id}")));
            dashboard.register(config, Map::of, WhatIfQuestion::answer, order -> {}, null);
            new WriteRoutes(null, Map::of, null).register(config);
          });
    } finally {
      dashboard.follower().close();
    }
    assertThat(new OpenApi().routes()).containsExactlyInAnyOrderElementsOf(served);
  }

  @Test
  void theOpenApiFileDescribesTheAnswers() throws IOException {
    var api = new OpenApi();
    demo.ready();
    for (String route : api.routes().stream().filter(route -> route.startsWith("GET")).toList()) {
      String path = route.substring("GET ".length());
      api.assertDescribes(
          path,
          200,
          demo.get(
              path.replace("{name}", "demo").replace("{id}", "s02").replace("{file}", "live.js")));
      if (path.contains("{")) {
        api.assertDescribes(path, 404, demo.get(path.replaceAll("\\{\\w+}", "nothing")));
      }
    }
    // The demo has no stations and no max-error, so its selections lack those fields.
    assertThat(Json.mapper().readTree(demo.get("/api/networks/demo/selection").body()).fieldNames())
        .toIterable()
        .containsExactlyInAnyOrderElementsOf(
            api.fields("Selection").stream()
                .filter(field -> !field.matches("stations|goal"))
                .toList());

    String readings = "/api/networks/{name}/readings";
    String reading = "{\"sensor\": \"s05\", \"time\": \"2020-01-01T00:00:00Z\", \"value\": 1}";
    api.assertDescribes(
        readings, 200, demo.post("/api/networks/demo/readings", "[" + reading + "]"));
    api.assertDescribes(
        readings,
        207,
        demo.post("/api/networks/demo/readings", "[" + reading + ", {\"sensor\": \"s05\"}]"));
    api.assertDescribes(readings, 400, demo.post("/api/networks/demo/readings", "["));
    api.assertDescribes(readings, 404, demo.post("/api/networks/nothing/readings", reading));
    api.assertDescribes(
        "/api/v2/write",
        204,
        demo.post("/api/v2/write?bucket=demo&precision=s", "s05 value=1 1577836800"));
    String battery = "/api/networks/{name}/sensors/{id}/battery";
    api.assertDescribes(battery, 202, demo.post("/api/networks/demo/sensors/s05/battery", ""));
    api.assertDescribes(
        battery, 400, demo.post("/api/networks/demo/sensors/s05/battery", "{\"charge\": 180}"));
    api.assertDescribes(battery, 404, demo.post("/api/networks/demo/sensors/s5/battery", ""));
    api.assertDescribes("/api/webhooks/{webhook}", 404, demo.post("/api/webhooks/nothing", "{}"));
    api.assertDescribes("/api/v2/write", 400, demo.post("/api/v2/write?bucket=demo", "s05"));
    api.assertDescribes("/api/v2/write", 404, demo.post("/api/v2/write?bucket=nothing", ""));
  }
}
