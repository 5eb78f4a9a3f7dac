package io.sensorselect.estimator.fill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sensorselect.core.Angles;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.model.Rows;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Simulated records with known truths. Sensor i of a table is named by its number. */
class FillerTest {
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");

  private final Random random = new Random(Long.getLong("seed", 24));
  private final List<List<FilledCell>> rows = new ArrayList<>();
  private final List<Instant> times = new ArrayList<>();

  /** A few slow common factors, a slow part of each sensor's own, and noise. */
  private double[][] field(int steps, int sensors) {
    double[][] loadings =
        Stream.generate(() -> random.doubles(3).toArray()).limit(sensors).toArray(double[][]::new);
    double[] factors = new double[3];
    double[] own = new double[sensors];
    double[][] table = new double[steps][sensors];
    for (double[] frame : table) {
      Arrays.setAll(factors, k -> 0.8 * factors[k] + random.nextGaussian());
      Arrays.setAll(own, i -> 0.95 * own[i] + 0.1 * random.nextGaussian());
      Arrays.setAll(
          frame, i -> Rows.dot(loadings[i], factors) + own[i] + 0.1 * random.nextGaussian());
    }
    return table;
  }

  private static List<Sample> samples(double[][] table, BiPredicate<Integer, Integer> hidden) {
    List<Sample> samples = new ArrayList<>();
    for (int t = 0; t < table.length; t++) {
      for (int i = 0; i < table[t].length; i++) {
        if (!hidden.test(t, i)) {
          samples.add(new Sample(String.format(Locale.ROOT, "%03d", i), 0, at(t), table[t][i]));
        }
      }
    }
    return samples;
  }

  private static Instant at(int step) {
    return START.plus(HOUR.multipliedBy(step));
  }

  private static FillRequest request(List<Sample> samples, Duration maxGap) {
    SortedMap<String, FillRequest.Period> sensors = new TreeMap<>();
    samples.forEach(
        each ->
            sensors.merge(
                each.sensor(),
                new FillRequest.Period(each.time(), each.time()),
                FillRequest.Period::union));
    return new FillRequest(
        HOUR,
        sensors.values().stream().reduce(FillRequest.Period::union).orElseThrow(),
        sensors,
        null,
        ValueRange.ANY,
        maxGap);
  }

  private Map<String, SensorTally> run(Filler filler) throws IOException {
    rows.clear();
    times.clear();
    return filler.run(
        (time, cells) -> {
          times.add(time);
          rows.add(cells);
        },
        share -> assertThat(share).isBetween(0.0, 1.0));
  }

  private Map<String, SensorTally> fill(List<Sample> samples) throws IOException {
    return run(new Filler(samples, request(samples, null)));
  }

  /** The estimates' mean error, and the share of the truths inside their bands. */
  private record Score(double error, double inside) {}

  private Score score(double[][] truth, Transform.Kind kind) {
    var errors = new DoubleSummaryStatistics();
    double inside = 0;
    for (int t = 0; t < truth.length; t++) {
      for (int i = 0; i < truth[t].length; i++) {
        FilledCell cell = rows.get(t).get(i);
        double real = kind.near(truth[t][i], cell.value());
        if (cell.source() == FilledCell.Source.ESTIMATED) {
          errors.accept(Math.abs(cell.value() - real));
          inside += cell.low() <= real && real <= cell.high() ? 1 : 0;
        } else if (cell.source() == FilledCell.Source.MEASURED) {
          assertThat(cell.value()).isEqualTo(truth[t][i]);
        }
      }
    }
    return new Score(errors.getAverage(), inside / errors.getCount());
  }

  private boolean isOut(int step, int sensor) {
    return (step + 37 * sensor) % 200 < 20 || random.nextDouble() < 0.03;
  }

  @Test
  void outagesAreFilledAsWellAsTheHiddenReadingsSay() throws IOException {
    double[][] truth = field(1_200, 12);

    HiddenErrors told =
        fill(samples(truth, this::isOut)).values().stream()
            .map(SensorTally::errors)
            .reduce(HiddenErrors::plus)
            .orElseThrow();

    Score score = score(truth, Transform.Kind.NONE);
    assertThat(score.error())
        .isLessThan(0.25 * told.meanLineError())
        .isCloseTo(told.meanError(), withinPercentage(20));
    assertThat(score.inside()).isBetween(0.92, 0.98);
  }

