package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.read;
import static io.sensorselect.ingest.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.ingest.Fixtures;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs of nines are missing values where they stand apart, and data where they do not. */
class SentinelsTest {
  @TempDir Path folder;

  private Path file(String text) {
    return write(folder, "data.csv", text.replace('~', '\n'));
  }

  private Path series(String values) {
    StringBuilder text = new StringBuilder("time,a");
    LocalDate day = LocalDate.of(2024, 1, 1);
    for (String value : values.split(" ")) {
      text.append('~').append(day).append(',').append(value);
      day = day.plusDays(1);
    }
    return file(text.toString());
  }

  @ParameterizedTest
  @CsvSource({
    "99.00, 0.4 2.1 7.5",
    "999, 5 180 359",
    "9999.0, 998.2 1013.5 1030",
    "999.9, -12 3 31",
    "-99, 0 40 510",
    "-99.99, -20 -3 14",
    "-9, 0 1 12",
    "9.999, 0.02 0.04 0.3",
    "99999, 10 400 9000",
    "9.9e37, 1 2 3"
  })
  void ninesThatRecurFarFromTheRestAreMissing(String sentinel, String real) {
    Path file = series(String.join(" ", sentinel, real, sentinel, sentinel));
    Fixtures.Result result = read(file);
    assertThat(result.readings()).hasSize(3);
    assertThat(result.said()).contains("occurs 3 times in 'a'", "--missing none");
    assertThat(read(file, "missing", List.of("none")).readings()).hasSize(6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "96 99 97 99 95",
        "998.7 999.9 1000.4 999.9 1001",
        "-9 -9 -9 -4 2 -7 -11",
        "0 9.9 0 9.9 9.9 0.2",
        "3 99 5 4",
        "9 9 9 0 1"
      })
  void ninesAmongTheirLikeAreData(String values) {
    Fixtures.Result result = read(series(values));
    assertThat(result.readings()).hasSize(values.split(" ").length);
    assertThat(result.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"99 99 99 0 0", "99 99 99 99", "99 99 99 99 3 4 104"})
  void aDoubtIsKeptWithAWarningWhoseAdviceWorks(String values) {
    assertThat(read(series(values)).said()).contains("kept as a value", "--missing 99");
    assertThat(read(series(values + " 1"), "missing", List.of("99")).readings())
        .noneMatch(reading -> reading.endsWith(" 99"));
  }

  @Test
  void aStationThatSendsNothingButNinesIsNoSensor() {
    write(folder, "reef.txt", "#YY MM DD wind wave\n2024 03 01 4.2 1.2\n2024 03 02 6.0 1.6\n");
    write(folder, "shoal.txt", "#YY MM DD wind wave\n2024 03 01 5.1 99.00\n2024 03 02 7.3 99.00\n");
    try (Recording recording =
        Recording.open(List.of(folder), Fixtures.options("valueColumns", List.of("wave")))) {
      assertThat(recording.sensors()).containsExactly("reef");
      assertThat(recording.mean()).isEqualTo(1.4);
      assertThat(recording.missingValues()).isEqualTo(2);
      assertThat(recording.readings("n")).hasSize(2);
    }
  }

  @Test
  void eachSensorIsJudgedByItsOwnValues() {
    Path file =
        file(
            "time,wave,bearing~2024-01-01,99,99~2024-01-02,99,99~2024-01-03,1,104~2024-01-04,2,91");
    assertThat(read(file).readings())
        .filteredOn(reading -> reading.endsWith(" 99"))
        .hasSize(2)
        .allMatch(reading -> reading.startsWith("bearing"));
  }

  @Test
  void namingOneMarkerDoesNotHideAnother() {
    Fixtures.Result result = read(series("1 2 -999 -999 off"), "missing", List.of("off"));
    assertThat(result.readings()).hasSize(4);
    assertThat(result.said()).contains("--missing -999");
  }
}
