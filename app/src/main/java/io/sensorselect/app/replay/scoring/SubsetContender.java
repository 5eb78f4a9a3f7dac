package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.filter.Filter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.PlaceEstimator;
import io.sensorselect.estimator.model.CovarianceModel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Estimates from the sensors that are awake, as the service would. All such contenders share the
 * estimator's Σ. Each has its own filter, which remembers only what its own sensors and the surveys
 * reported.
 */
final class SubsetContender implements Contender {
  private final ReplayTargets targets;
  private final NetworkSettings network;
  private final Consumer<Estimate> listener;
  private final Filter filter;

  /**
   * Starts a contender.
   *
   * @param filter becomes its own
   * @param listener takes each scored frame's estimates, beside the recorded values
   */
  SubsetContender(ReplayTargets targets, Filter filter, Consumer<Estimate> listener) {
    this.targets = targets;
    this.network = targets.network();

    this.filter = filter;
    this.listener = listener;
  }

  @Override
  public void play(Turn turn) {
    CovarianceModel model = turn.model();
    if (model == null) {
      return;
    }
    Frame recorded = turn.recorded();
    Predicate<String> isAwake = turn.round().on()::contains;
    // With nobody on, a survey is all that is measured, and an estimate of it would go unused.
    if (turn.scored() && (network.select() > 0 || !Plan.none(network).isSurvey(recorded.time()))) {
      Frame awake = turn.believed(isAwake);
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
    if (network.estimator().surveyEvery() > 0) {
      Frame taken = turn.believed(turn.round().sent()::contains);
      filter.advance(model, network, taken, taken);
    } else {
      // Without surveys, the scored sensors calibrate the bands, as they also teach Σ.
      List<String> scored = network.targets();
      Frame known = turn.believed(isAwake.or(id -> scored.isEmpty() || scored.contains(id)));
      filter.advance(model, network, known.only(isAwake), known);
    }
  }
}
