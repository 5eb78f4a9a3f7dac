package io.sensorselect.estimator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Alarms of a live network whose sensors read about 10, with a limit of 15. */
class AlarmsTest {
  private static final String ALL = "abcdefgh";

  private final NetworkSettingsBuilder settings =
      Bench.settings().set(Settings.ALARM_ABOVE, 15.0).set(Settings.LATENESS, Duration.ZERO);
  private LiveNetwork network = new LiveNetwork(settings);
  private int hour;

  /** Some sensors report on time, and some of those are raised by an amount. */
  private void run(int hours, String reporting, String raised, double by) {
    for (int end = hour + hours; hour < end; hour++) {
      network.now = Bench.at(hour);
      network.send(raise(LiveNetwork.hours(hour, hour + 1, reporting), raised, by));
    }
  }

  private void calm(int hours) {
    run(hours, ALL, "", 0);
  }

  private static List<Reading> raise(List<Reading> readings, String sensors, double by) {
    return readings.stream()
        .map(
            each ->
                new Reading(
                    each.network(),
                    each.sensor(),
                    each.time(),
                    each.value() + (sensors.contains(each.sensor()) ? by : 0)))
        .toList();
  }

  /** One hour in which b reads exactly a value. */
  private void read(double value) {
    network.now = Bench.at(hour);
    network.take(new Reading(Bench.NETWORK, "b", Bench.at(hour), value));
    run(1, "acdefgh", "", 0);
  }

  private List<String> said(String sensor) {
    return network.sent(Alarm.class).stream()
        .filter(each -> each.sensor().equals(sensor))
        .map(
            each ->
                "%s %s %s..%s"
                    .formatted(
                        each.state(),
                        each.basis().word(),
                        hourOf(each.since()),
                        each.until() == null ? "" : hourOf(each.until())))
        .toList();
  }

  private static long hourOf(Instant time) {
    return Duration.between(Bench.at(0), time).toHours();
  }

  @Test
  void anEpisodeIsMeasuredWhereASensorReportsAndInferredWhereItSleeps() {
    calm(200);
    run(5, "abcde", ALL, 9);
    assertThat(network.status().alarms()).extracting(Alarm::sensor).containsExactly(ALL.split(""));
    run(5, "abcde", "", 0);

    assertThat(said("b")).containsExactly("raised measured 200..", "cleared measured 200..205");
    assertThat(said("h")).containsExactly("raised inferred 200..", "cleared inferred 200..205");
    Map<Long, Double> chances =
        network.sent(Estimate.class).stream()
            .filter(each -> !each.sleeping().isEmpty())
            .collect(
                Collectors.toMap(
                    each -> hourOf(each.time()), each -> each.sleeping().get(0).chancePastLimit()));
    assertThat(chances.get(202L)).isGreaterThan(0.9);
    assertThat(chances.get(208L)).isLessThan(0.1);
  }

  @Test
  void aRestartAtEveryHourRaisesAndClearsItOnce() {
    calm(100);
    for (int by : new int[] {0, 9, 9, 9, 9, 0, 0, 0}) {
      run(1, ALL, ALL, by);
      network.restart().tick();
    }
    assertThat(said("b")).containsExactly("raised measured 101..", "cleared measured 101..105");
  }

  @Test
  void aSpikeThatIsDroppedAsAGlitchAndOneInTheWarmUpAreAlarmsAllTheSame() {
    calm(10);
    read(90);
    calm(89);
    read(90);
    calm(3);
    assertThat(network.sent(Rejection.class))
        .anyMatch(
            each -> Bench.at(100).equals(each.time()) && each.reason() == Rejection.Reason.GLITCH);
    assertThat(said("b"))
        .filteredOn(each -> each.startsWith("raised"))
        .containsExactly("raised measured 10..", "raised measured 100..");
  }

  @Test
  void aValueThatHoversAtTheLimitMakesOneAlarmAndOneThatSwingsWidelyMakesThree() {
    calm(100);
    IntStream.range(0, 30).forEach(step -> read(step % 2 == 0 ? 15.05 : 14.95));
    calm(20);
    assertThat(said("b")).hasSize(2);
    IntStream.range(0, 30).forEach(step -> read(step % 2 == 0 ? 16 : 12));
    calm(20);
    assertThat(said("b")).hasSize(2 + 6);
  }

