package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sensor that goes on under a new id, a swapped unit, and a network that starts afresh. */
class RenameAndResetTest {
  private static List<Reading> as(String id, String old, List<Reading> readings) {
    return readings.stream()
        .map(
            each ->
                each.sensor().equals(old)
                    ? new Reading(each.network(), id, each.time(), each.value())
                    : each)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"100, c", "1500, c", "1500, a"})
  void anAliasThatIsAddedLaterJoinsBothHistories(int renamedAt, String old) {
    int end = renamedAt + 100;
    var network = new LiveNetwork(Bench.settings()).send(hours(0, renamedAt, "abcd"));
    network.send(as("z", old, hours(renamedAt, end - 40, "abcd")));
    NetworkSettingsBuilder aliased = Bench.settings().set(Settings.ALIASES, Map.of("z", old));
    network.edit(aliased).restart().send(hours(end - 40, end, "abcd")).pause();
    assertThat(network.status().sensors())
        .extracting(SensorHealth::sensor)
        .hasSize(4)
        .contains("z")
        .doesNotContain(old);
    assertThat(network.health("z").frames()).isEqualTo(end - 3);
    assertThat(network.lastSnapshot().sensors()).hasSize(4).contains("z");
    assertThat(network.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1500})
  void aSwappedUnitJoinsLikeANewSensor(int at) {
    var network = new LiveNetwork(Bench.settings()).send(hours(0, at, "abcd"));
    network.tell(new Notice.Reset(Bench.NETWORK, "c"));
    assertThat(network.restart().pause().lastSnapshot().sensors()).containsExactly("a", "b", "d");
    List<Reading> biased =
        hours(at, at + 60, "abcd").stream()
            .map(
                each ->
                    new Reading(
                        each.network(),
                        each.sensor(),
                        each.time(),
                        each.value() + (each.sensor().equals("c") ? 100 : 0)))
            .toList();
    Snapshot last = network.send(biased).lastSnapshot();
    assertThat(last.mean()[last.sensors().indexOf("c")]).isCloseTo(110, within(1.0));
    assertThat(network.status().rejected()).isEmpty();
  }

  @Test
  void aSwappedUnitIsForgottenBeyondAShortHistoryToo() {
    var network = new LiveNetwork(Bench.settings().set(Settings.HISTORY, Duration.ofDays(2)));
    network.send(hours(0, 300, "abcd")).tell(new Notice.Reset(Bench.NETWORK, "c"));

    assertThat(network.pause().lastSnapshot().sensors()).containsExactly("a", "b", "d");
  }

  @Test
  void thePlanOutlastsAReset() {
    var network = new LiveNetwork(Bench.settings().surveyEvery(5)).send(hours(0, 100, "abcd"));
    var on = Map.of("b", new Plan.Duty(Plan.Reason.SELECTED, 7));
    var plan =
        new Plan(
            Bench.NETWORK, 7, Bench.at(100), Duration.ofHours(1), 5, on, Set.of("a", "c", "d"));

    network
        .tell(new Notice.Planned(Bench.NETWORK, plan))
        .tell(new Notice.Reset(Bench.NETWORK, null));

    assertThat(network.restart().send(hours(100, 110, "abcd")).health("b").awakeUnder())
        .isEqualTo(7);
  }

  @Test
  void aNetworkThatIsResetTakesAnyHistoryAndLeavesNothingInTheStore() {
    var network = new LiveNetwork(Bench.settings()).send(hours(2000, 3500, "abcdef"));
    network.tell(new Notice.Reset(Bench.NETWORK, null));
    assertThat(network.store.approximateNumEntries()).isEqualTo(2);
    network
        .restart()
        .send(hours(0, 100, "abcd"))
        .assertEndsLike(new LiveNetwork(Bench.settings()).send(hours(0, 100, "abcd")));
    assertThat(network.lastSnapshot().revision()).isEqualTo(Revision.FIRST.nextEpoch());
  }

  @Test
  void aRestartChangesNoEstimateAfterAnAliasHasBeenReplaced() {
    List<List<Estimate>> runs = new ArrayList<>();
    for (boolean restart : List.of(false, true)) {
      var network = new LiveNetwork(Bench.settings().set(Settings.ALIASES, Map.of("z", "a")));
      network.send(hours(0, 100, "abcd"));
      if (restart) {
        network.restart();
      }
      network.edit(Bench.settings().targets(List.of("z")).set(Settings.ALIASES, Map.of("y", "b")));
      runs.add(network.send(as("z", "a", hours(100, 130, "abcd"))).sent(Estimate.class));
    }
    assertThat(runs.get(1)).hasSizeGreaterThan(70).isEqualTo(runs.get(0));
  }

  @Test
  void aliasesThatGoInCirclesAreRefused() {
    assertThatThrownBy(
            () -> Bench.settings().set(Settings.ALIASES, Map.of("x", "y", "y", "x")).build())
        .hasMessageContaining("back to itself");
  }

  @Test
  void aLiveNetworkThatIsResetAndGivenItsHistorySendsNoOldSnapshot() {
    var network = new LiveNetwork(Bench.settings());
    network.now = Bench.at(600);
    network
        .send(hours(500, 600, "abcd"))
        .tell(new Notice.Reset(Bench.NETWORK, null))
        .restart()
        .sent
        .clear();
    network.send(hours(0, 300, "abcd")).tick().tick().tick().send(hours(300, 600, "abcd")).pause();
    assertThat(network.sent(Snapshot.class))
        .extracting(Snapshot::time)
        .containsExactly(Bench.at(576));
  }
}
