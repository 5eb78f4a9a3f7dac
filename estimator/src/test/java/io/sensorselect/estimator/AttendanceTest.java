package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What sensors owe under a plan, and what is said of those that do not follow it. */
class AttendanceTest {
  /** Hour 0 is a survey at this spacing. */
  private static final int SURVEY_EVERY = 12;

  private final Bench bench = loop(SURVEY_EVERY, 4);

  /** All report up to hour 60, from which b and c are on under order 1. */
  private static Bench loop(int surveyEvery, int silentAfter) {
    var loop =
        new Bench(
            Bench.settings()
                .surveyEvery(surveyEvery)
                .silentAfter(Duration.ofHours(silentAfter))
                .every(Duration.ofDays(100)));
    loop.run(60, "abcdef").estimator.follow(Bench.plan(1, 60, surveyEvery, on(1, "b", "c")));
    return loop;
  }

  private static Map<String, Plan.Duty> on(long order, String... sensors) {
    Map<String, Plan.Duty> on = new HashMap<>();
    Stream.of(sensors)
        .forEach(sensor -> on.put(sensor, new Plan.Duty(Plan.Reason.SELECTED, order)));
    return on;
  }

  private static void runUntil(Bench loop, int hour, String atSurveys, String between) {
    Plan surveys = Plan.none(loop.estimator.settings());
    while (loop.hour < hour) {
      loop.run(1, surveys.isSurvey(Bench.at(loop.hour)) ? atSurveys : between);
    }
  }

  /** Calls d as well, from the next hour on. */
  private static void call(Bench loop, long order) {
    Map<String, Plan.Duty> on = on(1, "b", "c");
    on.putAll(on(order, "d"));
    loop.estimator.follow(
        Bench.plan(order, loop.hour, loop.estimator.settings().estimator().surveyEvery(), on));
  }

  private Set<Warning.Kind> warnings() {
    return Warning.kinds(bench.estimator.status().warnings());
  }

