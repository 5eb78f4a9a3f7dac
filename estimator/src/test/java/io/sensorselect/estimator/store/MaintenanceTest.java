package io.sensorselect.estimator.store;

import static io.sensorselect.estimator.Bench.at;
import static io.sensorselect.estimator.store.LiveNetwork.hours;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Savings;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.TrialScore;
import io.sensorselect.estimator.Bench;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Pauses, trials and resets, in a stored network. */
class MaintenanceTest {

  private static final String ALL = "abcdefgh";

  private final LiveNetwork network = new LiveNetwork(Bench.settings());

  private static Notice notice(Order order) {
    return new Notice.Maintenance(Bench.NETWORK, order);
  }

  private static Notice pause(Instant from, Instant until) {
    return notice(Order.pause(Bench.NETWORK, LiveNetwork.TODAY, "b", from, until));
  }

  private static Notice resume(Instant from) {
    return notice(Order.resume(Bench.NETWORK, LiveNetwork.TODAY, "b", from));
  }

  /** On the bench, b reads air that has nothing to do with the others'. */
  private static List<Reading> withBOnTheBench(int from, int to) {
    return hours(from, to, ALL).stream()
        .map(
            each ->
                each.sensor().equals("b")
                    ? new Reading(
                        Bench.NETWORK,
                        "b",
                        each.time(),
                        14 + Math.sin(each.time().getEpochSecond()))
                    : each)
        .toList();
  }

  private static LiveNetwork withoutB(int from, int to, int end) {
    return new LiveNetwork(Bench.settings())
        .send(hours(0, from, ALL))
        .send(hours(from, to, "acdefgh"))
        .send(hours(to, end, ALL))
        .pause();
  }

  private static void assertSameCovariance(LiveNetwork one, LiveNetwork other) {
    assertThat(one.lastSnapshot().time()).isEqualTo(other.lastSnapshot().time());
    assertThat(one.lastSnapshot().covariance().rows())
        .isDeepEqualTo(other.lastSnapshot().covariance().rows());
  }

  @Test
  void aPausedSensorIsNoCandidateAtOnceAndItsReadingsReachNoEstimate() {
    network.send(hours(0, 100, ALL)).tell(pause(null, null)).pause();
    assertThat(network.lastSnapshot().health())
        .filteredOn("state", SensorHealth.State.PAUSED)
        .extracting(SensorHealth::sensor)
        .containsExactly("b");
    network.restart().send(withBOnTheBench(100, 160));
    assertThat(network.warnings()).isEmpty();
    assertThat(network.health("b").usage().reports()).isEqualTo(160);
    network.tell(resume(null)).pause();
    assertThat(network.health("b").state().works()).isTrue();
    network.send(hours(160, 250, ALL)).pause();
    LiveNetwork clean = withoutB(99, 160, 250);
    assertSameCovariance(network, clean);
    assertThat(network.sent(Estimate.class)).isEqualTo(clean.sent(Estimate.class));
  }

  @Test
  void aPauseInThePastIsUnlearntAndCanBeTakenBack() {
    network
        .send(hours(0, 100, ALL))
        .send(withBOnTheBench(100, 160))
        .send(hours(160, 250, ALL))
        .pause();
    Snapshot spoilt = network.lastSnapshot();
    network.tell(pause(at(100), at(160))).restart().pause();
    assertSameCovariance(network, withoutB(100, 160, 250));
    assertThat(network.lastSnapshot().revision()).isNotEqualTo(spoilt.revision());
    network.tell(resume(at(100))).pause();
    assertThat(network.lastSnapshot().covariance().rows())
        .isDeepEqualTo(spoilt.covariance().rows());
  }

  @Test
  void aPauseOutlastsAReset() {
    network
        .send(hours(0, 100, ALL))
        .tell(pause(null, null))
        .tell(new Notice.Reset(Bench.NETWORK, null))
        .send(hours(100, 200, ALL))
        .pause();
    assertThat(network.lastSnapshot().sensors()).doesNotContain("b").hasSize(7);
    assertThat(network.health("b").state()).isEqualTo(SensorHealth.State.PAUSED);
  }

  @Test
  void aTrialLearnsAndEstimatesAsIfTheDevicesSleptAndScoresThatOnTheRest() {
    var duty = new Plan.Duty(Plan.Reason.SELECTED, 1);
    Plan plan = Bench.plan(1, 100, 5, Map.of("b", duty, "c", duty));
    Map<String, Plan.Duty> all = new HashMap<>(plan.on());
    plan.off().forEach(id -> all.put(id, new Plan.Duty(Plan.Reason.TRIAL, 1)));
    var trial =
        new Plan(
            Bench.NETWORK,
            1,
            plan.from(),
            plan.step(),
            5,
            all,
            Set.of(),
            new Plan.Steering(true, true, false, null));
    List<Reading> later = hours(100, 403, ALL);
    LiveNetwork tried =
        new LiveNetwork(Bench.settings().surveyEvery(5))
            .send(hours(0, 100, ALL))
            .tell(new Notice.Planned(Bench.NETWORK, trial))
            .send(later)
            .pause();
    LiveNetwork steered =
        new LiveNetwork(Bench.settings().surveyEvery(5))
            .send(hours(0, 100, ALL))
            .tell(new Notice.Planned(Bench.NETWORK, plan))
            .send(
                later.stream()
                    .filter(
                        each ->
                            each.time().equals(at(100))
                                || plan.reportsAt(each.sensor(), each.time()))
                    .toList())
            .pause();

    assertSameCovariance(tried, steered);
    assertThat(tried.warnings()).isEmpty();
    Map<Instant, Double> truth =
        later.stream()
            .filter(each -> each.sensor().equals("a"))
            .collect(Collectors.toMap(Reading::time, Reading::value));
    double meanSquare =
        steered.sent(Estimate.class).stream()
            .filter(each -> truth.containsKey(each.time()))
            .mapToDouble(
                each -> Math.pow(each.targets().get(0).value() - truth.get(each.time()), 2))
            .average()
            .orElseThrow();
    TrialScore score = tried.health("a").trial();
    assertThat(score.error())
        .isCloseTo(Math.sqrt(meanSquare), within(1e-9))
        .isGreaterThan(score.withAll());
    assertThat((double) score.taken() / score.readings()).isCloseTo(0.2, within(0.01));
    assertThat(
            Savings.of(Bench.settings().surveyEvery(5).build(), tried.status().sensors())
                .orElseThrow()
                .reportsSaved())
        .isCloseTo(0.6, within(0.01));
  }

  @Test
  void aResetTellsTheSelectorThatEverySensorIsNewAndANewcomerIsAnnouncedAtOnce() {
    var duty = new Plan.Duty(Plan.Reason.SELECTED, 1);
    LiveNetwork steered =
        new LiveNetwork(Bench.settings().surveyEvery(5))
            .send(hours(0, 100, "abcdefg"))
            .tell(new Notice.Planned(Bench.NETWORK, Bench.plan(1, 100, 5, Map.of("b", duty))))
            .send(hours(100, 105, "abcdefg"))
            .send(hours(105, 109, ALL));
    assertThat(steered.lastSnapshot().health())
        .filteredOn("state", SensorHealth.State.NEW)
        .extracting(SensorHealth::sensor)
        .containsExactly("h");
    steered.tell(new Notice.Reset(Bench.NETWORK, null));
    assertThat(steered.lastSnapshot().health())
        .hasSize(8)
        .allMatch(each -> each.state() == SensorHealth.State.NEW);
  }
}
