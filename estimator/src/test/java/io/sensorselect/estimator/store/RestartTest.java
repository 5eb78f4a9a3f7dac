package io.sensorselect.estimator.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Json;
import io.sensorselect.estimator.Bench;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** A restart is invisible, whatever has happened before it and whatever happens after. */
class RestartTest {
  @Property(tries = 60, seed = "20", shrinking = ShrinkingMode.OFF)
  void anyHistoryGivesTheSameMessagesWithRestartsAsWithout(@ForAll("seeds") long seed) {
    List<Consumer<LiveNetwork>> history = new RandomHistory(seed).events(700);
    var moments = new Random(seed);
    int eventsBetweenRestarts = moments.nextBoolean() ? 40 : 700;
    int eventsInATransaction = (int) Math.pow(30, moments.nextInt(3));

    var unbroken = new LiveNetwork(Bench.settings());
    var restarted = new LiveNetwork(Bench.settings());
    for (Consumer<LiveNetwork> event : history) {
      event.accept(unbroken);
      event.accept(restarted);
      if (moments.nextInt(eventsBetweenRestarts) == 0) {
        restarted.restart();
      } else if (moments.nextInt(eventsInATransaction) == 0) {
        restarted.commit();
      }
    }

    assertThat(unbroken.sent).hasSizeGreaterThan(100);
    for (int i = 0; i < Math.min(unbroken.sent.size(), restarted.sent.size()); i++) {
      assertThat(Json.text(restarted.sent.get(i)))
          .as("message %d", i)
          .isEqualTo(Json.text(unbroken.sent.get(i)));
    }
    assertThat(restarted.sent).hasSameSizeAs(unbroken.sent);
    Set<String> standing = new HashSet<>();
    for (Alarm alarm : unbroken.sent(Alarm.class)) {
      assertThat(
              alarm.until() == null
                  ? standing.add(alarm.sensor())
                  : standing.remove(alarm.sensor()))
          .as("raised and cleared in turn: %s", alarm)
          .isTrue();
    }
  }

  @Provide
  Arbitrary<Long> seeds() {
    return Arbitraries.randomValue(Random::nextLong);
  }
}
