package io.sensorselect.solver;

import io.sensorselect.solver.internal.Refusal;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.model.Prices;
import io.sensorselect.solver.internal.rota.TeamPool;
import io.sensorselect.solver.internal.rota.TeamPool.Mix;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * One solve under caps on duty, by column generation. At any prices λ ≥ 0, no rota beats λ·caps
 * plus the best subset's objective less its prices. So a linear programme over the subsets found so
 * far sets the prices, and an ordinary solve at those prices looks for a better subset. Local
 * search nearly always finds one, and only the last round needs a proof.
 *
 * <p>The same rounds come first with all subsets worth the same, to find teams that meet the caps
 * at all.
 */
final class RotaRun {
  /**
   * A team must promise this much. With the search's own tolerance it stays within that of a proof.
   */
  private static final double GAIN = 1e-7;

  /** A gap at which a solve ends with its local search. */
  private static final double NO_PROOF = 1e12;

  /**
   * Prices that sum to 1 are multiplied by this, so that the search's tolerance hides little of an
   * excess.
   */
  private static final double MAGNIFIED = 25;

  /**
   * Local search starts from so many teams in vain before a proof is tried. Fewer leave more teams
   * to the dearer search.
   */
  private static final int MISSES_BEFORE_A_PROOF = 3;

  /** The most teams that are found before the first programme. */
  private static final int MOST_FIRST_TURNS = 12;

  /**
   * The time for finding a first rota that is granted beyond the limit, since a solve must return
   * one.
   */
  private static final long GRACE_NANOS = 2_000_000_000L;

  private final long start = System.nanoTime();
  private final Problem problem;
  private final Solver.Settings settings;
  private final LinearConstraints constraints;
  private final double[] caps;
  private final TeamPool pool;
  private WarmStart hints = WarmStart.NONE;
  private double bound;
  private double slack;
  private boolean decided = true;
  private long nodes;
  private int rounds;
  private long fixings;

  RotaRun(Problem problem, Solver.Settings settings) {
    this.problem = problem;
    this.settings = settings;
    constraints = ConstraintRows.of(problem);
    caps = problem.caps();
    pool = new TeamPool(caps, problem.model()::value);
    bound = problem.model().total() + offset();
  }

  /** By how much every cap must rise. */
  double shortfall() {
    if (isSizeTheOnlyConstraint()) {
      return shortfallOfSize();
    }
    seed(WarmStart.NONE);
    return meetCaps();
  }

  private boolean isSizeTheOnlyConstraint() {
    return !constraints.fewer && constraints.rows.length == problem.required().length;
  }

  /** With no constraint but the size, the caps need only add up to it. */
  private double shortfallOfSize() {
    double[] ascending = Arrays.stream(caps).sorted().toArray();
    double sum = 0;
    double rise = 0;
    for (int count = 1; count <= caps.length; count++) {
      sum += ascending[count - 1];
      rise = Math.max(rise, (problem.select() - (caps.length - count) - sum) / count);
    }
    return rise > TeamPool.ROUNDING ? rise : 0;
  }

  Solution run(WarmStart warmStart) {
    seed(warmStart);
    double shortfall = meetCaps();
    if (shortfall > 0) {
      throw refusal(shortfall);
    }
    Mix mix = pool.best(slack);
    double firstBound = Double.NaN;
    long found = elapsed();
    int misses = 0;
    for (boolean last = false; !last; ) {
      boolean proving = misses >= MISSES_BEFORE_A_PROOF || isLate() || isOver();
      Solution priced = price(mix, proving);
      firstBound = proving && Double.isNaN(firstBound) ? bound : firstBound;
      boolean closed = bound - offset() - mix.value() <= settings.gap();
      boolean grown = addBetter(mix, priced.warmStart());
      if (grown) {
        mix = pool.best(slack);
        found = elapsed();
      }
      last = proving && (closed || !grown || isOver());
      misses = grown ? 0 : misses + 1;
    }
    return solution(mix, firstBound, found);
  }

