package io.sensorselect.selector;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.message.BatteryForecast;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.KrigedPlaces;
import io.sensorselect.selector.SelectionWriter.Decision;
import io.sensorselect.selector.rota.Allowances;
import io.sensorselect.selector.rota.BatteryAdvice;
import io.sensorselect.selector.rota.DutyCaps;
import io.sensorselect.solver.InvalidProblemException;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import io.sensorselect.solver.WarmStart;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes one selection from one snapshot: how many sensors, which rota, and whose turn. Use it once.
 */
final class Round {
  /** A gap at which a solve ends with its first good answer. */
  private static final double NO_PROOF = 1e9;

  /** A price that no sensor is worth. */
  private static final double PROHIBITIVE = 1_000;

  /** Each of the quick solves on the way may take this part of {@code time-limit}. */
  private static final int PARTS_OF_THE_TIME = 4;

  private final NetworkSettings network;
  private final Snapshot snapshot;
  private final SelectionWriter writer;
  private final Question question;
  private final LabelledMatrix covariance;
  private final List<String> targets;
  private final List<String> eligible;
  private final List<String> current;
  private final BooleanSupplier cancelled;
  private BooleanSupplier enough = () -> false;
  private final List<String> notes = new ArrayList<>();
  private final List<Warning> warnings = new ArrayList<>();
  private @Nullable Selection previous;
  private @Nullable Problem whole;
  private WarmStart warmStart;

  Round(
      NetworkSettings network,
      Snapshot snapshot,
      KrigedPlaces places,
      @Nullable Selection previous,
      WarmStart warmStart,
      BooleanSupplier cancelled) {
    this.network = network;
    this.snapshot = snapshot;
    this.previous = previous;
    this.warmStart = warmStart;
    this.cancelled = cancelled;
    Candidates candidates = Candidates.of(snapshot, network);
    writer = new SelectionWriter(snapshot, network, candidates, places, previous);
    eligible = candidates.eligible();
    question = new Question(network, eligible);
    covariance = places.extended();
    targets = places.targetsAfter(network.targets());
    current = previous == null ? List.of() : network.directory().stations(previous.selected());
  }

  /** Ends the proof, but not the search for a first answer, once {@code enough} is true. */
  Round provingUntil(BooleanSupplier enough) {
    this.enough = enough;
    return this;
  }

  /** For the next round. */
  WarmStart warmStart() {
    return warmStart;
  }

  /**
   * Answers a user's question, which owes nothing to past turns, and is refused if it breaks {@code
   * max-duty}.
   */
  Selection answer() {
    previous = null;
    if (question.select() > 0
        && network.isSetForAny(Settings.MAX_DUTY)
        && !network.hasErrorGoal()) {
      DutyCaps.complaint(network, whole(), quick())
          .ifPresent(
              why -> {
                throw new BadInputException(why);
              });
    }
    return select();
  }

  Selection select() {
    Allowances allowances =
        network.hasRota() ? new Allowances(network, snapshot, eligible, previous) : null;
    Selection chosen =
        question.select() == 0
            ? writer.writeEmpty(covariance, targets)
            : writer.write(decide(allowances));
    List<BatteryForecast> batteries =
        BatteryForecast.of(network, snapshot.health(), snapshot.time(), chosen);
    Selection selection =
        chosen.with(
            chosen.turns(),
            chosen.goal(),
            batteries.stream().filter(each -> each.emptyAt() != null).findFirst().orElse(null));
    BatteryAdvice.of(
            network, selection, batteries, allowances == null ? 0 : allowances.affordableSize())
        .ifPresent(warnings::add);
    if (warnings.isEmpty()) {
      return selection;
    }
    warnings.addAll(snapshot.warnings());
    return selection.withWarnings(warnings).withChanges(selection.changes());
  }

  private Decision decide(@Nullable Allowances allowances) {
    notes.addAll(question.shortfalls());
    if (!network.hasErrorGoal()) {
      return choose(allowances);
    }
    Selection alike =
        previous != null && previous.settings().equals(network.fingerprint()) ? previous : null;
    var goal =
        new ErrorGoal(
            network, writer.errors(), snapshot.time(), alike == null ? null : alike.goal());
    int allowed = question.select();
    int most = allowances == null ? allowed : mostAffordable(allowances);
    question.lowerSelect(goal.size(most, size -> roughDeviations(size, allowances)));
    Decision made = choose(allowances);
    Selection.Goal outcome =
        writer.errors().awaitChecks(network.targets())
            ? null
            : goal.outcome(
                question.select(), made.problem().rotaDeviations(made.solution().rota()));
    if (writer.errors().awaitChecks(network.targets())) {
      notes.add(
          "max-error waits for a few checks of the targets' real errors, and keeps all it may on"
              + " until then");
    }
    if (outcome != null && question.select() == most) {
      boolean warned =
          alike != null && Warning.kinds(alike.warnings()).contains(Warning.Kind.MAX_ERROR);
      goal.warning(outcome, most < allowed, warned).ifPresent(warnings::add);
    }
    return new Decision(
        made.problem(), made.solution(), made.chosen(), notes, made.turns(), outcome);
  }

  /** The largest size that the caps afford, but not one that the constraints rule out. */
  private int mostAffordable(Allowances allowances) {
    int tooMany =
        ErrorGoal.least(
            1,
            question.select() + 1,
            size ->
                Boolean.FALSE.equals(
                    ifPossible(size, problem -> allowances.afford(problem, quick()))));
    return tooMany > 1 && ifPossible(tooMany - 1, problem -> quick().solve(problem)) != null
        ? tooMany - 1
        : Math.min(tooMany, question.select());
  }

