package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.filter.Filter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.PlaceEstimator;
import io.sensorselect.estimator.model.CovarianceModel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Keeps a subset awake, and estimates from it as the service would. All such contenders share the
 * estimator's Σ. Each has its own filter, which remembers only what its own sensors and the surveys
 * reported.
 */
final class SubsetContender implements Contender {
  private final ReplayTargets targets;
  private final NetworkSettings network;
  private final Function<Choice, Collection<String>> chooser;
  private final Consumer<Estimate> listener;
  private final Filter filter;
  private final Rota rota;

  /**
   * Starts a contender.
   *
   * @param filter becomes its own
   * @param listener takes each scored frame's estimates, beside the recorded values
   */
  SubsetContender(
      ReplayTargets targets,
      Filter filter,
      Function<Choice, Collection<String>> chooser,
      Consumer<Estimate> listener) {
    this.targets = targets;
    this.network = targets.network();
    this.rota = new Rota(network.directory());
    this.filter = filter;
    this.chooser = chooser;
    this.listener = listener;
  }

  @Override
  public void choose(Choice choice) {
    rota.add(choice.from(), chooser.apply(choice));
  }

  @Override
  public void play(Turn turn) {
    CovarianceModel model = turn.model();
    if (model == null) {
      return;
    }
    Frame recorded = turn.recorded();
    Predicate<String> isAwake = rota.awakeAt(recorded.time());
    if (turn.scored()) {
      Frame awake = turn.believed().only(isAwake);
      List<String> wanted =
          targets.all().isEmpty() ? recorded.only(isAwake.negate()).sensors() : network.targets();
      List<Estimate.Target> estimates =
          new ArrayList<>(filter.estimate(model, network, awake, wanted));
      if (!turn.places().isEmpty()) {
        estimates.addAll(
            PlaceEstimator.estimate(turn.places(), filter.infer(model, network, awake, List.of())));
      }
      listener.accept(
          new Estimate(
              network.name(),
              recorded.time(),
              awake.size(),
              estimates.stream()
                  .map(estimate -> estimate.beside(recorded.value(estimate.sensor())))
                  .toList()));
    }
    Frame taken = rota.taken(turn.believed(), network.estimator());
    filter.advance(model, network, taken, known(turn.believed(), taken));
  }

  /** Without surveys, the scored sensors calibrate the bands, as they also teach Σ. */
  private Frame known(Frame believed, Frame taken) {
    if (network.estimator().surveyEvery() > 0) {
      return taken;
    }
    List<String> sensors = network.targets();
    return sensors.isEmpty()
        ? believed
        : believed.only(id -> sensors.contains(id) || !Double.isNaN(taken.value(id)));
  }
}
