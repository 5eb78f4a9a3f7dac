package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.read;
import static io.sensorselect.ingest.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.ingest.Fixtures;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON with any keys, flat or nested. */
class JsonRecordsTest {
  @TempDir Path folder;

  private Path json(String text) {
    return write(
        folder,
        "data.json",
        text.replace('\'', '"').replace('~', '\n').replace("@", "2024-01-13T00:00:00"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{'device_id':'ash','timestamp':'@','pm':1.5},{'timestamp':'@','pm':'2.5','device_id':'fir'}]",
        "{'station':'ash','epoch':1705104000,'pm':1.5}~{'station':'fir','epoch':1705104000,'pm':2.5}~",
        "[{'date':'@','ash':1.5,'fir':null},{'date':'@','fir':2.5}]",
        "[{'date':'@','ash':1.5,'fir':NaN},{'date':'@','ash':Infinity,'fir':2.5}]",
        "{'date':'@','ash':1.5,'fir':NaN}~{'date':'@','ash':NaN,'fir':2.5}~",
        "{'count':2,'results':[{'location':{'id':'ash'},'date':{'utc':'@'},'value':1.5},{'location':{'id':'fir'},'date':{'utc':'@'},'value':2.5}]}",
        "{'stations':[{'id':'ash','height':12,'data':[{'id':1,'time':'@','pm':1.5}]},{'id':'elm','data':[]},{'id':'fir','height':9,'data':[{'id':2,'time':'@','pm':2.5}]}]}",
        "{'body':{'timeSeries':[{'info':{'siteCode':[{'value':'ash'}]},'values':[{'value':[{'value':'1.5','dateTime':'@'}]}]},{'info':{'siteCode':[{'value':'fir'}]},'values':[{'value':[{'value':'2.5','dateTime':'@'}]}]}]}}",
        "{'took':0.3,'hourly':{'time':['@'],'ash':[1.5],'fir':[2.5]}}",
        "{'ash':[{'time':'@','pm':1.5}],'fir':[{'time':'@','pm':2.5}]}",
        "[{'timestamp':'@','sensor':{'id':'ash'},'fields':[{'value':'1.5'}]},{'timestamp':'@','sensor':{'id':'fir'},'fields':[{'value':'2.5'}]}]",
      })
  void readsTheSame(String text) {
    assertThat(read(json(text)).readings())
        .containsExactly("ash 2024-01-13T00:00:00Z 1.5", "fir 2024-01-13T00:00:00Z 2.5");
  }

  @Test
  void theFlagsOfTablesApply() {
    Path file =
        json(
            "[{'box':7,'at':'@','P1':1.5,'P2':3,'kind':'a'},{'box':8,'at':'@','P1':2.5,'P2':4,'kind':'b'}]");
    assertThat(
            read(
                    file,
                    "sensorColumns",
                    List.of("box"),
                    "timeColumns",
                    List.of("at"),
                    "valueColumns",
                    List.of("P1"),
                    "where",
                    Map.of("kind", Set.of("b")),
                    "zone",
                    ZoneId.of("+01:00"),
                    "decimal",
                    ',')
                .readings())
        .containsExactly("8 2024-01-12T23:00:00Z 2.5");
    Path readings = json("[{'sensor':'a','time':'@Z','value':1,'raw':2}]");
    assertThat(read(readings, "valueColumns", List.of("raw")).readings())
        .containsExactly("a 2024-01-13T00:00:00Z 2");
  }

  @Test
  void faultsAreShownWhereTheyAre() {
    Fixtures.Result result =
        read(
            json(
                "{'date':'2024-01-13','a':1}~{'date':'2024-01-14','a':'(2)'}~{'date':~{'date':'2024-01-15','a':3}~{'date':'2024-01-16','a':3}"));
    assertThat(result.readings()).hasSize(3);
    assertThat(result.said()).contains("data.json, record 2: '(2)'", "data.json:3: not valid JSON");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[['@',1.5],['@',2.5]]",
        "{'a':{'1705104000000':1.5,'1705190400000':2.5}}",
        "{'columns':['time','a'],'data':[['@',1.5]]}"
      })
  void otherShapesAreRefusedByName(String text) {
    assertThatThrownBy(() -> read(json(text)))
        .hasMessageContainingAll("this JSON", "orient='records'");
  }
}