  private @Nullable List<Problem.Deviation> roughDeviations(
      int size, @Nullable Allowances allowances) {
    return ifPossible(
        size,
        problem ->
            problem.rotaDeviations(
                quick()
                    .solve(
                        allowances == null ? problem : allowances.applyTo(problem, quick()),
                        warmStart)
                    .rota()));
  }

  /** Null for a size that is too small for the constraints. */
  private <T> @Nullable T ifPossible(int size, Function<Problem, T> work) {
    try {
      return size < question.required() ? null : work.apply(whole().withSelect(size));
    } catch (InvalidProblemException e) {
      if (!e.infeasible()) {
        throw e;
      }
      return null;
    }
  }

  private Decision choose(@Nullable Allowances allowances) {
    return allowances == null ? chooseSubset() : chooseTeam(allowances);
  }

  private Decision chooseSubset() {
    Integer maxChanges = network.find(Settings.MAX_CHANGES);
    if (maxChanges != null && !current.isEmpty()) {
      try {
        return solved(question.problem(covariance, targets, current, maxChanges));
      } catch (InvalidProblemException e) {
        // Only a proof that the limit cannot be met lifts it. Running out of time does not.
        if (!e.infeasible()) {
          throw e;
        }
        notes.add("max-changes is exceeded, because " + e.getMessage());
      }
    }
    return solved(whole().withSelect(question.select()));
  }

  private Decision solved(Problem problem) {
    Solver.Builder solver =
        solver()
            .gap(network.get(Settings.GAP))
            .cancelWhen(() -> cancelled.getAsBoolean() || enough.getAsBoolean());
    if (!current.isEmpty()) {
      solver.switchMargin(current, network.get(Settings.SWITCH_MARGIN));
    }
    Solution solution = solver.build().solve(problem, warmStart);
    warmStart = solution.warmStart();
    return new Decision(problem, solution, solution.selected(), notes, Selection.Turns.NONE, null);
  }

  private Decision chooseTeam(Allowances allowances) {
    Problem problem = allowances.applyTo(whole().withSelect(question.select()), quick());
    allowances.warning(problem, quick()).ifPresent(warnings::add);
    Solution solution = solved(problem).solution();
    List<String> kept = current.stream().filter(problem.candidates()::contains).toList();
    boolean mayStay =
        previous != null
            && previous.settings().equals(network.fingerprint())
            && kept.size() == current.size()
            && solution.rota().stream().anyMatch(team -> team.selected().size() == kept.size())
            && previous.notes().containsAll(notes);
    List<String> team =
        previous == null
            ? solution.selected()
            : allowances.mostOwed(solution.rota(), kept, mayStay);
    if (team.size() < question.select() && allowances.affordableSize() < question.select()) {
      notes.add(
          "only %d of %d are on, because the constraints allow fewer and max-duty or last-until affords no more"
              .formatted(team.size(), question.select()));
    }
    return new Decision(
        problem,
        solution,
        withinMaxChanges(team, kept, allowances),
        notes,
        allowances.turns(problem, solution.rota()),
        null);
  }

  /**
   * Goes as far towards a team as {@code max-changes} allows, and all the way if a cap would break.
   */
  private List<String> withinMaxChanges(
      List<String> team, List<String> kept, Allowances allowances) {
    Integer maxChanges = network.find(Settings.MAX_CHANGES);
    long joining = team.stream().filter(station -> !kept.contains(station)).count();
    if (maxChanges == null
        || current.isEmpty()
        || joining <= (long) maxChanges + Math.max(0, question.select() - kept.size())) {
      return team;
    }
    Map<String, Double> prices = new HashMap<>();
    whole().candidates().stream()
        .filter(station -> !team.contains(station) && !kept.contains(station))
        .forEach(station -> prices.put(station, PROHIBITIVE));
    kept.stream()
        .filter(station -> !team.contains(station))
        .sorted(allowances.byNeedOfRest())
        .limit(maxChanges)
        .forEach(station -> prices.put(station, PROHIBITIVE));
    List<String> step =
        ifPossible(
            question.select(),
            unused ->
                quick()
                    .solve(
                        question
                            .problem(covariance, targets, current, maxChanges)
                            .withPrices(prices))
                    .selected());
    if (step == null
        || step.stream()
            .anyMatch(station -> !team.contains(station) && allowances.isExhausted(station))) {
      notes.add(
          "max-changes gave way to the rota: "
              + joining
              + " are swapped, so that no sensor overruns its allowance");
      return team;
    }
    notes.add("the rota gave way to max-changes: the next team takes over a few sensors at a time");
    return step;
  }

  /** The problem with no limit on changes, which takes O(n³) time to build. */
  private Problem whole() {
    if (whole == null) {
      whole = question.problem(covariance, targets);
    }
    return whole;
  }

  private Solver.Builder solver() {
    return Solver.builder().timeLimit(network.get(Settings.TIME_LIMIT)).cancelWhen(cancelled);
  }

  private Solver quick() {
    return solver()
        .timeLimit(network.get(Settings.TIME_LIMIT).dividedBy(PARTS_OF_THE_TIME))
        .gap(NO_PROOF)
        .build();
  }
}
