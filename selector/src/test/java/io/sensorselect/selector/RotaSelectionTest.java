package io.sensorselect.selector;

import static io.sensorselect.selector.Snapshots.RISING_NOISE;
import static io.sensorselect.selector.Snapshots.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.message.Accuracy;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Turns, dates and goals, on two of five sensors of which a is the best and e the worst. */
class RotaSelectionTest {
  private static final int DAY = 24;

  private static NetworkSettingsBuilder capped(double duty) {
    return Snapshots.settings().set(Settings.MAX_DUTY, duty);
  }

  private static Snapshot day(int day, UnaryOperator<SensorHealth> health) {
    Snapshot plain = Snapshots.scheduled((long) DAY * day, RISING_NOISE);
    return plain.sentWith(
        plain.health().stream().map(health).toList(), List.of(), plain.revision());
  }

  /** The selector is made anew for each snapshot, from the JSON of its last selection. */
  private static List<Selection> days(
      NetworkSettingsBuilder settings, int days, IntFunction<Snapshot> snapshots) {
    List<Selection> selections = new ArrayList<>();
    for (int day = 1; day <= days; day++) {
      var selector = new NetworkSelector(settings.build());
      if (day > 1) {
        selector.resumeFrom(Json.read(Json.write(selections.get(day - 2)), Selection.class));
      }
      selections.add(selector.accept(snapshots.apply(day), () -> false).standing());
    }
    return selections;
  }

  private static List<Selection> days(NetworkSettingsBuilder settings, int days) {
    return days(settings, days, day -> day(day, each -> each));
  }

  private static double share(List<Selection> selections, String sensor) {
    return (double) selections.stream().filter(each -> each.selected().contains(sensor)).count()
        / selections.size();
  }

  private static SensorInfo row(String sensor, String column, String cell) {
    return SensorInfo.of(sensor, null, null, null).with(null, Map.of(column, cell));
  }

  @Test
  void theBestSensorsShareTheTimeWithinTheirCapsThroughRestarts() {
    List<Selection> selections = days(capped(0.5), 100);

    assertThat(Stream.of("a", "b", "c", "d").map(id -> share(selections, id)))
        .allMatch(share -> share > 0.4 && share <= 0.5);
    assertThat(selections)
        .allMatch(
            each ->
                each.selected().size() == 2
                    && each.proof().status().equals("optimal")
                    && each.warnings().isEmpty());
  }

  @Test
  void aSensorOnMainsOrRequiredHasNoCap() {
    assertThat(
            share(
                days(capped(0.5).set(Settings.SENSORS, List.of(row("a", "max-duty", "1"))), 20),
                "a"))
        .isOne();
    assertThat(share(days(capped(0.5).set(Settings.REQUIRE, List.of("e")), 20), "e")).isOne();
  }

  @Test
  void whereABudgetAllowsFewerTheCapCutsTheNumberAndTheSelectionSaysSo() {
    List<SensorInfo> table =
        Stream.of("a", "b", "c", "d", "e").map(id -> SensorInfo.of(id, null, 1.0, null)).toList();
    Selection selection =
        days(capped(0.2).set(Settings.SENSORS, table).set(Settings.BUDGET, 9.0), 1).get(0);

    assertThat(selection.notes()).singleElement().asString().startsWith("only 1 of 2 are on");
  }

  @Test
  void aGoalInTheRowOfASensorThatIsNoTargetChangesNothing() {
    assertThat(
            days(
                    Snapshots.settings().set(Settings.SENSORS, List.of(row("a", "max-error", "9"))),
                    1,
                    day -> checked(day, 20, 1))
                .get(0)
                .selected())
        .hasSize(2);
  }

  @Test
  void aStationTakesItsTurnsAsOne() {
    List<SensorInfo> table = List.of(row("a", "site", "north"), row("b", "site", "north"));
    List<Selection> selections =
        days(capped(0.5).set(Settings.SENSORS, table).set(Settings.TOGETHER, "site"), 40);

    assertThat(share(selections, "a")).isEqualTo(share(selections, "b")).isBetween(0.4, 0.53);
    assertThat(selections.get(0).turns().accounts()).containsOnlyKeys("north", "c", "d", "e");
  }

  @Test
  void theSelectionSaysWhetherMaxChangesOrTheRotaGaveWay() {
    List<Selection> slow = days(capped(0.5).set(Settings.MAX_CHANGES, 1), 100);
    assertThat(slow)
        .allMatch(each -> each.switches() <= 1)
        .anyMatch(each -> each.notes().toString().contains("the rota gave way to max-changes"));
    assertThat(share(slow, "a")).isLessThanOrEqualTo(0.52);

    List<Selection> frozen = days(capped(0.5).set(Settings.MAX_CHANGES, 0), 100);
    assertThat(frozen)
        .filteredOn(each -> each.switches() > 0)
        .isNotEmpty()
        .allMatch(each -> each.notes().toString().contains("max-changes gave way"));
    assertThat(share(frozen, "a")).isLessThanOrEqualTo(0.55);
  }

  @Test
  void aCapThatCannotBeMetIsRefusedInAQuestionAndWarnedOfInTheLoop() {
    NetworkSettingsBuilder settings = capped(0.4).surveyEvery(10);
    String least = "with 2 of 5 candidates on; the least that can is 0.46,";

    assertThatThrownBy(() -> new NetworkSelector(settings.build()).ask(day(1, each -> each)))
        .hasMessageContaining(least);
    assertThatThrownBy(
            () ->
                SettingsCheck.checked(
                    capped(0.4)
                        .surveyEvery(10)
                        .candidates(List.of("a", "b", "c", "d", "e"))
                        .build()))
        .hasMessageContaining(least);
    Selection live = days(settings, 1).get(0);
    assertThat(live.selected()).hasSize(2);
    assertThat(live.ownWarnings())
        .singleElement()
        .matches(each -> each.kind() == Warning.Kind.MAX_DUTY && each.message().contains(least));
  }

