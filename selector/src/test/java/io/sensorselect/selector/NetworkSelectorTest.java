package io.sensorselect.selector;

import static io.sensorselect.selector.Snapshots.RISING_NOISE;
import static io.sensorselect.selector.Snapshots.at;
import static io.sensorselect.selector.Snapshots.early;
import static io.sensorselect.selector.Snapshots.scheduled;
import static io.sensorselect.selector.Snapshots.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Selection.LeftOut;
import io.sensorselect.core.message.Selection.LeftOut.Reason;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** When the selector solves, what it asks, and what it says. */
class NetworkSelectorTest {
  private NetworkSelector selector = new NetworkSelector(settings().build());

  @Test
  void publishesTheBestSubsetWithWhatItTellsAndWhatChanged() {
    Selection first = select(scheduled(10, RISING_NOISE));
    assertThat(first.selected()).containsExactly("a", "b");
    assertThat(first.proof().status()).isEqualTo("optimal");
    assertThat(first.proof().objective()).isCloseTo(Math.log(2.5), within(1e-9));
    assertThat(first.targets().get(0).stdAfter()).isCloseTo(Math.sqrt(1 / 2.5), within(1e-9));
    assertThat(first.targets().get(0).lastSeen()).isEqualTo(at(9));
    assertThat(first.explanations())
        .extracting(Selection.Explanation::standIn)
        .containsExactly("c", "c");

    Selection second = select(scheduled(20, 1, 9, 3, 4, 5));
    assertThat(List.of(second.changes().added(), second.changes().removed()))
        .containsExactly(List.of("c"), List.of("b"));
    assertThat(second.changes().since()).isEqualTo(Map.of("a", at(10), "c", at(20)));
    assertThat(Json.read(Json.write(second), Selection.class)).isEqualTo(second);
  }

  @Test
  void saysWhoWasLeftOutAndWhy() {
    use(settings().select(1).constraints(constraints(List.of(), List.of("d"))));
    Selection selection =
        select(early(10, 10, Map.of("a", State.SILENT, "b", State.CONSTANT, "c", State.NEW)));
    assertThat(selection.selected()).containsExactly("e");
    assertThat(selection.leftOut())
        .extracting(LeftOut::reason)
        .containsExactly(Reason.SILENT, Reason.CONSTANT, Reason.NEW, Reason.EXCLUDED);
  }

  @Test
  void aRequiredSensorThatWasNeverHeardIsLeftOutAsSilent() {
    use(settings().constraints(constraints(List.of("z"), List.of())));
    assertThat(select(scheduled(10, RISING_NOISE)).leftOut())
        .containsExactly(new LeftOut("z", Reason.SILENT));
  }

  @Test
  void solvesEarlyWhenAQuarterOfTheCandidatesAreBack() {
    select(early(10, 10, Map.of("a", State.SILENT, "b", State.SILENT)));
    assertThat(select(early(11, 10, Map.of("b", State.SILENT))).selected())
        .containsExactly("a", "c");
  }

  @Test
  void solvesEarlyOnlyForASelectedSensorAndNeverGoesBackInTime() {
    select(scheduled(10, RISING_NOISE));
    assertThat(offer(early(12, 10, Map.of("e", State.SILENT)))).isEmpty();
    assertThat(select(early(13, 10, Map.of("a", State.SILENT))).selected())
        .containsExactly("b", "c");
    assertThat(offer(early(14, 10, Map.of()))).as("one sensor back").isEmpty();
    assertThat(offer(scheduled(11, RISING_NOISE))).isEmpty();
    assertThat(select(early(25, 20, Map.of())).selected())
        .as("a scheduled snapshot was missed")
        .containsExactly("a", "b");
  }

  @Test
  void withTooFewCandidatesTakesAllAndSolvesAgainWhenOneIsBack() {
    Map<String, State> outage = new HashMap<>();
    List.of("a", "b", "c", "d", "e").forEach(sensor -> outage.put(sensor, State.SILENT));
    Selection none = select(early(10, 10, outage));
    assertThat(none.selected()).isEmpty();
    assertThat(none.targets().get(0).stdAfter()).isEqualTo(1);

    outage.remove("d");
    Selection one = select(early(11, 10, outage));
    assertThat(one.selected()).containsExactly("d");
    assertThat(one.notes()).containsExactly("select is 2, but only 1 candidates report");
  }

