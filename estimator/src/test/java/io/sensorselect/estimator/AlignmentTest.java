package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.Limits;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The rules about time: lateness, order, repeats, wrong clocks and outages. */
class AlignmentTest {
  private final Bench bench = new Bench(Bench.settings());

  @Test
  void snapshotsStartAfterTheWarmUpAndKeepTheirTimesOverAGap() {
    bench.run(70, "abcd");
    bench.hour += 5;
    bench.run(50, "abcd");
    assertThat(bench.sent(Snapshot.class))
        .extracting(Snapshot::time)
        .containsExactly(Bench.at(48), Bench.at(76), Bench.at(96), Bench.at(120));
  }

  @Test
  void saysWhatItIsWaitingFor() {
    assertThat(bench.estimator.status().waitingFor()).startsWith("the first frame");
    assertThat(bench.run(27, "bcd").estimator.status().waitingFor())
        .isEqualTo("the warm-up of 2d, of which 50% has passed");
    assertThat(bench.run(30, "bcd").estimator.status().waitingFor())
        .startsWith("target 'a' to give 24 values");
    assertThat(bench.sent(Snapshot.class)).isEmpty();
    assertThat(bench.run(27, "abcd").estimator.status().waitingFor()).isNull();
    assertThat(bench.sent(Snapshot.class)).hasSize(1);
  }

  @Test
  void aReadingIsUsedWithinTheHistoryAndRejectedAfterIt() {
    var brief =
        new Bench(Bench.settings().set(Settings.HISTORY, Duration.ofHours(10)))
            .run(60, "abcd")
            .run(20, "abc");
    brief.send("d", Bench.at(79), 10);
    brief.send("d", Bench.at(67), 10);
    brief.send("d", Bench.at(66), 10);
    assertThat(brief.estimator.status().outOfOrder()).isEqualTo(1);
    assertThat(brief.sent(Rejection.class))
        .singleElement()
        .matches(late -> late.reason() == Reason.LATE && Bench.at(66).equals(late.time()));
  }

  @Property(tries = 30, seed = "4")
  void orderAndRepeatsWithinTheLatenessChangeNothing(@ForAll long seed) {
    var random = new Random(seed);
    var tidy = new Bench(Bench.settings());
    var untidy = new Bench(Bench.settings());
    for (int hour = 0; hour < 150; hour += 3) {
      List<Reading> batch = new ArrayList<>();
      IntStream.range(hour, hour + 3)
          .forEach(each -> batch.addAll(Bench.frame(random, each, "abcde")));
      batch.forEach(tidy.estimator::accept);
      batch.addAll(List.copyOf(batch.subList(0, 4)));
      Collections.shuffle(batch, random);
      batch.forEach(untidy.estimator::accept);
    }
    assertThat(Json.text(untidy.sent(Snapshot.class)))
        .isEqualTo(Json.text(tidy.sent(Snapshot.class)))
        .contains("covariance");
    assertThat(untidy.rejected()).isEqualTo(Map.of(Reason.DUPLICATE, 200L));
  }

