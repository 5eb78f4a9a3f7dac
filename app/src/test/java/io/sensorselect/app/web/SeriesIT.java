package io.sensorselect.app.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.Cli;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Reading;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/**
 * A month of a simulated closed loop, sent out of order and partly under an old id, as series.csv
 * and a sensor's view give it back. The tests share one service.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SeriesIT {
  private static final String TOWN = "/api/networks/town/";
  private static final String PLANT = "/api/networks/plant/";
  private static final int MONTH = 31 * 24;
  private static final String SETTINGS =
      """
      defaults: {step: 1h, targets: [s01], select: 2}
      networks:
        plant: {keep-readings: 10d, valid-range: "-100..100"}
        town: {survey-every: 11, require: [s02, s03], aliases: {s03: old}, battery-reports: 1000}
      """;

  @TempDir private static Path folder;

  private final List<Reading> month =
      new SimulatedNetwork("town", 8, 4)
          .unreliable(0.02, 0).next(MONTH).stream()
              .filter(
                  each ->
                      stepOf(each) < 120
                          || each.time().getEpochSecond() / 3_600 % 11 == 0
                          || Set.of("s02", "s03").contains(each.sensor()))
              .toList();
  private Program service;

  private static long stepOf(Reading reading) {
    return Duration.between(SimulatedNetwork.START, reading.time()).toHours();
  }

  @BeforeAll
  void start() {
    Simulated.write(folder.resolve("settings.yaml"), SETTINGS);
    service = Program.serve(folder).ready();
    Predicate<Reading> late = each -> each.sensor().equals("s02") && stepOf(each) / 100 == 3;
    send(
        TOWN,
        month.stream()
            .filter(late.negate())
            .map(
                each ->
                    each.sensor().equals("s03") && stepOf(each) < 200
                        ? new Reading("town", "old", each.time(), each.value())
                        : each)
            .toList());
    send(TOWN, month.stream().filter(late).toList());
    send(TOWN, month.subList(0, 20));
    service.awaitSelection(
        "town", selection -> selection.time().isAfter(Instant.parse("2025-01-30T12:00:00Z")));
  }

  @AfterAll
  void stop() {
    service.close();
  }

  private void send(String network, List<Reading> readings) {
    assertThat(service.post(network + "readings", Simulated.jsonLines(readings)).statusCode())
        .isEqualTo(200);
  }

  private String csv(String path) {
    HttpResponse<String> response = service.get(path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }

  private Path fill(String name, Object... flags) {
    Path recording = Simulated.csv(folder.resolve("month.csv"), month);
    Cli.run(
            Stream.concat(
                    Stream.of("fill", recording, "--json", "--output", folder.resolve(name)),
                    Stream.of(flags))
                .toArray())
        .json();
    return folder.resolve(name);
  }

  @Test
  void aMonthEqualsFillOnTheSameReadingsAlsoAfterAKill() throws IOException {
    String expected = Files.readString(fill("long.csv", "--long"));
    String january = TOWN + "series.csv?from=2025-01-01&to=2025-02-01T00:00:00Z";
    assertThat(expected).hasLineCount(1 + 8 * MONTH).contains(",estimated");
    assertThat(csv(january)).isEqualTo(expected);
    assertThat(csv(january + "&sensor=s05").lines().skip(1))
        .isEqualTo(expected.lines().filter(line -> line.contains(",s05,")).toList());

    service.close();
    service = Program.serve(folder).ready();

    assertThat(csv(TOWN + "series.csv")).isEqualTo(expected);
  }

  @Test
  void pandasReadsTheRouteAndBothFilesWithNoOptions() throws IOException {
    String script =
        "import pandas, sys\n"
            + "for each in sys.argv[1:]:\n"
            + "  t = pandas.read_csv(each)\n"
            + "  print(t.shape, *t.columns[:3], t.dtypes.iloc[2])";

    assertThat(
            Tool.run(
                    folder,
                    Needs.pandas(),
                    "-c",
                    script,
                    service.url() + TOWN + "series.csv",
                    fill("marked.csv", "--long"),
                    fill("wide.csv"))
                .lines())
        .containsExactly(
            "(5952, 6) time sensor value float64",
            "(5952, 6) time sensor value float64",
            "(744, 9) time s01 s02 float64");
  }

  @Test
  void aDayInTheMiddleIsCompleteAndABadQuestionIsExplained() {
    assertThat(csv(TOWN + "series.csv?from=2025-01-20&to=2025-01-21"))
        .hasLineCount(1 + 8 * 24)
        .doesNotContain("missing");
    assertThat(service.get(TOWN + "series.csv?sensor=s5").body()).contains("did you mean 's05'");
    assertThat(service.get(TOWN + "series.csv?from=2026-01-01").body())
        .contains("the record is from 2025-01-01T00:00:00Z to 2025-01-31T23");
    assertThat(service.get(TOWN + "series.csv?from=monday").statusCode()).isEqualTo(400);
    assertThat(
            service
                .get(TOWN + "estimates.csv?since=2025-01-01")
                .headers()
                .firstValue("Sensor-Select-Note"))
        .get()
        .asString()
        .contains("series.csv");
  }

  @Test
  void aResetKeepsTheOldReadingsAndAPauseOrAWrongValueLeavesAGap() {
    List<Reading> readings = new SimulatedNetwork("plant", 4, 2).next(15 * 24);
    send(PLANT, readings);
    await()
        .atMost(Program.PATIENCE)
        .until(() -> service.get(PLANT + "status").body().contains("\"time\":\"2025-01-15"));
    service.post(PLANT + "sensors/s02/reset", "");
    send(
        PLANT,
        List.of(
            new Reading("plant", "s01", Instant.parse("2099-01-01T00:00:00Z"), 1),
            new Reading("plant", "s01", Instant.EPOCH, 1)));
    service.post(
        PLANT + "sensors/s03/pause",
        "{\"from\": \"2025-01-12T00:00:00Z\", \"until\": \"2025-01-12T05:00:00Z\"}");
    Instant last = readings.get(readings.size() - 1).time();
    send(
        PLANT,
        List.of(
            new Reading("plant", "s02", last, 77),
            new Reading("plant", "s04", last.plus(SimulatedNetwork.STEP), -127)));

    List<String> lines = csv(PLANT + "series.csv").lines().toList();

    service.post(PLANT + "sensors/s04/pause", "");
    assertThat(csv(PLANT + "series.csv?to=2025-01-15"))
        .as("a pause from now on takes no earlier reading")
        .doesNotContain("missing");
    assertThat(lines.get(1)).startsWith("2025-01-06T00:00:00Z");
    assertThat(lines)
        .contains(last + ",s02,77.0,77.0,77.0,measured")
        .noneMatch(line -> line.contains("-127"));
    assertThat(lines)
        .filteredOn(line -> line.contains(",s02,") && line.endsWith("measured"))
        .hasSize(240);
    assertThat(lines)
        .filteredOn(line -> line.contains(",s03,") && line.endsWith("estimated"))
        .hasSize(5);
    assertThat(service.get(PLANT + "series.csv?from=2025-01-02").body())
        .contains("reaches back only to 2025-01-06T00:00:00Z, since keep-readings is 10d");
  }

  @Test
  void kafkaKeepsTheReadingsForAsLongAsAsked() throws Exception {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, Topics.READINGS);
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", service.bootstrapServers()))) {
      assertThat(
              admin
                  .describeConfigs(List.of(topic))
                  .all()
                  .get()
                  .get(topic)
                  .get("retention.ms")
                  .value())
          .isEqualTo(String.valueOf(Duration.ofHours(1_000).toMillis()));
    }
  }

  @Test
  void aSleepingSensorIsFoundAndReadByKeyboardAtAPhonesWidth() throws IOException {
    try (var browser = new Browser(folder)) {
      browser.open(service.url() + "/#town");
      browser.awaitText("#selected", "s02");
      browser.assertFitsAPhone();
      assertThat(
              browser.script(
                  "return [...document.querySelectorAll('button')].filter(e => e.checkVisibility()"
                      + " && Math.min(e.offsetWidth, e.offsetHeight) < 44).length"))
          .isEqualTo(0L);

      browser.type(Keys.TAB);
      browser.type(Keys.TAB);
      browser.type("S05", Keys.ENTER);

      browser.awaitText("#sensor-facts", "estimated, with its 95% band");
      browser.awaitText("#sensor-series", "Measured");
      await().atMost(Program.PATIENCE).until(() -> browser.count("#sensor-series .band") == 1);
      assertThat(browser.script("return location.hash + ' ' + document.activeElement.innerText"))
          .isEqualTo("#town/s05 s05");
      assertThat(browser.text("#sensor-facts"))
          .contains("Sleeping", "Every 11 hours", "next in", "left");
      assertThat(browser.text("#stand-ins td.id").lines()).containsExactlyInAnyOrder("s02", "s03");
      for (int stops = 0; stops < 3; stops++) {
        browser.type(Keys.TAB);
      }
      browser.type(Keys.ARROW_LEFT);
      String[] last =
          csv(TOWN + "series.csv?sensor=s05&extend=true&from=2025-01-31T23:00:00Z")
              .lines()
              .toList()
              .get(1)
              .split(",");
      String tip = browser.text("#sensor-series .tip");
      assertThat(tip).startsWith("2025-01-31 23:00\nestimated ");
      assertThat(Double.parseDouble(tip.split("\\s")[3].replace('−', '-')))
          .isCloseTo(Double.parseDouble(last[2]), within(0.06));
      browser.assertFitsAPhone();
      assertThat(browser.text("main")).doesNotContain("NaN", "undefined");

      downloadsAndFollowsLinks(browser);
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private void downloadsAndFollowsLinks(Browser browser) {
    browser.find("#sensor-record button").sendKeys(Keys.ENTER);
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(folder.resolve("series.csv"))
                    .content()
                    .hasLineCount(1 + MONTH)
                    .contains(",s05,"));
    browser.find("#stand-ins a").sendKeys(Keys.ENTER);
    browser.awaitText("#sensor-facts", "it is in the selection");
    browser.open(service.url() + "/#town");
    browser.awaitText("#targets", "2025-01-31");
    browser.find("#map .chart").sendKeys(Keys.ARROW_RIGHT, Keys.ENTER);
    browser.awaitText("#sensor-facts", "it is a target");
    browser.open(service.url() + "/#village");
    browser.awaitText("#warnings", "The service has no network 'village'");
    assertThat(browser.text("main")).doesNotContain("s02");
  }
}
