package io.sensorselect.estimator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Drift;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Eight sensors with a standard deviation of 1 about 10, which are checked at every 11th step. */
class DriftTest {
  private static final String ALL = "abcdefgh";
  private static final int CHECK = 11;
  private static final int ONSET = 45 * CHECK;

  private final NetworkSettingsBuilder settings =
      Bench.settings().set(Settings.HALF_LIFE, Duration.ofHours(120 * CHECK));
  private LiveNetwork network = new LiveNetwork(settings);
  private int hour;

  private void run(int checks, String faulty, DoubleUnaryOperator fault) {
    network.send(
        LiveNetwork.hours(hour, hour + checks * CHECK, ALL).stream()
            .map(
                each ->
                    faulty.contains(each.sensor())
                        ? new Reading(
                            each.network(),
                            each.sensor(),
                            each.time(),
                            fault.applyAsDouble(each.value()))
                        : each)
            .toList());
    hour += checks * CHECK;
  }

  private void spoil(String faulty, DoubleUnaryOperator fault) {
    run(ONSET / CHECK, "", value -> value);
    run(25, faulty, fault);
  }

  private List<String> flagged() {
    return network.status().sensors().stream()
        .filter(each -> each.drift() != null)
        .map(SensorHealth::sensor)
        .toList();
  }

  /** The mean of the estimates less the readings, over the last frames. */
  private double bias(Function<Estimate, Estimate.Target> sensor) {
    return network.sent(Estimate.class).stream()
        .filter(each -> each.time().isAfter(Bench.at(hour - 60)))
        .map(sensor)
        .mapToDouble(each -> each.value() - each.observed())
        .average()
        .orElseThrow();
  }

  @Test
  void anOffsetIsFlaggedWithItsSizeAndStartAndIsThenLeftOutUntilItIsGone() {
    spoil("c", value -> value + 2);

    assertThat(flagged()).containsExactly("c");
    Drift drift = network.health("c").drift();
    assertThat(drift.offset()).isCloseTo(2, within(0.4));
    assertThat(drift.gain()).isNull();
    assertThat(drift.since()).isBetween(Bench.at(ONSET - CHECK), Bench.at(ONSET + 2 * CHECK));
    assertThat(drift.checks()).hasSize(30);
    assertThat(network.warnings()).containsExactly(Warning.Kind.DRIFT);
    assertThat(network.lastSnapshot().health())
        .filteredOn("state", SensorHealth.State.DRIFTING)
        .hasSize(1);
    assertThat(bias(each -> each.targets().get(0))).isCloseTo(0, within(0.15));
    assertThat(bias(each -> each.sleeping().get(0)))
        .as("it is estimated at its true level")
        .isCloseTo(-2, within(0.3));

    run(20, "", value -> value);
    assertThat(flagged()).isEmpty();
    assertThat(network.health("c").state()).isEqualTo(SensorHealth.State.REPORTING);
  }

  @Test
  void aGainIsReportedBesideTheOffsetThatItCauses() {
    spoil("c", value -> 0.3 * value);
    assertThat(flagged()).containsExactly("c");
    assertThat(network.health("c").drift().gain()).isCloseTo(0.3, within(0.1));
    assertThat(network.health("c").drift().offset()).isCloseTo(-7, within(0.5));
  }

  @Test
  void twoSensorsThatDriftTogetherAreFlaggedAndTheirPeersAreNot() {
    spoil("cf", value -> value - 3);
    assertThat(flagged()).containsExactly("c", "f");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "bcd", "bcde", ALL})
  void aChangeThatManyShareIsWeather(String sharing) {
    spoil(sharing, value -> value + 2);
    assertThat(network.sent(Snapshot.class))
        .flatExtracting(Snapshot::health)
        .allMatch(each -> each.drift() == null);
  }

  @Test
  void aTargetIsFlaggedAndStillUsed() {
    spoil("a", value -> value + 2);
    assertThat(flagged()).containsExactly("a");
    assertThat(network.health("a").state()).isEqualTo(SensorHealth.State.REPORTING);
    assertThat(network.warnings()).containsExactly(Warning.Kind.DRIFT);
  }

  @Test
  void anAcceptedLevelIsUsedAtOnceAndIsNotFlaggedAgain() {
    spoil("c", value -> value + 2);
    network
        .tell(
            new Notice.Maintenance(
                Bench.NETWORK, Order.accept(Bench.NETWORK, LiveNetwork.TODAY, "c")))
        .restart();
    run(10, "c", value -> value + 2);

    assertThat(flagged()).isEmpty();
    Snapshot last = network.lastSnapshot();
    assertThat(last.mean()[last.sensors().indexOf("c")]).isCloseTo(12, within(0.3));
    assertThat(bias(each -> each.targets().get(0))).isCloseTo(0, within(0.15));
    int sent = network.sent.size();
    run(70, "c", value -> value + 2);
    assertThat(network.sent.subList(sent, network.sent.size()))
        .filteredOn(Snapshot.class::isInstance)
        .flatExtracting(each -> ((Snapshot) each).health())
        .allMatch(each -> each.drift() == null);
  }

  @Test
  void aFlagNeitherClearsAnAlarmNorHidesOne() {
    network =
        new LiveNetwork(
            settings
                .set(Settings.ALARM_ABOVE, 14.5)
                .set(Settings.ALARM_BELOW, 5.0)
                .set(Settings.ALARMS_FROM, Bench.at(0)));
    spoil("c", value -> value + 10);
    assertThat(flagged()).containsExactly("c");
    assertThat(network.sent(Alarm.class)).extracting(Alarm::state).containsExactly("raised");

    run(1, "abdefgh", value -> value - 10);
    assertThat(network.status().alarms())
        .filteredOn("sensor", "c")
        .extracting(Alarm::side, Alarm::basis)
        .containsExactly(tuple(Alarm.Side.BELOW, Alarm.Basis.INFERRED));
  }

  @Test
  void aFlagGoesEvenIfThePeersThatGaveItAreGone() {
    spoil("c", value -> value + 2);
    Stream.of("bdefgh".split(""))
        .forEach(peer -> network.tell(new Notice.Reset(Bench.NETWORK, peer)));
    run(50, "", value -> value);
    assertThat(flagged()).isEmpty();
  }

  @Test
  void aLimitOfZeroTakesTheFlagsAway() {
    spoil("c", value -> value + 2);
    network.edit(settings.set(Settings.DRIFT_LIMIT, 0.0));
    run(25, "c", value -> value + 2);
    assertThat(flagged()).isEmpty();
  }

  @Test
  void restartsChangeNoMessage() {
    List<List<String>> runs = new ArrayList<>();
    for (boolean restarts : new boolean[] {false, true}) {
      network = new LiveNetwork(settings);
      hour = 0;
      for (int check = 0; check < 110; check += 5) {
        run(5, check >= 45 && check < 80 ? "c" : "", value -> value + 2);
        network.sent.add(restarts ? network.restart().status() : network.status());
      }
      runs.add(network.sent.stream().map(Json::text).toList());
    }
    assertThat(runs.get(0)).anyMatch(each -> each.contains("drifting")).isEqualTo(runs.get(1));
  }
}
