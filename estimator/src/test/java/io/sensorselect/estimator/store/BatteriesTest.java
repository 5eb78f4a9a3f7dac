package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Accuracy;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The count of each sensor's reports, and its battery, as the service keeps them. */
class BatteriesTest {
  private static final Map<String, Plan.Duty> B_AND_C =
      Map.of(
          "b", new Plan.Duty(Plan.Reason.SELECTED, 1), "c", new Plan.Duty(Plan.Reason.SELECTED, 1));

  private static NetworkSettingsBuilder settings() {
    return Bench.settings().set(Settings.BATTERY_REPORTS, 1_000);
  }

  private static Usage usage(LiveNetwork network, String sensor) {
    return network.health(sensor).usage();
  }

  private static Notice.Battery charge(String sensor, int hour, double percent) {
    return new Notice.Battery(Bench.NETWORK, sensor, Bench.at(hour), percent);
  }

  @Test
  void reportsDrainTheBatteryOnceEachThroughRepeatsRestartsAndAReset() {
    var network =
        new LiveNetwork(settings())
            .send(hours(0, 100, "abc"))
            .restart()
            .send(hours(50, 100, "abc"));
    assertThat(usage(network, "b")).isEqualTo(new Usage(100, 1.0, 90.0, 1_000L, null));
    assertThat(network.lastSnapshot().health()).allMatch(each -> each.usage() != null);

    network.tell(new Notice.Reset(Bench.NETWORK, null)).restart().send(hours(0, 150, "abc"));
    assertThat(usage(network, "b").charge()).isEqualTo(85);

    network.tell(new Notice.Reset(Bench.NETWORK, "b")).send(hours(150, 160, "abc"));
    assertThat(usage(network, "b").charge()).as("a unit that was swapped").isEqualTo(99);
  }

  @Test
  void theTimeBetweenTwoCampaignsIsNoSaving() {
    var network =
        new LiveNetwork(settings()).send(hours(0, 100, "abc")).send(hours(9_000, 9_050, "abc"));

    assertThat(usage(network, "b")).isEqualTo(new Usage(150, 1.0, 85.0, 1_000L, null));
  }

  @Test
  void aLostReportCostsAsMuchAndIsNotCountedAgainIfItComesLate() {
    Plan plan = Bench.plan(1, 60, 5, B_AND_C);
    var network =
        new LiveNetwork(settings().surveyEvery(5))
            .send(hours(0, 60, "abcd"))
            .tell(new Notice.Planned(Bench.NETWORK, plan));
    List<Reading> sent =
        hours(60, 200, "abcd").stream()
            .filter(each -> plan.reportsAt(each.sensor(), each.time()))
            .toList();
    Predicate<Reading> lost =
        each -> !each.time().isBefore(Bench.at(100)) && each.time().isBefore(Bench.at(120));
    long surveys = sent.stream().filter(each -> each.sensor().equals("d")).count();

    network.send(sent.stream().filter(lost.negate()).toList());
    assertThat(List.of(usage(network, "b").reports(), usage(network, "d").reports()))
        .containsExactly(200L, 60 + surveys);

    network.restart().send(sent.stream().filter(lost).toList());
    assertThat(List.of(usage(network, "b").reports(), usage(network, "d").reports()))
        .containsExactly(200L, 60 + surveys);
    assertThat(usage(network, "d").duty()).isCloseTo(0.2, within(0.01));
  }

  @Test
  void aDevicesOwnChargeCorrectsTheCountAndShowsAWeakBattery() {
    var network = new LiveNetwork(settings()).send(hours(0, 10, "abc")).tell(charge("b", 9, 60));
    assertThat(usage(network.send(hours(10, 20, "abc")), "b").charge()).isEqualTo(59);

    network
        .send(hours(20, 110, "abc"))
        .tell(charge("b", 109, 41))
        .tell(charge("b", 50, 99))
        .restart();
    assertThat(usage(network, "b"))
        .as("100 reports took at most 20 points; the late charge is old news")
        .isEqualTo(new Usage(110, 1.0, 41.0, 500L, null));
  }

