package io.sensorselect.app.replay;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.replay.scoring.Contender;
import io.sensorselect.app.replay.scoring.ReplayTargets;
import io.sensorselect.app.replay.scoring.Rota;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.PlaceEstimator;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.places.Places;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.selector.NetworkSelector;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Drives the service's own estimator and selector through a recording. With {@code survey-every},
 * the estimator sees only what would have been switched on. {@link ReplayPlan} starts one.
 */
public final class Replay {
  private final ReplayPlan plan;
  private final ReplayTargets targets;
  private final NetworkSettings network;
  private final Places places;
  private final PlaceEstimator placeEstimator;
  private final NetworkEstimator estimator;
  private final NetworkSelector selector;
  private final Scoreboard scores;
  private final Overlap overlap;
  private final Skew skew = new Skew();
  private final Rota rota;
  private final SolveAllowance allowance =
      new SolveAllowance(SolveAllowance.MOST, SolveAllowance.LEAST);
  private final List<Selection> selections = new ArrayList<>();
  private final List<Rejection> unsolved = new ArrayList<>();
  private final Map<String, String> strangers = new LinkedHashMap<>();
  private @Nullable Snapshot lastSnapshot;
  private long readingsRecorded;
  private long readingsTaken;
  private long framesWithoutEstimates;

  Replay(ReplayPlan plan) {
    this.plan = plan;
    this.targets =
        plan.asPlaces ? ReplayTargets.asPlaces(plan.network) : ReplayTargets.of(plan.network);
    this.network = targets.network();
    this.places = Places.of(network);
    this.placeEstimator = new PlaceEstimator(network);
    this.rota = new Rota(network.directory());
    this.selector = new NetworkSelector(network);
    this.scores = new Scoreboard(targets, plan.detail);
    // A prior says how its sensors covary, whether or not they ever report together.
    this.overlap = new Overlap(network.estimator().prior() == null ? network.targets() : List.of());
    this.estimator =
        new NetworkEstimator(
            network,
            new NetworkEstimator.Listener() {
              @Override
              public void emit(Message message) {
                plan.output.accept(message);
                if (message instanceof Snapshot snapshot) {
                  select(snapshot);
                }
              }

              @Override
              public Frame closing(Frame frame) {
                return scoreAndMask(frame);
              }
            });
  }

  void run(Iterable<Reading> readings) {
    readings.forEach(estimator::accept);
    String waitingFor = estimator.status().waitingFor();
    estimator.finish();
    if (selections.isEmpty()) {
      throw new BadInputException(
          unsolved.isEmpty()
              ? "the recording ended while waiting for "
                  + waitingFor
                  + "; give a longer one, or change --warm-up or --step"
              : unsolved.get(0).detail());
    }
  }

  private void select(Snapshot snapshot) {
    lastSnapshot = snapshot;
    Optional<Message> answer =
        plan.rationed
            ? allowance.spend(snapshot.sensors().size(), up -> selector.accept(snapshot, up))
            : selector.accept(snapshot, () -> false);
    answer.ifPresent(plan.output);
    if (answer.orElse(null) instanceof Selection selection) {
      adopt(snapshot, selection);
    } else if (answer.orElse(null) instanceof Rejection rejection) {
      unsolved.add(rejection);
    }
  }

  /**
   * The snapshot's last frame closed when the readings that follow {@code lateness} had been taken,
   * so the step after those is the first that a selection can change.
   */
  private void adopt(Snapshot snapshot, Selection selection) {
    EstimatorSettings settings = network.estimator();
    Instant from =
        settings.startOf(
            settings.stepOf(snapshot.time()) + settings.steps(settings.lateness()) + 1);
    List<String> candidates = new ArrayList<>(snapshot.sensors());
    candidates.removeAll(network.targets());
    selection.leftOut().forEach(out -> candidates.remove(out.sensor()));
    selections.add(selection);
    rota.add(from, selection.selected());
    overlap.strangers(selection.selected()).forEach(strangers::putIfAbsent);
    KrigedPlaces kriged = places.krige(SensorMoments.of(snapshot));
    scores.choose(
        new Contender.Choice(
            snapshot, kriged, selection, network.directory().byStation(candidates), from),
        estimator.learner().filter());
  }

  private Frame scoreAndMask(Frame recorded) {
    Frame frame = targets.visible(recorded);
    boolean scored = !selections.isEmpty() && !frame.time().isBefore(plan.scoredFrom);
    Frame believed = estimator.believed(frame);
    Frame taken = rota.taken(frame, network.estimator());
    if (scored) {
      readingsRecorded += withoutTargets(frame);
      readingsTaken += withoutTargets(taken);
    }
    Frame seen = network.estimator().surveyEvery() > 0 ? taken : frame;
    overlap.add(seen);
    skew.add(believed);
    estimate(recorded, believed, seen, scored);
    return seen;
  }

  private void estimate(Frame recorded, Frame believed, Frame seen, boolean scored) {
    try {
      CovarianceModel model = estimator.learner().model();
      List<KrigedPlaces.Row> kriged =
          scored && model != null && scores.needsPlaces() ? placeEstimator.krige(model) : List.of();
      scores.play(new Contender.Turn(recorded, believed, model, kriged, scored));
      if (plan.table != null) {
        plan.table.add(estimator.believed(seen), estimator);
      }
    } catch (ArithmeticException e) {
      framesWithoutEstimates++;
    }
  }

  private long withoutTargets(Frame frame) {
    return frame.size()
        - network.targets().stream().filter(id -> !Double.isNaN(frame.value(id))).count();
  }

  public NetworkSettings settings() {
    return network;
  }

  public List<Selection> selections() {
    return Collections.unmodifiableList(selections);
  }

  /** The snapshots for which no subset could be chosen. */
  public List<Rejection> unsolved() {
    return Collections.unmodifiableList(unsolved);
  }

  /** How many times a selected sensor was taken off. */
  public int switches() {
    return selections.stream().mapToInt(Selection::switches).sum();
  }

  /** The time before which frames were left out of the scores, if any were. */
  Optional<Instant> scoredFrom() {
    return Optional.of(plan.scoredFrom).filter(Instant.MIN::isBefore);
  }

  /** How many proofs the {@link SolveAllowance} cut short. */
  public int proofsCutShort() {
    return allowance.cutShort();
  }

  /**
   * The share of the scored frames' readings that would have been taken, surveys included and
   * targets apart. It is null when there are none.
   */
  public @Nullable Double readingsUsed() {
    return readingsRecorded == 0 ? null : (double) readingsTaken / readingsRecorded;
  }

  /** Reasons to doubt the selections, for a person. */
  public List<String> warnings() {
    Optional<String> broken =
        Optional.of(framesWithoutEstimates)
            .filter(frames -> frames > 0)
            .map(
                frames ->
                    "values of wildly different sizes left "
                        + frames
                        + " of the frames without estimates; set --valid-range");
    return Stream.of(broken, lastSnapshot().caution(), Overlap.warning(strangers))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The skewness of a typical sensor's readings. */
  public double skewness() {
    return skew.typical();
  }

  public Scoreboard scores() {
    return scores;
  }

  public NetworkStatus status() {
    return estimator.status();
  }

  public Snapshot lastSnapshot() {
    return requireNonNull(lastSnapshot);
  }
}
