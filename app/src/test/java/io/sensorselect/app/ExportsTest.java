package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real exports, as their publishers wrote them. */
class ExportsTest {
  private static final String OZONE = "--value-column=Daily Max 8-hour Ozone Concentration";

  /** The words of a command line, where those that are no flag are files of the public data. */
  private static Object[] arguments(String command, String words) {
    List<Object> arguments = new ArrayList<>(List.of(command, "--json"));
    for (String word : words.split(";")) {
      arguments.add(word.startsWith("--") ? word : Needs.data("data/" + word));
    }
    return arguments.toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "recordings/beijing-pm25.csv, 36, 273553, 2014-05-01T01, 2015-04-30T23, 83.000, 1h",
    "recordings/noaa-tmax.csv, 137, 196253, 1990-01-01T00, 1993-12-31T00, 65.5229, 1d",
    "formats/epa-ozone-2018.csv;"
        + OZONE
        + ", 40, 9737, 2018-01-01T00, 2018-12-30T00, 0.0419352, 1d",
    "formats/molene-2014.tar.gz;--value-column=t, 51, 37570, 2014-01-01T00, 2014-01-31T23, 281.339,"
        + " 1h",
    "formats/openaq-7570.csv;formats/openaq-1274949.csv;--where=parameter=pm25, 2, 1562,"
        + " 2025-09-01T01, 2025-10-04T00, 9.51729, 1h",
    "formats/uk-air-dundee.csv, 1, 8737, 2024-01-01T01, 2025-01-01T00, 6.75627, 1h",
    "formats/dwd-hourly-00044.txt;--value-column=TT_TU, 1, 13179, 2019-09-12T00, 2021-03-14T23,"
        + " 9.27335, 1h",
    "formats/campbell-toa5.dat;--value-column=Temperature_Avg, 1, 1151, 2019-05-26T12,"
        + " 2019-07-13T10, -0.752246, 1h",
    "formats/irish-wind.txt, 12, 78857, 1961-01-01T00, 1978-12-31T00, 10.2279, 1d",
    "formats/dwd-current.csv;--date-order=dmy;--value-column=Temperatur (2m), 1, 25, 2020-04-05T08,"
        + " 2020-04-06T08, -4.412, 1h",
  })
  void inspectGivesThePublishedFigures(
      String words,
      int sensors,
      long readings,
      String first,
      String last,
      double mean,
      String step) {
    JsonNode result = Cli.run(arguments("inspect", words)).json();
    assertThat(result.get("sensors")).hasSize(sensors);
    assertThat(result.get("readings").asLong()).isEqualTo(readings);
    assertThat(result.get("first").asText()).isEqualTo(first + ":00:00Z");
    assertThat(result.get("last").asText()).isEqualTo(last + ":00:00Z");
    assertThat(result.get("mean").asDouble()).isCloseTo(mean, withinPercentage(5e-4));
    assertThat(result.get("step").asText()).isEqualTo(step);
    assertThat(result.get("badRows").asInt()).isZero();
    assertThat(result.get("warnings").toString())
        .doesNotContain("kept as a value", "never changes", "--flag-column");
  }

  @ParameterizedTest
  @ValueSource(strings = {"airnow-pm25", "traffic-speed", "groundwater-heads", "irish-wind"})
  void realPeaksCapsAndCalmsRaiseNoWarning(String name) {
    JsonNode result = Cli.run(arguments("inspect", "recordings/" + name + ".csv")).json();
    assertThat(result.get("warnings")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "formats/epa-ozone-2018.csv, --value-column",
    "formats/openaq-7570.csv, --where",
    "formats/dwd-current.csv, --date-order dmy"
  })
  void inspectNamesTheFlagThatItNeeds(String words, String flag) {
    assertThat(Cli.run(arguments("inspect", words)).complaint()).contains(flag);
  }

  @Test
  void theSenmlPackResolvesToItsReference() throws IOException {
    List<Reading> expected = new ArrayList<>();
    for (JsonNode record :
        Json.mapper().readTree(Needs.data("data/formats/senml-resolved.json").toFile())) {
      String unit = record.get("u").asText();
      expected.add(
          new Reading(
              "n",
              record.get("n").asText() + (unit.equals("%RH") ? "" : "/" + unit),
              Instant.ofEpochSecond(record.get("t").asLong()),
              record.get("v").asDouble()));
    }
    try (Recording pack =
        Recording.open(List.of(Needs.data("data/formats/senml-pack.json")), ReadOptions.DEFAULT)) {
      assertThat(pack.readings("n")).hasSize(13).containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  @Test
  void lineProtocolInSecondsIsRead() {
    JsonNode result =
        Cli.run(
                arguments(
                    "inspect", "formats/influx-air-and-water.lp;--where=field=surface_degrees"))
            .json();
    assertThat(result.get("readings").asInt()).isEqualTo(6);
    assertThat(result.get("first").asText()).isEqualTo("2019-09-17T21:36:00Z");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "formats/epa-ozone-2018.csv;" + OZONE + ";--targets=371190041",
        "formats/molene-2014.tar.gz;--value-column=t;--targets=29075001",
        "formats/irish-wind.txt;--targets=BIR"
      })
  void replayRunsAndBeatsARandomChoice(String words) {
    JsonNode result = Cli.run(arguments("replay", words + ";--select=3")).json();
    assertThat(result.get("selections").findValuesAsText("status"))
        .isNotEmpty()
        .containsOnly("optimal");
    assertThat(result.get("rmse").asDouble())
        .isPositive()
        .isLessThan(result.at("/baselines/random/rmse").asDouble());
  }
}
