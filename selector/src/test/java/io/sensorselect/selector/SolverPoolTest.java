package io.sensorselect.selector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Backlog and fairness. */
class SolverPoolTest {
  private static final Map<String, Integer> SIZES = Map.of("hard", 160, "medium", 40);

  private final Map<String, NetworkSelector> selectors = new HashMap<>();
  private final List<Selection> published = new ArrayList<>();

  @Test
  void underBacklogSolvesOnlyTheNewestSnapshotAndWhatFailedSince() {
    try (var pool = new SolverPool(this::selector, 2, Duration.ofDays(1))) {
      int skipped = IntStream.rangeClosed(1, 50).map(hour -> pool.offer(easy("net", hour))).sum();
      pool.offer(Snapshots.early(51, 50, Map.of("a", SensorHealth.State.SILENT)));
      drain(pool, 2);

      assertThat(skipped).isEqualTo(49);
      assertThat(published)
          .extracting(Selection::time)
          .containsExactly(Snapshots.at(50), Snapshots.at(51));
    }
  }

  @Test
  void aHardNetworkHoldsOneSolverAndTheOthersGoOn() {
    try (var pool = new SolverPool(this::selector, 2, Duration.ofDays(1))) {
      pool.offer(hard());
      IntStream.range(0, 5).forEach(i -> pool.offer(easy("easy" + i, 1)));
      drain(pool, 5);

      assertThat(published)
          .extracting(Selection::network)
          .containsExactly("easy0", "easy1", "easy2", "easy3", "easy4");
      assertThat(pool.isBusy()).isTrue();
    }
  }

  @Test
  void aHardNetworkGivesItsBestSoFarAndItsProofHoldsUpNoOther() {
    try (var pool = new SolverPool(this::selector, 1, Duration.ofMillis(300))) {
      pool.offer(hard());
      drain(pool, 1);
      pool.offer(easy("easy", 1));
      drain(pool, 2);

      assertThat(published)
          .extracting(each -> each.proof().status())
          .containsExactly("time-limit", "optimal");
      assertThat(published.get(0).selected()).hasSize(60);
    }
  }

  @Test
  void aSelectionGoesOutBeforeItsProofAndAgainWithIt() {
    Snapshot snapshot = withoutStructure("medium");
    try (var pool = new SolverPool(this::selector, 2, Duration.ZERO)) {
      pool.offer(snapshot);
      drain(pool, 2);
    }
    Selection atOnce = selector("medium").ask(snapshot);
    assertThat(published)
        .extracting(each -> each.proof().status())
        .containsExactly("time-limit", "optimal");
    assertThat(published.get(1).selected()).isEqualTo(atOnce.selected());
    assertThat(published.get(1).changes().added())
        .doesNotContainAnyElementsOf(published.get(0).selected());
  }

  @Test
  void aLateProofIsDroppedOnceANewerSelectionStands() {
    NetworkSelector selector = selector("medium");
    Snapshot snapshot = withoutStructure("medium");
    selector.accept(snapshot, () -> false, () -> true);
    LateProof proof = selector.lateProof().orElseThrow();
    LateProof.Result result = proof.run(() -> false).orElseThrow();
    selector.accept(
        snapshot.sentWith(snapshot.health(), List.of(), new Revision(0, 1)), () -> false);
    assertThat(selector.finish(proof, result)).isEmpty();
    assertThat(proof.run(() -> false)).isEmpty();
  }

  @Test
  void droppingANetworkEndsItsSolveAndNoOther() {
    try (var pool = new SolverPool(this::selector, 2, Duration.ofDays(1))) {
      pool.offer(hard());
      pool.offer(withoutStructure("medium"));
      pool.advance().forEach(outcome -> published.add(outcome.standing()));
      pool.drop("hard");
      drain(pool, 1);
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInSameThread()
          .until(() -> pool.advance().isEmpty() && !pool.isBusy());
      assertThat(published)
          .extracting(Selection::network, each -> each.proof().status())
          .containsExactly(tuple("medium", "optimal"));
    }
  }

