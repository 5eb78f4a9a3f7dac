package io.sensorselect.app.replay;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.replay.scoring.AlarmScore;
import io.sensorselect.app.replay.scoring.Baseline;
import io.sensorselect.app.replay.scoring.Contender;
import io.sensorselect.app.replay.scoring.ReadingMoments;
import io.sensorselect.app.replay.scoring.ReplayTargets;
import io.sensorselect.app.replay.scoring.Score;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.Angles;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Transform;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.battery.Ledger;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.learning.PlaceEstimator;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.places.Places;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.selector.NetworkSelector;
import io.sensorselect.selector.Planner;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Drives the service's own estimator, selector and planner through a recording. The estimator sees
 * only what simulated devices would have sent under those plans. {@link ReplaySetup} starts one.
 */
public final class Replay {
  private final ReplaySetup setup;
  private final ReplayTargets targets;
  private final NetworkSettings network;
  private final Places places;
  private final PlaceEstimator placeEstimator;
  private final NetworkEstimator estimator;
  private final NetworkSelector selector;
  private final Scoreboard scores;
  private final Overlap overlap;
  private final ReadingMoments moments = new ReadingMoments();
  private final Planner planner;
  private final Spending spending;
  private final DriftFindings drift = new DriftFindings();
  private final @Nullable AlarmScore alarms;

  /** The estimator's own ledger counts the whole recording, and this one what the devices sent. */
  private final Ledger ledger = new Ledger();

  private final SimulatedDevices devices;
  private final SolveAllowance allowance =
      new SolveAllowance(SolveAllowance.MOST, SolveAllowance.LEAST);
  private final List<Selection> selections = new ArrayList<>();
  private final List<Rejection> unsolved = new ArrayList<>();
  private final Map<String, String> strangers = new LinkedHashMap<>();
  private @Nullable Snapshot lastSnapshot;
  private @Nullable Replay slower;
  private long framesWithoutEstimates;

