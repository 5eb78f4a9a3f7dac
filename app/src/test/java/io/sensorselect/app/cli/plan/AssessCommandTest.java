package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AssessCommandTest {
  private static final List<String> IDS = List.of("a", "b", "c", "d", "e", "f");

  @TempDir Path folder;
  private final Sheet sheet = Sheet.simulated(IDS, 200, 1);
  private final Random random = new Random(2);

  private Cli assess(Sheet readings, String flags) {
    return Town.run("assess", readings.write(folder), flags + " --json");
  }

  /** Makes one sensor read what another does, but for a little noise. */
  private void twin(String copy, String original) {
    for (double[] row : sheet.rows()) {
      row[IDS.indexOf(copy)] = row[IDS.indexOf(original)] + 0.05 * random.nextGaussian();
    }
  }

  @Test
  void eachStationsFiguresAreThoseOfARegressionOnWhoReported() {
    for (String id : IDS) {
      sheet.change(id, 100, 190, value -> random.nextInt(3) == 0 ? Double.NaN : value);
    }
    List.of("b", "c", "d", "e").forEach(id -> sheet.blank(id, 195, 197));
    JsonNode result = assess(sheet, "--close 2 --exclude a,f --train-until 1965-04-11").json();
    assertThat(result.at("/train/steps").asInt()).isEqualTo(100);

    var plain = new PlainRegression(sheet.part(0, 100, IDS), 1);
    Sheet later = sheet.part(100, 200, IDS);
    List<String> open = List.of("b", "c", "d", "e");
    assertThat(result.get("rmse").asDouble())
        .isCloseTo(plain.rmse(later, open, List.of("a", "f")), within(1e-9));
    double[][] errors = plain.errors(later, open, List.of("a"));
    List<Integer> highestFirst =
        IntStream.range(0, 100)
            .filter(t -> !Double.isNaN(errors[t][0]))
            .boxed()
            .sorted(Comparator.comparingDouble(t -> -later.rows()[t][0]))
            .toList();
    JsonNode station = result.at("/stations/0");
    assertThat(station.get("readings").asInt()).isEqualTo(highestFirst.size());
    assertThat(station.get("rmse").asDouble())
        .isCloseTo(plain.rmse(later, open, List.of("a")), within(1e-9));
    for (String field : List.of("bias", "peakBias")) {
      int count = field.equals("bias") ? highestFirst.size() : (highestFirst.size() + 19) / 20;
      double excess = highestFirst.stream().limit(count).mapToDouble(t -> errors[t][0]).sum();
      double total = highestFirst.stream().limit(count).mapToDouble(t -> later.rows()[t][0]).sum();
      assertThat(station.get(field).get("mean").asDouble()).isCloseTo(excess / count, within(1e-9));
      assertThat(station.get(field).get("share").asDouble())
          .isCloseTo(excess / total, within(1e-9));
    }
  }

  @Test
  void laterReadingsChangeNeitherTheChoiceNorTheEstimates() {
    JsonNode before = assess(sheet, "--close 2").json();
    assertThat(assess(sheet, "--close 2").json()).isEqualTo(before);
    String closed = before.at("/close/0").asText();
    JsonNode after =
        assess(sheet.change(closed, 100, 200, value -> value - 50), "--close 2").json();
    for (String same : List.of("/close", "/trainRmse", "/stations/0/chosen", "/stations/1")) {
      assertThat(after.at(same)).as(same).isEqualTo(before.at(same));
    }
    assertThat(after.at("/stations/0/bias/mean").asDouble())
        .isCloseTo(before.at("/stations/0/bias/mean").asDouble() + 50, within(1e-9));
    assertThat(after.at("/stations/0/bias").has("share")).as("a share of values below 0").isFalse();
  }

  @Test
  void aTwinClosesInEveryResampleOnlyIfTheOtherMustStay() {
    twin("b", "e");
    JsonNode either = assess(sheet, "--close 1").json().at("/stations/0");
    assertThat(List.of(either.get("station").asText(), either.at("/standIns/0").asText()))
        .containsExactlyInAnyOrder("b", "e");
    assertThat(either.get("chosen").asDouble()).isBetween(0.3, 0.95);
    JsonNode one = assess(sheet, "--close 1 --require b").json().at("/stations/0");
    assertThat(one.get("station").asText()).isEqualTo("e");
    assertThat(one.get("chosen").asDouble()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"b", "e"})
  void ofTwinsTheOneWithGapsCloses(String unreliable) {
    twin("b", "e");
    sheet.change(unreliable, 1, 200, value -> random.nextInt(3) == 0 ? Double.NaN : value);
    assertThat(Town.texts(assess(sheet, "--close 1").json().get("close")))
        .containsExactly(unreliable);
  }

  @Test
  void resamplesYearsWhenThereAreEnough() {
    JsonNode years =
        assess(
                Sheet.simulated(IDS.subList(0, 3), 2000, 1),
                "--close 1 --resamples 7 --train-until 1970-01-01")
            .json();
    assertThat(years.get("resamples")).hasToString("{\"count\":7,\"of\":\"years\",\"blocks\":5}");
    assertThat(assess(sheet, "--close 1").json().at("/resamples/of").asText()).isEqualTo("blocks");
  }

  @Test
  void theNearestNeighbourRuleCopiesTheNearestThatReported() {
    String places = "sensor,x,y\na,0,0\nb,1000,0\nc,1100,0\nd,1500,0\ne,2400,0\nf,3400,0\n";
    Path table = Simulated.write(folder.resolve("table.csv"), places);
    JsonNode result = assess(sheet.blank("b", 120, 150), "--close 1 --sensors " + table).json();
    JsonNode nearest = result.at("/baselines/nearest");
    assertThat(Town.texts(nearest.get("close"))).containsExactly("c");
    double squares = 0;
    for (double[] row : sheet.part(100, 200, IDS).rows()) {
      int from = Double.isNaN(row[1]) ? 3 : 1;
      double shift =
          Arrays.stream(sheet.rows(), 0, 100).mapToDouble(old -> old[2] - old[from]).sum() / 100;
      squares += Math.pow(row[from] + shift - row[2], 2);
    }
    assertThat(nearest.get("rmse").asDouble()).isCloseTo(Math.sqrt(squares / 100), within(1e-9));
    assertThat(result.get("curve").findValuesAsText("closed"))
        .containsExactly("1", "2", "3", "4", "5");
    assertThat(result.at("/curve/0/baselines")).isEqualTo(result.get("baselines"));
  }

  @Test
  void theUnitOfOneQuantityDoesNotChangeThePooledError() {
    List<String> ids = List.of("a/t", "a/p", "b/t", "b/p", "c/t", "c/p", "d/t", "d/p");
    Sheet mixed = Sheet.simulated(ids, 200, 3);
    JsonNode before = assess(mixed, "--close 2 --together /").json();
    ids.stream()
        .filter(id -> id.endsWith("p"))
        .forEach(id -> mixed.change(id, 0, 200, value -> 1000 * value));
    JsonNode after = assess(mixed, "--close 2 --together /").json();
    assertThat(after.get("standardised").asBoolean()).isTrue();
    assertThat(after.get("stations")).hasSize(4);
    assertThat(after.get("close")).isEqualTo(before.get("close"));
    assertThat(after.get("rmse").asDouble())
        .isCloseTo(before.get("rmse").asDouble(), withinPercentage(1e-6));
  }

  @Test
  void saysWhichSensorsItCannotAssessAndWhichReadingsItDoubts() {
    sheet.blank("a", 0, 90).blank("b", 130, 200).change("c", 150, 151, value -> 9999);
    Cli run = assess(sheet, "--close 1");
    assertThat(run.err())
        .containsPattern("under 24 readings.*'a'")
        .containsPattern("fell silent.*'b'")
        .containsPattern("'c' look like glitches");
    assertThat(Town.texts(run.json().get("open"))).hasSize(3).doesNotContain("a", "b");
    assertThat(assess(sheet, "--close 1 --valid-range ..100").err()).doesNotContain("glitches");
    assertThat(assess(sheet, "--close 1 --require a").err()).contains("error: 'a' has under 24");
    assertThat(assess(sheet, "--close 1 --targets b --train-until 1965-06-01").err())
        .contains("error: the sensors to score have no reading");
  }

  @Test
  void claimsNoProofThatItLacks() {
    List<String> ids = IntStream.range(0, 30).mapToObj(i -> "s" + i).toList();
    Path file = Sheet.simulated(ids, 130, 4).write(folder);
    assertThat(
            Town.run("assess", file, "--close 15 --targets s0,s1 --time-limit 0s --resamples 0")
                .out())
        .contains("The time limit came before a proof")
        .doesNotContain("Proved");
  }

  @Test
  void refusesATableThatIsTooLargeBeforeMakingIt() {
    String rows =
        IntStream.range(0, 21_000)
            .mapToObj(t -> Sheet.START.plusSeconds(60L * t) + ",s" + t % 1000 + "," + t % 97)
            .collect(Collectors.joining("\n", "time,sensor,value\n", "\n"));
    Path file = Simulated.write(folder.resolve("sparse.csv"), rows);
    assertThat(Town.run("assess", file, "--close 1 --step 1m").err())
        .contains("error: ", "lengthen --step");
  }

  @Test
  void refusesAMatrix() {
    assertThat(Town.run("assess", Town.COVARIANCE, "--close 1").complaint())
        .contains("is a matrix");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --close 0 | give 1 to 5
          --close 6 | give 1 to 5
          --close 1 --exclude a,b | give 2 to 5
          --close 4 --require a,b,c | give 1 to 3
          --close 1 --candidates a | none can close
          --close 1 --require aa | did you mean 'a'
          --close 1 --require a --exclude a | both required and excluded
          --close 1 --require a --targets a | not a candidate
          --close 1 --budget 5 | give a sensor table
          --close 1 --train-until 1965-02-30 | write it like
          --close 1 --train-until 1965-01-05T12:00 | from 1965-01-25T00:00:00Z to 1965-06-26
          --close 1 --step 7d | shorten --step
          --close 1 --resamples -1 | give 0 to
          --close 1 --shrinkage 1 | below 1
          --close 1 --report no/such/folder.html | cannot write
          """)
  void refusesBadFlagsInOneLine(String flags, String cause) {
    assertThat(assess(sheet, flags).complaint()).contains(cause);
  }
}
