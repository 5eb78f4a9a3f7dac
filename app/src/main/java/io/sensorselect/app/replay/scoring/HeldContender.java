package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Frame;
import java.util.HashMap;
import java.util.Map;

/**
 * Needs no model and no awake sensor: each target is taken to be what it was at the last survey
 * that it answered. Without targets, so is each sensor that the selection has off.
 */
final class HeldContender implements Contender {
  private final NetworkSettings network;
  private final Score score;
  private final Map<String, Double> held = new HashMap<>();

  HeldContender(NetworkSettings network, Score score) {
    this.network = network;
    this.score = score;
  }

  @Override
  public void play(Turn turn) {
    Frame recorded = turn.recorded();
    if (turn.scored()) {

      for (String sensor : network.targets().isEmpty() ? recorded.sensors() : network.targets()) {
        Double last = held.get(sensor);
        if (last != null
            && !turn.round().on().contains(sensor)
            && !Double.isNaN(recorded.value(sensor))) {
          score.add(sensor, last, recorded.value(sensor));
        }
      }
    }
    Frame taken = turn.believed(turn.round().sent()::contains);
    for (int position = 0; position < taken.size(); position++) {
      held.put(taken.sensorAt(position), taken.valueAt(position));
    }
  }
}
