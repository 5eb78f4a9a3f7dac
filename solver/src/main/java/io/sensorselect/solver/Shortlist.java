package io.sensorselect.solver;

import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.model.Correlations;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Incumbent;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A finished proof, in a form that can be checked on a later covariance without a search. It says
 * that every subset but a few is at most {@code floor}.
 *
 * <p>The objective is ldet Σ[T,T] − ldet Σ[T,T | S]. If the later Σ′ ⪰ cΣ, then Σ′[T,T | S] ⪰
 * cΣ[T,T | S] for every S at once. So no objective has risen by more than ldet Σ′[T,T] − ldet
 * Σ[T,T] − t log c. One factorisation of Σ′ − cΣ shows that, and a rolling estimate has c close to
 * 1. The listed subsets are simply evaluated again.
 *
 * <p>The floor lasts longer if the search goes on for a margin below the best subset. That pays
 * where the bounds are weak, which is where proofs are long. Where many subsets are nearly as good
 * as the best, no margin lasts, and a warm proof takes as long as a cold one. Nothing is carried to
 * other candidates or constraints, nor with prices, without targets, or with nearly dependent
 * sensors.
 *
 * @param ids the candidates' sensors, and then the targets, as in {@code covariance}
 * @param steepness how much the logarithm of the proof's work grows with each unit of margin
 * @param work what a proof without a margin takes
 * @param age the solves that it has served
 */
record Shortlist(
    List<String> ids,
    int[] stations,
    int targets,
    LinearConstraints constraints,
    double[][] covariance,
    List<int[]> subsets,
    double floor,
    double steepness,
    double work,
    int age) {

  /**
   * A proof under so many factorisations' work is made again, which costs little more than a check.
   */
  private static final double LEAST_WORK = 20;

  /**
   * A margin is proved if it should last so many solves. It makes a proof about e times as long.
   */
  private static final double LEAST_LIFE = 5;

  /** Work in a nanosecond, on a slow machine. A margin must not cost a proof its time limit. */
  private static final double SLOW_PACE = 0.5;

  /** Whether a proof of this problem can be carried over at all. */
  static boolean suits(Problem problem) {
    LogDetObjective model = problem.model();
    return model.hasTargets() && !model.illConditioned() && !model.prices().any();
  }

  /** Whether a proof took so long that its shortlist is worth its memory. */
  static boolean pays(Problem problem, long work, double pace) {
    return work > pace * LEAST_WORK * Math.pow(problem.joint().matrix().length, 3);
  }

  /**
   * The record of a complete search.
   *
   * @param lead how far the root's bound was above the search's cutoff
   */
  static Shortlist of(
      Problem problem, LinearConstraints constraints, Incumbent incumbent, double lead, long work) {
    double steepness =
        Math.log(Math.max(Math.E, work / Math.pow(problem.joint().matrix().length, 3)))
            / Math.max(lead, 1e-9);
    double margin = incumbent.goal() - incumbent.cutoff();
    return new Shortlist(
        idsOf(problem),
        problem.model().stations().starts(),
        problem.targets().size(),
        constraints,
        problem.joint().covariance(),
        incumbent.shortlist(),
        incumbent.cutoff() + Incumbent.TOLERANCE,
        steepness,
        work * Math.exp(-steepness * margin),
        0);
  }

  private static List<String> idsOf(Problem problem) {
    return Stream.concat(problem.index().sensors.stream(), problem.targets().stream()).toList();
  }

  /** Whether a problem has the same subsets to choose among, and the same targets. */
  boolean fits(Problem problem, LinearConstraints others) {
    return suits(problem)
        && targets == problem.targets().size()
        && ids.equals(idsOf(problem))
        && Arrays.equals(stations, problem.model().stations().starts())
        && constraints.allowsTheSameAs(others);
  }

  /** Whether every subset that is not listed is under a level, in a problem that fits. */
  boolean keepsUnder(Problem problem, double level) {
    return risesByLessThan(problem.joint(), level - floor - Incumbent.TOLERANCE);
  }

  /** The margin that a new proof should have: 0 if the covariance moves too fast for one to pay. */
  double nextMargin(Problem problem, long nanos, double pace) {
    double margin = 1 / steepness;
    return Math.E * work < SLOW_PACE * nanos
            && risesByLessThan(problem.joint(), (age + 1) * margin / (pace * LEAST_LIFE))
        ? margin
        : 0;
  }

  private boolean risesByLessThan(Correlations later, double rise) {
    int order = covariance.length;
    int[] ofTargets = RowKernels.range(order - targets, order);
    double[][] before = new double[order][order];
    for (int i = 0; i < order; i++) {
      for (int j = 0; j < order; j++) {
        before[i][j] = covariance[i][j] / (later.deviation()[i] * later.deviation()[j]);
      }
    }
    double growth =
        RowKernels.factor(RowKernels.block(later.matrix(), ofTargets))
            - RowKernels.factor(RowKernels.block(before, ofTargets));
    double least = Math.exp((growth - rise) / targets);
    for (int i = 0; i < order; i++) {
      RowKernels.scale(before[i], -least, order);
      RowKernels.addScaled(before[i], later.matrix()[i], 1, order);
    }
    return rise > 0 && !Double.isNaN(RowKernels.factor(before));
  }

  Shortlist older() {
    return new Shortlist(
        ids, stations, targets, constraints, covariance, subsets, floor, steepness, work, age + 1);
  }
}
