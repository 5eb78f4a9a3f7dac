package io.sensorselect.selector;

import static io.sensorselect.selector.Snapshots.at;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who is on, and why, as selections change and sensors answer or fail. */
class PlannerTest {
  private final Map<String, Long> awakeUnder = new HashMap<>();
  private final Set<String> silent = new HashSet<>();
  private final NetworkSettings network = Snapshots.settings().surveyEvery(6).build();
  private Planner planner = new Planner(network);
  private Plan plan;
  private boolean outage;

  /**
   * Steers towards a subset, and describes who is on: a capital for a handover, a ! for an outage.
   */
  private String steer(String subset) {
    List<SensorHealth> health =
        Snapshots.SENSORS.stream()
            .map(
                id ->
                    new SensorHealth(
                        id,
                        silent.contains(id)
                            ? SensorHealth.State.SILENT
                            : SensorHealth.State.REPORTING,
                        9,
                        at(9),
                        awakeUnder.get(id),
                        false,
                        null,
                        null,
                        null,
                        null))
            .toList();
    plan = planner.update(List.of(subset.split("")), at(10), health, outage).orElse(plan);
    return plan.on().keySet().stream()
        .map(
            id ->
                switch (plan.reason(id)) {
                  case HANDOVER -> id.toUpperCase(Locale.ROOT);
                  case OUTAGE -> id + "!";
                  default -> id;
                })
        .collect(Collectors.joining());
  }

  private void wake(String sensors) {
    Stream.of(sensors.split("")).forEach(id -> awakeUnder.put(id, plan.on().get(id).order()));
  }

  @Test
  void theFirstPlanSendsAllOthersToSleepOnceItsLatenessHasPassed() {
    assertThat(steer("ab")).isEqualTo("ab");
    assertThat(plan.off()).containsExactly("c", "d", "e", "t");
    assertThat(plan.from()).isEqualTo(at(13));

    wake("ab");
    steer("ab");
    assertThat(plan.number()).as("nothing has changed").isOne();
  }

  @Test
  void oneSensorStaysOnForEachSuccessorThatHasNotBeenHeard() {
    steer("ab");
    wake("ab");
    assertThat(steer("cd")).isEqualTo("ABcd");
    wake("d");
    assertThat(steer("cd")).isEqualTo("Acd");
    wake("c");
    assertThat(steer("cd")).isEqualTo("cd");
  }

  @Test
  void aSuccessorThatNeverWokeIsNoStandIn() {
    steer("ae");
    wake("ae");
    steer("ab");
    assertThat(steer("ac")).isEqualTo("acE");
  }

  @Test
  void aDeathSendsNoHealthySensorToSleepEarly() {
    steer("ab");
    wake("ab");
    silent.add("a");
    assertThat(steer("cd")).isEqualTo("ABcd");
    wake("c");
    assertThat(steer("cd")).isEqualTo("ABcd");
    wake("d");
    assertThat(steer("cd")).isEqualTo("cd");
  }

  @Test
  void aSensorThatIsCalledAgainMustAnswerAgain() {
    steer("ab");
    wake("ab");
    steer("ac");
    wake("c");
    assertThat(steer("ab")).isEqualTo("abC");
    wake("b");
    assertThat(steer("ab")).isEqualTo("ab");
  }

  @Test
  void inAnOutageNobodyIsSentToSleepAndTheSurvivorsAreCalled() {
    steer("ab");
    wake("ab");
    silent.addAll(List.of("a", "b", "c", "d"));
    outage = true;
    assertThat(steer("ab")).isEqualTo("abe!");

    silent.remove("d");
    steer("de");
    wake("de");
    assertThat(steer("de")).isEqualTo("ABde");
    outage = false;
    assertThat(steer("de")).isEqualTo("de");
  }

  @Test
  void anOutageCallsOneSurvivorForEachSelectedSensorThatIsSilent() {
    steer("ab");
    wake("ab");
    silent.add("b");
    outage = true;
    assertThat(steer("ab")).isEqualTo("abc!");
  }

  @Test
  void aDutyCarriesTheNumberOfThePlanThatOrderedIt() {
    steer("ab");
    steer("ac");
    assertThat(plan.on().get("a").order()).isOne();
    assertThat(plan.on().get("c").order()).isEqualTo(plan.number()).isEqualTo(2);
  }

  @Test
  void aStoredPlanReplacesWhatAStoredSelectionSuggested() {
    steer("cd");
    planner = new Planner(network);
    planner.resumeFrom(
        new NetworkSelector(network).ask(Snapshots.scheduled(1, Snapshots.RISING_NOISE)));
    planner.resumeFrom(plan);
    wake("cd");
    assertThat(steer("ab")).isEqualTo("abCD");
  }

  @Test
  void aSnapshotThatCallsForNoSolveIsPlannedForAtOnce() {
    var selector = new NetworkSelector(network);
    selector.resumeFrom(selector.ask(Snapshots.scheduled(20, Snapshots.RISING_NOISE)));
    var plans = new PendingPlans(Map.of("net", network));
    plans.offer(selector.accept(Snapshots.early(21, 20, Map.of()), () -> false), false, at(1_000));
    assertThat(plans.due(at(1_000))).hasSize(1);
  }

