package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.read;
import static io.sensorselect.ingest.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.ingest.Fixtures;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Values and columns that may not be what they seem are pointed out, with advice that works. */
class SuspectsTest {
  @TempDir Path folder;

  /** Thirty days, with the cells that follow each date. */
  private Path days(String columns, IntFunction<String> cells) {
    return write(
        folder,
        "data.csv",
        IntStream.range(0, 30)
            .mapToObj(day -> LocalDate.of(2024, 1, 1).plusDays(day) + "," + cells.apply(day))
            .collect(Collectors.joining("\n", "date," + columns + "\n", "\n")));
  }

  private static String warmth(int day) {
    return String.valueOf(10 + day * 7 % 30 / 4.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-127", "85", "-6999", "6553.5"})
  void aValueFarFromTheOthersIsKeptWithOneWarning(String code) {
    Path file =
        days(
            "ash,fir",
            day -> (day % 10 == 3 ? code : warmth(day)) + "," + (day > 25 ? code : warmth(day)));
    Fixtures.Result kept = read(file);
    assertThat(kept.readings()).hasSize(60);
    assertThat(kept.warnings())
        .singleElement()
        .asString()
        .contains(code + " occurs 7 times in 'ash', 'fir'", "--missing " + code);
    Fixtures.Result mended = read(file, "missing", List.of(code));
    assertThat(mended.readings()).hasSize(53);
    assertThat(mended.warnings()).isEmpty();
    assertThat(read(file, "missing", List.of("none")).warnings()).isEmpty();
  }

  @Test
  void aMarkerThatComesOnceIsNamedOnce() {
    Path file = days("ash", day -> day == 4 ? "-99" : day == 9 ? "-127" : warmth(day));
    assertThat(read(file).warnings())
        .satisfiesExactly(
            line -> assertThat(line).contains("--missing -127"),
            line -> assertThat(line).contains("--missing -99"));
  }

  @Test
  void aColumnThatNeverChangesIsNamedButADryGaugeIsNot() {
    Path file = days("Kennung,ash,rain", day -> "4711," + warmth(day) + ",0");
    assertThat(read(file).warnings())
        .singleElement()
        .asString()
        .contains("never changes: 'Kennung' (4711);", "--value-column");
    assertThat(read(file, "valueColumns", List.of("ash,rain")).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"Prüfung, gut, verworfen", "Review Outcome, Accepted, Rejected", "note, '', x"})
  void aColumnOfAFewWordsMayBeAVerdict(String column, String good, String bad) {
    Path file =
        days("site,value," + column, day -> "a," + warmth(day) + "," + (day % 6 == 1 ? bad : good));
    Fixtures.Result all = read(file);
    assertThat(all.readings()).hasSize(30);
    assertThat(all.warnings())
        .singleElement()
        .asString()
        .contains("'" + column + "'", "(5 rows)", "--flag-column", "--drop-flag " + bad);
    Fixtures.Result valid = read(file, "flagColumns", List.of(column), "dropFlags", List.of(bad));
    assertThat(valid.readings()).hasSize(25);
    assertThat(valid.said()).doesNotContain("is not read");
  }

  @Test
  void aVerdictIsSeenWhenItFirstComesLongAfterTheStart() {
    String rows =
        IntStream.range(0, 3_000)
            .mapToObj(row -> "a," + (1_700_000_000 + 60 * row) + "," + warmth(row) + ",\n")
            .collect(Collectors.joining());
    Path file = write(folder, "a.csv", "site,time,value,note\n" + rows + "a,1700999000,12,bad\n");
    assertThat(read(file).said()).contains("--flag-column note --drop-flag bad");
  }

  @Test
  void whatDescribesASiteOrNeverRecursIsNoVerdict() {
    Path file =
        days(
            "site,value,county,remark",
            day -> (day % 2 == 0 ? "a,1.%d,Kent,visit %<d" : "b,2.%d,Fife,").formatted(day));
    assertThat(read(file).warnings()).isEmpty();
  }

  @Test
  void aWordCanStandForANumber() {
    Path file = days("T,vale", day -> day % 3 == 0 ? "T,<0.5" : "0.2,1.5");
    assertThat(read(file).said()).contains("--read-as T=0", "'<0.5' in column 'vale'");
    Fixtures.Result result = read(file, "readAs", Map.of("T", 0.0, "<0.5", 0.25));
    assertThat(result.readings())
        .hasSize(60)
        .startsWith("T 2024-01-01T00:00:00Z 0", "vale 2024-01-01T00:00:00Z 0.25");
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void aNumberCanStandForAnotherAndATextThatIsNotFoundIsNamed() {
    Path file = days("hill", day -> day == 0 ? "-1" : "0." + day);
    Fixtures.Result result = read(file, "readAs", Map.of("-1", 0.0, "Tr", 0.0));
    assertThat(result.readings()).startsWith("hill 2024-01-01T00:00:00Z 0");
    assertThat(result.warnings()).singleElement().asString().contains("nothing for 'Tr'");
  }

  @ParameterizedTest
  @CsvSource({"'site,value', 'a,', 2", "'site,value', 'a,', 5", "'ash,fir', '3.5,', 5"})
  void aRowMayLackTextAtItsEnd(String columns, String start, int everyFull) {
    Path file =
        days(
            columns + ",remark",
            day -> start + warmth(day) + (day % everyFull == 1 ? ",visit " + day : ""));
    assertThat(read(file, "strict", true).readings())
        .filteredOn(reading -> !reading.startsWith("ash"))
        .hasSize(30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.5", "1.5,seen"})
  void aRowThatLacksAValueIsStillBad(String cells) {
    Path file = days("ash,fir,remark", day -> day == 5 ? cells : warmth(day) + ",2.5,day " + day);
    assertThat(read(file).readings()).hasSize(58);
    assertThatThrownBy(() -> read(file, "strict", true))
        .hasMessageContainingAll("data.csv:7", "where 4 are expected");
  }
}
