package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Frame;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Needs no model and no awake sensor: each target is taken to be what it was at the last survey
 * that it answered. Without targets, so is each sensor that the selection has off.
 */
final class HeldContender implements Contender {
  private final NetworkSettings network;
  private final Score score;
  private final Map<String, Double> held = new HashMap<>();
  private final Rota rota;

  HeldContender(NetworkSettings network, Score score) {
    this.network = network;
    this.score = score;
    this.rota = new Rota(network.directory());
  }

  @Override
  public void choose(Choice choice) {
    rota.add(choice.from(), choice.selection().selected());
  }

  @Override
  public void play(Turn turn) {
    Frame recorded = turn.recorded();
    if (turn.scored()) {
      Predicate<String> awake = rota.awakeAt(recorded.time());
      for (String sensor : network.targets().isEmpty() ? recorded.sensors() : network.targets()) {
        Double last = held.get(sensor);
        if (last != null && !awake.test(sensor) && !Double.isNaN(recorded.value(sensor))) {
          score.add(sensor, last, recorded.value(sensor));
        }
      }
    }
    Frame taken = rota.taken(turn.believed(), network.estimator());
    for (int position = 0; position < taken.size(); position++) {
      held.put(taken.sensorAt(position), taken.valueAt(position));
    }
  }
}
