package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.junit.jupiter.api.Test;

/** The estimator's mathematics, against its definitions. */
class OnlineEmTest {
  private static final double SHRINKAGE = 0.005;

  @Property(tries = 40, seed = "1")
  void equalsTheWeightedBatchCovarianceWithoutGaps(
      @ForAll long seed,
      @ForAll boolean large,
      @ForAll @IntRange(min = 2, max = 7) int sensors,
      @ForAll @IntRange(min = 60, max = 400) int frames,
      @ForAll @IntRange(min = 20, max = 300) int halfLife) {
    var bench = new Bench(Bench.settings().halfLife(Duration.ofHours(halfLife)));
    var random = new Random(seed);
    double offset = large ? 1e9 : 0;
    double[][] centred = new double[frames][sensors];
    for (int f = 0; f < frames; f++) {
      List<Reading> frame = Bench.frame(random, f, "abcdefg".substring(0, sensors));
      for (int i = 0; i < sensors; i++) {
        double value = offset + frame.get(i).value();
        centred[f][i] = value - offset;
        bench.send(frame.get(i).sensor(), Bench.at(f), value);
      }
    }
    bench.estimator.finish();

    double[] weights =
        IntStream.range(0, frames)
            .mapToDouble(f -> Math.pow(2, (f - frames + 1.0) / halfLife))
            .toArray();
    double total = Arrays.stream(weights).sum();
    double[] mean =
        IntStream.range(0, sensors)
            .mapToDouble(
                i ->
                    IntStream.range(0, frames).mapToDouble(f -> weights[f] * centred[f][i]).sum()
                        / total)
            .toArray();
    double tolerance = large ? 1e-5 : 1e-11;
    Snapshot snapshot = bench.now();
    assertThat(snapshot.weight()).isCloseTo(total, within(1e-9));
    for (int i = 0; i < sensors; i++) {
      assertThat(snapshot.mean()[i] - offset).isCloseTo(mean[i], within(tolerance));
      for (int j = 0; j < sensors; j++) {
        double expected = 0;
        for (int f = 0; f < frames; f++) {
          expected += weights[f] * (centred[f][i] - mean[i]) * (centred[f][j] - mean[j]) / total;
        }
        assertThat(snapshot.covariance().rows()[i][j])
            .isCloseTo(i == j ? expected : (1 - SHRINKAGE) * expected, within(tolerance));
      }
    }
  }

  /** The patterns fall on both sides of the choice between R and its inverse. */
  @Property(tries = 25, seed = "3")
  void staysPositiveDefiniteWhateverIsMissing(
      @ForAll long seed, @ForAll @IntRange(min = 0, max = 80) int percentMissing) {
    var bench = new Bench(Bench.settings().halfLife(Duration.ofHours(30)));
    var random = new Random(seed);
    for (int hour = 0; hour < 500; hour++) {
      Bench.frame(random, hour, hour < 200 ? "abcdefgh" : "abcdefgxyz").stream()
          .filter(reading -> random.nextInt(100) >= percentMissing)
          .forEach(bench.estimator::accept);
    }
    assertThat(bench.sent(Snapshot.class))
        .isNotEmpty()
        .allMatch(
            snapshot ->
                MatrixFeatures_DDRM.isPositiveDefinite(
                    new DMatrixRMaj(snapshot.covariance().rows())));
  }

  @Property(tries = 150, seed = "7")
  void noValuesCrashItOrGiveASnapshotThatIsNotFinite(
      @ForAll long seed,
      @ForAll boolean primed,
      @ForAll @IntRange(min = 2, max = 50) int halfLife) {
    NetworkSettingsBuilder settings =
        Bench.settings()
            .halfLife(Duration.ofHours(halfLife))
            .set(Settings.GLITCH_LIMIT, seed % 2 == 0 ? 10.0 : 0.0)
            .set(Settings.STUCK_AFTER, 0);
    var bench = new Bench(primed ? settings.prior(SensorFaultsTest.prior()) : settings);
    var random = new Random(seed);
    double[] scales = new double[26];
    for (int hour = 0; hour < 600; hour++) {
      for (Reading reading : Bench.frame(random, hour, hour % 300 < 100 ? "abcde" : "abcxyz")) {
        int sensor = reading.sensor().charAt(0) - 'a';
        scales[sensor] =
            hour == 0 || random.nextInt(60) == 0
                ? Math.pow(10, 98 - 49 * random.nextInt(9))
                : scales[sensor];
        if (random.nextInt(4) > 0) {
          bench.send(reading.sensor(), reading.time(), reading.value() * scales[sensor]);
        }
      }
    }
    assertThat(bench.estimator.status().frames()).isGreaterThan(500);
    assertThat(Json.text(bench.sent(Estimate.class))).doesNotContain("NaN", "Infinity");
    assertThat(bench.sent(Snapshot.class))
        .allMatch(
            snapshot ->
                Stream.of(snapshot.covariance().rows())
                    .flatMapToDouble(Arrays::stream)
                    .allMatch(Double::isFinite));
  }

  @Test
  void recoversTheTruthThroughGapsAndEstimatesWithHonestBands() {
    var bench = new Bench(Bench.settings().halfLife(Duration.ofDays(200)));
    for (int hour = 0; hour < 6000; hour++) {
      Bench.frame(bench.random, hour, "abcdef").stream()
          .filter(reading -> bench.random.nextDouble() > 0.4)
          .forEach(bench.estimator::accept);
    }
    assertThat(bench.covariance("b", "b")).isCloseTo(1, within(0.07));
    assertThat(bench.covariance("a", "c")).isCloseTo(0.8, within(0.07));
    double covered =
        bench.sent(Estimate.class).stream()
            .map(estimate -> estimate.targets().get(0))
            .filter(target -> target.observed() != null)
            .mapToInt(
                target ->
                    Math.abs(target.observed() - target.value()) < 1.96 * target.std() ? 1 : 0)
            .average()
            .orElseThrow();
    assertThat(covered).isBetween(0.93, 0.97);
  }

  @Test
  void anEstimateUsesNeitherItsTargetNorItsOwnFrameToLearn() {
    List<Estimate> clean =
        new Bench(Bench.settings()).run(100, "abc").run(4, "abc").sent(Estimate.class);
    List<Estimate> shifted =
        new Bench(Bench.settings())
            .run(100, "abc")
            .run(4, "abc", "a", value -> value + 3)
            .sent(Estimate.class);

    Estimate.Target before = clean.get(clean.size() - 1).targets().get(0);
    Estimate.Target after = shifted.get(shifted.size() - 1).targets().get(0);
    assertThat(after.observed()).isEqualTo(before.observed() + 3);
    assertThat(after.value()).isEqualTo(before.value());
  }
}
