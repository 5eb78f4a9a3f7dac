package io.sensorselect.app.replay.scoring;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Position;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.solver.internal.node.Choice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Needs coordinates and no model. It keeps the sensors nearest to the targets on, and estimates
 * each target as their mean, weighted by the inverse of the squared distance.
 */
final class NearestContender implements Contender {
  /** In metres. It gives a sensor on a target's own spot a finite weight. */
  private static final double LEAST_DISTANCE = 0.01;

  private final List<String> targets;
  private final SensorDirectory directory;
  private final Score score;
  private final Transform.Kind kind;
  private final AllowedSubsets allowed;

  /** For each target, the weight of every candidate that has its quantity and coordinates. */
  private final Map<String, Map<String, Double>> weights = new HashMap<>();

  NearestContender(ReplayTargets targets, Score score) {
    this.targets = targets.all();
    this.directory = targets.network().directory();
    this.score = score;
    this.kind = targets.network().estimator().transform();
    this.allowed = new AllowedSubsets(targets.network());
  }

  /** Whether there are targets, and all have coordinates. */
  static boolean applies(ReplayTargets targets) {
    SensorDirectory directory = targets.network().directory();
    return !targets.all().isEmpty()
        && targets.all().stream().allMatch(id -> directory.position(id) != null);
  }

  /** The targets take turns, each naming its nearest, then its second nearest, and so on. */
  List<String> nearest(Choice choice) {
    List<String> sensors = choice.sensors();
    Map<String, String> quantities =
        directory.quantities(Stream.concat(sensors.stream(), targets.stream()).toList());
    List<List<String>> rankings = new ArrayList<>();
    for (String target : targets) {
      Map<String, Double> own = weights.computeIfAbsent(target, key -> new HashMap<>());
      double[] point = requireNonNull(directory.position(target)).inSpace();
      for (String sensor : sensors) {
        Position position = directory.position(sensor);
        if (position != null && Objects.equals(quantities.get(sensor), quantities.get(target))) {
          own.put(
              sensor,
              Math.pow(Math.max(LEAST_DISTANCE, Position.between(point, position.inSpace())), -2));
        }
      }
      rankings.add(
          sensors.stream()
              .filter(own::containsKey)
              .sorted(Comparator.comparingDouble(sensor -> -requireNonNull(own.get(sensor))))
              .toList());
    }
    List<String> order = new ArrayList<>();
    for (int rank = 0; rank < sensors.size(); rank++) {
      for (List<String> ranking : rankings) {
        if (rank < ranking.size()) {
          order.add(ranking.get(rank));
        }
      }
    }
    order.addAll(sensors);
    List<String> subset = allowed.propose(choice, directory.stations(order));
    allowed.adopt();
    return subset;
  }

  @Override
  public void play(Turn turn) {
    if (!turn.scored()) {
      return;
    }
    Frame awake = turn.believed(turn.round().on()::contains);
    for (String target : targets) {
      Map<String, Double> own = weights.getOrDefault(target, Map.of());
      double sum = 0;
      double total = 0;
      for (int position = 0; position < awake.size(); position++) {
        double weight = own.getOrDefault(awake.sensorAt(position), 0.0);
        sum += weight * kind.near(awake.valueAt(position), total > 0 ? sum / total : 0);
        total += weight;
      }
      double observed = turn.recorded().value(target);
      if (total > 0 && !Double.isNaN(observed)) {
        score.add(target, sum / total, observed);
      }
    }
  }
}
