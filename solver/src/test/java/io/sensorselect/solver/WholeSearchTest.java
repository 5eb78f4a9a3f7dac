package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.solver.RootBound.Method;
import io.sensorselect.solver.internal.Refusal;
import io.sensorselect.solver.internal.Tuning;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whole solves against brute force, with the search paced so that small problems take the paths of
 * long ones: branching, levels, helper threads and the costly bounds. Most run without heuristics,
 * so that the tree alone must find the best subset. For the long form, add {@code
 * -Dinstances=200000}, and {@code -Dseed=N} for other instances.
 */
class WholeSearchTest {
  private static final int INSTANCES = Integer.getInteger("instances", 2000);

  /** The brute force of a covariance costs more than its solves, so several instances share it. */
  private static final int PER_COVARIANCE = INSTANCES > 10_000 ? 40 : 10;

  /** What an instance has exercised. */
  private enum Seen {
    SOLVED,
    CONFLICT,
    REFUSED,
    NEARLY_DEPENDENT,
    BRANCHED,
    LEVEL,
    HELPER,
    STATIONS,
    STATIONS_BRANCHED,
    CARRIED,
    CARRIED_TO_ANOTHER_BEST,
    LISTED
  }

  private final Map<Seen, Integer> counts = new EnumMap<>(Seen.class);
  private final ExecutorService pool = Executors.newSingleThreadExecutor();

  @ParameterizedTest(name = "with prices: {0}")
  @ValueSource(booleans = {false, true})
  void noBoundIsInvalidAndNoProofIsFalse(boolean priced) {
    long first = Long.getLong("seed", 0);
    try {
      for (long seed = first; seed < first + INSTANCES / PER_COVARIANCE; seed++) {
        try {
          tryCovariance(new Random(new SplittableRandom(seed).nextLong()), priced);
        } catch (AssertionError | RuntimeException e) {
          throw new AssertionError("with -Dseed=" + seed, e);
        }
        if ((seed + 1) % 100 == 0) {
          System.out.println((seed + 1 - first) * PER_COVARIANCE + " instances: " + counts);
        }
      }
    } finally {
      pool.shutdown();
    }

    assertThat(2 * count(Seen.BRANCHED)).isGreaterThanOrEqualTo(count(Seen.SOLVED));
    assertThat(5 * count(Seen.NEARLY_DEPENDENT)).isGreaterThanOrEqualTo(INSTANCES);
    assertThat(20 * count(Seen.LEVEL)).isGreaterThanOrEqualTo(INSTANCES);
    assertThat(20 * count(Seen.STATIONS_BRANCHED)).isGreaterThanOrEqualTo(INSTANCES);
    assertThat(count(Seen.HELPER)).isPositive();
  }

  private void tryCovariance(Random random, boolean priced) {
    Covariances kind = Covariances.values()[random.nextInt(Covariances.values().length)];
    boolean longChains = random.nextInt(12) == 0;
    int n = 9 + random.nextInt(3);
    int targets = Puzzle.targets(random, n, kind.isSingular());
    double[][] covariance =
        longChains ? Covariances.chains(random, n, targets, 7) : kind.generate(random, n, targets);
    BruteForce truth = new BruteForce(covariance, targets);
    int[] singles = IntStream.range(0, n).map(j -> 1 << j).toArray();
    WarmStart warm = WarmStart.NONE;
    for (int k = 0; k < PER_COVARIANCE; k++) {
      boolean constrained = random.nextInt(3) == 0;
      note(
          Seen.NEARLY_DEPENDENT,
          longChains || kind == Covariances.CHAIN || kind == Covariances.LOW_RANK);
      try {
        Puzzle puzzle =
            k % 4 == 3
                ? Puzzle.drawStations(random, covariance, targets, truth, constrained)
                : Puzzle.draw(
                    random,
                    Covariances.builder(covariance, targets),
                    truth,
                    singles,
                    Puzzle.middling(random, n),
                    constrained);
        puzzle = priced ? puzzle.priced(random) : puzzle;
        if (puzzle.best(subset -> true) < 0) {
          SolverPropertiesTest.assertRefused(puzzle);
          note(Seen.CONFLICT, true);
        } else {
          warm = solve(random, puzzle, random.nextInt(4) == 0 ? warm : WarmStart.NONE);
          checkRootBound(random, puzzle);
        }
      } catch (InvalidProblemException | Refusal refusal) {
        if (!longChains) {
          throw refusal;
        }
        assertThat(refusal).hasMessageContaining("--shrinkage");
        note(Seen.REFUSED, true);
      }
    }
  }

  /**
   * Each solve starts from the last, whose covariance was a little or wholly different, and now and
   * then its candidates or constraints.
   */
  @Test
  void aProofThatIsCarriedOverIsTrue() {
    long first = Long.getLong("seed", 0);
    try {
      for (long seed = first; seed < first + Math.max(100, INSTANCES / 100); seed++) {
        try {
          tryDrift(new Random(new SplittableRandom(seed).nextLong()));
        } catch (AssertionError | RuntimeException e) {
          throw new AssertionError("with -Dseed=" + seed, e);
        }
      }
    } finally {
      pool.shutdown();
    }
    System.out.println("drifting: " + counts);
    assertThat(10 * count(Seen.CARRIED)).isGreaterThanOrEqualTo(count(Seen.SOLVED));
    assertThat(20 * count(Seen.LISTED)).isGreaterThanOrEqualTo(count(Seen.SOLVED));
    assertThat(count(Seen.CARRIED_TO_ANOTHER_BEST)).isPositive();
  }