  @Test
  void aSleeperStaysACandidateUntilTheEstimatorFindsItSilent() {
    use(settings().surveyEvery(100));
    Selection first = select(early(130, 130, Map.of("a", State.IDLE, "c", State.IDLE)));
    assertThat(first.selected()).containsExactly("a", "b");
    assertThat(first.schedule().nextReport())
        .containsEntry("a", at(130))
        .containsEntry("c", at(200))
        .containsEntry("t", at(200));

    assertThat(offer(early(140, 130, Map.of("a", State.IDLE)))).isEmpty();
    assertThat(select(early(154, 130, Map.of("a", State.SILENT, "c", State.IDLE))).selected())
        .containsExactly("b", "c");
    assertThat(select(early(160, 160, Map.of("a", State.SILENT))).leftOut())
        .containsExactly(new LeftOut("a", Reason.SILENT));
    assertThat(select(scheduled(201, RISING_NOISE)).selected()).containsExactly("a", "b");
  }

  @Test
  void keepsItsSubsetWithinTheSwitchMarginAlsoAfterARestart() {
    NetworkSettingsBuilder settings = settings().switchMargin(0.1);
    use(settings);
    Selection first = select(scheduled(10, RISING_NOISE));
    use(settings);
    selector.resumeFrom(first);
    assertThat(offer(scheduled(10, RISING_NOISE))).isEmpty();

    Selection kept = select(scheduled(20, 1, 2, 1.8, 4, 5));
    assertThat(kept.selected()).containsExactly("a", "b");
    assertThat(kept.proof().status()).isEqualTo("within-gap");
    assertThat(kept.proof().upperBound()).isGreaterThanOrEqualTo(Math.log(2 + 1 / 1.8) - 1e-9);
    assertThat(select(scheduled(30, 1, 2, 1, 4, 5)).selected()).containsExactly("a", "c");
  }

  @Test
  void solvesTheSameSnapshotAgainUnderNewSettings() {
    Selection first = select(scheduled(10, RISING_NOISE));
    use(settings().select(3));
    selector.resumeFrom(first);
    assertThat(select(scheduled(10, RISING_NOISE)).changes().added()).containsExactly("c");
  }

  @Test
  void theLargestMaxChangesIsNoLimit() {
    use(settings().set(Settings.MAX_CHANGES, Integer.MAX_VALUE));
    select(scheduled(10, RISING_NOISE));
    assertThat(
            select(Snapshots.of("net", 20, 20, Map.of("a", State.SILENT), 5, 4, 3, 2, 1)).notes())
        .isEmpty();
  }

  @Test
  void maxChangesLimitsSwapsButNotReplacingTheDead() {
    use(settings().set(Settings.MAX_CHANGES, 1));
    select(scheduled(10, RISING_NOISE));
    assertThat(select(scheduled(20, 5, 4, 3, 2, 1)).selected()).containsExactly("b", "e");

    use(settings().set(Settings.MAX_CHANGES, 0));
    select(scheduled(10, RISING_NOISE));
    assertThat(
            select(Snapshots.of("net", 20, 20, Map.of("a", State.SILENT), 5, 4, 3, 2, 1))
                .selected())
        .containsExactly("b", "e");
  }

  @Test
  void goesOnWithoutARequiredSensorThatHasDied() {
    use(settings().constraints(constraints(List.of("e"), List.of())));
    assertThat(select(scheduled(10, RISING_NOISE)).selected()).containsExactly("a", "e");

    Selection without = select(early(11, 10, Map.of("e", State.SILENT)));
    assertThat(without.selected()).containsExactly("a", "b");
    assertThat(without.notes()).singleElement().asString().contains("required sensor 'e'");
    assertThat(select(early(12, 10, Map.of())).selected()).containsExactly("a", "e");
  }

  @Test
  void reportsAQuotaThatTheLivingCannotMeetAndASensorWithNoCost() {
    List<SensorInfo> table =
        Stream.of("b", "c", "d", "e")
            .map(id -> new SensorInfo(id, null, null, 1.0, id.compareTo("d") < 0 ? "west" : "east"))
            .toList();
    use(
        settings()
            .constraints(
                new ConstraintSettings(
                    List.of(),
                    List.of(),
                    table,
                    5.0,
                    List.of(new ConstraintSettings.GroupLimit("east", 2, 2)),
                    null)));
    Selection selection = select(early(10, 10, Map.of("d", State.SILENT)));
    assertThat(selection.selected()).containsExactly("b", "e");
    assertThat(selection.notes())
        .containsExactly(
            "group 'east' needs 2 sensors, but only 1 report",
            "excluded, because the sensor table lacks them: a");
  }

