package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CurveTest {
  private static final Solver SOLVER = Solver.builder().build();
  private static final int CANDIDATES = 8;

  @Property(tries = 80, seed = "1")
  void hasTheOptimumOfEverySizeThatMeetsTheConstraints(
      @ForAll Covariances kind, @ForAll long seed) {
    Puzzle whole = Puzzle.on(kind, seed, CANDIDATES, 1, true).get(0);
    Problem problem = whole.problem();
    Map<Integer, Double> optima = new TreeMap<>();
    for (int select = 1; select <= problem.select(); select++) {
      var puzzle =
          new Puzzle(
              problem.withSelect(select),
              whole.truth(),
              whole.sensors(),
              whole.fewer(),
              whole.tests(),
              whole.prices());
      if (Double.isFinite(puzzle.optimum())) {
        optima.put(select, puzzle.optimum());
      }
    }
    if (optima.isEmpty()) {
      assertThatThrownBy(() -> Curve.of(problem, 1, SOLVER))
          .isInstanceOf(InvalidProblemException.class);
      return;
    }
    List<Curve.Point> points = Curve.of(problem, 1, SOLVER).points();
    assertThat(points).map(Curve.Point::select).containsExactlyElementsOf(optima.keySet());
    for (Curve.Point point : points) {
      assertThat(point.solution().objective()).isCloseTo(optima.get(point.select()), within(2e-6));
    }
  }

  @Property(tries = 80, seed = "2")
  void theReachBracketsTheFewestSensors(@ForAll Covariances kind, @ForAll long seed) {
    var random = new Random(seed);
    double[][] covariance = kind.generate(random, CANDIDATES, 2);
    Problem problem = Covariances.builder(covariance, 2).select(CANDIDATES).build();
    var truth = new BruteForce(covariance, 2);
    double share = 0.3 + 0.69 * random.nextDouble();
    double wanted = share * truth.best(subset -> true);
    int fewest =
        IntStream.range(1, 1 << CANDIDATES)
            .filter(subset -> truth.objective(subset) >= wanted)
            .map(Integer::bitCount)
            .min()
            .orElseThrow();

    Curve.Reach exact = Curve.of(problem, 1, SOLVER).reach(share);
    assertThat(exact.proved()).isTrue();
    assertThat(exact.point().select()).isEqualTo(fewest);

    Solver hasty = Solver.builder().timeLimit(Duration.ZERO).build();
    Curve.Reach rough = Curve.of(problem, 1 + random.nextInt(3), hasty).reach(share);
    assertThat(fewest).isBetween(rough.atLeast(), rough.point().select());
    assertThat(rough.proved()).isEqualTo(rough.atLeast() == rough.point().select());
  }

  @Test
  void sizesTooSmallForTheConstraintsCountAsRuledOut() {
    Constraints three =
        Constraints.builder()
            .groupLimit("some", BruteForce.ids(0b11110), 3, Integer.MAX_VALUE)
            .build();
    Problem problem = Covariances.FIELD.builder(1, 6, 2).select(4).constraints(three).build();
    Curve.Reach reach = Curve.of(problem, 1, SOLVER).reach(1e-6);
    assertThat(reach.atLeast()).isEqualTo(3);
    assertThat(reach.proved()).isTrue();
  }
}
