package io.sensorselect.app.replay.scoring;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.estimator.filter.Filter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Scores the selection and the baselines, frame by frame. Without targets, each is scored on the
 * sensors that it has off. To add a baseline, name it in {@link Baseline} and enter a {@link
 * Contender} for it here.
 */
public final class Scoreboard {
  private static final int RANDOM_DRAWS = 3;
  private static final int MOST_SIZES = 12;

  private final ReplayTargets targets;
  private final NetworkSettings network;
  private final SimulatedDevices.Behaviour devices;
  private final Detail detail;
  private final ReadingMoments recorded = new ReadingMoments();
  private final Score selected;
  private final Map<Baseline, Score> baselines = new EnumMap<>(Baseline.class);

  private final SortedMap<Integer, Score> greedyBySize = new TreeMap<>();
  private final EstimateSample sample = new EstimateSample();
  private final List<Contender> contenders = new ArrayList<>();
  private List<String> greedyOrder = List.of();
  private @Nullable Contender selection;
  private boolean standardised;

  /** How much is scored. Each level takes longer than the one before. */
  public enum Detail {
    SELECTION,
    BASELINES,
    /** Greedy subsets of many sizes too. */
    SIZES
  }

  public Scoreboard(ReplayTargets targets, SimulatedDevices.Behaviour devices, Detail detail) {
    this.devices = devices;
    this.targets = targets;
    this.network = targets.network();
    this.detail = detail;
    this.selected = newScore();

    for (Baseline baseline : Baseline.values()) {
      baselines.put(baseline, newScore());
    }
    if (detail != Detail.SELECTION
        && network.estimator().surveyEvery() > 0
        && targets.hidden().isEmpty()) {
      contenders.add(new HeldContender(network, baseline(Baseline.HELD)));
    }
    if (detail != Detail.SELECTION && NearestContender.applies(targets)) {
      var nearest = new NearestContender(targets, baseline(Baseline.NEAREST));
      contenders.add(new BaselineFleet(network, devices, nearest::nearest, nearest));
    }
  }

  private Score newScore() {
    return new Score(recorded::scale, network.estimator().transform());
  }

  /**
   * Lets every contender choose anew.
   *
   * @param filter the estimator's, from which the contenders start at the first choice
   */
  public void choose(Contender.Choice choice, Filter filter) {
    if (selection == null) {
      standardised = Set.copyOf(quantities(choice.snapshot())).size() > 1;
      selection = new SubsetContender(targets, filter.copy(), this::scoreSelection);
      contenders.add(selection);
      if (detail != Detail.SELECTION) {
        enterBaselines(filter);
      }
      if (detail == Detail.SIZES) {
        enterSizes(filter, choice);
      }
    }
    if (!greedyBySize.isEmpty()) {
      greedyOrder = Greedy.order(choice, choice.stations(), network, greedyBySize.lastKey());
    }
    contenders.forEach(contender -> contender.choose(choice));
  }

  /** What the scored sensors measure. */
  private Collection<String> quantities(Snapshot snapshot) {
    Map<String, String> quantities =
        network
            .directory()
            .quantities(
                Stream.concat(snapshot.sensors().stream(), targets.hidden().stream()).toList());
    if (!targets.all().isEmpty()) {
      quantities.keySet().retainAll(targets.all());
    }
    return quantities.values();
  }

  /**
   * Whether it has a use for the places' estimates: to score them, or to keep them for a report.
   */
  public boolean needsPlaces() {
    return !targets.hidden().isEmpty() || detail == Detail.SIZES;
  }

  public void play(Contender.Turn turn) {
    if (turn.scored() && standardised) {
      recorded.add(turn.recorded());
    }
    // Only the selection needs the places that cannot be scored.
    Contender.Turn brief = turn.withPlaces(place -> targets.hidden().contains(place.id()));
    contenders.forEach(contender -> contender.play(contender.equals(selection) ? turn : brief));
  }

