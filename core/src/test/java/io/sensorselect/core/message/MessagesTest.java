package io.sensorselect.core.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Notice;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JSON of messages, and what is refused. */
class MessagesTest {
  private static final Instant TIME = Instant.parse("2014-05-01T01:00:00Z");

  @Test
  void aReadingGoesThereAndBack() {
    var reading = new Reading("beijing", "001001", TIME, 138);
    assertThat(new String(ReadingJson.write(reading), UTF_8))
        .isEqualTo(
            "{\"version\":1,\"network\":\"beijing\",\"sensor\":\"001001\",\"time\":\"2014-05-01T01:00:00Z\",\"value\":138.0}");
    assertThat(ReadingJson.read(ReadingJson.write(reading), null)).isEqualTo(reading);
  }

  @Test
  void aReadingMayLeaveOutItsNetworkAndHaveMore() {
    assertThat(
            read(
                "{'sensor': 17, 'time': '2014-05-01T09:00:00+08:00', 'value': 1, 'tags': {'a':"
                    + " [1]}}"))
        .isEqualTo(new Reading("key", "17", TIME, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'sensor': 'a', 'time': '2014-05-01T01:00:00Z'}                 | has no value
          {'sensor': 'a', 'time': '2014-05-01T01:00:00Z', 'value': '1'}   | give a JSON number
          {'sensor': 'a', 'time': '2014-05-01T01:00:00Z', 'value': 1e999} | not a number within
          {'sensor': 'a', 'time': '2014-05-01T01:00:00', 'value': 1}      | with a zone
          {'sensor': '', 'time': '2014-05-01T01:00:00Z', 'value': 1}      | sensor id is empty
          {'network': 'a/b', 'sensor': 'a', 'time': '2014-05-01T01:00:00Z', 'value': 1} | network name
          {'version': 2}                                                  | reads version 1
          {'sensor': 'a'                                                  | not valid JSON
          [1]                                                             | must be a JSON object
          """)
  void aBadReadingIsRefusedWithItsCause(String json, String cause) {
    assertThatThrownBy(() -> read(json))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aMatrixTravelsAsItsLowerTriangleInLittleEndianDoubles() {
    double[][] rows = {{1, 2}, {2, 5}};
    var snapshot =
        new Snapshot(
            "net",
            TIME,
            TIME,
            3,
            List.of("a", "b"),
            new double[2],
            PackedMatrix.of(rows),
            List.of(),
            List.of(),
            Revision.FIRST,
            null,
            List.of());
    assertThat(Json.text(snapshot))
        .startsWith("{\"version\":1,")
        .contains("\"AAAAAAAA8D8AAAAAAAAAQAAAAAAAABRA\"");
    assertThat(Json.read(Json.write(snapshot), Snapshot.class).covariance().rows())
        .isDeepEqualTo(rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"version\": 2}", "{\"version\": 1}", "null", "", "{"})
  void aMessageThatIsIncompleteOrFromALaterReleaseIsRefused(String json) {
    assertThatThrownBy(() -> Json.read(json.getBytes(UTF_8), Snapshot.class))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void anEstimateKeepsItsBandAndItsSleepingSensors() {
    var skewed = new Estimate.Target("a", 4, 2, 1, 9, null, false);
    var estimate = new Estimate("net", TIME, 1, List.of(skewed.beside(5)), List.of(skewed));
    assertThat(Json.read(Json.write(estimate), Estimate.class)).isEqualTo(estimate);
    assertThat(Json.text(new Estimate("net", TIME, 1, estimate.targets())))
        .doesNotContain("sleeping");
  }

  @Test
  void aStoredEstimateWithoutABandGetsTheNormalOne() {
    String stored =
        """
        {"version": 1, "network": "net", "time": "2014-05-01T01:00:00Z", "sensors": 1,
         "targets": [{"sensor": "a", "value": 0, "std": 1, "relative": false}]}
        """;
    Estimate estimate = Json.read(stored.getBytes(UTF_8), Estimate.class);
    assertThat(estimate.targets().get(0).high()).isEqualTo(Estimate.Target.Z95);
    assertThat(estimate.sleeping()).isEmpty();
  }

  private static Reading read(String json) {
    return ReadingJson.read(json.replace('\'', '"').getBytes(UTF_8), "key");
  }

  @Test
  void noticesAreToldFromEachOtherAndFromOtherRecords() {
    for (Notice notice : List.of(new Notice.Reset("net", null), new Notice.Reset("net", "a"))) {
      assertThat(Notice.read(Json.write(notice))).contains(notice);
    }
    for (String other :
        List.of(
            "",
            "null",
            "{\"version\": 1, \"network\": \"net\"}",
            "{\"version\": 1, \"notice\": \"reset\"}")) {
      assertThat(Notice.read(other.getBytes(UTF_8))).isEmpty();
    }
  }
}