  @Test
  void aSensorThatWakesIsReportedAtOnceUnderItsOrder() {
    runUntil(bench, 75, "abcdef", "bc");
    call(bench, 2);
    runUntil(bench, 85, "abcdef", "bc");
    assertThat(bench.health("d").awakeUnder()).isNull();

    runUntil(bench, 89, "abcdef", "bcd");
    List<Snapshot> snapshots = bench.sent(Snapshot.class);
    assertThat(snapshots)
        .extracting(Snapshot::time)
        .containsExactly(Bench.at(48), Bench.at(62), Bench.at(86));
    assertThat(snapshots.get(2).health())
        .extracting(SensorHealth::awakeUnder)
        .containsExactly(null, 1L, 1L, 2L, null, null);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void oldNewsOfASensorIsNoAnswerToANewCall() {
    call(bench, 2);
    runUntil(bench, 70, "abcdef", "bcd");
    call(bench, 4);
    runUntil(bench, 80, "abcdef", "bc");

    assertThat(bench.health("d").awakeUnder()).isNull();
    assertThat(bench.state("d").works()).isTrue();
  }

  @Test
  void aSelectedSensorThatDiesIsSilentAfterSilentAfterAndWarnedOf() {
    call(bench, 2);
    runUntil(bench, 74, "abcdef", "bcd");
    runUntil(bench, 80, "abcef", "bc");
    assertThat(bench.state("d")).isEqualTo(State.REPORTING);

    runUntil(bench, 81, "abcef", "bc");
    assertThat(bench.state("d")).isEqualTo(State.SILENT);
    assertThat(bench.estimator.status().warnings())
        .singleElement()
        .matches(
            each ->
                each.kind() == Warning.Kind.MISSED_REPORTS
                    && each.message().contains("'d' since " + Bench.at(73)));

    bench.estimator.follow(Bench.plan(3, 81, SURVEY_EVERY, on(1, "b", "c")));
    runUntil(bench, 96, "abcef", "bc");
    assertThat(bench.state("d")).as("being sent to sleep is no cure").isEqualTo(State.SILENT);
    runUntil(bench, 100, "abcdef", "bc");
    assertThat(warnings()).isEmpty();
  }

  /** The call is lost twice, and heard at the third survey. */
  @ParameterizedTest
  @CsvSource({"2, 1", "6, 1", "12, 4", "47, 24", "47, 1", "12, 100"})
  void noSettingsTakeASleepingDeviceForSilent(int surveyEvery, int silentAfter) {
    Bench loop = loop(surveyEvery, silentAfter);
    call(loop, 2);
    for (int surveys = 0; surveys < 6; ) {
      boolean isSurvey = Plan.none(loop.estimator.settings()).isSurvey(Bench.at(loop.hour));
      loop.run(1, isSurvey ? "abcdef" : surveys < 3 ? "bc" : "bcd");
      surveys += isSurvey ? 1 : 0;
      assertThat(loop.estimator.status().sensors()).allMatch(each -> each.state().works());
    }
    assertThat(loop.health("d").awakeUnder()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3})
  void nobodyIsSilentForSleepingThroughAnEditOfTheSurveys(int surveyEvery) {
    runUntil(bench, 73, "abcdef", "bc");
    bench.estimator.reconfigure(
        bench.estimator.settings().toBuilder().surveyEvery(surveyEvery).build());
    bench.estimator.follow(Bench.plan(2, 73, surveyEvery, on(1, "b", "c")));
    assertThat(bench.run(11, "bc").run(1, "abcdef").estimator.status().sensors())
        .allMatch(each -> each.state().works());

    runUntil(bench, 90, "abcdef", "bc");
    runUntil(bench, 99, "abcde", "bc");
    assertThat(bench.state("f")).as("the new period then counts").isEqualTo(State.SILENT);
  }

  @Test
  void aSensorThatAnswersSurveysButNoCallIsGivenUpForAWhile() {
    call(bench, 2);
    runUntil(bench, 99, "abcdef", "bc");
    assertThat(bench.state("d").works()).isTrue();
    runUntil(bench, 100, "abcdef", "bc");
    assertThat(warnings()).containsExactly(Warning.Kind.MISSED_REPORTS);

    bench.estimator.follow(Bench.plan(3, 100, SURVEY_EVERY, on(1, "b", "c")));
    runUntil(bench, 330, "abcdef", "bc");
    assertThat(bench.state("d")).isEqualTo(State.SILENT);
    runUntil(bench, 340, "abcdef", "bc");
    assertThat(bench.state("d").works()).isTrue();
  }

  @Test
  void aSensorInItsHandoverMaySleep() {
    call(bench, 2);
    runUntil(bench, 73, "abcdef", "bcd");
    Map<String, Plan.Duty> on = on(1, "b", "c");
    on.put("d", new Plan.Duty(Plan.Reason.HANDOVER, 2));
    bench.estimator.follow(Bench.plan(3, 73, SURVEY_EVERY, on));
    runUntil(bench, 143, "abcdef", "bc");

    assertThat(bench.state("d")).isEqualTo(State.IDLE);
  }

  @Test
  void aSensorThatDoesNotSleepIsWarnedOfUntilItDoes() {
    runUntil(bench, 64, "abcdef", "bcde");
    runUntil(bench, 69, "abcdef", "bce");
    assertThat(warnings()).as("a message may be slow, or lost").isEmpty();
    runUntil(bench, 70, "abcdef", "bce");
    assertThat(bench.estimator.status().warnings())
        .singleElement()
        .matches(
            each -> each.kind() == Warning.Kind.NOT_SLEEPING && each.message().contains("('e')"));

    runUntil(bench, 88, "abcdef", "bc");
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aPlanThatComesLateHoldsOnlyFromThen() {
    var late = new Bench(Bench.settings().surveyEvery(SURVEY_EVERY)).run(200, "abcdef");
    late.estimator.follow(Bench.plan(1, 60, SURVEY_EVERY, on(1, "b", "c")));
    late.send("a", Bench.at(70).plusSeconds(1), 10);
    runUntil(late, 210, "abcdef", "bc");

    assertThat(late.estimator.status().sensors()).noneMatch(SensorHealth::sleepless);
  }

  @Test
  void framesCloseWithoutWaitingForThoseThatWereSentToSleep() {
    runUntil(bench, 67, "abcdef", "bc");
    assertThat(bench.estimator.status().time()).isEqualTo(Bench.at(64));
  }
}
