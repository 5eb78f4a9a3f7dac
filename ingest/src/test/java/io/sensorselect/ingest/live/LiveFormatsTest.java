package io.sensorselect.ingest.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.Fixtures;
import io.sensorselect.ingest.live.mqtt.MqttBroker;
import io.sensorselect.ingest.message.Batch;
import io.sensorselect.ingest.message.Origin;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiveFormatsTest {
  private static final Instant NOW = Instant.parse("2024-01-13T00:00:00Z");

  private static Batch senml(String json) {
    return Batch.ofJson(
        new Origin("city", null, NOW, false),
        PayloadMapping.NONE,
        json.replace('\'', '"').getBytes(UTF_8));
  }

  private static Batch lines(String text) {
    return Batch.ofLineProtocol("city", text.getBytes(UTF_8), TimeFormat.named("epoch-ns"), NOW);
  }

  private static Batch mqtt(String pattern, String topic, String payload, Instant arrival) {
    return new MemorySink().mqtt(pattern).read(topic, payload.getBytes(UTF_8), arrival);
  }

  private static List<String> shown(Batch batch) {
    return batch.readings().stream().map(Fixtures::show).toList();
  }

  @Test
  void senmlCarriesItsBasesForward() {
    Batch batch =
        senml(
            "[{'bn':'mast/','bt':1705104000.5,'bv':100,'bu':'Cel'},{'n':'top','v':1},{'n':'top','t':-0.5,'v':2},"
                + "{'bn':'pit/','bv':0,'bt':0,'n':'a','t':-60,'v':3},{'n':'a','u':'lat','v':60}]");
    assertThat(shown(batch))
        .containsExactly(
            "mast/top 2024-01-13T00:00:00.500Z 101",
            "mast/top 2024-01-13T00:00:00Z 102",
            "pit/a 2024-01-12T23:59:00Z 3",
            "pit/a/lat 2024-01-13T00:00:00Z 60");
    assertThat(batch.refusals()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'n':'b','vs':'open'} | no number 'v'
          {'n':'b','v':'1'} | give a JSON number
          {'v':1} | no name
          {'n':'a','u':'K','v':1} | comes in 'Cel' and in 'K'
          {'n':'b','v':1,'x_':1} | must be understood
          {'n':'b','v':1,'bver':11} | version 11
          {'n':'b','v':1,'t':1e300} | out of range
          """)
  void senmlRefusesARecordAndKeepsItsNeighbour(String record, String why) {
    Batch batch = senml("[{'n':'a','u':'Cel','v':1}," + record + "]");
    assertThat(batch.readings()).hasSize(1);
    assertThat(batch.refusals())
        .singleElement()
        .matches(refusal -> refusal.entry() == 2)
        .asString()
        .contains(why);
  }

  @Test
  void senmlBasesEndWithTheirPack() {
    Batch batch =
        senml(
            """
            [{'bn':'mast/','bt':1705100400,'bv':100,'n':'top','v':1},{'bt':'noon'}]
            [{'n':'pit','t':1705104000,'v':2}]
            """);
    assertThat(shown(batch))
        .containsExactly("mast/top 2024-01-12T23:00:00Z 101", "pit 2024-01-13T00:00:00Z 2");
    assertThat(batch.refused()).isEqualTo(1);
  }

  @Test
  void aWrongBaseTimeIsNotReplacedByNow() {
    assertThat(senml("[{'bt':'noon','n':'a','v':1},{'n':'a','t':60,'v':2}]").refused())
        .isEqualTo(2);
  }

  @Test
  void lineProtocolNamesSensorsByTagsAndFields() {
    Batch batch =
        lines(
            """
            # a comment
            air,zone=b,site=Old\\ mill\\,2 pm=1.5e1,n=-2i,note="a, \\"b\\" c=1",ok=true 1705104000500000000
            air,sensor=007,host=h value=3u
            """);
    assertThat(shown(batch))
        .containsExactly(
            "air/Old mill,2/b/pm 2024-01-13T00:00:00.500Z 15",
            "air/Old mill,2/b/n 2024-01-13T00:00:00.500Z -2",
            "007 2024-01-13T00:00:00Z 3");
    assertThat(batch.refusals()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          air | a field is missing
          air,site value=1 | tag 'site' has no value
          air a=1,b=NaN | field 'b' is 'NaN'
          air a=1,b="open | no closing quote
          air a=1 noon | timestamp 'noon'
          air a=1 1705104000 | add precision=s
          air a=1,b=1e200 | is not a number within
          """)
  void lineProtocolRefusesALineWhole(String line, String why) {
    Batch batch = lines("air a=1\n\n" + line);
    assertThat(batch.readings()).hasSize(1);
    assertThat(batch.refusals())
        .singleElement()
        .matches(refusal -> refusal.entry() == 3)
        .asString()
        .contains(why);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          air/{network}/{sensor} | air/coast/007 | 1.5 | coast 007
          $share/us/{sensor}/+/{sensor}/# | a/x/b/c/d | 1.5 | city a/b
          air/{sensor} | air/007 | {"value":1.5} | city 007
          air | air | {"network":"coast","sensor":"a","time":"2024-01-13T00:00:00Z","value":1.5} | coast a
          air/{sensor} | air/007 | "1.5" | city 007
          air/# | air/x | [{"n":"a","v":1.5}] | city a
          """)
  void mqttTakesWhatThePayloadLacksFromTheTopic(
      String pattern, String topic, String payload, String expected) {
    String[] names = expected.split(" ");
    assertThat(mqtt(pattern, topic, payload, NOW).readings())
        .containsExactly(new Reading(names[0], names[1], NOW, 1.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {network}/{sensor} | cost/a | 1 | did you mean 'coast'
          {network}/{sensor} | old/style/a | 1 | earlier subscription
          air | air | 1 | names no sensor
          {sensor} | a | 1,234 | a comma
          {sensor} | a | online | not valid JSON
          {network} | city | {"network":"coast","sensor":"a","value":1} | was sent to 'city'
          """)
  void mqttRefuses(String pattern, String topic, String payload, String why) {
    Batch batch = mqtt(pattern, topic, payload, NOW);
    assertThat(batch.readings()).isEmpty();
    assertThat(batch.refusals()).singleElement().asString().contains(why);
  }

  @Test
  void mqttPassesOverAMissingValueAndOurOwnSchedules() {
    String schedule =
        Json.text(new SensorSchedule("city", "a", false, NOW, Duration.ofMillis(1_500), NOW));

    for (String payload : List.of("null", "unavailable", "", schedule)) {
      Batch batch = mqtt("{sensor}/#", "a/schedule", payload, NOW);
      assertThat(batch.readings()).isEmpty();
      assertThat(batch.refusals()).as(payload).isEmpty();
    }
  }

  @Test
  void textInLineProtocolMayRunOverSeveralLines() {
    Batch batch =
        lines(
            "a note=\"one\n\n"
                + "# two \\\"\n"
                + "x y=9\",more=\"three\n"
                + "four\",value=1\n"
                + "b value=x\n"
                + "c value=2");

    assertThat(shown(batch))
        .containsExactly("a 2024-01-13T00:00:00Z 1", "c 2024-01-13T00:00:00Z 2");
    assertThat(batch.refusals()).extracting(Batch.Refusal::entry).containsExactly(6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"c value=3", "c value=3,note=\"fine\"", "c note=\"two\nlines\",value=3"})
  void aQuoteThatIsLeftOpenCostsOnlyItsOwnLine(String last) {
    Batch batch = lines("a value=1,note=\"open\nb value=2\n" + last);

    assertThat(batch.readings()).extracting(Reading::sensor).containsExactly("b", "c");
    assertThat(batch.refusals()).singleElement().asString().contains("entry=1", "no closing quote");
  }

  @Test
  void aRetainedMessageCountsOnlyWithItsOwnTime() {
    assertThat(mqtt("{sensor}", "a", "1.5", null).refused()).isOne();
    assertThat(mqtt("{sensor}", "a", "{\"value\":1.5}", null).refused()).isOne();
    assertThat(mqtt("{sensor}", "a", "[{\"v\":1.5,\"t\":1705104000}]", null).readings()).hasSize(1);
  }

  @Test
  void mqttSettingsAreCheckedWithoutShowingAPassword() {
    assertThatThrownBy(
            () ->
                MqttBroker.check(
                    new MqttSettings.Broker(
                        "tcp://me:secret@localhost", null, null, MqttSettings.Tls.NONE)))
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContaining("secret");
    assertThatThrownBy(() -> mqtt("air/{station}", "", "", NOW))
        .hasMessageContaining("is not a pattern");
  }

  @Test
  void aLineWithoutANumberIsPassedOver() {
    Batch batch = lines("air a=1\nair ok=true,note=\"clean\"");
    assertThat(batch.readings()).hasSize(1);
    assertThat(batch.refused()).isZero();
    assertThat(batch.skipped()).isOne();
  }

  @Test
  void senmlWithSecondaryUnitsIsRead() {
    byte[] pack = "[{\"bver\":26,\"n\":\"a\",\"u\":\"ug/m3\",\"v\":7}]".getBytes(UTF_8);
    assertThat(
            Batch.ofJson(new Origin("city", null, NOW, false), PayloadMapping.NONE, pack)
                .readings())
        .containsExactly(new Reading("city", "a", NOW, 7));
  }
}
