package io.sensorselect.app.replay.scoring;

import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.selector.Planner;
import io.sensorselect.solver.internal.node.Choice;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * A baseline's devices, which take the place of the selection's in its turns. The service's planner
 * steers them, so they are as slow to wake as the selection's. The estimator does not hear them, so
 * this class tells the planner who has woken.
 */
final class BaselineFleet implements Contender {
  private final Function<Choice, Collection<String>> chooser;
  private final Contender baseline;
  private final Planner planner;
  private final SimulatedDevices devices;
  private final Map<String, Long> awakeUnder = new HashMap<>();
  private Collection<String> subset = List.of();
  private List<SensorHealth> health = List.of();
  private boolean outage;
  private Plan plan;

  BaselineFleet(
      NetworkSettings network,
      SimulatedDevices.Behaviour behaviour,
      Function<Choice, Collection<String>> chooser,
      Contender baseline) {
    this.baseline = baseline;
    this.chooser = chooser;
    this.planner = new Planner(network);
    this.devices = new SimulatedDevices(network, behaviour);
    this.plan = Plan.none(network);
  }

  @Override
  public void choose(Choice choice) {
    subset = chooser.apply(choice);
    health = choice.snapshot().health();
    outage = Warning.kinds(choice.snapshot().warnings()).contains(Warning.Kind.OUTAGE);
    steer(choice.snapshot().time());
  }

  @Override
  public void play(Turn turn) {
    Instant time = turn.recorded().time();
    SimulatedDevices.Round round = devices.step(time, turn.recorded().sensors());
    boolean woken = false;
    if (plan.hasSurveys()
        && !time.isBefore(plan.from())
        && (plan.surveyEvery() == 1 || !plan.isSurvey(time))) {
      for (String sensor : turn.arrived().only(round.sent()::contains).sensors()) {
        Plan.Duty duty = plan.on().get(sensor);
        woken |=
            duty != null && !Objects.equals(awakeUnder.put(sensor, duty.order()), duty.order());
      }
    }
    if (woken) {
      steer(time.plus(plan.step()));
    }
    baseline.play(turn.withRound(round));
  }

  private void steer(Instant time) {
    List<SensorHealth> own =
        health.stream().map(each -> each.following(awakeUnder.get(each.sensor()))).toList();
    planner
        .update(subset, time, own, outage)
        .ifPresent(
            next -> {
              plan = next;
              devices.tell(next);
            });
  }
}
