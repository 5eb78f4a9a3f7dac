package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.read;
import static io.sensorselect.ingest.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.ingest.Fixtures;
import io.sensorselect.ingest.text.ReadOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Stations and dates that stand outside the table: in its title, or in the file's name. */
class NamesAndTitlesTest {
  @TempDir Path folder;

  private Path file(String name, String text) {
    return write(folder, name, text.replace('~', '\n'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Station: %s",
        "%s",
        "Pegel,%s",
        "# site = %s~# units: m",
        "Site,%s~Printed 2024-05-01~"
      })
  void tablesUnderOneHeaderAreNamedByTheirTitles(String title) {
    String table = title + "~date,level~2024-01-13,%s~2024-01-14,%s~~";
    Path file =
        file("data.csv", table.formatted("Mill", 1.5, 2.5) + table.formatted("St.Ive", 3.5, 4.5));
    Fixtures.Result result = read(file, "strict", true);
    assertThat(result.readings())
        .containsExactly(
            "Mill 2024-01-13T00:00:00Z 1.5",
            "St.Ive 2024-01-13T00:00:00Z 3.5",
            "Mill 2024-01-14T00:00:00Z 2.5",
            "St.Ive 2024-01-14T00:00:00Z 4.5");
    assertThat(result.said()).contains("named after its title");
  }

  @ParameterizedTest
  @CsvSource({
    "Page 1, Page 2",
    "January 2024, February 2024",
    "Site: Mill, Site: Mill",
    "'# rows: 2', '# rows: 1'",
    "Levels, (continued)"
  })
  void pagesAndPeriodsAreNoStations(String first, String second) {
    Path file =
        file(
            "data.csv",
            first + "~date,level~2024-01-30,1~2024-01-31,2~" + second + "~date,level~2024-02-01,3");
    assertThat(read(file).readings()).hasSize(3).allMatch(reading -> reading.startsWith("level "));
  }

  @Test
  void stationsWithSeveralQuantitiesAreAskedAbout() {
    String table = "Site: %s~date,level,flow~2024-01-13,%d,7~2024-01-14,%<d,%<d~";
    Path file = file("data.csv", table.formatted("Mill", 1) + table.formatted("Lock", 2));
    assertThatThrownBy(() -> read(file))
        .hasMessageContainingAll("each table is a station", "--value-column", "'{sensor}'");
    assertThat(read(file, "valueColumns", List.of("flow")).sensors())
        .containsExactly("Lock", "Mill");
    assertThat(read(file, "sensorFromPath", "{sensor}").sensors())
        .containsExactly("Lock/flow", "Lock/level", "Mill/flow", "Mill/level");
  }

  @Test
  void filesThatFollowEachOtherUnderOtherNamesAreJoinedWithANote() {
    file("bog.csv", "time,soil,air~2024-01-13,1.5,2.5");
    file("heath.csv", "time;air;soil~2024-02-13;4,5;3,5");
    Fixtures.Result joined = read(folder);
    assertThat(joined.sensors()).containsExactly("air", "soil");
    assertThat(joined.warnings())
        .singleElement()
        .asString()
        .contains("bog.csv and", "heath.csv", "joined", "--sensor-from-path '{sensor}'");
    assertThat(read(folder, "sensorFromPath", "{sensor}").sensors())
        .containsExactly("bog/air", "bog/soil", "heath/air", "heath/soil");
    assertThat(read(folder, "sensorFromPath", "none"))
        .isEqualTo(new Fixtures.Result(joined.readings(), List.of()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"2024-01-%d.csv", "log_202401%d.txt", "2024/01/%d/air.csv", "%d.01.2024.csv"})
  void rowsWithOnlyAClockTakeTheDateOfThePath(String name) {
    file("2020-05-05 copy/" + name.formatted(13), "time,a,b~06:00,1.5,2.5~24:00,3.5,4.5");
    file("2020-05-05 copy/" + name.formatted(14), "time,a,b~6:30 PM,5.5,6.5~Total,5.5,6.5");
    Fixtures.Result result = read(folder);
    assertThat(result.readings())
        .hasSize(6)
        .contains(
            "a 2024-01-13T06:00:00Z 1.5",
            "a 2024-01-14T00:00:00Z 3.5",
            "b 2024-01-14T18:30:00Z 6.5");
    assertThat(result.said()).contains("date is taken from the path").doesNotContain("bad row");
    assertThat(read(folder, "timeColumns", List.of("time"))).isEqualTo(result);
  }

  @Test
  void eachSensorOfALongTableStartsTheDayAgain() {
    Path file = file("2024-01-13.csv", "site,time,value~a,01:00,1~a,23:00,2~b,01:00,3~b,23:00,4");
    assertThat(read(file).readings()).hasSize(4).endsWith("b 2024-01-13T23:00:00Z 4");
  }

  @Test
  void aDateInANameThatCouldBeTwoIsAskedFor() {
    Path file = file("01-02-2024.csv", "time,a~06:00,1.5");
    assertThatThrownBy(() -> read(file)).hasMessageContaining("--date-order");
    assertThat(read(file, "dateOrder", ReadOptions.DateOrder.DMY).readings())
        .containsExactly("a 2024-02-01T06:00:00Z 1.5");
  }

  @ParameterizedTest
  @CsvSource({
    "log.csv, 23:30, no date was found",
    "2024-01-13_2024-01-19.csv, 23:30, no date was found",
    "2024-01-13.csv, 00:00, 2024-01-13.csv:3: the time of day starts again"
  })
  void aDayIsNeverGuessed(String name, String second, String complaint) {
    Path file = file(name, "time,a~23:00,1.5~" + second + ",2.5");
    assertThatThrownBy(() -> read(file)).hasMessageContaining(complaint);
  }
}