  @Test
  void readingsInOneStepAreAveragedAndTheFirstOfOneTimeStands() {
    bench.run(60, "abcd");
    bench.send("a", Bench.at(60).plusSeconds(600), 9);
    bench.send("a", Bench.at(60), 12);
    bench.send("a", Bench.at(60), 99);
    bench.run(4, "bcd");

    List<Estimate> estimates = bench.sent(Estimate.class);
    assertThat(estimates.get(estimates.size() - 1).targets().get(0).observed()).isEqualTo(10.5);
    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.DUPLICATE, 1L));
  }

  @Test
  void clocksYearsAheadMoveNothingEvenWhenTheyComeFirst() {
    for (int hour = 0; hour < 100; hour++) {
      bench.send("x", Bench.at(30_000 + hour), 10);
      bench.send("y", Bench.at(30_000 + hour), 10);
      bench.run(1, "abcde");
    }
    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.AHEAD, 200L));
    assertThat(bench.state("x")).isEqualTo(SensorHealth.State.SILENT);
    assertThat(bench.now().covariance())
        .isEqualTo(new Bench(Bench.settings()).run(100, "abcde").now().covariance());
  }

  @Test
  void aSensorWhoseClockIsMendedIsUsedAgain() {
    bench.run(60, "abcd");
    bench.send("d", Bench.at(30_000), 10);
    bench.run(60, "abcd");
    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.AHEAD, 1L));
    assertThat(bench.state("d")).isEqualTo(SensorHealth.State.REPORTING);
  }

  @Test
  void oneClockHoursAheadMakesNobodyLate() {
    for (int hour = 0; hour < 100; hour++) {
      bench.send("x", Bench.at(hour + 12), bench.random.nextGaussian());
      bench.run(1, "ab");
    }
    assertThat(bench.rejected()).isEmpty();
  }

  @Test
  void aNetworkThatWasQuietForAMonthLosesNothingAndKeepsItsCovariance() {
    var brief =
        new Bench(Bench.settings().halfLife(Duration.ofHours(48))).run(300, "abcdef").run(1, "ab");
    double weight = brief.now().weight();
    brief.hour += 24 * 30;
    brief.run(4, "fedcba");

    assertThat(brief.rejected()).isEmpty();
    assertThat(brief.now().time()).isEqualTo(Bench.at(brief.hour - 3));
    assertThat(brief.now().weight()).isCloseTo(weight / 2, within(2.0));
    assertThat(brief.now().health())
        .allMatch(health -> health.state() == SensorHealth.State.REPORTING);
    assertThat(brief.covariance("a", "b")).isCloseTo(0.8, within(0.3));
  }

  @Test
  void framesGoOnClosingWhenMostSensorsDie() {
    bench.run(60, "abcdefghij").run(40, "ab");
    assertThat(bench.estimator.status().time()).isEqualTo(Bench.at(97));
  }

  @Test
  void inAClosedLoopTheAwakeSensorsAloneCloseFrames() {
    var loop =
        new Bench(Bench.settings().surveyEvery(24))
            .run(60, "abcdefghij")
            .run(12, "bc")
            .run(1, "abcdefghij")
            .run(5, "bc");
    assertThat(loop.estimator.status().time()).isEqualTo(Bench.at(75));
  }

  @Test
  void inAClosedLoopTwoClocksHoursAheadMakeNobodyLate() {
    var loop = new Bench(Bench.settings().surveyEvery(6));
    for (int hour = 0; hour < 300; hour++) {
      boolean all = hour < 60 || hour % 6 == 0;
      if (all) {
        Bench.frame(loop.random, hour + 8, "xy").forEach(loop.estimator::accept);
      }
      loop.run(1, all ? "abcdefgh" : "bcd");
    }
    assertThat(loop.rejected()).isEmpty();
    assertThat(loop.estimator.status().time()).isEqualTo(Bench.at(297));
  }

  @Test
  void clocksThatWereCaughtAheadCannotTakeOverInAnOutage() {
    for (int hour = 0; hour < 300; hour++) {
      Bench.frame(bench.random, hour + 90_000, "xy").forEach(bench.estimator::accept);
      bench.run(1, hour >= 100 && hour < 200 ? "" : "abcdef");
    }
    assertThat(bench.rejected()).containsOnlyKeys(Reason.AHEAD);
    assertThat(bench.estimator.status().time()).isEqualTo(Bench.at(297));
  }

  @Test
  void tooManyOpenReadingsShortenTheLatenessAndLoseNone() {
    var dense = new Bench(Bench.settings().set(Settings.LATENESS, Duration.ofHours(500)));
    for (int second = 0; second < Limits.OPEN_READINGS / 2 + 36_000; second++) {
      dense.send("a", Bench.START.plusSeconds(second), dense.random.nextDouble());
      dense.send("b", Bench.START.plusSeconds(second), dense.random.nextDouble());
    }
    assertThat(dense.rejected()).isEmpty();
    assertThat(dense.estimator.status().frames()).isEqualTo(10);
  }

  @Test
  void refusesSensorsAndOpenFramesPastTheLimits() {
    IntStream.range(0, Limits.SENSORS).forEach(i -> bench.send("n" + i, Bench.START, 1));
    assertThat(bench.sent(Rejection.class))
        .singleElement()
        .matches(over -> over.detail().contains("1000 sensors"));

    IntStream.rangeClosed(1, Limits.OPEN_FRAMES + 1)
        .forEach(hour -> bench.send("a", Bench.at(hour), 1));
    assertThat(bench.rejected()).isEqualTo(Map.of(Reason.OVER_LIMIT, 2L));
  }
}
