package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.linalg.Decompositions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.hipparchus.optim.MaxIter;
import org.hipparchus.optim.linear.LinearConstraint;
import org.hipparchus.optim.linear.LinearConstraintSet;
import org.hipparchus.optim.linear.LinearObjectiveFunction;
import org.hipparchus.optim.linear.NonNegativeConstraint;
import org.hipparchus.optim.linear.PivotSelectionRule;
import org.hipparchus.optim.linear.Relationship;
import org.hipparchus.optim.linear.SimplexSolver;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;

/**
 * Rotas against the linear programme over all subsets, which another library solves on the brute
 * force's objectives. {@code -Dinstances} and {@code -Dseed} work as in {@link WholeSearchTest}.
 */
class RotaTest {
  private static final int PER_COVARIANCE = 10;
  private static final Solver SOLVER = Solver.builder().build();

  private int solved;
  private int mixed;
  private int refused;

  @Test
  void aRotaEqualsTheProgrammeOverAllSubsets() {
    int instances = Integer.getInteger("instances", 2000);
    for (long seed = Long.getLong("seed", 0); solved < instances; seed++) {
      try {
        tryCovariance(new Random(new SplittableRandom(seed).nextLong()));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with -Dseed=" + seed, e);
      }
    }
    assertThat(2 * mixed).isGreaterThan(solved);
    assertThat(10 * refused).isGreaterThan(solved);
  }

  private void tryCovariance(Random random) {
    Covariances kind = Covariances.values()[random.nextInt(Covariances.values().length)];
    int n = 6 + random.nextInt(5);
    int targets = Puzzle.targets(random, n, kind.isSingular());
    double[][] covariance = kind.generate(random, n, targets);
    var truth = new BruteForce(covariance, targets);
    int[] singles = IntStream.range(0, n).map(j -> 1 << j).toArray();
    WarmStart warm = WarmStart.NONE;
    for (int k = 0; k < PER_COVARIANCE; k++) {
      boolean constrained = random.nextBoolean();
      Puzzle puzzle =
          k % 5 == 4
              ? Puzzle.drawStations(random, covariance, targets, truth, constrained)
              : Puzzle.draw(
                  random,
                  Covariances.builder(covariance, targets),
                  truth,
                  singles,
                  1 + random.nextInt(n / 2 + 1),
                  constrained);
      if (puzzle.best(subset -> true) >= 0) {
        warm =
            check(
                random,
                random.nextInt(8) == 0 ? puzzle.priced(random) : puzzle,
                random.nextBoolean() ? warm : WarmStart.NONE);
      }
    }
  }

  private WarmStart check(Random random, Puzzle puzzle, WarmStart warm) {
    double[] caps = new double[puzzle.sensors().length];
    double even = (double) puzzle.problem().select() / caps.length;
    double common = Math.min(1, even * List.of(0.9, 1.0, 1.2, 1.5, 2.0).get(random.nextInt(5)));
    boolean own = random.nextBoolean();
    Arrays.setAll(
        caps,
        j ->
            own
                ? List.of(0.0, 1.0, common, common, random.nextDouble()).get(random.nextInt(5))
                : common);
    Problem problem = puzzle.problem().withMaxDuty(Puzzle.byName(caps));
    Arrays.stream(problem.required())
        .forEach(j -> caps[Integer.parseInt(problem.candidates().get(j))] = 1);

    double shortfall = -programme(puzzle, caps, true);
    assertThat(SOLVER.dutyShortfall(problem)).isCloseTo(shortfall, within(1e-7));
    if (shortfall > 1e-8) {
      refused++;
      assertThatThrownBy(() -> SOLVER.solve(problem, warm))
          .hasMessageContaining("the least that one can meet")
          .matches(e -> ((InvalidProblemException) e).infeasible());
      return warm;
    }
    double optimum = programme(puzzle, caps, false);
    var tuning =
        random.nextBoolean()
            ? Tuning.USUAL
            : new Tuning(1e-5, random.nextBoolean(), Tuning.Use.values()[random.nextInt(3)]);
    Solution rota = Solver.builder().tuning(tuning).build().solve(problem, warm);
    assertSound(puzzle, caps, rota, optimum);
    assertThat(rota.status()).isEqualTo(Solution.Status.OPTIMAL);
    assertThat(rota.objective()).isCloseTo(optimum, within(1e-6));
    if (random.nextInt(4) == 0) {
      assertSound(
          puzzle, caps, Solver.builder().timeLimit(Duration.ZERO).build().solve(problem), optimum);
      Solution rough = Solver.builder().tuning(tuning).gap(0.1).build().solve(problem);
      assertSound(puzzle, caps, rough, optimum);
      assertThat(rough.gap()).isLessThan(0.1 + 1e-6);
    }
    solved++;
    mixed += rota.rota().size() > 1 ? 1 : 0;
    return rota.warmStart();
  }

