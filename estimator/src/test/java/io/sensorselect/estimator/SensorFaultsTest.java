package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.Learner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The rules about values and sensors: glitches, shifts, stuck values, joining, leaving and the
 * prior.
 */
public class SensorFaultsTest {
  private final Bench bench = new Bench(Bench.settings());

  @ParameterizedTest
  @ValueSource(ints = {0, 20, 200})
  void aGlitchPoisonsNothingWheneverItComes(int hour) {
    bench.run(hour, "abcd").run(1, "abcd", "b", value -> 9999).run(300 - hour, "abcd");
    assertThat(bench.sent(Rejection.class))
        .singleElement()
        .matches(glitch -> glitch.reason() == Reason.GLITCH && glitch.value() == 9999);
    assertThat(bench.covariance("b", "b")).isCloseTo(1, within(0.25));
  }

  /** The first hour is in the warm-up, where there is no model to judge by. */
  @ParameterizedTest
  @CsvSource({"30, abcd", "200, abcd", "200, bc"})
  void anEpisodeThatAllSensorsSeeIsBelievedFromItsFirstFrame(int hour, String reporting) {
    bench.run(hour, "abcd").run(2, reporting, "abcd", value -> value + 40).run(30, "abcd");

    assertThat(bench.rejected()).isEmpty();
    assertThat(bench.sent(Estimate.class))
        .filteredOn(estimate -> estimate.time().equals(Bench.at(hour)))
        .hasSize(hour < 48 ? 0 : 1)
        .allSatisfy(
            estimate -> assertThat(estimate.targets().get(0).value()).isCloseTo(50, within(10.0)));
  }

  @Test
  void anEpisodeAmongAFewNeighboursIsBelievedAndSoIsOneThatTheyMirror() {
    DoubleUnaryOperator mirrored = value -> 20 - value;
    for (; bench.hour <= 200; bench.hour++) {
      double episode = bench.hour == 200 ? 30 : 0;
      for (Reading reading : Bench.frame(bench.random, bench.hour, "abc")) {
        double value = reading.value() + episode;
        bench.send(
            reading.sensor(),
            reading.time(),
            reading.sensor().equals("c") ? mirrored.applyAsDouble(value) : value);
      }
      Bench.frame(bench.random, bench.hour, "uvwxyz").forEach(bench.estimator::accept);
    }
    assertThat(bench.run(4, "uvwxyz").rejected()).isEmpty();
  }

  @Test
  void anErrorCodeIsAGlitchAmidAnEpisodeAndWhenAllSensorsSendIt() {
    bench.run(200, "abcd").run(1, "abcd", "abcd", value -> 9999).run(5, "abcd");
    bench.send("d", Bench.at(bench.hour), 9999);
    bench.run(1, "abc", "abc", value -> value + 40).run(5, "abcd");

    assertThat(bench.sent(Rejection.class)).hasSize(5).allMatch(each -> each.value() == 9999);
  }