  @Test
  void aChargeThatJumpsUpIsANewBatteryAndASmallRiseIsNot() {
    var network =
        new LiveNetwork(Bench.settings())
            .send(hours(0, 10, "abc"))
            .tell(charge("b", 7, 30))
            .tell(charge("b", 8, 36));
    assertThat(usage(network, "b")).isEqualTo(new Usage(10, 1.0, 36.0, null, null));
    assertThat(usage(network, "c").charge()).isNull();

    assertThat(usage(network.tell(charge("b", 9, 98)).restart(), "b").changedAt())
        .isEqualTo(Bench.at(9));
  }

  @Test
  void aChangedBatteryIsFullAndTheSelectorHearsOfItWithTheNextFrame() {
    var network =
        new LiveNetwork(settings().surveyEvery(5).set(Settings.LAST_UNTIL, Bench.at(9_000)))
            .send(hours(0, 80, "abc"));
    int snapshots = network.sent(Snapshot.class).size();

    network
        .tell(new Notice.Battery(Bench.NETWORK, "b", null, 100))
        .restart()
        .send(hours(80, 81, "abc"));

    assertThat(network.sent(Snapshot.class)).hasSize(snapshots + 1);
    assertThat(network.lastSnapshot().scheduled()).isTrue();
    assertThat(usage(network, "b").charge()).isEqualTo(99.9);
    assertThat(usage(network, "c").charge()).isEqualTo(91.9);
  }

  @Test
  void aNewBatteryDoesNotPayForTheTimeThatTheOldOneWasDead() {
    var network =
        new LiveNetwork(settings().surveyEvery(5))
            .send(hours(0, 60, "abcd"))
            .tell(new Notice.Planned(Bench.NETWORK, Bench.plan(1, 60, 5, B_AND_C)))
            .send(hours(60, 600, "abc"));

    network.tell(new Notice.Battery(Bench.NETWORK, "d", null, 100)).send(hours(600, 603, "abcd"));

    assertThat(usage(network, "d").reports()).isEqualTo(63);
    assertThat(usage(network, "d").charge()).isEqualTo(99.7);
    assertThat(usage(network, "d").changedAt()).isBetween(Bench.at(599), Bench.at(600));
  }

  @Test
  void aSensorOnMainsHasNoBatteryAndOneMayHaveItsOwnSize() {
    List<SensorInfo> table =
        List.of(
            SensorInfo.of("b", null, null, null).with(null, Map.of("max-duty", "1")),
            SensorInfo.of("c", null, null, null).with(null, Map.of("battery-reports", "50")));
    var network =
        new LiveNetwork(settings().set(Settings.SENSORS, table)).send(hours(0, 10, "abc"));

    assertThat(Stream.of("a", "b", "c").map(id -> usage(network, id).charge()))
        .containsExactly(99.0, null, 80.0);
  }

  @Test
  void withNobodyOnTheEmptyStepsAreNoGapAndTheTargetsAreStillChecked() {
    Plan plan = Bench.plan(1, 60, 11, Map.of());
    var network =
        new LiveNetwork(Bench.settings().select(0).surveyEvery(11))
            .send(hours(0, 60, "abcd"))
            .tell(new Notice.Planned(Bench.NETWORK, plan));

    network
        .send(hours(60, 900, "abcd").stream().filter(each -> plan.isSurvey(each.time())).toList())
        .pause();

    assertThat(network.warnings()).isEmpty();
    Accuracy accuracy = network.health("a").accuracy();
    assertThat(accuracy.error()).as("white noise of variance 1").isCloseTo(1, within(0.25));
    assertThat(accuracy.withAll()).isCloseTo(0.52, within(0.15));
  }
}