  private void enterBaselines(Filter filter) {
    var forGreedy = new AllowedSubsets(network);
    enter(filter, each -> Greedy.subset(each, network, forGreedy), into(baseline(Baseline.GREEDY)));
    var random = new Random(1);
    for (int draw = 0; draw < RANDOM_DRAWS; draw++) {
      var allowed = new AllowedSubsets(network);
      enter(filter, each -> drawn(each, random, allowed), into(baseline(Baseline.RANDOM)));
    }
    if (!targets.all().isEmpty()) {
      // With every sensor on, none is asleep when it is called.
      var awake = new SimulatedDevices.Behaviour(SimulatedDevices.Kind.LISTENING, devices.loss());
      var all = new SubsetContender(targets, filter.copy(), into(baseline(Baseline.ALL)));
      contenders.add(new BaselineFleet(network, awake, this::allButTargets, all));
    }
  }

  private void enterSizes(Filter filter, Contender.Choice first) {
    sizes(first.size(), first.candidates().size())
        .forEach(size -> greedyBySize.put(size, newScore()));
    greedyBySize.forEach(
        (size, score) ->
            enter(filter, each -> greedyOrder.stream().limit(size).toList(), into(score)));
  }

  private void enter(
      Filter filter,
      Function<Contender.Choice, Collection<String>> chooser,
      Consumer<Estimate> listener) {
    var baseline = new SubsetContender(targets, filter.copy(), listener);
    contenders.add(new BaselineFleet(network, devices, chooser, baseline));
  }

  private static List<String> drawn(
      Contender.Choice choice, Random random, AllowedSubsets allowed) {
    List<String> order = choice.stations();
    Collections.shuffle(order, random);
    List<String> subset = allowed.propose(choice, order);
    allowed.adopt();
    return subset;
  }

  private List<String> allButTargets(Contender.Choice choice) {
    SensorDirectory directory = network.directory();
    return choice.snapshot().sensors().stream()
        .filter(directory.among(directory.stations(targets.all())).negate())
        .toList();
  }

  private void scoreSelection(Estimate estimate) {
    tally(estimate, selected);
    // Without targets of its own, the frame's other estimates are those of the sensors that are
    // off.
    List<Estimate.Target> shown =
        estimate.targets().stream()
            .filter(each -> each.observed() == null || !targets.all().isEmpty())
            .toList();
    if (!shown.isEmpty()) {
      sample.add(new Estimate(estimate.network(), estimate.time(), estimate.sensors(), shown));
    }
  }

  private static Consumer<Estimate> into(Score score) {
    return estimate -> tally(estimate, score);
  }

  private static void tally(Estimate estimate, Score score) {
    for (Estimate.Target target : estimate.targets()) {
      if (target.observed() != null && !target.relative()) {
        score.add(target, target.observed());
      }
    }
  }

  /** The selection's own size, and others that are evenly spaced on a logarithmic scale. */
  private static IntStream sizes(int selected, int candidates) {
    int largest = Math.min(candidates, 5 * selected + 10);
    IntStream spread =
        IntStream.range(0, MOST_SIZES)
            .map(i -> (int) Math.max(i + 1, Math.round(Math.pow(largest, i / (MOST_SIZES - 1.0)))));
    return IntStream.concat(IntStream.of(selected), spread)
        .filter(size -> size >= 1 && size <= largest);
  }

  public Score selected() {
    return selected;
  }

  /** It has no values if the baseline does not apply. */
  public Score baseline(Baseline baseline) {
    return requireNonNull(baselines.get(baseline));
  }

  /** Each in its own units. */
  public Map<String, Score> byTarget() {
    Map<String, Score> byTarget = new LinkedHashMap<>();
    targets.all().forEach(target -> byTarget.put(target, selected.at(target)));
    return byTarget;
  }

  /**
   * Whether the pooled errors are in standard deviations, because the quantities differ: degrees
   * and percent cannot be added.
   */
  public boolean standardised() {
    return standardised;
  }

  public SortedMap<Integer, Score> greedyBySize() {
    return Collections.unmodifiableSortedMap(greedyBySize);
  }

  /** The selection's estimates, thinned out for a long recording. */
  public List<Estimate> estimates() {
    return sample.estimates();
  }
}