  @Test
  void aLoggersLateUploadStillRaisesItsEpisodesOnce() {
    calm(100);
    run(24, "acdefgh", "", 0);
    network
        .send(LiveNetwork.hours(100, 105, "b"))
        .send(raise(LiveNetwork.hours(105, 108, "b"), "b", 9))
        .send(LiveNetwork.hours(108, 118, "b"))
        .send(raise(LiveNetwork.hours(118, 119, "b"), "b", 9))
        .send(LiveNetwork.hours(119, 124, "b"))
        .pause()
        .restart()
        .pause();
    calm(3);
    assertThat(said("b"))
        .containsExactly(
            "raised measured 105..",
            "cleared measured 105..108",
            "raised measured 118..",
            "cleared measured 118..119");
  }

  @Test
  void aLateEpisodeIsRaisedEvenAfterALaterOne() {
    calm(100);
    run(10, "acdefgh", "", 0);
    run(3, "acdefgh", ALL, 9);
    run(10, "acdefgh", "", 0);
    network
        .send(raise(LiveNetwork.hours(102, 103, "b"), "b", 9))
        .send(LiveNetwork.hours(103, 104, "b"))
        .pause();
    assertThat(said("b"))
        .containsExactly(
            "raised inferred 110..",
            "cleared inferred 110..113",
            "raised measured 102..",
            "cleared measured 102..103");
  }

  @Test
  void aStuckSensorHidesNoEpisode() {
    calm(100);
    IntStream.range(0, 60).forEach(step -> read(10));
    for (int step = 0; step < 4; step++) {
      network.take(new Reading(Bench.NETWORK, "b", Bench.at(hour), 10));
      run(1, "acdefgh", ALL, 30);
    }
    assertThat(said("b")).containsExactly("raised inferred 160..");
  }

  @Test
  void theAlarmOfAnIdThatIsNeverHeardAgainEnds() {
    calm(60);
    network.take(new Reading(Bench.NETWORK, "typo", Bench.at(hour), 99));
    calm(30);
    assertThat(said("typo")).containsExactly("raised measured 60..", "cleared measured 60..85");
  }

  @Test
  void aNewIdTakesOverAStandingAlarmAndRepeatsNoEarlierOne() {
    calm(60);
    run(2, ALL, "b", 9);
    calm(10);
    run(3, ALL, "b", 9);
    assertThat(StoredNetwork.hasWorkLeft(network.store, Bench.NETWORK))
        .as("a restart opens it without a reading")
        .isTrue();
    network.edit(settings.set(Settings.ALIASES, Map.of("x", "b"))).pause();
    assertThat(said("b")).endsWith("raised measured 72..", "cleared measured 72..74");
    assertThat(said("x")).containsExactly("raised measured 74..");
  }

  @Test
  void historyRaisesOnlyWhatStillStandsAtThePresent() {
    network.now = Bench.at(120);
    network
        .send(LiveNetwork.hours(0, 100, ALL))
        .send(raise(LiveNetwork.hours(100, 104, ALL), "b", 9))
        .pause();
    assertThat(network.warnings()).contains(Warning.Kind.OLD_EPISODE);
    network
        .send(LiveNetwork.hours(104, 112, ALL))
        .send(raise(LiveNetwork.hours(112, 121, ALL), "c", 9))
        .pause();

    assertThat(said("b")).isEmpty();
    assertThat(said("c")).containsExactly("raised measured 112..");
    assertThat(network.warnings()).doesNotContain(Warning.Kind.OLD_EPISODE);
  }

  @Test
  void alarmsFromRaisesThemInOldReadings() {
    network = new LiveNetwork(settings.set(Settings.ALARMS_FROM, Bench.at(50)));
    for (int start : new int[] {0, 50}) {
      network
          .send(LiveNetwork.hours(start, start + 20, ALL))
          .send(raise(LiveNetwork.hours(start + 20, start + 22, ALL), "b", 9))
          .send(LiveNetwork.hours(start + 22, start + 50, ALL));
    }
    assertThat(said("b")).containsExactly("raised measured 70..", "cleared measured 70..72");
  }

