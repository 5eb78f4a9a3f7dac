package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** What Σ learns while most sensors sleep. */
class ClosedLoopTest {
  private static final int SURVEY_EVERY = 10;

  @Test
  void framesBetweenSurveysDoNotWearTheCovarianceDown() {
    Bench bench = new Bench(closedLoop().set(Settings.SHRINKAGE, 0.1)).run(48, "abcdef");
    sleep(bench, 6_000, value -> value);
    assertThat(correlation(bench, "a", "b")).isCloseTo(0.9 * 0.8, within(0.05));
    assertThat(correlation(bench, "a", "e")).isCloseTo(0.9 * 0.8, within(0.05));
  }

  /** The target's sign is turned, so its correlation goes from 0.8 to −0.8. */
  @Test
  void theOldCovarianceLosesHalfItsWeightInAHalfLife() {
    Bench bench = new Bench(closedLoop().halfLife(Duration.ofHours(1_000))).run(48, "abcdef");
    sleep(bench, 8_000, value -> value);
    sleep(bench, 1_000, value -> 20 - value);
    assertThat(correlation(bench, "a", "b")).isCloseTo(0, within(0.15));
    sleep(bench, 2_000, value -> 20 - value);
    assertThat(correlation(bench, "a", "b")).isCloseTo(-0.6, within(0.12));
  }

  @Test
  void theDefaultHalfLifeIsCountedInSurveys() {
    assertThat(closedLoop().build().estimator().halfLife()).isEqualTo(Duration.ofHours(1_200));
  }

  @Test
  void everyFrameIsLearntWhileNobodySleeps() {
    var settings = closedLoop().halfLife(Duration.ofHours(240));
    assertThat(new Bench(settings).run(500, "abcd").now().weight())
        .isEqualTo(new Bench(Bench.settings()).run(500, "abcd").now().weight());
  }

  @Test
  void aTargetThatReportsOnlyBetweenSurveysIsStillLearnt() {
    Bench bench = new Bench(closedLoop().halfLife(Duration.ofHours(1_000))).run(48, "abcdef");
    while (bench.hour < 8_000) {
      String sensors = isSurvey(bench) ? "bcdef" : bench.hour % 50 == 7 ? "abc" : "bc";
      bench.run(1, sensors, "a", value -> value + 3);
    }
    assertThat(bench.mean("a")).isGreaterThan(11);
  }

  @Test
  void everySleepingSensorIsEstimatedEvenWithoutTargets() {
    Bench bench = new Bench(closedLoop().targets(List.of())).run(48, "abcdef");
    sleep(bench, 100, value -> value);
    assertThat(bench.sent(Estimate.class))
        .hasSizeGreaterThan(80)
        .allSatisfy(
            estimate ->
                assertThat(estimate.sleeping())
                    .allMatch(each -> each.low() < each.value() && each.value() < each.high())
                    .extracting(Estimate.Target::sensor)
                    .containsExactly("a", "d", "e", "f"));
  }

  private static NetworkSettingsBuilder closedLoop() {
    return Bench.settings().surveyEvery(SURVEY_EVERY);
  }

  /** Only b and c stay awake. The target's values pass through a function. */
  private static void sleep(Bench bench, int hours, DoubleUnaryOperator target) {
    for (int i = 0; i < hours; i++) {
      bench.run(1, isSurvey(bench) ? "abcdef" : "bc", "a", target);
    }
  }

  private static boolean isSurvey(Bench bench) {
    return Plan.none(bench.estimator.settings()).isSurvey(Bench.at(bench.hour));
  }

  private static double correlation(Bench bench, String first, String second) {
    return bench.covariance(first, second)
        / Math.sqrt(bench.covariance(first, first) * bench.covariance(second, second));
  }
}