  Replay(ReplaySetup setup) {
    this.setup = setup;
    this.targets =
        setup.asPlaces ? ReplayTargets.asPlaces(setup.network) : ReplayTargets.of(setup.network);
    this.network = targets.network();
    this.places = Places.of(network);
    this.placeEstimator = new PlaceEstimator(network);
    this.planner = new Planner(network);
    this.spending = new Spending(network);
    this.alarms = AlarmLimits.areSet(network) ? new AlarmScore(network) : null;
    this.devices = new SimulatedDevices(network, setup.devices);
    this.selector = new NetworkSelector(network);
    this.scores = new Scoreboard(targets, setup.devices, setup.detail);
    // A prior says how its sensors covary, whether or not they ever report together.
    this.overlap = new Overlap(network.estimator().prior() == null ? network.targets() : List.of());
    this.estimator =
        new NetworkEstimator(
            network,
            new NetworkEstimator.Listener() {
              @Override
              public void emit(Message message) {
                if (alarms != null) {
                  alarms.take(message);
                }
                if (message instanceof Snapshot snapshot) {
                  select(asSent(snapshot));
                } else {
                  setup.output.accept(message);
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
    NetworkStatus last = estimator.status();
    Optional.ofNullable(last.time()).ifPresent(end -> drift.take(last.sensors(), end));
    if (selections.isEmpty()) {
      throw new BadInputException(
          unsolved.isEmpty()
              ? "the recording ended while waiting for "
                  + waitingFor
                  + "; give a longer one, or change --warm-up or --step"
              : unsolved.get(0).detail());
    }
  }

  private Snapshot asSent(Snapshot snapshot) {
    return ledger.mattersTo(network)
        ? snapshot.sentWith(
            ledger.addTo(snapshot.health(), snapshot.time(), network),
            snapshot.warnings(),
            snapshot.revision())
        : snapshot;
  }

  /** Plays the same readings with every sensor at one slower rate, as a baseline. */
  void runSlower(Iterable<Reading> readings) {
    Double used = spending.readingsUsed();
    if (used != null && used > 0 && network.select() > 0 && Split.isFree(network)) {
      slower =
          setup
              .trying(Split.slower(used).applyTo(setup.network))
              .scoredFrom(setup.scoredFrom)
              .runIfPossible(readings);
    }
  }

  private void select(Snapshot snapshot) {
    setup.output.accept(snapshot);
    lastSnapshot = snapshot;
    drift.take(snapshot.health(), snapshot.time());
    NetworkSelector.Outcome outcome =
        setup.rationed
            ? allowance.spend(snapshot.sensors().size(), up -> selector.accept(snapshot, up))
            : selector.accept(snapshot, () -> false);
    for (Message message : outcome.messages()) {
      setup.output.accept(message);
      if (message instanceof Rejection rejection) {
        unsolved.add(rejection);
      }
    }
    Selection selection = outcome.standing();
    if (selection != null) {
      planner.update(selection, snapshot).ifPresent(this::steer);
      if (outcome.solved()) {
        adopt(snapshot, selection);
      }
    }
  }

  private void steer(Plan plan) {
    setup.output.accept(plan);
    devices.tell(plan);
    estimator.follow(plan);
    ledger.follow(plan, lastSnapshot().time());
  }

  private void adopt(Snapshot snapshot, Selection selection) {
    List<String> candidates = new ArrayList<>(snapshot.sensors());
    candidates.removeAll(network.targets());
    selection.leftOut().forEach(out -> candidates.remove(out.sensor()));
    selections.add(selection);

    overlap.strangers(selection.selected()).forEach(strangers::putIfAbsent);
    KrigedPlaces kriged = places.krige(SensorMoments.of(snapshot));
    scores.choose(
        new Contender.Choice(
            snapshot, kriged, selection, network.directory().byStation(candidates)),
        estimator.learner().filter());
  }

  private Frame scoreAndMask(Frame recorded) {
    Frame frame = targets.visible(recorded);
    boolean scored = !selections.isEmpty() && !frame.time().isBefore(setup.scoredFrom);
    SimulatedDevices.Round round = devices.step(frame.time(), frame.sensors());
    Frame arrived = frame.only(sensor -> setup.devices.arrives(sensor, frame.time()));
    Frame seen = arrived.only(round.sent()::contains);
    // Without surveys all sensors report, but only the selected ones would have to.
    Set<String> needed = network.estimator().surveyEvery() > 0 ? round.sent() : round.on();
    if (scored) {
      spending.add(frame, needed);
    }
    if (alarms != null) {
      alarms.open(recorded, scored);
    }
    overlap.add(seen);
    setup.sent.accept(seen);
    seen.only(needed::contains)
        .sensors()
        .forEach(sensor -> ledger.count(sensor, frame.time(), network.estimator()));
    moments.add(estimator.believed(frame));
    try {
      CovarianceModel model = estimator.learner().model();
      List<KrigedPlaces.Row> kriged =
          scored && model != null && scores.needsPlaces() ? placeEstimator.krige(model) : List.of();
      scores.play(
          new Contender.Turn(recorded, arrived, estimator::believed, round, model, kriged, scored));
      if (setup.table != null) {
        setup.table.add(frame, estimator.believed(seen), estimator);
      }
    } catch (ArithmeticException e) {
      framesWithoutEstimates++;
    }
    return seen;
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
    return Optional.of(setup.scoredFrom).filter(Instant.MIN::isBefore);
  }

  /** How many proofs the {@link SolveAllowance} cut short. */
  public int proofsCutShort() {
    return allowance.cutShort();
  }

  /** Of the scored frames. */
  public Spending spending() {
    return spending;
  }

  /** Of the scored frames; empty without limits. */
  public Optional<AlarmScore.Figures> alarms() {
    return Optional.ofNullable(alarms).map(AlarmScore::figures);
  }

  public List<DriftFindings.Finding> drift() {
    return drift.all();
  }

  /** The replay of every sensor at one slower rate, if that baseline applies. */
  public Optional<Replay> slower() {
    return Optional.ofNullable(slower);
  }

  /** It has no values if the baseline does not apply. */
  public Score baseline(Baseline baseline) {
    return baseline == Baseline.SLOWER && slower != null
        ? slower.scores.selected()
        : scores.baseline(baseline);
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
    Optional<String> directions =
        Optional.of(Angles.Detector.FINDING + "; give --transform angle")
            .filter(
                unused ->
                    moments.lookLikeDirections()
                        && network.estimator().transform() != Transform.Kind.ANGLE);
    Optional<String> replaced = Optional.ofNullable(setup.table).flatMap(EstimatesTable::warning);
    return Stream.concat(
            Stream.of(
                    broken,
                    directions,
                    replaced,
                    lastSnapshot().caution(),
                    Overlap.warning(strangers))
                .flatMap(Optional::stream),
            shortfalls().stream())
        .toList();
  }

  /**
   * Each kind of warning that the selector raised: how many selections had it, and its first words.
   */
  private List<String> shortfalls() {
    Map<Warning.Kind, List<Warning>> byKind =
        selections.stream()
            .flatMap(each -> each.ownWarnings().stream())
            .collect(Collectors.groupingBy(Warning::kind, TreeMap::new, Collectors.toList()));
    return byKind.values().stream()
        .map(
            all ->
                "at %d of %d selections, %s"
                    .formatted(all.size(), selections.size(), all.get(0).message()))
        .toList();
  }

  /** The skewness of a typical sensor's readings, which tells whether a transform may help. */
  public double skewness() {
    return moments.typicalSkewness();
  }

  public Scoreboard scores() {
    return scores;
  }

  public NetworkStatus status() {
    NetworkStatus status = estimator.status();
    return status.withSensors(ledger.addTo(status.sensors(), status.time(), network));
  }

  public Snapshot lastSnapshot() {
    return requireNonNull(lastSnapshot);
  }
}
