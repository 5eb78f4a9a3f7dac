package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static io.sensorselect.estimator.store.LiveNetwork.shifted;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A network that loses data says so, in its status and in its snapshot, for as long as it does. */
class WarningsTest {
  private final LiveNetwork network =
      new LiveNetwork(Bench.settings().set(Settings.HISTORY, Duration.ofHours(50)));

  private String onlyWarning(Warning.Kind kind) {
    assertThat(network.pause().restart().warnings()).containsExactly(kind);
    assertThat(Warning.kinds(network.lastSnapshot().warnings())).containsExactly(kind);
    return network.status().warnings().get(0).message();
  }

  @Test
  void historyThatIsTooOldIsWarnedOfUntilGoodReadingsOutweighIt() {
    network.send(hours(200, 300, "abcde")).send(hours(0, 200, "abcde"));
    assertThat(onlyWarning(Warning.Kind.DROPPING)).contains("as late", "raise history");
    assertThat(network.send(hours(300, 360, "abcde")).pause().warnings()).isEmpty();
    assertThat(network.lastSnapshot().warnings()).isEmpty();
  }

  @Test
  void aBatchThatIsSentAgainIsNoLoss() {
    network.send(hours(0, 100, "abcde")).send(hours(60, 100, "abcde"));
    assertThat(network.warnings()).isEmpty();
  }

  @Test
  void refusalsAtIngestCount() {
    network.send(hours(0, 100, "abcde")).network.refused(40, "the reading has no time");
    assertThat(onlyWarning(Warning.Kind.DROPPING)).contains("40 of", "malformed", "has no time");
    assertThat(network.status().rejected()).isEqualTo(Map.of(Reason.MALFORMED, 40L));
  }

  @Test
  void aFrozenClockStallsTheNetworkAndLosesItsReadings() {
    network.send(hours(0, 100, "abcde"));
    for (int hour = 100; hour < 110; hour++) {
      Duration back = Duration.ofHours(99 - hour);
      network.now = network.now.plus(Duration.ofHours(1));
      network.send(
          hours(hour, hour + 1, "abcde").stream().map(each -> shifted(each, back)).toList());
    }
    assertThat(network.warnings()).containsExactly(Warning.Kind.DROPPING, Warning.Kind.STALLED);
  }

  @Test
  void aLastSensorAloneStallsTheNetwork() {
    network.send(hours(0, 100, "abcde")).send(hours(100, 210, "b"));
    assertThat(onlyWarning(Warning.Kind.STALLED)).contains(Bench.at(99).toString(), "at least two");
  }

  @Test
  void anErrorCodeThatFillsTheWarmUpIsNamedUntilItHasStopped() {
    network.send(
        hours(0, 60, "abcde").stream()
            .map(
                each ->
                    each.sensor().equals("b") && each.time().isBefore(Bench.at(40))
                        ? new Reading(each.network(), "b", each.time(), -127)
                        : each)
            .toList());
    assertThat(network.pause().restart().warnings()).containsExactly(Warning.Kind.ERROR_CODE);
    assertThat(network.status().warnings().get(0).message())
        .contains("-127 from 'b'", "valid-range");
    assertThat(network.send(hours(60, 120, "abcde")).pause().warnings()).isEmpty();
  }

  @Test
  void aSilentTargetIsNamed() {
    network.send(hours(0, 100, "abcde")).send(hours(100, 130, "bcde"));
    assertThat(onlyWarning(Warning.Kind.SILENT_TARGET)).contains("'a' since " + Bench.at(99));
  }

  @Test
  void anySilentSensorIsNamedUnlessItIsExcluded() {
    network.send(hours(0, 100, "abcde")).send(hours(100, 130, "abcd"));
    assertThat(onlyWarning(Warning.Kind.MISSED_REPORTS)).contains("'e' since " + Bench.at(99));
    assertThat(
            network.edit(Bench.settings().set(Settings.EXCLUDE, List.of("e"))).pause().warnings())
        .isEmpty();
  }

  @Test
  void whenMostSensorsAreSilentThatIsAnOutage() {
    network.send(hours(0, 100, "abcdef")).send(hours(100, 140, "abc"));
    assertThat(network.pause().warnings()).containsExactly(Warning.Kind.MISSED_REPORTS);
    network.send(hours(140, 180, "ab"));
    assertThat(network.pause().status().warnings().get(0).message())
        .startsWith("4 of 6 sensors are silent");
    assertThat(Warning.kinds(network.lastSnapshot().warnings())).contains(Warning.Kind.OUTAGE);
  }

