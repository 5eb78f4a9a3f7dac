package io.sensorselect.estimator;

import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.alarm.Announcer;
import io.sensorselect.estimator.battery.Ledger;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.history.LearningState;
import io.sensorselect.estimator.history.Pauses;
import io.sensorselect.estimator.history.Relearner;
import io.sensorselect.estimator.warning.ErrorCodes;
import io.sensorselect.estimator.warning.InputTally;
import io.sensorselect.estimator.warning.NetworkWarnings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How a network and its sensors are doing, gathered from the estimator's parts for its statuses and
 * snapshots.
 */
final class Condition {
  private final FrameAligner aligner;
  private final Relearner relearner;
  private final InputTally tally;
  private final Ledger ledger;
  private final Pauses pauses;
  private Set<Warning.Kind> shown = Set.of();

  Condition(
      FrameAligner aligner, Relearner relearner, InputTally tally, Ledger ledger, Pauses pauses) {
    this.aligner = aligner;
    this.relearner = relearner;
    this.tally = tally;
    this.ledger = ledger;
    this.pauses = pauses;
  }

  /** The health of every sensor that has been learnt from. */
  List<SensorHealth> health() {
    return withPauses(relearner.state().learner().health(this::grace));
  }

  List<Warning> warnings(List<SensorHealth> health) {
    return NetworkWarnings.of(
        relearner.settings(), tally, aligner, health, relearner.state().warmUp() == 1);
  }

  /**
   * A snapshot keeps the health of its own time, but a sensor that is only slow is not silent in
   * it.
   */
  Snapshot complete(Snapshot snapshot, Revision revision) {
    List<SensorHealth> now = health();
    Map<String, SensorHealth> bySensor = new HashMap<>();
    now.forEach(health -> bySensor.put(health.sensor(), health));
    List<SensorHealth> health =
        withPauses(
            snapshot.health().stream()
                .map(
                    then ->
                        grace(then.sensor()) > 0 && snapshot.sensors().contains(then.sensor())
                            ? bySensor.getOrDefault(then.sensor(), then)
                            : then)
                .toList());
    NetworkSettings network = relearner.settings();
    return snapshot.sentWith(
        ledger.mattersTo(network) ? ledger.addTo(health, snapshot.time(), network) : health,
        warnings(now),
        revision);
  }

  /**
   * During a burst of late readings, whatever seems to be missing may be about to come. So no such
   * warning starts then.
   */
  NetworkStatus status(Announcer announcer, boolean inABurst) {
    LearningState state = relearner.state();
    NetworkSettings network = relearner.settings();
    Map<String, SensorHealth> health = new TreeMap<>();
    for (String sensor : aligner.clock().caughtAhead()) {
      health.put(sensor, new SensorHealth(sensor, SensorHealth.State.SILENT, 0, null));
    }
    health().forEach(each -> health.put(each.sensor(), each));
    List<SensorHealth> sensors = ledger.addTo(List.copyOf(health.values()), state.time(), network);
    List<Warning> warnings =
        Stream.concat(warnings(sensors).stream(), ofTheStatusAlone(announcer, sensors))
            .filter(
                each ->
                    shown.contains(each.kind())
                        || !inABurst
                        || !NetworkWarnings.OF_ABSENCE.contains(each.kind()))
            .toList();
    shown = Warning.kinds(warnings);
    return new NetworkStatus(
        network.name(),
        state.time(),
        state.warmUp(),
        state.waitingFor(),
        tally.readings(),
        aligner.clock().outOfOrder(),
        state.schedule().frames(),
        tally.rejected(),
        sensors,
        warnings,
        announcer.standing(state.limits()));
  }

  /**
   * These say nothing of Σ, and the search for error codes would slow a backlog's many snapshots.
   */
  private Stream<Warning> ofTheStatusAlone(Announcer announcer, List<SensorHealth> health) {
    LearningState state = relearner.state();
    NetworkSettings network = relearner.settings();
    return Stream.concat(
        ErrorCodes.finding(network, aligner, health)
            .map(finding -> new Warning(Warning.Kind.ERROR_CODE, finding))
            .stream(),
        announcer.warning(state.limits(), state.time(), network).stream());
  }

  private List<SensorHealth> withPauses(List<SensorHealth> health) {
    return pauses.addTo(health, aligner.clock().step() + 1, relearner.settings());
  }

  private long grace(String sensor) {
    return aligner.clock().grace(sensor, relearner.settings().estimator());
  }
}
