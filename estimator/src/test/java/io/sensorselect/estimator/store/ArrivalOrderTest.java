package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.SensorFaultsTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Within the window, the order in which readings arrive changes nothing that is learnt. */
class ArrivalOrderTest {
  private static final int HOURS = 700;

  /** Ways in which a recording reaches the service. */
  enum Order {
    BY_STATION,
    DAYS_BY_STATION,
    BURSTS,
    LIVE_THEN_HISTORY,
    NEWEST_FIRST,
    SHUFFLED
  }

  /** Gaps, glitches, second readings in a step, a stuck sensor, a joiner and one that dies. */
  private static List<Reading> recording(Random random) {
    List<Reading> readings = new ArrayList<>();
    for (int hour = 0; hour < HOURS; hour++) {
      for (Reading each :
          Bench.frame(random, hour, "abcdef" + (hour > 300 ? "x" : "") + (hour < 200 ? "y" : ""))) {
        int fate = hour > HOURS - 40 ? 1 : random.nextInt(200);
        double value =
            fate == 0 ? 9999 : each.sensor().equals("f") && hour / 100 == 4 ? 10 : each.value();
        if (fate < 180) {
          readings.add(
              new Reading(Bench.NETWORK, each.sensor(), each.time().plusSeconds(fate % 3), value));
        }
        if (fate > 170) {
          readings.add(
              new Reading(Bench.NETWORK, each.sensor(), each.time().plusSeconds(900), value));
        }
      }
    }
    return readings;
  }

  private static long hour(Reading reading) {
    return Duration.between(Bench.at(0), reading.time()).toHours();
  }

  private static List<Reading> disordered(List<Reading> sorted, Order order, Random random) {
    List<Reading> readings = new ArrayList<>(sorted);
    int period = 6 + random.nextInt(100);
    int live = HOURS - 1 - random.nextInt(200);
    Comparator<Reading> byStation = Comparator.comparing(Reading::sensor);
    switch (order) {
      case BY_STATION -> readings.sort(byStation);
      case DAYS_BY_STATION ->
          readings.sort(
              Comparator.<Reading>comparingLong(each -> hour(each) / 24).thenComparing(byStation));
      case BURSTS ->
          readings.sort(
              Comparator.<Reading>comparingLong(
                      each ->
                          hour(each)
                              + Math.floorMod(each.sensor().charAt(0) * 17 - hour(each), period))
                  .thenComparing(byStation));
      case LIVE_THEN_HISTORY -> readings.sort(Comparator.comparing(each -> hour(each) < live));
      case NEWEST_FIRST -> Collections.reverse(readings);
      case SHUFFLED -> Collections.shuffle(readings, random);
    }
    for (int repeat = 0; repeat < 5; repeat++) {
      int from = random.nextInt(readings.size() - 100);
      readings.addAll(
          from + 100 + random.nextInt(readings.size() - from - 100),
          List.copyOf(readings.subList(from, from + 100)));
    }
    return readings;
  }