  @Test
  void aHoleThatAllShareIsWarnedOfUntilItIsFilledOrOld() {
    network.send(hours(0, 100, "abcde")).send(hours(105, 110, "abcde"));
    assertThat(network.pause().warnings()).as("a few steps").isEmpty();
    network.send(hours(161, 170, "abcde"));
    assertThat(onlyWarning(Warning.Kind.GAP)).contains("in the 51h from " + Bench.at(110));
    assertThat(network.send(hours(110, 161, "abcde")).pause().warnings()).isEmpty();

    network.send(hours(176, 199, "abcde"));
    assertThat(onlyWarning(Warning.Kind.GAP)).contains("in the 6h from " + Bench.at(170));
    assertThat(network.send(hours(199, 202, "abcde")).pause().warnings()).isEmpty();
  }

  @Test
  void anIdThatHasNeverBeenHeardIsNamedWithTheNearestOne() {
    network.send(
        hours(0, 100, "abcde").stream()
            .map(
                each ->
                    each.sensor().equals("e")
                        ? new Reading(each.network(), "airport", each.time(), each.value())
                        : each)
            .toList());
    network.edit(
        Bench.settings()
            .set(Settings.EXCLUDE, List.of("airprot"))
            .set(Settings.REQUIRE, List.of("b", "x")));
    assertThat(onlyWarning(Warning.Kind.UNKNOWN_SENSOR))
        .isEqualTo(
            "exclude names 'airprot', which has never been heard (nor has x); did you mean"
                + " 'airport'?");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aShuffledBurstRaisesNoWarningAtAnyTick(int seed) {
    var patient =
        new LiveNetwork(Bench.settings().silentAfter(Duration.ofHours(6)))
            .send(hours(0, 100, "abcdefgh"));
    List<Reading> burst = new ArrayList<>(hours(100, 700, "abcdefgh"));
    Collections.shuffle(burst, new Random(seed));
    for (int sent = 0; sent < burst.size(); sent += 120) {
      assertThat(patient.send(burst.subList(sent, sent + 120)).tick().warnings()).isEmpty();
    }
    assertThat(patient.pause().warnings()).isEmpty();
  }

  @Test
  void lateReadingsThatNeverPauseDoNotHideASilentTarget() {
    network.send(hours(0, 100, "abcde"));
    for (int hour = 100; hour < 170; hour++) {
      network
          .send(hours(hour, hour + 1, "bcd"))
          .send(List.of(shifted(hours(hour - 9, hour - 8, "e").get(0), Duration.ofSeconds(1))))
          .tick();
    }
    assertThat(network.warnings()).contains(Warning.Kind.SILENT_TARGET);
  }

  @ParameterizedTest
  @CsvSource({
    "1, true, 1h ahead (d; e)",
    "8, true, 8h ahead (d; e)",
    "-5, true, 5h behind (d; e)",
    "8, false, h ahead (d; e)"
  })
  void clocksThatAreOffByWholeHoursAreNamed(int offset, boolean inRealTime, String expected) {
    for (int hour = 0; hour < 100; hour++) {
      network.now = inRealTime ? Bench.at(hour).plusSeconds(30) : network.now;
      network.send(hours(hour, hour + 1, "abcfg"));
      network.send(
          hours(hour, hour + 1, "de").stream()
              .map(each -> shifted(each, Duration.ofHours(offset)))
              .toList());
    }
    assertThat(onlyWarning(Warning.Kind.CLOCKS)).contains(expected.replace(';', ','));
  }

  @ParameterizedTest
  @CsvSource({"abcfg, de, 5", "ab, cde, 1"})
  void readingsThatAreOnlyDeliveredLateAreNoWrongClock(String punctual, String slow, int delay) {
    for (int hour = 5; hour < 100; hour++) {
      network.now = Bench.at(hour).plusSeconds(30);
      network
          .send(hours(hour, hour + 1, punctual))
          .send(hours(hour - delay, hour - delay + 1, slow));
    }
    assertThat(network.pause().warnings()).isEmpty();
  }
}
