package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Estimates and their bands, on simulated readings. */
class EstimatesTest {
  @Test
  void bandsWidenInTheFirstFramesOfAnEpisode() {
    var bench = new Bench(Bench.settings().set(Settings.GLITCH_LIMIT, 0.0));
    feed(bench, 600, "abcdefgh", hour -> hour < 500 ? 1 : 5, bench.random::nextGaussian);
    assertThat(at(bench, 502).std()).isGreaterThan(3 * at(bench, 499).std());
    assertThat(coverage(bench, 500)).isGreaterThan(0.88);
  }

  /** Even errors make a normal band hold all values. Laplace errors make it hold too few. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bandsCalibrateThemselvesWhateverTheErrorsShape(boolean even) {
    var bench = new Bench(Bench.settings());
    Random random = bench.random;
    feed(
        bench,
        3_000,
        "abcdef",
        hour -> 1,
        even ? random::nextDouble : () -> Math.log(random.nextDouble() / random.nextDouble()));
    assertThat(coverage(bench, 500)).isBetween(0.94, 0.96);
  }

  /** Σ rests on about as many frames as there are sensors, where a plain regression is useless. */
  @Test
  void moreSensorsDoNotHurt() {
    String many =
        IntStream.range(0, 90)
            .mapToObj(i -> Character.toString(0x100 + i))
            .collect(Collectors.joining());
    var settings = Bench.settings().halfLife(Duration.ofHours(50));
    assertThat(rmse(new Bench(settings).run(1_500, "a" + many)))
        .isLessThan(1.05 * rmse(new Bench(settings).run(1_500, "abcdefgh")));
  }

  @Test
  void withoutSurveysATargetsOwnReadingsStayOutOfItsEstimates() {
    double[] errors = new double[2];
    for (int surveyEvery = 0; surveyEvery < 2; surveyEvery++) {
      var bench = new Bench(Bench.settings().surveyEvery(surveyEvery));
      double[] own = new double[4];
      for (int hour = 0; hour < 2_000; hour++) {
        for (int i = 0; i < own.length; i++) {
          own[i] = 0.95 * own[i] + Math.sqrt(1 - 0.95 * 0.95) * bench.random.nextGaussian();
          bench.send(Character.toString('a' + i), Bench.at(hour), own[i]);
        }
      }
      errors[surveyEvery] = rmse(bench);
    }
    assertThat(errors[0]).isGreaterThan(0.85);
    assertThat(errors[1]).isLessThan(0.35);
  }

  @Test
  void askingForEstimatesChangesNothingThatIsStored() {
    var asked = new Bench(Bench.settings().surveyEvery(5));
    var left = new Bench(Bench.settings().surveyEvery(5));
    for (int hour = 0; hour < 300; hour++) {
      String sensors = hour % 5 == 2 || hour < 60 ? "abcdef" : "bc";
      asked.run(1, sensors).estimator.estimate(Frame.empty(Bench.at(hour)));
      left.run(1, sensors);
      assertThat(stored(asked)).isEqualTo(stored(left));
    }
  }

  @Test
  void estimatesAndBandsStayInTheValidRange() {
    Bench bench =
        new Bench(Bench.settings().set(Settings.VALID_RANGE, new ValueRange(9, 11)))
            .run(400, "abcdef");
    assertThat(targets(bench, 0))
        .allMatch(each -> 9 <= each.low() && each.high() <= 11)
        .anyMatch(each -> each.low() == 9);
  }

  @Test
  void aLogTransformServesSkewedReadingsInTheirOwnUnits() {
    Bench plain = skewed(Transform.Kind.NONE, 2_000);
    Bench logged = skewed(Transform.Kind.LOG, 2_000);
    assertThat(plain.now().transform()).isNull();
    assertThat(Json.text(logged.now())).contains("\"transform\":{\"kind\":\"log\",\"scale\":");
    assertThat(rmse(logged)).isLessThan(1.02 * rmse(plain));
    assertThat(coverage(logged, 200)).isBetween(0.93, 0.97);
    assertThat(targets(logged, 200))
        .allMatch(
            each -> each.high() - each.value() > each.value() - each.low() || each.value() < 0)
        .allMatch(each -> each.std() > (each.high() - each.low()) / 5);
  }

