package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.bound.StrongBounds;
import io.sensorselect.solver.internal.bound.hnlp.Ascent;
import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.bound.hnlp.Probe;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.heuristic.Heuristics;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.PivotedCholesky;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.BranchBounds;
import io.sensorselect.solver.internal.node.Enumerator;
import io.sensorselect.solver.internal.node.Incumbent;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Reduction;
import io.sensorselect.solver.internal.node.Reduction.Outcome;
import io.sensorselect.solver.internal.node.Relaxation;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import io.sensorselect.solver.internal.search.DepthFirstExplorer;
import io.sensorselect.solver.internal.search.Frontier;
import io.sensorselect.solver.internal.search.SearchHints;
import io.sensorselect.solver.internal.search.SearchPhase;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * Each bound and fixing against brute force, along random paths down the tree. Whole solves would
 * hide a wrong one, since the heuristics nearly always find the optimum before any is needed.
 */
class BoundsAndFixingsTest {
  private static final double ROUNDING = 2e-7;

  @Property(tries = 60, seed = "1")
  void noBoundIsUnderASubsetThatItCovers(@ForAll Covariances kind, @ForAll long seed) {
    for (Puzzle puzzle :
        SolverPropertiesTest.feasible(Puzzle.on(kind, seed, 11, 5, seed % 2 == 0))) {
      Walk walk = new Walk(puzzle, seed);
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        double best = walk.best(node, subset -> true);
        double bound = walk.climb(node, best - 1e-3);
        assertThat(bound).isGreaterThanOrEqualTo(best - ROUNDING);
        assertThat(node.invert()).isTrue();
        assertThat(node.keepAllValue()).isGreaterThanOrEqualTo(best - ROUNDING);
        walk.probe.run(node, walk.ascent.tangent, best);
        for (int j = 0; j < node.size(); j++) {
          int bit = 1 << node.free[j];
          double kept = walk.best(node, subset -> (subset & bit) != 0) - ROUNDING;
          double dropped = walk.best(node, subset -> (subset & bit) == 0) - ROUNDING;
          for (BranchBounds sides : List.of(walk.ascent.tangent, walk.probe)) {
            assertThat(sides.ifKept(j)).isGreaterThanOrEqualTo(kept);
            assertThat(sides.ifDropped(j)).isGreaterThanOrEqualTo(dropped);
          }
        }
      }
    }
  }

  @Property(tries = 60, seed = "6")
  void noStrongBoundIsUnderASubsetThatItCovers(@ForAll Covariances kind, @ForAll long seed) {
    for (Puzzle puzzle :
        SolverPropertiesTest.feasible(Puzzle.on(kind, seed, 10, 3, seed % 2 == 0))) {
      Walk walk = new Walk(puzzle, seed);
      var strong = new StrongBounds(walk.constraints, walk.meter);
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        double best = walk.best(node, subset -> true);
        walk.climb(node, best - 1e-3);
        boolean linx = !walk.model.hasTargets() && walk.random.nextBoolean();
        assertThat(
                strong.bound(
                    linx ? StrongBounds.Kind.LINX : StrongBounds.Kind.RANK, node, best - 1e-3))
            .isFinite()
            .isGreaterThanOrEqualTo(best - ROUNDING);
        for (int j = 0; j < node.size(); j++) {
          int bit = 1 << node.free[j];
          assertThat(strong.sides().ifKept(j))
              .isGreaterThanOrEqualTo(walk.best(node, subset -> (subset & bit) != 0) - ROUNDING);
          assertThat(strong.sides().ifDropped(j))
              .isGreaterThanOrEqualTo(walk.best(node, subset -> (subset & bit) == 0) - ROUNDING);
        }
      }
    }
  }

  /** Every bound with a Δ is void unless Δ ⪯ B, and only the updated headroom keeps it there. */
  @Property(tries = 60, seed = "8")
  void theHeadroomStaysAccurateAsNearDuplicatesAreDropped(@ForAll long seed) {
    for (Puzzle puzzle : Puzzle.on(Covariances.NEAR_DUPLICATES, seed, 11, 3, false)) {
      Walk walk = new Walk(puzzle, seed);
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        walk.climb(node, Double.NEGATIVE_INFINITY);
        Relaxation relaxation = node.relaxation();
        var afresh = new LazyMatrix(node.size(), walk.meter);
        afresh.copy(node.floor());
        RowKernels.addScaled(afresh.diagonal, relaxation.delta, -1, node.size());
        assertThat(afresh.invert()).isFinite();
        for (int j = 0; j < node.size(); j++) {
          assertThat(relaxation.headroom.diagonal[j] / afresh.diagonal[j])
              .isCloseTo(1, within(1e-4));
        }
      }
    }
  }

  /**
   * Eliminating a sensor from the inverse of a nearly singular matrix cancels up to seven digits.
   */
  @Property(tries = 40, seed = "7")
  void droppingSensorsLeavesTheInversesAccurate(@ForAll long seed) {
    for (Puzzle puzzle : Puzzle.on(Covariances.NEARLY_SINGULAR, seed, 10, 3, false)) {
      Walk walk = new Walk(puzzle, seed);
      for (Node node = walk.root(); walk.isOpen(node); node.fix(0, false)) {
        assertThat(node.invert()).isTrue();
        assertThat(node.keepAllValue())
            .isCloseTo(walk.model.value(node.toSubproblem().sensors()), within(ROUNDING));
      }
    }
  }

  /** Moving the x of near-duplicates up and down loses up to twelve digits of P and Q. */
  @Property(tries = 40, seed = "5")
  void roundingInTheUpdatesNeverReachesABound(@ForAll long seed) {
    for (Puzzle puzzle : Puzzle.on(Covariances.NEAR_DUPLICATES, seed, 7, 10, false)) {
      Walk walk = new Walk(puzzle, seed);
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        double best = walk.best(node, subset -> true);
        assertThat(walk.climb(node, best - 1e-3)).isGreaterThanOrEqualTo(best - ROUNDING);
        for (int moves = 0; moves < 30; moves++) {
          node.relaxation().move(walk.random.nextInt(node.size()), walk.random.nextInt(3) / 2.0);
        }
      }
    }
  }

  @Property(tries = 60, seed = "2")
  void noFixingLosesTheBestSubset(@ForAll Covariances kind, @ForAll long seed) {
    for (Puzzle puzzle :
        SolverPropertiesTest.feasible(Puzzle.on(kind, seed, 12, 5, seed % 2 == 0))) {
      Walk walk = new Walk(puzzle, seed);
      Reduction reduction = walk.reduction;
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        double best = walk.best(node, subset -> true);
        double cutoff = best - 1e-4;
        Outcome outcome =
            switch (walk.random.nextInt(4)) {
              case 0 -> reduction.byConstraints(node);
              case 1 -> reduction.byMonotonicity(node, cutoff);
              case 2 -> reduction.bySingles(node, cutoff);
              default ->
                  reduction.byBound(node, walk.climb(node, cutoff), walk.ascent.tangent, cutoff);
            };
        assertThat(outcome).isNotEqualTo(Outcome.CLOSED);
        assertThat(walk.best(node, subset -> true)).isCloseTo(best, within(1e-12));
      }
    }
  }

  @Property(tries = 60, seed = "3")
  void enumerationFindsTheBestOfANode(@ForAll Covariances kind, @ForAll long seed) {
    for (Puzzle puzzle :
        SolverPropertiesTest.feasible(Puzzle.on(kind, seed, 11, 4, seed % 2 == 0))) {
      Walk walk = new Walk(puzzle, seed);
      for (Node node = walk.root(); walk.isOpen(node); node = walk.child(node)) {
        Incumbent incumbent = new Incumbent(walk.model, walk.constraints, 0);
        new Enumerator(walk.constraints, incumbent, walk.meter).close(node);
        assertThat(incumbent.best().value())
            .isCloseTo(walk.best(node, subset -> true), within(1e-6));
      }
    }
  }

  /**
   * With no heuristics the tree alone must find the optimum, also when it is paused at every turn.
   */
  @Property(tries = 40, seed = "4")
  void theTreeAloneFindsTheOptimum(
      @ForAll Covariances kind, @ForAll long seed, @ForAll boolean paused) {
    for (Puzzle puzzle :
        SolverPropertiesTest.feasible(Puzzle.on(kind, seed, 14, 8, seed % 2 == 0))) {
      Walk walk = new Walk(puzzle, seed);
      Incumbent incumbent = new Incumbent(walk.model, walk.constraints, 0);
      var context =
          new SearchContext(
              walk.model,
              walk.constraints,
              incumbent,
              new Tuning(1e-3, false, Tuning.Use.WHERE_THEY_PAY));
      var dive =
          new DepthFirstExplorer(
              context, new Heuristics(context, walk.meter, 0), walk.hints, walk.meter);
      Frontier frontier = new Frontier(walk.whole());
      double optimum = puzzle.optimum() - walk.model.offset(puzzle.problem().select());
      while (frontier.size() > 0) {
        SearchPhase phase = new SearchPhase(frontier, incumbent, optimum - 0.01);
        if (paused) {
          phase.pause();
        }
        dive.explore(frontier.take(), phase);
        assertThat(Math.max(frontier.bound(), incumbent.cutoff()))
            .isGreaterThan(optimum - ROUNDING);
      }
      assertThat(incumbent.best().value()).isCloseTo(optimum, within(1e-6));
    }
  }

  /** The parts of a search, and a random path through the nodes that hold an allowed subset. */
  private static final class Walk {
    final Puzzle puzzle;
    final Random random;
    final LogDetObjective model;
    final LinearConstraints constraints;
    final WorkMeter meter = new WorkMeter(() -> false);
    final SearchHints hints;
    final Reduction reduction;
    final Ascent ascent;
    final Probe probe;

    Walk(Puzzle puzzle, long seed) {
      this.puzzle = puzzle;
      random = new Random(seed);
      model = puzzle.problem().model();
      constraints = ConstraintRows.of(puzzle.problem());
      hints = WarmStart.NONE.hintsFor(puzzle.problem(), new int[0]);
      reduction = new Reduction(constraints, meter);
      ascent = new Ascent(constraints, meter);
      probe = new Probe(model.size(), meter);
    }

    Subproblem whole() {
      return new Subproblem(
          new int[0], RowKernels.range(0, model.size()), hints.root(), model.total(), -1);
    }

    /** The first regular node on a path that drops random sensors. */
    Node root() {
      Node node = new Node(model, constraints, model.size(), meter);
      Subproblem subproblem = whole();
      node.load(subproblem);
      while (!node.checkRegular() || hasDuplicates(subproblem.free())) {
        subproblem =
            subproblem.with(subproblem.free()[random.nextInt(subproblem.free().length)], false);
        node.load(subproblem);
      }
      return node;
    }

    /**
     * A node ignores a duplicate, which is right only if the branches with its twin are searched.
     */
    private boolean hasDuplicates(int[] sensors) {
      long varying = Arrays.stream(sensors).filter(j -> model.a()[j][j] > 0).count();
      return PivotedCholesky.of(model.a(), sensors).rank() < varying;
    }

    boolean isOpen(Node node) {
      return Enumerator.picks(node) > 0 && best(node, subset -> true) > Double.NEGATIVE_INFINITY;
    }

    Node child(Node parent) {
      Node child = new Node(model, constraints, model.size(), meter);
      child.view(parent);
      if (isOpen(parent)) {
        child.fix(random.nextInt(child.size()), random.nextBoolean());
      }
      return child;
    }

    /** A bound from a climb of random length, since any x must give a valid one. */
    double climb(Node node, double cutoff) {
      DiagonalScaling scaling = new DiagonalScaling(model.size(), meter);
      if (!node.relaxation().started()) {
        scaling.start(node);
      }
      scaling.grow(node, random.nextInt(30));
      return ascent.climb(node, cutoff, 0, random.nextInt(3) * random.nextInt(50));
    }

    /** The best f among a node's allowed subsets that pass a test. */
    double best(Node node, IntPredicate test) {
      int kept = Arrays.stream(node.kept, 0, node.keptCount()).map(j -> 1 << j).sum();
      int free = Arrays.stream(node.free, 0, node.size()).map(j -> 1 << j).sum();
      return puzzle.optimum(subset -> (subset & ~free) == kept && test.test(subset))
          - model.offset(constraints.select);
    }
  }
}
