package io.sensorselect.estimator.kafka;

import static io.sensorselect.estimator.kafka.Partition.hours;
import static io.sensorselect.estimator.kafka.Partition.network;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A fault in the network "bad" stops that network alone, and loses none of its readings. */
class SetAsideTest {
  private static final String CHECKPOINT = "bad/checkpoint/0";
  private static final List<Notice> RESET = List.of(new Notice.Reset("bad", null));

  private final Partition partition = new Partition("bad", "good");

  @BeforeEach
  void warmUp() {
    partition.send(hours("bad", 0, 60)).send(hours("good", 0, 60)).tick();
  }

  @Test
  void aFaultAtAReadingKeepsAllSinceTheLastSaveUntilARestart() {
    failAtTheEstimateOf(70);
    partition.send(hours("bad", 60, 100));
    assertSetAsideWith(160);
    assertThat(partition.status("bad").sensors()).hasSize(4);

    partition.restart().pause();
    assertThat(warnings()).as("the fault is still there").containsExactly(Warning.Kind.SET_ASIDE);

    partition.onPublish = message -> {};
    partition.restart().send(hours("bad", 100, 110));
    assertEndsAsIfUndisturbed(110);
  }

  @Test
  void anEditTriesAgain() {
    failAtTheEstimateOf(70);
    partition.send(hours("bad", 60, 100));
    assertSetAsideWith(160);

    partition.onPublish = message -> {};
    partition.settings.apply(List.of(network("bad").select(3).build(), network("good").build()));

    assertThat(partition.pause().status("bad").readings()).isEqualTo(400);
    assertThat(partition.status("bad").outOfOrder()).isZero();
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aFaultAtATickEndsWithARestartThoughNoReadingIsKept() {
    partition.onPublish =
        message -> {
          if (message instanceof Snapshot && message.network().equals("bad")) {
            throw new IllegalStateException("a bug");
          }
        };
    partition.send(List.of(new Notice.Reset("bad", "d"))).commit();
    partition.pause();
    assertSetAsideWith(0);

    partition.onPublish = message -> {};
    partition.restart().pause();
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aFaultAtAnEditEndsWhenTheEditIsUndone() {
    partition.send(hours("bad", 60, 65));
    failAtTheEstimateOf(62);
    partition.onRead = SetAsideTest::failAtTheEndOfACheckpoint;
    partition.settings.apply(
        List.of(network("bad").step(Duration.ofHours(3)).build(), network("good").build()));
    assertSetAsideWith(20);

    partition.onPublish = message -> {};
    partition.onRead = key -> {};
    partition.settings.apply(List.of(network("bad").build(), network("good").build()));
    assertEndsAsIfUndisturbed(65);
  }

  @Test
  void aSaveThatFailsHalfWayLeavesTheLastOneWhole() {
    partition.send(hours("bad", 60, 800));
    partition.onRead = SetAsideTest::failAtTheEndOfACheckpoint;
    partition.commit();
    assertSetAsideWith(2960);

    partition.onRead = key -> {};
    partition.restart();
    assertEndsAsIfUndisturbed(800);
  }

  @Test
  void aResetGetsItGoingInANewEpoch() {
    failAtTheEstimateOf(70);
    partition.send(hours("bad", 60, 100)).send(RESET).send(hours("bad", 200, 300)).pause();

    assertThat(warnings()).isEmpty();
    assertThat(partition.status("bad").frames()).isEqualTo(97);
    List<Snapshot> snapshots = partition.sent("bad", Snapshot.class);
    assertThat(snapshots.get(snapshots.size() - 1).revision().epoch())
        .isGreaterThan(snapshots.get(0).revision().epoch());
  }

  @Test
  void aResetKeepsThePlanThatCameWhileItWasSetAside() {
    partition.settings.apply(List.of(network("bad").surveyEvery(6).build()));
    failAtTheEstimateOf(70);
    var on = Map.of("b", new Plan.Duty(Plan.Reason.SELECTED, 7));
    var plan = new Plan("bad", 7, Bench.at(100), Duration.ofHours(1), 6, on, Set.of());
    partition.send(hours("bad", 60, 100)).send(List.of(new Notice.Planned("bad", plan)));

    partition.send(RESET).send(hours("bad", 200, 300)).pause();

    assertThat(partition.status("bad").sensors())
        .extracting(SensorHealth::awakeUnder)
        .containsExactly(null, 7L, null, null);
  }

  @Test
  void aStateThatCannotBeOpenedIsLeftAloneUntilAReset() {
    byte[] damaged = damageTheCheckpoint();
    partition.restart().send(hours("bad", 60, 70));
    assertSetAsideWith(40);
    assertThat(partition.store.get(CHECKPOINT)).isEqualTo(damaged);

    partition.send(RESET).send(hours("bad", 70, 80)).restart().send(hours("bad", 80, 90)).pause();
    assertThat(warnings()).isEmpty();
    assertThat(partition.status("bad").readings()).isEqualTo(80);
  }

  @Test
  void aResetWorksEvenIfItIsTheFirstToMeetTheFault() {
    damageTheCheckpoint();
    partition.restart().send(RESET).send(hours("bad", 70, 80)).pause();

    assertThat(warnings()).isEmpty();
    assertThat(partition.status("bad").readings()).isEqualTo(40);
  }

  @Test
  void pastTheLimitEachReadingIsRejectedAndTheWarningSaysSo() {
    damageTheCheckpoint();
    partition
        .restart()
        .send(Collections.nCopies(HeldRecords.MOST + 3, hours("bad", 60, 61).get(0)));

    assertSetAsideWith(HeldRecords.MOST);
    assertThat(partition.status("bad").warnings().get(0).message()).contains("are rejected");
    assertThat(partition.sent("bad", Rejection.class))
        .filteredOn(rejection -> rejection.reason() == Rejection.Reason.OVER_LIMIT)
        .hasSize(3);
  }

  @Test
  void aLaterFormatIsStillRefusedEvenByAReset() {
    byte[] future = new StateWriter().putInt(StateWriter.FORMAT + 1).bytes();
    partition.store.put(CHECKPOINT, future);

    assertThatThrownBy(() -> partition.restart().send(RESET))
        .hasRootCauseInstanceOf(BadInputException.class)
        .hasMessageContaining("upgrade");
    assertThat(partition.store.get(CHECKPOINT)).isEqualTo(future);
  }

  @Test
  void kafkasOwnFailuresGoThrough() {
    var fenced = new TaskMigratedException("fenced");
    partition.onPublish =
        message -> {
          throw fenced;
        };

    assertThatThrownBy(() -> partition.send(hours("bad", 60, 70))).isSameAs(fenced);
  }

  private void failAtTheEstimateOf(int hour) {
    partition.onPublish =
        message -> {
          if (message instanceof Estimate estimate
              && estimate.network().equals("bad")
              && estimate.time().equals(Bench.at(hour))) {
            throw new IllegalStateException("a bug");
          }
        };
  }

  /** A checkpoint clears the journal last. */
  private static void failAtTheEndOfACheckpoint(String key) {
    if (key.equals("bad/journal/0")) {
      throw new IllegalStateException("a bug");
    }
  }

  private byte[] damageTheCheckpoint() {
    byte[] damaged = Arrays.copyOf(partition.store.get(CHECKPOINT), 6);
    partition.store.put(CHECKPOINT, damaged);
    return damaged;
  }

  private List<Warning.Kind> warnings() {
    return partition.status("bad").warnings().stream().map(Warning::kind).toList();
  }

  private void assertSetAsideWith(int kept) {
    partition.send(hours("good", 60, 70)).tick();
    assertThat(partition.status("good").readings()).isEqualTo(280);
    assertThat(warnings()).containsExactly(Warning.Kind.SET_ASIDE);
    assertThat(partition.status("bad").warnings().get(0).message())
        .contains(" " + kept + " readings are kept");
  }

  private void assertEndsAsIfUndisturbed(int hours) {
    Partition undisturbed = new Partition("bad").send(hours("bad", 0, hours)).pause();
    assertThat(partition.pause().status("bad")).isEqualTo(undisturbed.status("bad"));
    assertThat(partition.sent("bad", Estimate.class).stream().map(Json::text).distinct())
        .containsExactlyElementsOf(
            undisturbed.sent("bad", Estimate.class).stream().map(Json::text).toList());
  }
}