  /** Starts from the best subset and from the earlier teams that are still allowed. */
  private void seed(WarmStart warmStart) {
    Solution best =
        search(problem.priced(ownPrices()), warmStart, NO_PROOF, timeLeft(), progress -> {});
    hints = best.warmStart();
    pool.add(hints.subsetIn(problem, 0), any -> true);
    for (int rank = 0; rank < warmStart.subsetCount(); rank++) {
      int[] subset = Arrays.stream(warmStart.subsetIn(problem, rank)).sorted().toArray();
      if (constraints.allows(subset)) {
        pool.add(subset, any -> true);
      }
    }
    addTurns();
  }

  /**
   * Adds the teams that would follow each other if every turn raised its members' prices. Unlike a
   * programme's first duals, these prices fall on whole teams, so few rounds are left to do.
   */
  private void addTurns() {
    double[] turns = new double[caps.length];
    int[] team = hints.subsetIn(problem, 0);
    for (int turn = 1; turn < MOST_FIRST_TURNS && !isOver(); turn++) {
      Arrays.stream(team).forEach(j -> turns[j]++);
      int taken = turn;
      if (IntStream.range(0, caps.length)
          .allMatch(j -> turns[j] <= caps[j] * taken + TeamPool.ROUNDING)) {
        return;
      }
      double[] prices = ownPrices();
      Arrays.setAll(
          prices, j -> prices[j] + MAGNIFIED * Math.max(0, turns[j] + 1 - caps[j] * (taken + 1)));
      team =
          search(
                  problem.priced(prices),
                  hints.with(List.of(team)),
                  NO_PROOF,
                  timeLeft(),
                  progress -> {})
              .warmStart()
              .subsetIn(problem, 0);
      pool.add(team, any -> true);
    }
  }

  /** Adds teams until some mix of them meets the caps, or none can. Returns the least excess. */
  private double meetCaps() {
    Problem flat = null;
    while (true) {
      Mix mix = pool.leastExcess();
      slack = -mix.value();
      if (slack <= TeamPool.ROUNDING) {
        return 0;
      }
      flat = flat == null ? problem.flat() : flat;
      if (!addCheaper(flat, mix, NO_PROOF) && !addCheaper(flat, mix, 0)) {
        return slack;
      }
    }
  }

  /** Looks for a team that costs less than the present ones, at the prices of their excess. */
  private boolean addCheaper(Problem flat, Mix mix, double gap) {
    long left = settings.nanos() - elapsed() + GRACE_NANOS;
    var prices = new Prices(Decompositions.vector(caps.length, j -> MAGNIFIED * mix.prices()[j]));
    Solution cheapest =
        search(
            flat.priced(Decompositions.vector(caps.length, prices::of)),
            hints.with(List.of()),
            gap,
            left,
            progress -> {});
    decided = left > 0 && (gap > 0 || cheapest.status() == Solution.Status.OPTIMAL);
    double present = prices.sum(mix.teams().get(0).subset());
    boolean grown = false;
    for (int rank = 0; left > 0 && rank < cheapest.warmStart().subsetCount(); rank++) {
      int[] subset = cheapest.warmStart().subsetIn(problem, rank);
      grown |= prices.sum(subset) < present - GAIN / 100 && pool.add(subset, any -> true);
    }
    return grown;
  }

  /** Looks for the best subset at a mix's prices, which bounds every rota. */
  private Solution price(Mix mix, boolean proving) {
    double refund =
        Decompositions.dot(mix.prices(), caps) + slack * Arrays.stream(mix.prices()).sum();
    double[] prices = ownPrices();
    Arrays.setAll(prices, j -> prices[j] + mix.prices()[j]);
    double value = mix.value() + offset();
    Consumer<Progress> listener =
        progress ->
            settings
                .listener()
                .accept(
                    new Progress(
                        value,
                        Math.max(value, Math.min(bound, refund + progress.upperBound())),
                        nodes + progress.nodes(),
                        Duration.ofNanos(elapsed())));
    var run =
        new SolveRun(
            problem.priced(prices),
            settings.forPricing(timeLeft(), proving ? settings.gap() : NO_PROOF, listener));
    // A better subset changes the prices, so the rest of its proof would be wasted.
    double enough = isLate() ? Double.POSITIVE_INFINITY : value - refund + 2 * GAIN;
    List<int[]> from =
        proving ? mix.subsets() : List.of(mix.subsets().get(rounds++ % mix.teams().size()));
    Solution priced = counted(run.stoppingAbove(enough).run(hints.with(from)));
    bound = Math.min(bound, refund + priced.upperBound());
    hints = priced.warmStart();
    return priced;
  }