  @Test
  void twoOfManySensorsThatFailTogetherAreNoEpisode() {
    bench.run(200, "abcdef").run(1, "abcdef", "bc", value -> value + 40).run(5, "abcdef");

    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.GLITCH, 2L));
  }

  @Test
  void aRepeatedErrorCodeIsNeverBelieved() {
    bench.run(200, "abcd").run(100, "abcd", "b", value -> 9999);
    assertThat(bench.mean("b")).isCloseTo(10, within(0.3));
    assertThat(bench.state("b")).isEqualTo(State.CONSTANT);
  }

  @Test
  void manyErrorCodesInTheWarmUpOrFromANewcomerPoisonNothing() {
    DoubleUnaryOperator often = value -> bench.hour % 7 == 3 ? 9999 : value;
    bench.run(100, "abcd", "b", often).run(100, "abcdx", "x", often);
    assertThat(List.of(bench.covariance("b", "b"), bench.covariance("x", "x")))
        .allMatch(variance -> variance < 2);
  }

  @Test
  void glitchesThatDisagreeAreNoShift() {
    bench
        .run(200, "abcd")
        .run(6, "abcd", "b", value -> bench.hour % 2 == 0 ? 9999 : -9999)
        .run(5, "abcd", "b", value -> value + 30)
        .run(1, "abcd", "b", value -> 9999)
        .run(5, "abcd");
    assertThat(bench.covariance("b", "b")).isBetween(5.0, 30.0);
  }

  @Test
  void aFirstValueThatIsAGlitchDoesNotBecomeTheMeanOfAPrior() {
    Bench primed = primed().run(1, "bcd", "b", value -> 9999).run(300, "bcd");
    assertThat(primed.mean("b")).isCloseTo(10, within(0.7));
    assertThat(primed.covariance("b", "b")).isCloseTo(1, within(0.4));
  }

  @Test
  void silenceIsNoticedWhenOnlyTheSurveysAreLeft() {
    var loop = new Bench(Bench.settings().surveyEvery(12)).run(60, "abcd");
    IntStream.range(0, 37).forEach(step -> loop.run(1, step % 12 == 0 ? "acd" : ""));
    assertThat(loop.state("b")).isEqualTo(State.SILENT);
  }

  @Test
  void aLastingShiftIsNoGlitchAndIsLearntUnlessItIsFlaggedAsDrift() {
    var unwatched = new Bench(Bench.settings().set(Settings.DRIFT_LIMIT, 0.0));
    unwatched.run(200, "abcd").run(2400, "abcd", "b", value -> value + 100);
    assertThat(unwatched.rejected()).isEqualTo(Map.of(Reason.GLITCH, 2L));
    assertThat(unwatched.mean("b")).isCloseTo(110, within(0.3));

    bench.run(500, "abcd").run(2400, "abcd", "b", value -> value + 100);
    assertThat(bench.state("b")).isEqualTo(State.DRIFTING);
    assertThat(bench.mean("b")).isCloseTo(10, within(0.3));
  }

  @Test
  void valuesOutsideTheValidRangeAreDroppedHoweverLongTheyLast() {
    var ranged =
        new Bench(Bench.settings().set(Settings.VALID_RANGE, ValueRange.parse("0..50")))
            .run(100, "abcd")
            .run(10, "abcd", "b", value -> -value);
    assertThat(ranged.rejected()).isEqualTo(Map.of(Reason.OUT_OF_RANGE, 10L));
    assertThat(ranged.mean("b")).isCloseTo(10, within(0.3));
  }

  @Test
  void aStuckSensorIsConstantUntilItMovesAgain() {
    bench.run(100, "abcd").run(60, "abcd", "b", value -> 10.5);
    assertThat(bench.state("b")).isEqualTo(State.CONSTANT);
    assertThat(bench.run(4, "abcd").state("b")).isEqualTo(State.REPORTING);
    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.STUCK, 13L));
  }

  @Test
  void aSensorThatNeverVariedIsConstantEvenWithoutTheStuckRule() {
    var lenient =
        new Bench(Bench.settings().set(Settings.STUCK_AFTER, 0))
            .run(30, "abcd", "b", value -> 0.1)
            .run(5, "acd")
            .run(60, "abcd", "b", value -> 0.1);
    assertThat(lenient.state("b")).isEqualTo(State.CONSTANT);
    assertThat(lenient.covariance("a", "c")).isCloseTo(0.8, within(0.3));
  }

  @Test
  void aDeathAndARecoveryEachSendASnapshotAtOnce() {
    var weekly =
        new Bench(Bench.settings().every(Duration.ofDays(7)).silentAfter(Duration.ofHours(3)))
            .run(60, "abcd")
            .run(10, "abc")
            .run(10, "abcd");
    assertThat(weekly.sent(Snapshot.class))
        .extracting(Snapshot::time)
        .containsExactly(Bench.at(48), Bench.at(63), Bench.at(71));
    assertThat(weekly.sent(Snapshot.class)).extracting(Snapshot::due).containsOnly(Bench.at(48));
  }

  @Test
  void aSleeperIsIdleAndOnlySilentOnceItMissesTwoSurveys() {
    var loop =
        new Bench(Bench.settings().surveyEvery(48))
            .run(73, "abcd")
            .run(47, "bc")
            .run(1, "abc")
            .run(47, "bc");
    assertThat(Plan.none(loop.estimator.settings()).isSurvey(Bench.at(72))).isTrue();
    assertThat(loop.state("d")).isEqualTo(State.IDLE);
    assertThat(loop.run(1, "abc").run(3, "bc").state("d")).isEqualTo(State.SILENT);
  }

  @Test
  void aNewcomerGetsItsRowByRegression() {
    bench.run(300, "abcd").run(20, "abcdx");
    assertThat(bench.state("x")).isEqualTo(State.NEW);

    bench.run(7, "abcdx");
    assertThat(bench.state("x")).isEqualTo(State.REPORTING);
    assertThat(bench.mean("x")).isCloseTo(10, within(0.4));
    assertThat(bench.covariance("x", "x")).isCloseTo(1, within(0.4));
    assertThat(bench.covariance("x", "a")).isCloseTo(0.8, within(0.3));
  }

  @Test
  void aLeaverIsForgottenAfterFiveHalfLivesButATargetNever() {
    var brief =
        new Bench(Bench.settings().halfLife(Duration.ofHours(20))).run(60, "abcd").run(90, "bc");
    assertThat(brief.now().sensors()).containsExactly("a", "b", "c", "d");
    assertThat(brief.run(20, "bc").now().sensors()).containsExactly("a", "b", "c");
    assertThat(brief.run(40, "bcd").state("d")).isEqualTo(State.REPORTING);
  }

  @Test
  void aPriorKeepsATargetThatIsNeverObservedTiedToTheOthers() {
    Bench primed = primed().run(4, "bcd");
    assertThat(primed.sent(Snapshot.class)).hasSize(1);

    primed.run(20_000, "bcd");
    assertThat(
            primed.covariance("a", "b")
                / Math.sqrt(primed.covariance("a", "a") * primed.covariance("b", "b")))
        .isCloseTo(0.8, within(0.05));
    assertThat(primed.now().health().get(0).lastSeen()).isNull();
    assertThat(lastTarget(primed).relative()).isTrue();
  }

  @Test
  void aTargetFromThePriorLearnsItsMeanFromAFewVisits() {
    Bench primed = primed().run(600, "bcd").run(3, "abcd", "a", value -> value + 500).run(5, "bcd");
    assertThat(lastTarget(primed).relative()).isFalse();
    assertThat(primed.mean("a")).isCloseTo(510, within(1.0));
    assertThat(primed.covariance("a", "a")).isCloseTo(1, within(0.3));
  }

  public static LabelledMatrix prior() {
    double[][] rows =
        IntStream.range(0, 4)
            .mapToObj(i -> IntStream.range(0, 4).mapToDouble(j -> i == j ? 1 : 0.8).toArray())
            .toArray(double[][]::new);
    return new LabelledMatrix(List.of("d", "a", "b", "c"), rows);
  }

  private static Bench primed() {
    return new Bench(Bench.settings().prior(prior()).warmUp(Duration.ZERO));
  }

  private static Estimate.Target lastTarget(Bench bench) {
    List<Estimate> estimates = bench.sent(Estimate.class);
    return estimates.get(estimates.size() - 1).targets().get(0);
  }

  @Test
  void aPreviewRefusesTheVeryValueThatMakesASensorStuck() {
    List<Boolean> previewed = new ArrayList<>();
    List<Rejection> refused = new ArrayList<>();
    var learner = new Learner(Bench.settings().set(Settings.STUCK_AFTER, 3).build(), refused::add);
    for (int hour = 0; hour < 3; hour++) {
      var frame = new Frame(Bench.at(hour), new String[] {"b"}, new double[] {7});
      previewed.add(learner.preview(frame).size() == 1);
      learner.screen(frame);
    }
    assertThat(refused).singleElement().extracting(Rejection::time).isEqualTo(Bench.at(2));
    assertThat(previewed).containsExactly(true, true, false);
  }
}
