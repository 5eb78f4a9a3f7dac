package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.estimator.Bench;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Stores that the release of format 1 wrote, with one file for each key. Each has taken the first
 * 600 hours of {@link LiveNetwork#hours} for the sensors a to e. They are never changed.
 */
class Format1Test {
  private static LiveNetwork open(String name, NetworkSettingsBuilder settings) throws IOException {
    var network = new LiveNetwork(settings).restart();
    StoredNetwork.erase(network.store, Bench.NETWORK);
    try (var zip = new ZipFile("src/test/fixtures/format-1/" + name + ".zip")) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        network.store.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
      }
    }
    return network.restart();
  }

  @Test
  void carriesOnWithoutSendingAnythingTwiceAndTakesLateReadingsFromThenOn() throws IOException {
    LiveNetwork network = open("in-order", Bench.settings());
    assertThat(network.restart().pause().sent).isEmpty();
    network.send(hours(600, 700, "abcd")).send(hours(600, 700, "e")).pause();
    network.assertEndsLike(new LiveNetwork(Bench.settings()).send(hours(0, 700, "abcde")));
    assertThat(network.sent(Estimate.class))
        .extracting(Estimate::time)
        .startsWith(Bench.at(597))
        .hasSize(100);
    assertThat(network.status().readings()).isEqualTo(3500);
  }

  /**
   * In one, hour 100 was stamped twelve years ahead. In the other, so was every hour from then on.
   */
  @ParameterizedTest
  @ValueSource(strings = {"wrong-hour", "wrong-weeks"})
  void recoversFromAWrongDate(String name) throws IOException {
    LiveNetwork network = open(name, Bench.settings()).send(hours(600, 700, "abcde")).pause();
    assertThat(network.sent(Rejection.class))
        .isNotEmpty()
        .allMatch(each -> each.reason() == Reason.AHEAD);
    assertThat(network.status().time()).isEqualTo(Bench.at(697));
    assertThat(network.lastSnapshot().time()).isBetween(Bench.at(672), Bench.at(697));
    assertThat(network.lastSnapshot().revision().epoch()).isEqualTo(1);
    assertThat(network.warnings()).isEmpty();
  }

  /** Sensor a was named with a combining mark, and so never matched the target of the same name. */
  @Test
  void aStoredIdGetsItsOneSpellingAndKeepsItsPast() throws IOException {
    LiveNetwork network = open("decomposed-id", Bench.settings().targets(List.of("Köln")));
    assertThat(network.status().sensors())
        .extracting(SensorHealth::sensor)
        .containsExactly("Köln", "b", "c", "d", "e");
    assertThat(network.health("Köln").frames()).isEqualTo(597);
    assertThat(network.send(hours(600, 624, "bcde")).lastSnapshot().sensors()).contains("Köln");
  }
}