  /** Adds the subsets of a search that would improve a mix. */
  private boolean addBetter(Mix mix, WarmStart found) {
    var prices = new Prices(mix.prices());
    TeamPool.Share present = mix.teams().get(0);
    double toBeat = present.objective() - prices.sum(present.subset()) + GAIN;
    boolean grown = false;
    for (int rank = 0; rank < found.subsetCount(); rank++) {
      int[] subset = found.subsetIn(problem, rank);
      grown |= pool.add(subset, objective -> objective - prices.sum(subset) > toBeat);
    }
    return grown;
  }

  private Solution search(
      Problem priced, WarmStart from, double gap, long nanos, Consumer<Progress> listener) {
    return counted(new SolveRun(priced, settings.forPricing(nanos, gap, listener)).run(from));
  }

  private Solution counted(Solution solution) {
    nodes += solution.nodes() - 1;
    fixings += solution.fixings();
    return solution;
  }

  private double[] ownPrices() {
    return Decompositions.vector(caps.length, problem.model().prices()::of);
  }

  private double offset() {
    return problem.model().offset(problem.select());
  }

  private long elapsed() {
    return System.nanoTime() - start;
  }

  private long timeLeft() {
    return settings.nanos() - elapsed();
  }

  /** Half of the time is left to the proofs, so that there is a bound at the end. */
  private boolean isLate() {
    return elapsed() > settings.nanos() / 2;
  }

  private boolean isOver() {
    return timeLeft() < 0
        || settings.cancelled().getAsBoolean()
        || Thread.currentThread().isInterrupted();
  }

  private Refusal refusal(double shortfall) {
    double[] distinct = Arrays.stream(caps).filter(cap -> cap < 1).distinct().toArray();
    String remedy =
        distinct.length == 1
            ? roundedUp(distinct[0] + shortfall)
            : "higher by " + roundedUp(shortfall) + " for each";
    return decided
        ? Refusal.ofConflict(
            "no rota meets max-duty; the least that one can meet is %s, so raise it or %s",
            remedy,
            isSizeTheOnlyConstraint() ? "lower select" : "loosen select and the constraints")
        : new Refusal(
            "no rota that meets max-duty was found in time; raise time-limit, or give a max-duty"
                + " that is %s",
            remedy);
  }

  private static String roundedUp(double share) {
    return BigDecimal.valueOf(share - TeamPool.ROUNDING / 2)
        .setScale(4, RoundingMode.CEILING)
        .stripTrailingZeros()
        .toPlainString();
  }

  private Solution solution(Mix mix, double firstBound, long found) {
    List<Solution.Team> rota = new ArrayList<>();
    for (TeamPool.Share team : mix.teams()) {
      problem.model().requireTrustworthy(team.subset());
      rota.add(
          new Solution.Team(
              problem.index().namesOf(team.subset()), team.share(), team.objective() + offset()));
    }
    double value = mix.value() + offset();
    double gap = Math.max(0, bound - value);
    Solution.Status status = Solution.Status.TIME_LIMIT;
    if (gap <= SolveRun.OPTIMAL) {
      status = Solution.Status.OPTIMAL;
    } else if (gap <= settings.gap() + SolveRun.OPTIMAL) {
      status = Solution.Status.WITHIN_GAP;
    }
    return new Solution(
        rota.get(0).selected(),
        value,
        value + gap,
        status,
        1 + nodes,
        fixings,
        Math.max(firstBound, value + gap),
        Duration.ofNanos(elapsed()),
        Duration.ofNanos(found),
        hints.with(mix.subsets()),
        rota);
  }
}
