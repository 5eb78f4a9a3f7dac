package io.sensorselect.app.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Program;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The page of a service of one's own, from signing in to the service going away. */
class LivePageIT {
  private static final String TOKEN = "open-sesame";

  @TempDir Path folder;

  @Test
  void leadsFromTheTokenThroughTheWarmUpToASelection() throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("networks.yaml"),
            """
            networks:
              empty: {select: 2, step: 1h}
              höhe: {targets: ["%s"], require: ["%s"], select: 3, step: 1h, warm-up: 2d, every: 1d}
            """
                .formatted(AwkwardIds.TARGET, AwkwardIds.REQUIRED));
    List<Reading> readings = AwkwardIds.readings("höhe", 100);
    try (var service =
            Program.start(
                folder,
                Map.of(Access.TOKEN_VARIABLE, TOKEN),
                "serve",
                "--config",
                settings,
                "--port",
                0,
                "--broker-port",
                0);
        var browser = new Browser(folder)) {
      browser.open(service.ready().url());
      signIn(browser);

      browser.awaitText("#notice", "Waiting for the first reading");
      browser.find("#networks").sendKeys(Keys.ARROW_DOWN);
      send(service, readings.subList(0, 200));
      browser.awaitText("#notice", "warm-up");
      send(service, readings.subList(200, readings.size()));
      browser.awaitText("#selected td.id", AwkwardIds.REQUIRED);
      browser.awaitText(".multiples h3", AwkwardIds.TARGET);
      browser.awaitText("#map .hint", "Placed by correlation");
      assertThat(browser.text("#map text")).contains(AwkwardIds.TARGET);
      assertThat(browser.count("b")).isZero();

      asksWhatIf(browser);

      browser.find("#download").click();
      await()
          .atMost(Program.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(folder.resolve("selections.csv"))
                      .content(UTF_8)
                      .contains("höhe", AwkwardIds.REQUIRED));
      showsAnEditThatNamesNoSensorAndADeath(service, browser, settings);
      showsALossOfData(service, browser);
      browser.assertFitsAPhone();
      assertThat(browser.complaints()).isEmpty();
      assertThat(browser.requests())
          .isNotEmpty()
          .allMatch(url -> url.startsWith(service.url() + "/") && !url.contains(TOKEN));

      service.close();
      showsThatItIsCutOff(browser);
    }
  }

  private static void showsThatItIsCutOff(Browser browser) {
    browser.awaitText("#connection", "Not live");
    assertThat(browser.text("#warnings.urgent")).contains("The service does not answer");
    assertThat(browser.script("return document.title")).asString().startsWith("⚠ Not live");
  }

  private static void asksWhatIf(Browser browser) {
    browser.find("#what-if input").sendKeys(Keys.ARROW_UP);
    browser.find("#what-if form button").sendKeys(Keys.ENTER);
    browser.awaitText("#what-if .verdict", "It would switch on");
    assertThat(browser.text("#what-if"))
        .contains("Live\t3\t", "What if\t4\t", "σ what if", AwkwardIds.TARGET);
    assertThat(browser.script("return document.activeElement.innerText")).isEqualTo("Ask");
  }

  private static void showsAnEditThatNamesNoSensorAndADeath(
      Program service, Browser browser, Path settings) throws IOException {
    String original = Files.readString(settings);
    Files.writeString(settings, original.replace("select: 3,", "select: 3, exclude: [s066],"));
    browser.awaitText("#warnings", "'s066', which has never been heard; did you mean 's06'?");
    Files.writeString(settings, original);

    List<Reading> later = AwkwardIds.readings("höhe", 130);
    Instant death = SimulatedNetwork.START.plus(Duration.ofHours(100));
    send(
        service,
        later.stream()
            .filter(each -> !each.time().isBefore(death) && !each.sensor().equals("s06"))
            .toList());
    browser.awaitText("#warnings", "missed reports that they owed ('s06' since");
    browser.awaitText("#connection", "Reports were missed");
    browser.awaitText("#what-if", "on the covariance of 2025-01-06");
  }

  private static void showsALossOfData(Program service, Browser browser) {
    String route = "/api/networks/h%C3%B6he/";
    String payloads = "{\"sensor\": \"<b>x\", \"ts\": 1711375200, \"pm25\": 3}\n".repeat(200);
    assertThat(
            Program.send(
                    signed(service, route + "readings")
                        .POST(HttpRequest.BodyPublishers.ofString(payloads)))
                .statusCode())
        .isEqualTo(400);

    browser.awaitText("#warnings", "'value: /pm25'");
    browser.awaitText("#connection", "Losing data");
    browser.awaitText("#networks", "höhe ⚠");
    browser.awaitText("#rejections", "\"sensor\": \"<b>x\"");
    assertThat(browser.text("#glance")).doesNotContain("healthy", "Proved");
    assertThat(browser.count("b")).isZero();
    assertThat(service.err()).contains("(dropping): ");
    assertThat(Program.send(signed(service, "/metrics")).body())
        .contains(
            "sensor_select_warning{kind=\"dropping\",network=\"höhe\"} 1.0",
            "sensor_select_refused_total{network=\"höhe\"} 200.0");

    assertThat(service.post(route + "reset", "").statusCode()).isEqualTo(401);
    Program.send(signed(service, route + "reset").POST(HttpRequest.BodyPublishers.noBody()));
    browser.awaitText("#connection", "Live");
    browser.awaitText("#notice", "Waiting for");
  }

  private static HttpRequest.Builder signed(Program service, String path) {
    return service.request(path).header("Authorization", "Bearer " + TOKEN);
  }

  private static void signIn(Browser browser) {
    browser.awaitText("#sign-in", "needs its token");
    browser.find("#token").sendKeys("wrong", Keys.ENTER);
    browser.awaitText("#refusal", "did not accept");
    browser.find("#token").clear();
    browser.find("#token").sendKeys(TOKEN, Keys.ENTER);
    browser.awaitText("#connection", "Live");
    assertThat(browser.complaints()).allMatch(complaint -> complaint.contains("401"));
  }

  private static void send(Program service, List<Reading> readings) {
    var request =
        signed(service, "/api/networks/h%C3%B6he/readings")
            .POST(HttpRequest.BodyPublishers.ofByteArray(Json.write(readings)));
    assertThat(Program.send(request).statusCode()).isEqualTo(200);
  }
}
