package io.sensorselect.ingest.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PayloadsTest {
  private static final Instant NOW = Instant.parse("2024-10-27T01:31:00Z");
  private static final Origin TOPIC = new Origin("city", "a", NOW, true);
  private static final PayloadMapping PARIS =
      PayloadMapping.ofTimes(null, ZoneId.of("Europe/Paris"));

  private static Batch read(Origin origin, PayloadMapping mapping, String json) {
    return Batch.ofJson(origin, mapping, json.replace('\'', '"').getBytes(UTF_8));
  }

  private static PayloadMapping values(String... pointers) {
    return new PayloadMapping(
        null, null, PayloadMapping.values(List.of(pointers)), null, null, null, false);
  }

  private static String refusal(Batch batch) {
    assertThat(batch.readings()).isEmpty();
    assertThat(batch.refusals()).hasSize(1);
    return batch.refusals().get(0).detail();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'time':1705104000 | 2024-01-13T00:00:00Z
          'time':1705104000.25 | 2024-01-13T00:00:00.250Z
          'time':'1705104000250' | 2024-01-13T00:00:00.250Z
          'time':1705104000250000000 | 2024-01-13T00:00:00.250Z
          'time':'2024-01-13T00:00:00.123456789+00:00' | 2024-01-13T00:00:00.123456789Z
          'time':'2024-01-13T02:00:00+0200' | 2024-01-13T00:00:00Z
          'time':'Sat, 13 Jan 2024 00:00:00 GMT' | 2024-01-13T00:00:00Z
          'time':'2024-01-13 01:00' | 2024-01-13T00:00:00Z
          'time':'2024-10-27T02:30:00' | 2024-10-27T01:30:00Z
          'timestamp':1705104000 | 2024-01-13T00:00:00Z
          'ts':1705104000000 | 2024-01-13T00:00:00Z
          'Time':'2024-01-13T01:00:00' | 2024-01-13T00:00:00Z
          'ts':1,'time':1705104000 | 2024-01-13T00:00:00Z
          'time':null | 2024-10-27T01:31:00Z
          """)
  void readsTimesAsFilesHaveThem(String field, Instant expected) {
    Batch batch = read(TOPIC, PARIS, "{" + field + ",'value':' 1.5'}");

    assertThat(batch.readings()).containsExactly(new Reading("city", "a", expected, 1.5));
    assertThat(batch.warning()).isEmpty();
  }

  @Test
  void theArrivalTellsTheTwoHalvesOfARepeatedHourApart() {
    String payload = "{'time':'2024-10-27T02:30:00','value':1}";
    var earlier = new Origin("city", "a", NOW.minusSeconds(3_600), true);

    assertThat(read(earlier, PARIS, payload).readings().get(0).time())
        .isEqualTo("2024-10-27T00:30:00Z");
    assertThat(refusal(read(new Origin("city", "a", null, true), PARIS, payload)))
        .contains("came twice");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'time':'01/02/2024 10:00','value':1} | set time-format
          {'time':'2024-03-31T02:30:00','value':1} | set zone to +01:00
          {'time':12345,'value':1} | cannot be read
          {'value':'1,234'} | a comma
          {'value':true} | give a number
          {'value':{'pm':3}} | set 'value: /value/pm'
          {'value':1e999} | is not a number within
          {'version':2,'value':1} | reads version 1
          {'sensor':1.5,'value':1} | double quotes
          {'temperature':21,'ts':1705104000} | set 'value: /temperature' under mqtt
          """)
  void refusesWithARemedy(String payload, String remedy) {
    assertThat(refusal(read(TOPIC, PARIS, payload))).contains(remedy);
  }

  @Test
  void aTimeWithoutAZoneNeedsTheSettingAndAnOddOneItsFormat() {
    assertThat(
            refusal(read(TOPIC, PayloadMapping.NONE, "{'time':'2024-01-13T00:00:00','value':1}")))
        .contains("set zone");
    assertThat(
            read(
                    TOPIC,
                    PayloadMapping.ofTimes("dd/MM/yyyy HH:mm", ZoneOffset.UTC),
                    "{'time':'01/02/2024 10:00','value':1}")
                .readings())
        .extracting(Reading::time)
        .containsExactly(Instant.parse("2024-02-01T10:00:00Z"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"'ts':86400", "'ts':250000000", "'timestamp':'2024-01-13T00:00:00'"})
  void saysSoWhenTheArrivalStandsInForAStatedTime(String field) {
    String payload = "{" + field + ",'value':1}";
    Batch guessed = read(TOPIC, PayloadMapping.NONE, payload);
    Batch told =
        read(
            TOPIC,
            new PayloadMapping(null, "arrival", List.of(), null, null, null, false),
            payload);

    assertThat(guessed.readings())
        .containsExactly(new Reading("city", "a", NOW, 1))
        .isEqualTo(told.readings());
    assertThat(guessed.warning().orElseThrow()).contains("time: arrival");
    assertThat(told.warning()).isEmpty();
  }

  @Test
  void aMappedTimeIsNeverReplacedByTheArrival() {
    var mapping = new PayloadMapping(null, "/at", List.of(), null, null, null, false);

    assertThat(refusal(read(TOPIC, mapping, "{'value':1,'meta':{'ts':1705104000}}")))
        .contains("no time at /at", "'time: /meta/ts'");
  }

  @Test
  void severalValuesAreNamedAfterTheirFieldsAndMissingOnesAreLeftOut() {
    Batch batch =
        read(
            TOPIC,
            values("/air/no2", "/air/o3", "/air/pm2~15", "/gone", "/air/co", "/list/1"),
            "{'version':7,'network':'lte','v':3,'air':{'no2':20,'o3':null,'co':NaN,'pm2/5':'8'},'list':[0,4]}");

    assertThat(batch.readings())
        .extracting(Reading::sensor, Reading::value)
        .containsExactly(tuple("a/no2", 20.0), tuple("a/pm2/5", 8.0), tuple("a/1", 4.0));
  }

  @Test
  void aNullIsSkippedButAPointerThatFindsNothingIsRefused() {
    Batch missing = read(TOPIC, values("/pm"), "{'pm':null}");

    assertThat(missing.skipped()).isOne();
    assertThat(missing.refused()).isZero();
    assertThat(refusal(read(TOPIC, values("/pm"), "{'pm25':3}")))
        .contains("'value: /pm25'", "others: skip");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%s", "\uFEFF[{\"value\": 1}, %s ]", "{\"value\": 1}\n%s\n", "{broken\n%s"})
  void aRejectionKeepsThePayloadAsItCame(String body) {
    String payload = "{ \"é\": [1.50, {\"deep\": \"" + "x".repeat(2_000) + "\"}] }";

    assertThat(read(TOPIC, PayloadMapping.NONE, body.formatted(payload)).rejections())
        .extracting(Rejection::input)
        .endsWith(payload);
  }

  @Test
  void aHugeMappedEntryIsRefusedAndItsNeighbourKept() {
    Batch batch =
        read(TOPIC, values("/pm"), "[{'pm':1,'junk':[" + "{},".repeat(100_000) + "{}]},{'pm':2}]");

    assertThat(batch.readings()).extracting(Reading::value).containsExactly(2.0);
    assertThat(batch.refusals()).singleElement().asString().contains("past the limit");
  }

  @Test
  void aChargeTravelsBesideTheValuesOrAloneAndABadOneCostsNoReading() {
    var mapping =
        new PayloadMapping(
            null, null, PayloadMapping.values(List.of("/pm")), "/power/left", null, null, false);

    Batch both = read(TOPIC, mapping, "{'pm':3,'power':{'left':'87'}}");
    assertThat(both.readings()).hasSize(1);
    assertThat(both.batteries()).containsExactly(new Notice.Battery("city", "a", NOW, 87));

    Batch alone = read(TOPIC, mapping, "{'power':{'left':86}}");
    assertThat(List.of(alone.batteries().size(), alone.refused())).containsExactly(1, 0);

    Batch bad = read(TOPIC, mapping, "{'pm':3,'power':{'left':3600}}");
    assertThat(bad.readings()).hasSize(1);
    assertThat(bad.batteries()).isEmpty();
    assertThat(bad.warning().orElseThrow()).contains("the charge is 3600.0; give it in percent");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "online",
        "Offline",
        "[bridge] started",
        "ON\nOFF",
        "17 lamps",
        "\0\1\2\3\4",
        "<html>"
      })
  void othersSkipPassesOverWhatIsNoJsonButNotOverABrokenPayload(String text) {
    var skipping =
        new PayloadMapping(
            null, null, PayloadMapping.values(List.of("/pm")), null, null, null, true);
    assertThat(read(TOPIC, skipping, text).refused()).isZero();
    assertThat(read(TOPIC, skipping, "{'pm': 3,").refused()).isOne();
  }

  @Test
  void anUplinkWithoutAPayloadDrawsNoOtherPointer() {
    String uplink = "{'end_device_ids': {'device_id': 'a'}, 'uplink_message': {'f_cnt': 4%s}}";
    PayloadMapping mapping = values("/uplink_message/decoded_payload/pm25");
    assertThat(refusal(read(TOPIC, mapping, uplink.formatted(""))))
        .contains("others: skip")
        .doesNotContain("'value:");
    assertThat(refusal(read(TOPIC, mapping, uplink.formatted(", 'decoded_payload': {'pm2_5': 1}"))))
        .contains("If none has, set 'value: /uplink_message/decoded_payload/pm2_5'");
  }
}