  private static void assertSound(Puzzle puzzle, double[] caps, Solution rota, double optimum) {
    double[] duty = new double[caps.length];
    double mean = 0;
    for (Solution.Team team : rota.rota()) {
      int subset = BruteForce.mask(team.selected());
      assertThat(puzzle.allows(subset)).isTrue();
      assertThat(team.share()).isPositive();
      assertThat(team.objective()).isCloseTo(puzzle.objective(subset), within(1e-6));
      team.selected().forEach(id -> duty[Integer.parseInt(id)] += team.share());
      mean += team.share() * team.objective();
    }
    assertThat(rota.rota().stream().mapToDouble(Solution.Team::share).sum())
        .isCloseTo(1, within(1e-12));
    IntStream.range(0, caps.length).forEach(j -> assertThat(duty[j]).isLessThan(caps[j] + 1e-7));
    assertThat(rota.objective()).isCloseTo(mean, within(1e-9));
    assertThat(rota.upperBound()).isGreaterThan(optimum - 1e-6);
  }

  /** The best mean objective, or minus the least excess over the caps. */
  private static double programme(Puzzle puzzle, double[] caps, boolean forExcess) {
    int[] subsets = IntStream.range(0, 1 << caps.length).filter(puzzle::allows).toArray();
    int excess = subsets.length;
    List<LinearConstraint> rows = new ArrayList<>();
    rows.add(
        new LinearConstraint(
            Decompositions.vector(excess + 1, k -> k < excess ? 1 : 0), Relationship.EQ, 1));
    for (int j = 0; j < caps.length; j++) {
      int sensor = j;
      double[] row =
          Decompositions.vector(
              excess + 1, k -> k < excess ? subsets[k] >> sensor & 1 : forExcess ? -1 : 0);
      rows.add(new LinearConstraint(row, Relationship.LEQ, caps[j]));
    }
    double[] values =
        Decompositions.vector(
            excess + 1, k -> k == excess ? -1 : forExcess ? 0 : puzzle.objective(subsets[k]));
    return new SimplexSolver(1e-9, 10, 1e-12)
        .optimize(
            new MaxIter(100_000),
            new LinearObjectiveFunction(values, 0),
            new LinearConstraintSet(rows),
            GoalType.MAXIMIZE,
            new NonNegativeConstraint(true),
            PivotSelectionRule.DANTZIG)
        .getValue();
  }

  @Test
  void aRefusalNamesTheLeastCapAndThatOneIsMet() {
    Problem problem =
        Covariances.builder(Covariances.values()[0].generate(new Random(1), 7, 1), 1)
            .select(2)
            .build();
    Map<String, Double> caps = Puzzle.byName(Decompositions.vector(7, j -> 0.2));

    assertThatThrownBy(() -> SOLVER.solve(problem.withMaxDuty(caps)))
        .hasMessageContaining("the least that one can meet is 0.2858,");
    caps.replaceAll((id, cap) -> 0.2858);
    assertThat(SOLVER.solve(problem.withMaxDuty(caps)).status()).isEqualTo(Solution.Status.OPTIMAL);
    assertThat(Curve.of(problem.withMaxDuty(caps).withSelect(5), 1, SOLVER).points())
        .extracting(Curve.Point::select)
        .containsExactly(1, 2);
  }

  @Test
  void pricesAndCapsOutOfRangeAreRefused() {
    Problem problem =
        Covariances.builder(Covariances.values()[0].generate(new Random(1), 4, 1), 1)
            .select(2)
            .build();

    assertThatThrownBy(() -> problem.withPrices(Map.of("1", -1.0)))
        .hasMessage("the price of 1 is -1.0; give one from 0 to 10000");
    assertThatThrownBy(() -> problem.withMaxDuty(Map.of("1", Double.NaN)))
        .hasMessageContaining("give a share from 0 to 1");
  }
}