  private void tryDrift(Random random) {
    Covariances kind =
        List.of(
                Covariances.SAMPLE,
                Covariances.FIELD,
                Covariances.CANCELLING,
                Covariances.TIED,
                Covariances.BADLY_SCALED,
                Covariances.NEAR_DUPLICATES)
            .get(random.nextInt(6));
    int n = 8 + random.nextInt(2);
    int targets = 1 + random.nextInt(4);
    double weight = Math.pow(10, -1.5 - 2.5 * random.nextDouble());
    double[][] covariance = kind.generate(random, n, targets);
    long question = random.nextLong();
    WarmStart warm = WarmStart.NONE;
    for (int step = 0; step < 12; step++) {
      covariance =
          random.nextInt(25) == 0
              ? kind.generate(random, n, targets)
              : Covariances.drifted(random, covariance, weight);
      question = random.nextInt(15) == 0 ? random.nextLong() : question;
      Puzzle puzzle = puzzle(new Random(question), covariance, targets);
      if (puzzle.best(subset -> true) >= 0) {
        warm = solve(random, puzzle, warm);
      }
    }
  }

  private static Puzzle puzzle(Random random, double[][] covariance, int targets) {
    int n = covariance.length - targets;
    BruteForce truth = new BruteForce(covariance, targets);
    boolean constrained = random.nextInt(3) == 0;
    return random.nextInt(4) == 0
        ? Puzzle.drawStations(random, covariance, targets, truth, constrained)
        : Puzzle.draw(
            random,
            Covariances.builder(covariance, targets),
            truth,
            IntStream.range(0, n).map(j -> 1 << j).toArray(),
            Puzzle.middling(random, n),
            constrained);
  }

  /** Every allowed subset above a shortlist's floor is on it. */
  private void checkShortlist(Puzzle puzzle, Shortlist shortlist) {
    Set<Integer> listed =
        shortlist.subsets().stream()
            .map(
                subset ->
                    Arrays.stream(subset)
                        .map(j -> 1 << Integer.parseInt(puzzle.problem().candidates().get(j)))
                        .sum())
            .collect(Collectors.toSet());
    assertThat(puzzle.optimum(subset -> !listed.contains(subset)))
        .isLessThanOrEqualTo(shortlist.floor() + 1e-9);
    note(Seen.LISTED, listed.size() > 1);
  }

  private WarmStart solve(Random random, Puzzle puzzle, WarmStart warm) {
    Tuning.Use use = Tuning.Use.values()[random.nextInt(Tuning.Use.values().length)];
    var tuning = new Tuning(Math.pow(10, -4 - random.nextInt(3)), random.nextInt(3) == 0, use);
    Thread caller = Thread.currentThread();
    var helperPolls = new AtomicInteger();
    boolean stopsEarly = random.nextInt(8) == 0;
    var pollsLeft = new AtomicInteger(stopsEarly ? random.nextInt(400) : Integer.MAX_VALUE);
    Solver.Builder builder =
        Solver.builder()
            .tuning(tuning)
            .threads(1 + random.nextInt(2), pool)
            .cancelWhen(
                () -> {
                  helperPolls.addAndGet(Thread.currentThread().equals(caller) ? 0 : 1);
                  return pollsLeft.decrementAndGet() < 0;
                });
    var run = new SolveRun(puzzle.problem(), builder.settings());
    Solution solution = run.run(warm);

    SolverPropertiesTest.assertSound(puzzle, solution);
    assertThat(stopsEarly || solution.status() == Solution.Status.OPTIMAL).isTrue();
    int subset = BruteForce.mask(solution.selected());
    if (random.nextInt(10) == 0) {
      Explanation.of(puzzle.problem(), solution.selected())
          .forEach(each -> ExplanationTest.check(each, puzzle, subset));
    }
    boolean stations = !puzzle.problem().model().stations().areSingleSensors();
    note(Seen.SOLVED, true);
    note(Seen.CARRIED, run.carried);
    note(
        Seen.CARRIED_TO_ANOTHER_BEST,
        run.carried
            && !Arrays.equals(
                warm.subsetIn(puzzle.problem(), 0),
                solution.warmStart().subsetIn(puzzle.problem(), 0)));
    Shortlist shortlist = solution.warmStart().shortlist();
    if (shortlist != null && !run.carried) {
      checkShortlist(puzzle, shortlist);
    }
    note(Seen.BRANCHED, solution.nodes() > 1);
    note(Seen.LEVEL, run.levels.proved() < Double.POSITIVE_INFINITY);
    note(Seen.HELPER, helperPolls.get() > 0);
    note(Seen.STATIONS, stations);
    note(Seen.STATIONS_BRANCHED, stations && solution.nodes() > 1);
    return solution.warmStart();
  }

  private static void checkRootBound(Random random, Puzzle puzzle) {
    Method drawn = Method.values()[random.nextInt(Method.values().length)];
    Method method =
        drawn == Method.LINX && puzzle.problem().model().hasTargets() ? Method.RANK : drawn;
    double bound = RootBound.builder().method(method).build().of(puzzle.problem()).upperBound();
    assertThat(bound).as("the %s bound", method).isFinite().isGreaterThan(puzzle.optimum() - 1e-6);
  }

  private void note(Seen what, boolean happened) {
    counts.merge(what, happened ? 1 : 0, Integer::sum);
  }

  private int count(Seen what) {
    return counts.getOrDefault(what, 0);
  }
}