  @Test
  void aClosedLoopWithoutAWarmUpIsFilledFromThoseThatAreOn() throws IOException {
    double[][] truth = field(1_101, 20);

    fill(samples(truth, (step, sensor) -> sensor >= 5 && step % 11 != 0));

    Score score = score(truth, Transform.Kind.NONE);
    assertThat(score.error()).as("straight lines are off by about 1").isLessThan(0.35);
    assertThat(score.inside()).isBetween(0.91, 0.99);
  }

  @Test
  void aRecordInPartsIsFilledWithoutASeam() throws IOException {
    double[][] truth = field(900, 12);
    List<Sample> samples = samples(truth, this::isOut);

    run(new Filler(samples, request(samples, null), 1, 300));

    assertThat(times).isEqualTo(IntStream.range(0, truth.length).mapToObj(FillerTest::at).toList());
    assertThat(rows.subList(50, 850)).allMatch(row -> !row.contains(FilledCell.MISSING));
    assertThat(score(truth, Transform.Kind.NONE).error()).isLessThan(0.27);
  }

  @Test
  void everyGroupOfALargeNetworkHasTheFewThatAreOn() throws IOException {
    double[][] truth = field(265, Groups.LARGEST_WHOLE + 1);

    fill(samples(truth, (step, sensor) -> sensor >= 6 && step % 4 != 0));

    assertThat(rows).noneMatch(row -> row.contains(FilledCell.MISSING));
    assertThat(score(truth, Transform.Kind.NONE).error())
        .as("straight lines are off by about 0.7")
        .isLessThan(0.3);
  }

  @Test
  void nothingIsInventedOutsideASensorsTimeOrInAGapOverTheLimit() throws IOException {
    List<Sample> samples =
        samples(
            field(200, 3), (t, i) -> i == 0 && (t < 10 || t >= 190 || t / 4 == 10 || t / 5 == 20));

    run(new Filler(samples, request(samples, HOUR.multipliedBy(4))));

    assertThat(
            IntStream.range(0, 200)
                .filter(t -> rows.get(t).get(0).source() == FilledCell.Source.ESTIMATED))
        .containsExactly(40, 41, 42, 43);
    assertThat(rows).filteredOn(row -> row.get(0).equals(FilledCell.MISSING)).hasSize(25);
  }

  @Test
  void rainStaysAboveZeroAndAGlitchPassesWithoutHarm() throws IOException {
    double[][] truth = field(800, 6);
    Stream.of(truth).forEach(frame -> Arrays.setAll(frame, i -> Math.max(0, frame[i] - 1)));
    truth[100][0] = 1e9;

    fill(samples(truth, (step, sensor) -> step != 100 && isOut(step, sensor)));

    assertThat(rows).allMatch(row -> row.stream().noneMatch(cell -> cell.low() < 0));
    assertThat(rows.get(100).get(0)).isEqualTo(FilledCell.measured(1e9));
    assertThat(score(truth, Transform.Kind.NONE).error()).isLessThan(0.12);
  }

  @Test
  void directionsAreRecognisedAndFilledAcrossNorth() throws IOException {
    double[][] truth = new double[600][4];
    double wind = 0;
    for (double[] frame : truth) {
      wind = 0.98 * wind + 20 * random.nextGaussian();
      for (int i = 0; i < frame.length; i++) {
        frame[i] = Angles.onTheCompass(wind + 3 * random.nextGaussian());
      }
    }

    Map<String, SensorTally> tallies = fill(samples(truth, this::isOut));

    assertThat(tallies.get("000").transforms()).containsExactly(Transform.Kind.ANGLE);
    assertThat(score(truth, Transform.Kind.ANGLE).error()).isLessThan(4);
    assertThat(rows)
        .allMatch(row -> row.stream().noneMatch(cell -> cell.value() < 0 || cell.value() > 360));
  }

