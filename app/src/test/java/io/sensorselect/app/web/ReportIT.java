package io.sensorselect.app.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.dashboards.ReplayReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;

/** The replay report, opened from disk. */
class ReportIT {
  @TempDir static Path folder;
  private static Browser browser;
  private static Path recording;

  @BeforeAll
  static void start() throws IOException {
    Stream<String> rows =
        AwkwardIds.readings("recording", 600).stream()
            .map(reading -> reading.time() + "," + reading.sensor() + "," + reading.value());
    recording =
        Files.write(
            folder.resolve("simulated.csv"),
            Stream.concat(Stream.of("time,sensor,value"), rows).toList());
    browser = new Browser(folder);
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
  }

  private static JsonNode replayAndOpen(Object... flags) throws IOException {
    Path report = Files.createTempFile(folder, "report", ".html");
    JsonNode result =
        Cli.run(
                Stream.concat(
                        Stream.of("replay", recording, "--json", "--report", report),
                        Stream.of(flags))
                    .toArray())
            .json();
    open(report);
    return result;
  }

  private static void open(Path report) throws IOException {
    browser.open(report.toUri().toString());
    assertThat(browser.text("main")).contains("Data health");
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.requests()).containsExactly(report.toUri().toString());
    assertThat(browser.text("main")).doesNotContain("NaN", "undefined");
  }

  @Test
  void leadsWithWhatARotaGainsAndDrawsTheBatteries() throws IOException {
    JsonNode result =
        replayAndOpen(
            "--targets",
            AwkwardIds.TARGET,
            "--select",
            2,
            "--survey-every",
            7,
            "--max-duty",
            0.7,
            "--battery-reports",
            500,
            "--last-until",
            "2999-01-01");

    assertThat(browser.text("#gains .headline strong").lines())
        .startsWith(
            Math.round(100 - 100 * result.path("readingsUsed").asDouble()) + "%",
            String.format(Locale.ROOT, "%.1f ×", result.path("firstBatteryLasts").asDouble()));
    assertThat(browser.count("#batteries path.missing")).isPositive();
    assertThat(browser.text("#batteries")).contains("2999-01-01", "⚠");
    assertThat(browser.text("#notice")).contains("last-until cannot be met");
    assertThat(browser.count("b")).isZero();
    browser.assertFitsAPhone();
  }

  @Test
  void showsTheReplaysFiguresAndIdsAsText() throws IOException {
    Path csv = folder.resolve("by-flag.csv");
    JsonNode result =
        replayAndOpen(
            "--csv",
            csv,
            "--targets",
            AwkwardIds.TARGET,
            "--require",
            AwkwardIds.REQUIRED,
            "--select",
            3);

    List<String> headlines = browser.text(".tiles:not(#gains) .headline strong").lines().toList();
    assertThat(Double.parseDouble(headlines.get(1)))
        .isCloseTo(result.path("rmse").asDouble(), within(0.006));
    assertThat(Double.parseDouble(headlines.get(2).replace("%", "")))
        .isCloseTo(100 * result.path("coverage95").asDouble(), within(0.06));
    assertThat(browser.text("svg text"))
        .contains("Greedy 3", "Random 3", "All sensors", AwkwardIds.TARGET);
    assertThat(browser.text("td.id")).contains(AwkwardIds.TARGET, AwkwardIds.REQUIRED);
    assertThat(browser.text(".tiles")).contains("in the last selection", AwkwardIds.REQUIRED);
    assertThat(browser.count("b")).isZero();

    browser.find("#download").click();
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(folder.resolve("selections.csv"))
                    .content(UTF_8)
                    .hasLineCount(1 + result.path("selections").size()));
    assertThat(csv).hasSameBinaryContentAs(folder.resolve("selections.csv"));
    browser.assertFitsAPhone();
  }

  @Test
  void saysThatAGapWasAskedForAndGivesTheScoresAsCsv() throws IOException {
    JsonNode result = replayAndOpen("--select", 3, "--targets", AwkwardIds.TARGET, "--gap", 100);

    assertThat(browser.text("[aria-label=Proof]")).contains("✓", "gap: 100");
    browser.find("#download-scores").click();
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(folder.resolve("scores.csv"))
                    .content(UTF_8)
                    .contains("method,target,values,rmse", result.path("rmse").asText(), "greedy"));
  }

  @Test
  void fillDrawsEachSensorsSeries() throws IOException {
    Path report = folder.resolve("filled.html");
    Path gaps =
        Simulated.csv(
            folder.resolve("gaps.csv"),
            AwkwardIds.readings("recording", 600).stream()
                .filter(each -> Math.floorMod(Double.hashCode(each.value()), 7) > 0)
                .toList());
    Cli.run("fill", gaps, "--json", "--output", folder.resolve("filled.csv"), "--report", report)
        .json();

    browser.open(report.toUri().toString());
    browser.awaitText("#errors", AwkwardIds.TARGET);
    browser.find("#series .chart").sendKeys(Keys.ARROW_LEFT);

    assertThat(browser.text("#series .tip")).startsWith("2025-01-21");
    assertThat(browser.count("#series .band")).isOne();
    assertThat(browser.text("main"))
        .contains("times that of straight lines")
        .doesNotContain("NaN", "undefined");
    assertThat(browser.count("b")).isZero();
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.requests()).allMatch(url -> url.equals(report.toUri().toString()));
  }

  @Test
  void drawsAnAssessmentWithItsIdsAsText() throws IOException {
    Path report = folder.resolve("closing.html");
    String closing = "--exclude=" + AwkwardIds.REQUIRED + ",=1+1";
    String target = "--targets=" + AwkwardIds.TARGET;
    JsonNode result =
        Cli.run("assess", recording, "--close=4", closing, target, "--json", "--report", report)
            .json();

    browser.open(report.toUri().toString());
    assertThat(browser.text("#stations td.id").lines())
        .containsExactlyElementsOf(result.get("stations").findValuesAsText("sensor"))
        .contains(AwkwardIds.REQUIRED);
    assertThat(browser.text("#targets td.id")).isEqualTo(AwkwardIds.TARGET);
    assertThat(browser.text("#proof")).contains("Proved: no allowed choice", "Not proved");
    assertThat(browser.count("#curve .line")).isEqualTo(2);
    assertThat(browser.text("main")).doesNotContain("NaN", "undefined");
    assertThat(browser.count("b")).isZero();
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.requests()).allMatch(url -> url.equals(report.toUri().toString()));
    browser.assertFitsAPhone();
  }

  @Test
  void warnsOfTooFewFrames() throws IOException {
    replayAndOpen("--select", 3, "--half-life", "10h");
    assertThat(browser.text("#notice")).contains("the choice may be chance");
  }

  @Test
  void needsNoTargets() throws IOException {
    replayAndOpen("--select", 3);
    assertThat(browser.text(".tiles")).contains("values of sensors that were off");
    assertThat(browser.text("h2")).contains("Who was selected").doesNotContain("arget");
  }

  @ParameterizedTest
  @CsvSource({
    "10.05, Greedy did as well here",
    "9, Greedy did better here: its error is 10.0% lower",
    "12, Greedy did worse: its error is 20.0% higher"
  })
  void saysHowGreedyDidWhicheverWayThatFalls(double greedy, String verdict) throws IOException {
    NetworkSettings settings =
        NetworkSettings.builder("n").select(1).step(Duration.ofHours(1)).build();
    var status =
        new NetworkStatus("n", null, 1, null, 0, 0, 0, Map.of(), List.of(), List.of(), List.of());
    var report =
        new ReplayReport(
            "a.csv",
            settings,
            List.of(),
            null,
            status,
            List.of(),
            new ReplayReport.Score(100, 10, 0.8, 40),
            Map.of(),
            new ReplayReport.Outcome(0, 0.27, 2.5, null, false, List.of()),
            Map.of("greedy", greedy, "random", 20.0, "all", Double.NaN),
            List.of());

    open(Files.writeString(Files.createTempFile(folder, "report", ".html"), report.html()));
    assertThat(browser.text("#verdict")).startsWith(verdict);
    assertThat(browser.text(".tiles")).contains("the bands are too narrow");
  }
}
