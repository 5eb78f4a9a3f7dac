package io.sensorselect.selector;

import static io.sensorselect.selector.Snapshots.at;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.Proposal;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.Steer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Trials, approvals and wakes, as the planner carries them out. */
class SteeringTest {

  private final Map<String, SensorHealth.State> states = new HashMap<>();
  private final List<Order> orders = new ArrayList<>();
  private Planner planner;
  private Plan plan;

  /** As after a restart, or an edit of the settings. */
  private void start(Steer steer) {
    planner = new Planner(Snapshots.settings().surveyEvery(6).set(Settings.STEER, steer).build());
    Optional.ofNullable(plan)
        .ifPresent(last -> planner.resumeFrom(Json.read(Json.write(last), Plan.class)));
    orders.forEach(planner::take);
    planner.advanceTo(at(0));
  }

  /** Every sensor that was called has woken. */
  private void select(String subset) {
    for (int round = 0; round < 2; round++) {
      List<SensorHealth> health =
          Snapshots.SENSORS.stream()
              .map(
                  id ->
                      new SensorHealth(
                              id, states.getOrDefault(id, SensorHealth.State.REPORTING), 9, at(9))
                          .following(
                              plan == null || !plan.on().containsKey(id)
                                  ? null
                                  : plan.on().get(id).order()))
              .toList();
      plan = planner.update(List.of(subset.split("")), at(10), health, false).orElse(plan);
    }
  }

  private void order(Order order) {
    orders.add(order);
    planner.take(order);
    plan = planner.update().orElse(plan);
  }

  private String on(Plan.Reason reason) {
    return plan.ids().stream()
        .filter(id -> plan.reason(id) == reason)
        .collect(Collectors.joining());
  }

  private void approve() {
    order(Order.approve("net", at(0), plan.steering().waiting()));
  }

  @Test
  void aTrialKeepsEveryoneOnAndTellsNobodyUnlessSomeHaveSlept() {
    start(Steer.OFF);
    select("ab");
    assertThat(plan.off()).isEmpty();
    assertThat(plan.tried().off()).containsExactly("c", "d", "e", "t");
    assertThat(plan.steering()).isEqualTo(new Plan.Steering(true, true, false, null));
    start(Steer.AUTO);
    select("ab");
    assertThat(plan.off()).hasSize(4);
    assertThat(Json.text(plan)).doesNotContain("trial", "untold", "waiting");
    start(Steer.OFF);
    select("ab");
    assertThat(plan.off()).isEmpty();
    assertThat(plan.steering().untold()).isFalse();
  }

  @Test
  void eachChangeWaitsForItsOwnApprovalThroughARestart() {
    start(Steer.APPROVE);
    select("ab");
    assertThat(plan.steering().trial()).isTrue();
    approve();
    assertThat(plan.steering()).isEqualTo(new Plan.Steering(false, false, true, null));
    select("ac");
    Proposal overtaken = plan.steering().waiting();
    select("ad");
    order(Order.approve("net", at(0), overtaken));
    start(Steer.APPROVE);
    select("ad");
    assertThat(plan.on()).containsOnlyKeys("a", "b");
    assertThat(plan.warnings()).isEmpty();
    approve();
    assertThat(on(Plan.Reason.SELECTED) + "," + on(Plan.Reason.HANDOVER)).isEqualTo("ad,b");
    assertThat(plan.steering().waiting()).isNull();
  }

  @Test
  void aPlanFromAutoIsNoApprovalAndGoesBeforeAnySnapshotHasCome() {
    for (Steer steer : List.of(Steer.OFF, Steer.APPROVE)) {
      start(Steer.AUTO);
      select("ab");
      start(steer);
      assertThat(plan.isAllowedBy(steer)).isFalse();
      assertThat(planner.isForbidden()).isTrue();

      plan = planner.update().orElseThrow();
      assertThat(plan.off()).isEmpty();
      assertThat(planner.isForbidden()).isFalse();
      select("ab");
      assertThat(plan.steering().trial()).isTrue();
    }
    assertThat(plan.steering().waiting().added()).containsExactly("a", "b");
  }

  @Test
  void aChangeThatIsNoLongerWantedStopsWaiting() {
    start(Steer.APPROVE);
    select("ab");
    approve();
    select("ac");
    assertThat(plan.steering().waiting().added()).containsExactly("c");
    select("ab");
    assertThat(plan.steering().waiting()).isNull();
  }

  @Test
  void aFailureGetsAStandInAndAWarningWithoutApproval() {
    start(Steer.APPROVE);
    select("ab");
    approve();
    states.put("b", SensorHealth.State.SILENT);
    select("cd");
    assertThat(on(Plan.Reason.SELECTED) + "," + on(Plan.Reason.STAND_IN)).isEqualTo("ab,c");
    assertThat(plan.warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("'b'", "approve");
    approve();
    assertThat(plan.warnings()).isEmpty();
  }

  @Test
  void aWakeOutlastsARestartNeedsNoSnapshotAndEndsByTheClock() {
    start(Steer.AUTO);
    select("ab");
    start(Steer.AUTO);
    order(Order.wake("net", at(0), List.of(), at(5)));
    order(Order.wake("net", at(0), List.of("c"), at(0)));
    order(Order.wake("net", at(0), List.of("d"), at(9)));
    assertThat(on(Plan.Reason.OPERATOR)).isEqualTo("det");
    long number = plan.number();
    start(Steer.AUTO);
    select("ab");
    assertThat(plan.number()).isEqualTo(number);
    assertThat(planner.advanceTo(at(4))).isFalse();
    assertThat(planner.advanceTo(at(5))).isTrue();
    plan = planner.update().orElseThrow();
    assertThat(on(Plan.Reason.OPERATOR)).isEqualTo("d");
  }

  @Test
  void aSensorIsOnUntilItIsKnown() {
    start(Steer.AUTO);
    states.put("e", SensorHealth.State.NEW);
    select("ab");
    assertThat(on(Plan.Reason.NEW)).isEqualTo("e");
    assertThat(plan.period("never heard")).isEqualTo(plan.step());
    states.clear();
    select("ab");
    assertThat(plan.off()).contains("e");
  }
}
