package io.sensorselect.estimator.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.SensorFaultsTest;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

/** Restarts, with the same settings and with others. */
class StoredNetworkTest {
  private final KeyValueStore<String, byte[]> store = LiveNetwork.newStore();
  private final List<Message> sent = new ArrayList<>();
  private final Random random = new Random(5);

  /**
   * Gaps, a glitch, a wrong clock, a stuck sensor, a joiner, a leaver, repeats and late readings.
   */
  static List<Reading> untidyStream(long seed, int hours) {
    var random = new Random(seed);
    List<Reading> readings = new ArrayList<>();
    for (int hour = 0; hour < hours; hour++) {
      for (Reading reading : Bench.frame(random, hour, hour % 500 < 150 ? "abcdefg" : "abcdefxy")) {
        int fate = random.nextInt(200);
        Instant time =
            fate == 0
                ? Bench.at(hour + 9000)
                : fate < 6 ? Bench.at(hour - fate) : reading.time().plusSeconds(fate % 2);
        double value =
            fate == 6
                ? 9999
                : reading.sensor().equals("f") && hour % 300 > 200 ? 10 : reading.value();
        if (fate < 170) {
          readings.add(new Reading(Bench.NETWORK, reading.sensor(), time, value));
        }
      }
    }
    return readings;
  }

  @Property(tries = 20, seed = "6")
  void restartsAtAnyMomentChangeNoOutput(
      @ForAll long seed, @ForAll boolean primed, @ForAll boolean closedLoop) {
    NetworkSettingsBuilder builder =
        Bench.settings().halfLife(Duration.ofHours(40)).surveyEvery(closedLoop ? 5 : 0);
    NetworkSettings settings = (primed ? builder.prior(SensorFaultsTest.prior()) : builder).build();
    List<Reading> readings = untidyStream(seed, 1200);
    List<Message> undisturbed = new ArrayList<>();
    var plain = new NetworkEstimator(settings, undisturbed::add);
    readings.forEach(plain::accept);

    KeyValueStore<String, byte[]> kept = LiveNetwork.newStore();
    List<Message> restarted = new ArrayList<>();
    var network = new StoredNetwork(kept, settings, restarted::add, () -> true, unsaved -> {});
    var moments = new Random(seed);
    int rarity = moments.nextBoolean() ? 60 : 3000;
    int readingsInATransaction = (int) Math.pow(30, moments.nextInt(3));
    for (Reading reading : readings) {
      network.accept(reading, Arrival.UNKNOWN);
      boolean restart = moments.nextInt(rarity) == 0;
      if (restart || moments.nextInt(readingsInATransaction) == 0) {
        network.save();
      }
      if (restart) {
        network = new StoredNetwork(kept, settings, restarted::add, () -> true, unsaved -> {});
      }
    }
    assertThat(restarted.stream().map(Json::text).toList())
        .isEqualTo(undisturbed.stream().map(Json::text).toList());
    for (int second = 0; second < 2; second++) {
      network.tick(second);
      plain.tick(second);
    }
    assertThat(network.status()).isEqualTo(plain.status());
  }

  @Test
  void theStoreDoesNotGrowWithTheStream() {
    var network = open(Bench.settings());
    long[] most = new long[2];
    for (int day = 0; day < 1000; day++) {
      feed(network, 24 * day, 24, 1);
      most[day / 500] = Math.max(most[day / 500], store.approximateNumEntries());
    }
    assertThat(most[1]).isLessThanOrEqualTo(most[0] + 2).isLessThan(200);
  }

  @Test
  void aLongTransactionsJournalIsCutIntoPagesThatFitARecord() {
    var blobs = new PagedBlobs(store, Bench.NETWORK);
    var journal = new Journal(blobs, Bench.NETWORK);
    List<Reading> readings = LiveNetwork.hours(0, 5000, "abcd");
    readings.subList(0, 3).forEach(reading -> journal.add(reading, Arrival.UNKNOWN));
    journal.save();
    readings.subList(3, readings.size()).forEach(reading -> journal.add(reading, Arrival.UNKNOWN));
    journal.save();

    var estimator = new NetworkEstimator(Bench.settings().build(), sent::add);
    new Journal(blobs, Bench.NETWORK).redo(estimator);

    assertThat(blobs.pages("journal")).hasSize(3).allMatch(page -> page.length < 300_000);
    assertThat(estimator.status().readings()).isEqualTo(readings.size());
    assertThat(estimator.status().rejected()).isEmpty();
  }

  @Test
  void changedSettingsKeepWhatWasLearntAndSendASnapshotAtOnce() {
    feed(open(Bench.settings()), 0, 60, 1);
    sent.clear();
    feed(open(Bench.settings().targets(List.of("b")).warmUp(Duration.ofDays(30))), 60, 1, 1);

    assertThat(sent)
        .filteredOn(Snapshot.class::isInstance)
        .singleElement()
        .matches(snapshot -> ((Snapshot) snapshot).weight() > 50);
    assertThat(sent)
        .filteredOn(Estimate.class::isInstance)
        .singleElement()
        .matches(estimate -> ((Estimate) estimate).targets().get(0).sensor().equals("b"));
  }

  @Test
  void aChangedStepClosesTheOpenFramesAndCarriesOn() {
    StoredNetwork hourly = open(Bench.settings());
    feed(hourly, 0, 60, 1);
    hourly.accept(new Reading(Bench.NETWORK, "b", Bench.at(150), 10), Arrival.UNKNOWN);
    StoredNetwork coarser = open(Bench.settings().step(Duration.ofHours(3)));
    assertThat(coarser.status().frames()).isEqualTo(60);

    feed(coarser, 57, 11, 3);
    assertThat(coarser.status().rejected()).isEqualTo(Map.of(Rejection.Reason.LATE, 4L));
    assertThat(coarser.status().frames()).isEqualTo(67);
  }

  @Test
  void aPriorAddedLaterGivesARowToANewTarget() {
    StoredNetwork first = open(Bench.settings().targets(List.of("b")));
    IntStream.range(0, 100)
        .forEach(
            hour ->
                Bench.frame(random, hour, "bcd")
                    .forEach(each -> first.accept(each, Arrival.UNKNOWN)));

    assertThat(open(Bench.settings().prior(SensorFaultsTest.prior())).status().waitingFor())
        .isNull();
  }

  @Test
  void stateFromALaterReleaseIsRefusedAndLeftAlone() {
    byte[] future = new StateWriter().putInt(StateWriter.FORMAT + 1).bytes();
    store.put("net/checkpoint/0", future);

    assertThatThrownBy(() -> open(Bench.settings()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("upgrade");
    assertThat(store.get("net/checkpoint/0")).isEqualTo(future);
  }

  private StoredNetwork open(NetworkSettingsBuilder settings) {
    return new StoredNetwork(store, settings.build(), sent::add, () -> true, StoredNetwork::save);
  }

  private void feed(StoredNetwork network, int firstHour, int frames, int hoursApart) {
    IntStream.range(0, frames)
        .forEach(
            f ->
                Bench.frame(random, firstHour + (long) f * hoursApart, "abcd")
                    .forEach(each -> network.accept(each, Arrival.UNKNOWN)));
  }
}
