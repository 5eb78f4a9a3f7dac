package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static io.sensorselect.estimator.store.LiveNetwork.shifted;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dates that cannot be true, and feeds that only look like that. */
class WrongDateTest {
  private static final Duration YEARS = Duration.ofDays(12 * 365);

  private final LiveNetwork network = new LiveNetwork(Bench.settings());

  private static List<Reading> wrong(int from, int to) {
    return hours(from, to, "abcde").stream().map(each -> shifted(each, YEARS)).toList();
  }

  private static LiveNetwork without(int from, int to) {
    return new LiveNetwork(Bench.settings())
        .send(hours(0, from, "abcde"))
        .send(hours(to, 400, "abcde"));
  }

  @ParameterizedTest
  @CsvSource({"100, 101", "100, 110", "100, 200", "0, 1", "0, 2", "0, 100"})
  void theNetworkEndsAsIfTheWrongHoursHadNeverCome(int from, int to) {
    network.send(hours(0, from, "abcde")).send(wrong(from, to)).pause().restart();
    network
        .send(hours(to, to + 1, "ab"))
        .restart()
        .send(hours(to, to + 1, "cde"))
        .send(hours(to + 1, 400, "abcde"))
        .pause();
    network.assertEndsLike(without(from, to));
    assertThat(network.status().rejected()).isEqualTo(Map.of(Reason.AHEAD, 5L * (to - from)));
    assertThat(network.restart().status().time()).isEqualTo(Bench.at(397));
  }

  @Test
  void aJumpIsNotFollowedAndTheSnapshotSaysSo() {
    network.send(hours(0, 100, "abcde")).send(wrong(100, 105)).pause();
    assertThat(network.status().time()).isEqualTo(Bench.at(97));
    assertThat(network.lastSnapshot().warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("stands still", "set the date");
  }

  @Test
  void aDateThatStaysWrongPastTheWindowIsLeftWithWhatWasLearnt() {
    network.send(hours(0, 100, "abcde")).send(wrong(100, 1500));
    assertThat(network.lastSnapshot().time()).isAfter(LiveNetwork.TODAY);
    network
        .send(hours(1500, 1501, "a"))
        .restart()
        .send(hours(1500, 1501, "bcde"))
        .send(hours(1501, 1600, "abcde"))
        .restart();
    assertThat(network.status().rejected()).containsOnlyKeys(Reason.AHEAD);
    assertThat(network.status().time()).isEqualTo(Bench.at(1597));
    assertThat(network.lastSnapshot().time()).isBetween(Bench.at(1570), Bench.at(1597));
    assertThat(network.lastSnapshot().revision().epoch()).isEqualTo(1);
    assertThat(network.sent(Estimate.class)).extracting(Estimate::time).contains(Bench.at(1500));
  }

  @Test
  void aSimulatedFeedRunsIntoTheFutureAndTakesHistoryAfterwards() {
    network.now = Bench.at(250);
    network.send(hours(240, 600, "abcde"));
    assertThat(network.status().time()).isEqualTo(Bench.at(597));
    network.send(hours(0, 240, "abcde")).pause();
    network.assertEndsLike(new LiveNetwork(Bench.settings()).send(hours(0, 600, "abcde")));
    assertThat(network.status().rejected()).isEmpty();
    assertThat(network.warnings()).isEmpty();
  }

  @Test
  void aFeedThatLiesWhollyInTheFutureWorksAcrossAGap() {
    network.send(wrong(0, 100)).send(wrong(300, 400));
    assertThat(network.status().rejected()).isEmpty();
    assertThat(network.status().frames()).isEqualTo(197);
  }

  @Test
  void theFirstLiveReadingsSurviveAHistoryThatIsStillLoading() {
    network.now = Bench.at(5000);
    network
        .send(hours(0, 100, "abcde"))
        .send(hours(5000, 5001, "a"))
        .send(hours(100, 200, "abcde"));
    assertThat(network.status().rejected()).isEmpty();
  }

  @Test
  void hoursThatAreStampedADayAheadDoNotTakeThePlaceOfTheTrueOnes() {
    for (int hour = 0; hour < 400; hour++) {
      Duration error = Duration.ofDays(hour >= 100 && hour < 110 ? 1 : 0);
      network.now = Bench.at(hour);
      network.send(
          hours(hour, hour + 1, "abcde").stream().map(each -> shifted(each, error)).toList());
    }
    assertThat(network.status().rejected()).isEqualTo(Map.of(Reason.AHEAD, 50L));
    network.assertEndsLike(without(100, 110));
  }

  @Test
  void aClockThatRunsYearsBehindIsRefusedAndCutsNoWarmUpShort() {
    for (int hour = 0; hour < 200; hour++) {
      network
          .send(hours(hour, hour + 1, "abcd"))
          .send(List.of(shifted(hours(hour, hour + 1, "e").get(0), YEARS.negated())))
          .tick()
          .tick();
    }
    assertThat(network.sent(Snapshot.class).get(0).time()).isAfter(Bench.at(40));
    assertThat(network.lastSnapshot().revision().number()).isZero();
    assertThat(network.warnings())
        .containsExactly(Warning.Kind.DROPPING, Warning.Kind.MISSED_REPORTS);
    assertThat(network.status().warnings().get(0).message()).contains("set its clock");
  }

  @Test
  void sensorsThatWereAllCaughtAheadAreBelievedAfterAnOutage() {
    network
        .send(hours(0, 100, "abcde"))
        .send(wrong(100, 101))
        .send(hours(101, 102, "abc"))
        .send(hours(400, 420, "abcde"));
    assertThat(network.status().time()).isEqualTo(Bench.at(417));
  }

  @Test
  void aChangeOfStepUnderAWrongDateDoesNotPreventTheWayBack() {
    network
        .send(hours(0, 100, "abcde"))
        .send(wrong(100, 200))
        .edit(Bench.settings().step(Duration.ofHours(2)));
    assertThat(network.send(hours(200, 300, "abcde")).status().time()).isEqualTo(Bench.at(294));
    assertThat(network.status().rejected()).doesNotContainKey(Reason.LATE);
  }
}