  @Test
  void rejectsASnapshotWhoseConstraintsCannotBeMet() {
    List<SensorInfo> table =
        List.of(
            new SensorInfo("a", null, null, 9.0, null), new SensorInfo("b", null, null, 1.0, null));
    use(
        settings()
            .constraints(
                new ConstraintSettings(List.of("a"), List.of(), table, 5.0, List.of(), null)));
    assertThat(offer(scheduled(10, RISING_NOISE)).orElseThrow())
        .isInstanceOfSatisfying(
            Rejection.class, refusal -> assertThat(refusal.detail()).contains("budget"));
  }

  @Test
  void aNoteThatTheReturningSensorCannotMendIsNoReasonToSolve() {
    use(settings().constraints(constraints(List.of("gone"), List.of())));
    assertThat(select(early(10, 10, Map.of("e", State.SILENT))).notes()).hasSize(1);

    assertThat(offer(early(11, 10, Map.of()))).isEmpty();
  }

  @Test
  void runningOutOfTimeDoesNotLiftMaxChanges() {
    // Thirty close pairs hold at most thirty spaced sensors, which takes 2^30 steps to prove.
    List<SensorInfo> table =
        IntStream.range(0, 70)
            .mapToObj(i -> new SensorInfo("s" + i, 0.0, i < 60 ? i / 2 * 1.0 : i, null, "all"))
            .toList();
    List<String> ids = table.stream().map(SensorInfo::sensor).toList();
    use(settings().targets(List.of()).candidates(ids.subList(0, 60)).select(60));

    Selection pairs = select(Snapshots.independent(20, ids));
    var spaced =
        new ConstraintSettings(
            List.of(),
            List.of(),
            table,
            null,
            List.of(new ConstraintSettings.GroupLimit("all", 31, 70)),
            1000.0);
    use(
        settings()
            .targets(List.of())
            .select(31)
            .set(Settings.MAX_CHANGES, 0)
            .timeLimit(Duration.ofMillis(1))
            .constraints(spaced));
    selector.resumeFrom(pairs);

    assertThat(offer(Snapshots.independent(30, ids)).orElseThrow())
        .isInstanceOfSatisfying(
            Rejection.class, refusal -> assertThat(refusal.detail()).contains("raise time-limit"));
  }

  @Test
  void maxChangesGivesWayToConstraintsThatItProvablyConflictsWith() {
    Selection first = select(scheduled(10, RISING_NOISE));
    use(settings().set(Settings.MAX_CHANGES, 0).constraints(constraints(List.of("e"), List.of())));
    selector.resumeFrom(first);

    Selection forced = select(scheduled(20, RISING_NOISE));

    assertThat(forced.selected()).containsExactly("a", "e");
    assertThat(forced.notes()).singleElement().asString().startsWith("max-changes is exceeded");
  }

  @Test
  void aRevisionIsSolvedOnceAndOnlyANewEpochGoesBackInTime() {
    select(scheduled(20, RISING_NOISE));
    Snapshot revised = sent(scheduled(20, 1, 9, 3, 4, 5), new Revision(0, 1));
    assertThat(select(revised).selected()).containsExactly("a", "c");
    assertThat(offer(revised)).isEmpty();
    assertThat(offer(sent(scheduled(10, RISING_NOISE), new Revision(0, 2)))).isEmpty();

    Selection back = select(sent(scheduled(10, RISING_NOISE), new Revision(1, 0)));

    assertThat(back.changes().since()).isEqualTo(Map.of("a", at(10), "b", at(10)));
  }