  @Test
  void aFailedSensorStaysOnWhileTheSelectionIsShort() {
    steer("ab");
    wake("ab");
    silent.add("b");
    assertThat(steer("a")).isEqualTo("aB");
  }

  @Test
  void aHandoverOutlastsARestartAndARenaming() {
    steer("ab");
    wake("ab");
    steer("ac");
    planner = new Planner(network.toBuilder().set(Settings.ALIASES, Map.of("a", "x")).build());
    planner.resumeFrom(plan);

    assertThat(steer("xc")).isEqualTo("aBcx");
    assertThat(plan.number()).isEqualTo(3);
  }

  @Test
  void aSelectionOfAnEarlierReleaseIsHandedOverToo() {
    planner.resumeFrom(
        new NetworkSelector(network).ask(Snapshots.scheduled(1, Snapshots.RISING_NOISE)));
    assertThat(steer("cd")).isEqualTo("ABcd");
  }

  @Test
  void withoutSurveysAllReportAndThereIsNoHandover() {
    planner = new Planner(Snapshots.settings().build());
    steer("ab");
    assertThat(steer("cd")).isEqualTo("cd");
    assertThat(plan.reportsAt("a", at(15))).isTrue();
  }

  @Test
  void aLoadOfHistoryGivesOnlyItsLastPlanAndALiveSelectionOneAtOnce() {
    var selector = new NetworkSelector(network);
    var plans = new PendingPlans(Map.of("net", network));
    Instant now = at(1_000);
    plans.offer(
        selector.accept(Snapshots.scheduled(10, Snapshots.RISING_NOISE), () -> false), false, now);
    plans.offer(
        selector.accept(Snapshots.scheduled(20, 5, 4, 3, 2, 1), () -> false),
        false,
        now.plusSeconds(4));
    plans.offer(
        selector.accept(Snapshots.early(21, 20, Map.of()), () -> false), false, now.plusSeconds(5));
    assertThat(plans.due(now.plusSeconds(8))).isEmpty();
    assertThat(plans.due(now.plusSeconds(600)))
        .singleElement()
        .matches(last -> last.on().keySet().equals(Set.of("d", "e")));

    plans.offer(
        selector.accept(Snapshots.scheduled(997, Snapshots.RISING_NOISE), () -> false), false, now);
    assertThat(plans.due(now)).singleElement().matches(live -> live.isOn("a"));
  }

  @Test
  void aSnapshotThatIsReadAgainDoesNotUndoThePlanOfALaterOne() {
    var plans = new PendingPlans(Map.of("net", network));
    plans.offer(
        new NetworkSelector(network).accept(Snapshots.scheduled(20, 5, 4, 3, 2, 1), () -> false),
        false,
        at(20));
    assertThat(plans.due(at(30))).hasSize(1);
    var earlier =
        new NetworkSelector(network)
            .accept(Snapshots.scheduled(10, Snapshots.RISING_NOISE), () -> false);

    plans.offer(earlier, true, at(30));
    assertThat(plans.due(at(40))).isEmpty();
    plans.offer(earlier, false, at(40));
    assertThat(plans.due(at(50))).as("as the last word, it counts").hasSize(1);
  }

  @Test
  void anEpisodeCallsThoseInDoubtAndKeepsThemThroughARestartUntilItEnds() {
    NetworkSettings alarmed =
        network.toBuilder()
            .set(Settings.ALARM_ABOVE, 1.0)
            .set(Settings.EPISODE_SELECT, 4)
            .set(Settings.EXCLUDE, List.of("e"))
            .build();
    planner = new Planner(alarmed);
    assertThat(calledFor(alarmed, "eatdcb", Map.of())).containsExactly("d", "t");
    planner = new Planner(alarmed);
    planner.resumeFrom(plan);
    assertThat(calledFor(alarmed, "cbadte", Map.of())).containsExactly("d", "t");
    assertThat(calledFor(alarmed, "cbadte", Map.of("d", SensorHealth.State.DRIFTING)))
        .containsExactly("c", "t");
    assertThat(calledFor(alarmed, "", Map.of())).isEmpty();
    assertThat(plan.on()).containsOnlyKeys("a", "b");
  }

  private List<String> calledFor(
      NetworkSettings alarmed, String inDoubt, Map<String, SensorHealth.State> states) {
    Snapshot calm = Snapshots.early(10, 10, states);
    var snapshot =
        new Snapshot(
            "net",
            calm.time(),
            calm.due(),
            calm.weight(),
            calm.sensors(),
            calm.mean(),
            calm.covariance(),
            calm.health(),
            List.of(),
            calm.revision(),
            null,
            inDoubt.chars().mapToObj(Character::toString).toList());
    plan = planner.update(new NetworkSelector(alarmed).ask(snapshot), snapshot).orElse(plan);
    return plan.ids().stream().filter(id -> plan.reason(id) == Plan.Reason.EPISODE).toList();
  }
}