  @Test
  void aNewUnitIsModelledApartFromTheOldAndBothKeepTheirReadings() throws IOException {
    double[][] truth = field(800, 6);
    Stream.of(truth).skip(400).forEach(frame -> frame[0] += 50);

    fill(
        samples(truth, (t, i) -> i == 0 && t % 10 >= 6).stream()
            .map(
                each ->
                    each.sensor().equals("000") && !each.time().isBefore(at(400))
                        ? new Sample("000", 1, each.time(), each.value())
                        : each)
            .toList());

    assertThat(rows.subList(0, 795)).allMatch(row -> !row.contains(FilledCell.MISSING));
    assertThat(score(truth, Transform.Kind.NONE).error()).isLessThan(0.3);
  }

  @Test
  void aStepHasTheMeanOfItsReadingsAndTheTimeThatAllShare() throws IOException {
    Instant half = START.plusSeconds(1_800);
    fill(
        List.of(
            new Sample("a", 0, START, 1),
            new Sample("a", 0, START, 9),
            new Sample("a", 0, half, 2)));
    assertThat(rows).containsExactly(List.of(FilledCell.measured(1.5)));

    fill(List.of(new Sample("a", 0, half, 1), new Sample("a", 0, half.plus(HOUR), 2)));
    assertThat(times).containsExactly(half, half.plus(HOUR));
  }

  @Test
  void aWrongDateIsRefusedBeforeAnyWork() {
    List<Sample> samples =
        List.of(new Sample("a", 0, Instant.EPOCH, 1), new Sample("a", 0, START, 2));

    assertThatThrownBy(() -> fill(samples))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("from 1970-01-01T00:00:00Z");
  }

  @Test
  void anySmallRecordGetsAnOrderedFiniteEstimateInEveryGap() throws IOException {
    for (int tries = Integer.getInteger("tries", 200); tries > 0; tries--) {
      double[][] truth =
          field(1 + random.nextInt(random.nextBoolean() ? 8 : 150), 1 + random.nextInt(5));
      double size = Math.pow(10, random.nextInt(5) == 0 ? random.nextInt(180) - 90 : 0);
      int shape = random.nextInt(5);
      for (double[] frame : truth) {
        Arrays.setAll(
            frame,
            i ->
                size
                    * new double[] {
                          frame[i],
                          Math.rint(frame[i] / 3),
                          frame[0],
                          i == 0 ? 7 : frame[i],
                          Math.exp(3 * frame[i])
                        }
                        [shape]);
      }
      double lost = random.nextDouble();
      List<Sample> samples =
          samples(truth, (t, i) -> t > 0 && t < truth.length - 1 && random.nextDouble() < lost);

      fill(samples);

      assertThat(rows.stream().flatMap(List::stream))
          .hasSize(truth.length * truth[0].length)
          .allMatch(
              cell ->
                  cell.low() <= cell.value()
                      && cell.value() <= cell.high()
                      && Double.isFinite(cell.high() - cell.low()));
    }
  }

  @Test
  void aTimeWithoutReadingsThatIsMostOfTheRecordStaysMissing() throws IOException {
    List<Sample> samples = new ArrayList<>(samples(field(100, 3), (t, i) -> t == 50));
    samples.add(0, new Sample("000", 0, at(-2_000), 1));
    var filler = new Filler(samples, request(samples, null));

    assertThat(run(filler).get("000").cells(FilledCell.Source.ESTIMATED)).isOne();
    assertThat(filler.warnings()).singleElement().asString().contains("look for a wrong date");
  }

  @Test
  void oneVaneAmongOtherSensorsMakesNoDirectionsOfThem() throws IOException {
    double[][] truth = field(400, 3);
    for (double[] frame : truth) {
      frame[0] = Angles.onTheCompass(5 * frame[0]);
      frame[1] = Math.max(0, frame[1]);
      frame[2] += 50;
    }
    List<Sample> samples = samples(truth, this::isOut);
    var filler = new Filler(samples, request(samples, null));

    assertThat(run(filler).get("001").transforms()).doesNotContain(Transform.Kind.ANGLE);
    assertThat(filler.warnings()).singleElement().asString().contains("--transform angle");
  }
}