  @Property(tries = 36, seed = "11")
  void anyOrderWithRepeatsAndRestartsEndsLikeTheSortedRun(
      @ForAll long seed, @ForAll Order order, @ForAll boolean primed) {
    var random = new Random(seed);
    NetworkSettingsBuilder settings = Bench.settings().halfLife(Duration.ofHours(60));
    settings.set(Settings.PRIOR, primed ? SensorFaultsTest.prior() : null);
    List<Reading> recording = recording(random);
    var untidy = new LiveNetwork(settings);
    untidy.framesInASlice = 60 + random.nextInt(1000);
    for (Reading reading : disordered(recording, order, random)) {
      untidy.send(List.of(reading));
      switch (random.nextInt(1500)) {
        case 0 -> untidy.restart();
        case 1 -> untidy.pause();
        case 2, 3, 4 -> untidy.tick();
        default -> {}
      }
    }
    if (random.nextBoolean()) {
      untidy.restart();
    }
    // Two more days bring both runs to the same watermark, and to a snapshot of the same time.
    List<Reading> end =
        IntStream.range(HOURS, HOURS + 48)
            .mapToObj(hour -> Bench.frame(random, hour, "abcdefx"))
            .flatMap(List::stream)
            .toList();
    untidy.pause().send(end).pause();
    assertThat(untidy.status().rejected())
        .containsEntry(Reason.DUPLICATE, 500L)
        .doesNotContainKeys(Reason.LATE, Reason.AHEAD, Reason.OVER_LIMIT);
    LiveNetwork sorted = new LiveNetwork(settings).send(recording).send(end);
    untidy.assertEndsLike(sorted);
    sorted
        .status()
        .sensors()
        .forEach(
            each ->
                assertThat(untidy.health(each.sensor()).usage().reports())
                    .isEqualTo(each.usage().reports()));
    assertThat(untidy.sent(Estimate.class))
        .extracting(Estimate::time)
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(untidy.sent(Rejection.class))
        .filteredOn(each -> each.reason() != Reason.DUPLICATE)
        .extracting(each -> each.sensor() + each.time())
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  @Test
  void historyFarLongerThanTheWindowSlidesInUnderALiveNetworkAndSendsNoOldSnapshot() {
    var network = new LiveNetwork(Bench.settings()).send(hours(5000, 5040, "abcde"));
    for (int hour = 0; hour < 5000; hour += 500) {
      network.send(hours(hour, hour + 500, "abcde")).tick();
    }
    assertThat(network.sent(Snapshot.class)).isEmpty();
    assertThat(StoredNetwork.hasWorkLeft(network.store, Bench.NETWORK)).isTrue();
    network.restart().pause();
    assertThat(network.status().rejected()).isEmpty();
    assertThat(network.sent(Snapshot.class)).hasSize(1);
    network.assertEndsLike(new LiveNetwork(Bench.settings()).send(hours(0, 5040, "abcde")));
    assertThat(StoredNetwork.hasWorkLeft(network.store, Bench.NETWORK)).isFalse();
  }

  @Test
  void aBackfillUnderOneOpenFrameSendsOnlyItsLastSnapshot() {
    var network =
        new LiveNetwork(Bench.settings())
            .send(hours(500, 501, "abcde"))
            .send(hours(0, 500, "abcde"))
            .pause();
    assertThat(network.sent(Snapshot.class))
        .extracting(Snapshot::time)
        .containsExactly(Bench.at(480));
  }

  @Test
  void aSnapshotIsRevisedOnceWhenTheSlowSensorsHaveCaughtUpWithIt() {
    var network = new LiveNetwork(Bench.settings());
    for (int hour = 0; hour < 24 * 10; hour++) {
      network.now = Bench.at(hour + 1);
      network.send(hours(hour, hour + 1, "abcde"));
      for (String logger : List.of("f", "g")) {
        if (hour % 24 == (logger.equals("f") ? 10 : 16)) {
          network.send(hours(Math.max(0, hour - 23), hour + 1, logger));
        }
      }
      network.pause();
    }
    List<Snapshot> last =
        network.sent(Snapshot.class).stream()
            .filter(each -> each.time().equals(Bench.at(216)))
            .toList();
    assertThat(last).hasSize(2);
    assertThat(last.get(1).revision()).isEqualTo(last.get(0).revision().next());
    assertThat(last.get(1).covariance())
        .isEqualTo(
            new LiveNetwork(Bench.settings())
                .send(hours(0, 220, "abcdefg"))
                .lastSnapshot()
                .covariance());
  }

  @Test
  void aLoggerThatUploadsEveryThirdDayIsSlowUntilItStops() {
    var network = new LiveNetwork(Bench.settings());
    for (int hour = 0; hour < 72 * 6; hour += 72) {
      network.send(hours(hour, hour + 72, "abcd")).send(hours(hour, hour + 72, "e")).pause();
    }
    network.sent.clear();
    network.send(hours(432, 504, "abcd"));
    assertThat(network.sent(Snapshot.class))
        .isNotEmpty()
        .flatExtracting(Snapshot::health)
        .allMatch(health -> health.state() == SensorHealth.State.REPORTING);
    assertThat(network.send(hours(504, 540, "abcd")).health("e").state())
        .isEqualTo(SensorHealth.State.SILENT);
  }

  @Test
  void anEditHoldsFromItsOwnFrameWhenEarlierFramesAreLearntAgain() {
    NetworkSettingsBuilder edited = Bench.settings().halfLife(Duration.ofHours(20));
    var tidy =
        new LiveNetwork(Bench.settings())
            .send(hours(0, 100, "abcde"))
            .edit(edited)
            .send(hours(100, 200, "abcde"));
    var late =
        new LiveNetwork(Bench.settings())
            .send(hours(0, 100, "abcd"))
            .edit(edited)
            .send(hours(100, 200, "abcd"));
    late.restart().send(hours(0, 200, "e")).pause().assertEndsLike(tidy);
  }

  @Test
  void campaignsYearsApartCanComeStationByStation() {
    List<Reading> sorted =
        Stream.concat(hours(0, 300, "abcde").stream(), hours(9000, 9300, "abcde").stream())
            .toList();
    var network =
        new LiveNetwork(Bench.settings())
            .send(sorted.stream().sorted(Comparator.comparing(Reading::sensor)).toList())
            .pause();
    assertThat(network.status().rejected()).isEmpty();
    network.assertEndsLike(new LiveNetwork(Bench.settings()).send(sorted));
  }

  @Test
  void aBacklogThatIsTooLongToComeStationByStationDoesNotStopTheNetwork() {
    var network =
        new LiveNetwork(Bench.settings())
            .send(
                hours(0, 3000, "abcde").stream()
                    .sorted(Comparator.comparing(Reading::sensor))
                    .toList());
    assertThat(network.status().rejected()).containsKey(Reason.OVER_LIMIT);
    assertThat(network.send(hours(3000, 3100, "abcde")).pause().status().time())
        .isEqualTo(Bench.at(3097));
    assertThat(network.warnings()).isEmpty();
  }
}