  /** A thousand steps before the date, with these reports left in a and in each of the others. */
  private static Selection beforeTheDate(double inA, double inOthers) {
    Snapshot snapshot =
        day(
            1,
            each ->
                each.with(
                    new Usage(
                        0, null, (each.sensor().equals("a") ? inA : inOthers) / 10, 1_000L, null)));
    return days(
            Snapshots.settings().surveyEvery(10).set(Settings.LAST_UNTIL, at(DAY + 1_000)),
            1,
            day -> snapshot)
        .get(0);
  }

  @Test
  void aWeakBatteryIsSpared() {
    Selection selection = beforeTheDate(300, 1_000);

    assertThat(selection.turns().accounts().get("a").duty()).isBetween(0.2, 0.3);
    assertThat(selection.warnings()).isEmpty();
    assertThat(selection.firstEmpty().missesTheDate()).isFalse();
  }

  @Test
  void aDateThatCannotBeMetGivesTheOneThatCanAndWhatWouldHelp() {
    // Five batteries of 400 reports feed two sensors and the surveys, 2.3 reports a step, for 870
    // steps.
    assertThat(beforeTheDate(400, 400).ownWarnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("can all reach 1970-02-07, and not 1970-02-12", "lower select to 1");
    assertThat(beforeTheDate(0, 400).notes())
        .singleElement()
        .asString()
        .contains("are empty (a)", "the others can all reach", "lower select to 1");
    assertThat(beforeTheDate(50, 1_000).ownWarnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("batteries that run out (a)", "raise survey-every to 20");
    assertThat(
            days(Snapshots.settings().surveyEvery(10).set(Settings.LAST_UNTIL, at(999)), 1)
                .get(0)
                .notes())
        .singleElement()
        .asString()
        .contains("no battery is known");
  }

  @Test
  void theSelectorsOwnWarningOutlastsASnapshotThatNeedsNoSolve() {
    var selector = new NetworkSelector(capped(0.3).build());
    selector.accept(Snapshots.scheduled(DAY, RISING_NOISE), () -> false);

    NetworkSelector.Outcome early =
        selector.accept(Snapshots.early(DAY + 1, DAY, Map.of()), () -> false);

    assertThat(early.messages()).isEmpty();
    assertThat(Warning.kinds(early.standing().warnings())).containsExactly(Warning.Kind.MAX_DUTY);
  }

  /** Σ implies errors of 0.707, 0.632, 0.594, 0.569 and 0.552 at t, with one to five sensors. */
  private static Snapshot checked(int day, long checks, double realOverImplied) {
    var seen = new Accuracy(checks, 0.6 * realOverImplied, 0.6, 0.5, realOverImplied);
    return day(
        day,
        each ->
            each.sensor().equals("t")
                ? new SensorHealth(
                    "t", each.state(), 9, each.lastSeen(), null, false, null, seen, null, null)
                : each);
  }

  private static NetworkSettingsBuilder aiming(double error) {
    return Snapshots.settings().select(4).surveyEvery(10).set(Settings.MAX_ERROR, error);
  }

  @ParameterizedTest
  @CsvSource({"20, 0.97, 2", "20, 0.85, 1", "20, 1.02, 3", "3, 0.5, 4"})
  void theFewestThatMeetTheGoalByTheirRealErrorsAreOn(
      int checks, double realOverImplied, int expected) {
    Selection selection =
        days(aiming(0.65), 8, day -> checked(day, checks, realOverImplied)).get(7);

    assertThat(selection.selected()).hasSize(expected);
    assertThat(selection.warnings()).isEmpty();
  }

  @Test
  void errorsThatWaverAroundTheGoalDoNotMoveTheSizeAndALastingChangeDoes() {
    IntToDoubleFunction errors =
        day -> day <= 20 ? (day % 2 == 0 ? 1.06 : 0.97) : day <= 22 ? 1.12 : 0.8;
    List<Selection> selections =
        days(aiming(0.65), 30, day -> checked(day, 20, errors.applyAsDouble(day)));

    assertThat(
            selections.stream()
                .map(each -> String.valueOf(each.selected().size()))
                .collect(Collectors.joining()))
        .isEqualTo("2".repeat(20) + "4".repeat(7) + "222");
  }

  @Test
  void aGoalOutOfReachNamesTheTargetAndWhatHoldsItBack() {
    assertThat(days(aiming(0.3), 1, day -> checked(day, 20, 1)).get(0).notes())
        .singleElement()
        .asString()
        .contains("with 4 on the error at 't' is about 0.569", "select is too few");

    Selection capped =
        days(aiming(0.3).set(Settings.MAX_DUTY, 0.55), 1, day -> checked(day, 20, 1)).get(0);
    assertThat(capped.selected()).as("the caps win").hasSize(2);
    assertThat(capped.notes())
        .singleElement()
        .asString()
        .contains("max-duty or last-until allows no more");
  }

  @Test
  void withSelectZeroNobodyIsOnAndNothingIsAmiss() {
    Selection selection = days(Snapshots.settings().select(0).surveyEvery(4), 1).get(0);

    assertThat(selection.selected()).isEmpty();
    assertThat(selection.notes()).isEmpty();
    assertThat(selection.schedule().surveyPeriod()).hasHours(4);
  }
}