  @Test
  void aLimitOnAMeanIgnoresAShortPeakAndHoldsThroughADip() {
    network = new LiveNetwork(settings.set(Settings.ALARM_MEAN, Duration.ofHours(8)));
    DoubleStream.of(10, 10, 10, 10, 10, 10, 10, 10, 30, 10, 10, 10, 10, 10, 10, 10, 10)
        .forEach(this::read);
    assertThat(said("b")).isEmpty();
    DoubleStream.of(22, 22, 22, 22, 22, 10, 22, 22).forEach(this::read);
    assertThat(said("b")).containsExactly("raised measured 20..");
    assertThat(network.sent(Alarm.class).get(0).value()).isEqualTo(16);
  }

  @Test
  void aColumnOfTheTableGivesOneSensorItsOwnLimits() {
    var row = SensorInfo.of("b", null, null, null).with(null, Map.of("alarm-below", "5"));
    network =
        new LiveNetwork(
            settings.set(Settings.ALARM_ABOVE, null).set(Settings.SENSORS, List.of(row)));
    calm(60);
    run(3, ALL, ALL, -9);
    assertThat(network.sent(Alarm.class))
        .extracting(Alarm::sensor, Alarm::side, Alarm::limit)
        .containsExactly(tuple("b", Alarm.Side.BELOW, 5.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"no limit", "higher limit", "reset", "reset of the sensor", "removal"})
  void noAlarmIsLeftStandingAfter(String change) {
    calm(60);
    run(3, ALL, "b", 9);
    switch (change) {
      case "no limit" -> network.edit(settings.set(Settings.ALARM_ABOVE, null));
      case "higher limit" -> network.edit(settings.set(Settings.ALARM_ABOVE, 50.0));
      case "removal" -> network.network.retire();
      default -> network.tell(new Notice.Reset(Bench.NETWORK, change.equals("reset") ? null : "b"));
    }
    if (!change.equals("removal")) {
      run(2, "acdefgh", "", 0);
      network.pause();
    }
    assertThat(network.sent(Alarm.class))
        .extracting(Alarm::state)
        .containsExactly("raised", "cleared");
    assertThat(network.status().alarms()).isEmpty();
  }

  @Test
  void theFramesOfAnEpisodeTeachTheCovarianceNothingBetweenSurveys() {
    settings.surveyEvery(11).set(Settings.EPISODE_SELECT, 8);
    List<Double> weights = new ArrayList<>();
    for (Plan.Reason reason : List.of(Plan.Reason.EPISODE, Plan.Reason.OPERATOR)) {
      network = new LiveNetwork(settings);
      hour = 0;
      calm(100);
      network.tell(
          new Notice.Planned(
              Bench.NETWORK,
              Bench.plan(
                  1,
                  100,
                  11,
                  Stream.of(ALL.split(""))
                      .collect(Collectors.toMap(id -> id, id -> new Plan.Duty(reason, 1))))));
      run(46, ALL, ALL, 7);
      assertThat(network.lastSnapshot().inDoubt()).containsExactlyInAnyOrder(ALL.split(""));
      weights.add(network.lastSnapshot().weight());
    }
    assertThat(weights.get(0)).isLessThan(100 + 5);
    assertThat(weights.get(1))
        .as("an operator's wake says nothing of the weather")
        .isGreaterThan(100 + 30);
  }

  @Test
  void settingsThatCouldHaveNoEffectAreRefused() {
    assertThatThrownBy(() -> Bench.settings().set(Settings.ALARM_MEAN, Duration.ofHours(8)).build())
        .hasMessageContaining("alarm-mean needs a limit");
    assertThatThrownBy(() -> settings.set(Settings.EPISODE_SELECT, 1).build())
        .hasMessageContaining("give survey-every");
    assertThatThrownBy(() -> settings.surveyEvery(11).build())
        .hasMessageContaining("but select is 2");
    assertThatThrownBy(
            () -> settings.set(Settings.EPISODE_SELECT, 4).set(Settings.ALARM_BELOW, 20.0).build())
        .hasMessageContaining("swap them");
  }
}