  @Test
  void aChangedTransformIsLearntAgainFromTheKeptFrames() {
    Bench changed = skewed(Transform.Kind.NONE, 600);
    changed.estimator.reconfigure(
        changed.estimator.settings().toBuilder()
            .set(Settings.TRANSFORM, Transform.Kind.SQRT)
            .build());
    Snapshot expected = skewed(Transform.Kind.SQRT, 600).now();
    assertThat(changed.now().transform()).isEqualTo(expected.transform());
    assertThat(changed.now().covariance().rows()).isDeepEqualTo(expected.covariance().rows());
  }

  @Test
  void aTransformThatIsChangedInAClosedLoopLearnsFromTheKeptSurveys() {
    var bench = new Bench(Bench.settings().surveyEvery(12)).run(48, "abcdefgh");
    while (bench.hour < 2_500) {
      bench.run(1, bench.hour % 12 == 0 ? "abcdefgh" : "bc");
    }
    bench.estimator.reconfigure(
        bench.estimator.settings().toBuilder()
            .set(Settings.TRANSFORM, Transform.Kind.SQRT)
            .build());
    assertThat(bench.now().transform()).isNotNull();
    assertThat(bench.now().sensors()).hasSize(8);
    assertThat(bench.covariance("a", "h") / bench.covariance("a", "a"))
        .isCloseTo(0.8, within(0.15));
  }

  @Test
  void heavyTailsAreKeptWhileAnErrorCodeIsStillDropped() {
    Bench bench = new Bench(Bench.settings()).run(1_000, "abcdef");
    for (int reach : new int[] {8, 14, 22}) {
      String sensor = Character.toString('a' + reach / 7);
      bench.run(1, "abcdef", sensor, value -> 10 + reach).run(5, "abcdef");
    }
    assertThat(bench.rejected()).isEmpty();
    bench.run(1, "abcdef", "e", value -> 9_999).run(5, "abcdef");
    assertThat(bench.rejected()).containsExactly(Map.entry(Rejection.Reason.GLITCH, 1L));
  }

  private static Bench skewed(Transform.Kind kind, int hours) {
    var bench =
        new Bench(Bench.settings().set(Settings.TRANSFORM, kind).set(Settings.GLITCH_LIMIT, 0.0));
    for (int hour = 0; hour < hours; hour++) {
      for (Reading reading : Bench.frame(bench.random, hour, "abcdef")) {
        bench.send(reading.sensor(), reading.time(), Math.exp(reading.value() - 7));
      }
    }
    return bench;
  }

  /** A common signal, plus each sensor's own noise times a size that depends on the hour. */
  private static void feed(
      Bench bench, int hours, String sensors, IntToDoubleFunction size, DoubleSupplier noise) {
    for (int hour = 0; hour < hours; hour++) {
      double common = 3 * bench.random.nextGaussian();
      for (char sensor : sensors.toCharArray()) {
        double value = common + size.applyAsDouble(hour) * noise.getAsDouble();
        bench.send(Character.toString(sensor), Bench.at(hour), value);
      }
    }
  }

  private static byte[] stored(Bench bench) {
    var out = new StateWriter();
    bench.estimator.learner().write(out);
    return out.bytes();
  }

  private static List<Estimate.Target> targets(Bench bench, int fromHour) {
    return bench.sent(Estimate.class).stream()
        .filter(estimate -> !estimate.time().isBefore(Bench.at(fromHour)))
        .map(estimate -> estimate.targets().get(0))
        .toList();
  }

  private static Estimate.Target at(Bench bench, int hour) {
    return targets(bench, hour).get(0);
  }

  private static double coverage(Bench bench, int fromHour) {
    return targets(bench, fromHour).stream()
        .mapToInt(each -> each.low() <= each.observed() && each.observed() <= each.high() ? 1 : 0)
        .average()
        .orElseThrow();
  }

  private static double rmse(Bench bench) {
    return Math.sqrt(
        targets(bench, 200).stream()
            .mapToDouble(each -> Math.pow(each.observed() - each.value(), 2))
            .average()
            .orElseThrow());
  }
}