  @Test
  void anEstimatorThatLostItsStateIsFollowedAlthoughItsRevisionsStartAgain() {
    select(sent(scheduled(100, RISING_NOISE), new Revision(0, 5)));
    Selection standing = select(scheduled(50, 5, 4, 3, 2, 1));
    assertThat(standing.time()).isEqualTo(at(100));
    assertThat(standing.notes())
        .singleElement()
        .asString()
        .contains("gone back to an earlier time");

    Selection next = select(early(101, 100, Map.of("a", State.SILENT)));
    assertThat(next.selected()).containsExactly("b", "c");
    assertThat(next.notes()).isEmpty();

    select(sent(scheduled(110, RISING_NOISE), new Revision(2, 1)));
    assertThat(select(scheduled(120, 5, 4, 3, 2, 1)).selected()).containsExactly("d", "e");
  }

  @Test
  void aSelectionThatCannotBeReplacedSaysSoUntilItCan() {
    Selection first = select(scheduled(10, RISING_NOISE));
    use(priced(0.5));
    selector.resumeFrom(first);

    List<Message> messages = selector.accept(scheduled(10, RISING_NOISE), () -> false).messages();
    assertThat(messages).hasSize(2).first().isInstanceOf(Rejection.class);
    Selection standing = (Selection) messages.get(1);
    assertThat(standing.repeats(first)).isTrue();
    assertThat(standing.ownWarnings()).singleElement().asString().contains("budget");

    use(settings());
    selector.resumeFrom(standing);
    assertThat(select(scheduled(10, RISING_NOISE)).warnings()).isEmpty();
  }

  @Test
  void constraintsThatNoChoiceCanMeetAreFoundWithoutData() {
    SettingsCheck.requireFeasible(priced(1).build());
    assertThatThrownBy(() -> SettingsCheck.requireFeasible(priced(0.5).build()))
        .hasMessageContainingAll("'net'", "budget");
    assertThatThrownBy(
            () ->
                SettingsCheck.requireFeasible(
                    priced(1).set(Settings.EXCLUDE, List.of("a", "b")).build()))
        .hasMessageContaining("budget");
  }

  private static NetworkSettingsBuilder priced(double budget) {
    List<SensorInfo> table =
        Stream.of("a", "b", "c", "d", "e")
            .map(id -> SensorInfo.of(id, null, id.compareTo("c") < 0 ? 1.0 : 2.0, null))
            .toList();
    return settings().set(Settings.SENSORS, table).set(Settings.BUDGET, budget);
  }

  @Test
  void anOutageThatLeavesTooFewCandidatesKeepsTheSelection() {
    var outage = new Warning(Warning.Kind.OUTAGE, "most are silent");
    select(scheduled(10, RISING_NOISE));
    Map<String, State> silent =
        new HashMap<>(Map.of("a", State.SILENT, "b", State.SILENT, "c", State.SILENT));
    assertThat(select(sent(early(20, 20, silent), Revision.FIRST, outage)).selected())
        .containsExactly("d", "e");

    silent.put("d", State.SILENT);
    assertThat(offer(sent(early(30, 30, silent), Revision.FIRST, outage))).isEmpty();
    assertThat(select(early(31, 30, Map.of())).selected()).containsExactly("a", "b");
  }

  @Test
  void aWarningComesAndGoesInTheNotesWithoutANewSolve() {
    Snapshot snapshot = scheduled(20, RISING_NOISE);
    Selection first = select(snapshot);

    Selection warned =
        select(
            sent(snapshot, Revision.FIRST, new Warning(Warning.Kind.STALLED, "time stands still")));

    assertThat(warned.notes()).containsExactly("time stands still");
    assertThat(warned.proof().seconds()).isEqualTo(first.proof().seconds());
    assertThat(warned.changes().added()).isEmpty();
    assertThat(select(snapshot).notes()).isEmpty();
  }

  private static Snapshot sent(Snapshot snapshot, Revision revision, Warning... warnings) {
    return snapshot.sentWith(snapshot.health(), List.of(warnings), revision);
  }

  private static ConstraintSettings constraints(List<String> require, List<String> exclude) {
    return new ConstraintSettings(require, exclude, List.of(), null, List.of(), null);
  }

  private void use(NetworkSettingsBuilder settings) {
    selector = new NetworkSelector(settings.build());
  }

  private Optional<Message> offer(Snapshot snapshot) {
    return selector.accept(snapshot, () -> false).messages().stream().findFirst();
  }

  private Selection select(Snapshot snapshot) {
    Message message = offer(snapshot).orElseThrow();
    assertThat(message).isInstanceOf(Selection.class);
    return (Selection) message;
  }
}