  @Test
  void aSnapshotOfAnotherEpochReplacesAllThatWait() {
    var backlog = new Backlog();
    backlog.offer(easy("net", 900));
    Snapshot back = Snapshots.early(20, 10, Map.of());
    assertThat(backlog.offer(back.sentWith(back.health(), List.of(), new Revision(1, 0)))).isOne();
  }

  @Test
  void anErrorInASolveIsPublishedAndFreesTheNetwork() {
    Snapshot easy = easy("net", 1);
    List<Warning> unreadable =
        new AbstractList<>() {
          @Override
          public Warning get(int index) {
            throw new StackOverflowError("too deep");
          }

          @Override
          public int size() {
            return 1;
          }
        };
    try (var pool = new SolverPool(this::selector, 1, Duration.ZERO)) {
      pool.offer(easy.sentWith(easy.health(), unreadable, Revision.FIRST));
      List<NetworkSelector.Outcome> outcomes =
          await()
              .atMost(Duration.ofMinutes(1))
              .pollInSameThread()
              .until(pool::advance, ended -> !ended.isEmpty());
      assertThat(outcomes.get(0).messages()).singleElement().asString().contains("too deep");

      pool.offer(easy("net", 2));
      drain(pool, 1);
    }
  }

  @Test
  void networksTakeTurns() {
    var backlog = new Backlog();
    backlog.offer(easy("busy", 1));
    assertThat(backlog.next().network()).isEqualTo("busy");
    backlog.offer(easy("busy", 2));
    assertThat(backlog.hasNext()).isFalse();

    backlog.offer(easy("other", 1));
    backlog.done("busy");
    assertThat(backlog.next().network()).isEqualTo("other");
  }

  @Test
  void aNetworkThatIsBeingSolvedIsPassedOver() {
    var backlog = new Backlog();
    backlog.offer(easy("busy", 1));
    backlog.next();
    backlog.offer(easy("busy", 2));
    backlog.offer(easy("other", 1));
    assertThat(backlog.next().network()).isEqualTo("other");
  }

  private void drain(SolverPool pool, int selections) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(2))
        .until(
            () -> {
              pool.advance().stream()
                  .flatMap(outcome -> outcome.messages().stream())
                  .forEach(message -> published.add((Selection) message));
              return published.size() >= selections;
            });
  }

  private NetworkSelector selector(String network) {
    return selectors.computeIfAbsent(
        network,
        name ->
            new NetworkSelector(
                NetworkSettings.builder(name)
                    .targets(
                        SIZES.containsKey(name)
                            ? IntStream.range(0, SIZES.get(name) / 4)
                                .mapToObj(i -> "s" + i)
                                .toList()
                            : List.of("t"))
                    .select(SIZES.containsKey(name) ? SIZES.get(name) * 3 / 8 : 2)
                    .step(Duration.ofHours(1))
                    .timeLimit(Duration.ofDays(1))
                    .build()));
  }

  private static Snapshot easy(String network, long hour) {
    return Snapshots.of(network, hour, hour, Map.of(), Snapshots.RISING_NOISE);
  }

  /** Half of 120 sensors with no structure at all, which no search will prove. */
  private static Snapshot hard() {
    return withoutStructure("hard");
  }

  private static Snapshot withoutStructure(String network) {
    var random = new Random(1);
    double[][] draws =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(200).toArray())
            .limit(SIZES.get(network))
            .toArray(double[][]::new);
    double[][] covariance =
        Stream.of(draws)
            .map(
                x ->
                    Stream.of(draws)
                        .mapToDouble(
                            y -> IntStream.range(0, x.length).mapToDouble(k -> x[k] * y[k]).sum())
                        .toArray())
            .toArray(double[][]::new);
    List<String> sensors = IntStream.range(0, draws.length).mapToObj(i -> "s" + i).toList();
    return new Snapshot(
        network,
        Instant.EPOCH,
        Instant.EPOCH,
        200,
        sensors,
        new double[draws.length],
        PackedMatrix.of(covariance),
        sensors.stream()
            .map(
                sensor ->
                    new SensorHealth(sensor, SensorHealth.State.REPORTING, 200, Instant.EPOCH))
            .toList(),
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }
}
