package io.sensorselect.solver.internal.rota;

import io.sensorselect.solver.internal.Refusal;
import io.sensorselect.solver.internal.linalg.Decompositions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.linear.LinearSolver;
import org.ojalgo.structure.Access1D;

/**
 * The subsets that a rota may be made of so far, and the linear programmes over them. No proof
 * rests on the programmes' answers: the shares are checked against the caps, and any prices give a
 * valid bound.
 */
public final class TeamPool {
  /** A share, or an excess over a cap, that is smaller than this is rounding. */
  public static final double ROUNDING = 1e-9;

  /**
   * A team leaves after so many programmes without a share. More make each dearer, and fewer find
   * teams twice.
   */
  private static final int PATIENCE = 2;

  /**
   * The best shares of the present teams.
   *
   * @param teams those that have a share, the largest first
   * @param prices the duals of the caps, by station
   * @param value the mean objective, or minus the excess over the caps
   */
  public record Mix(List<Share> teams, double[] prices, double value) {
    public List<int[]> subsets() {
      return teams.stream().map(Share::subset).toList();
    }
  }

  /** One team's part of the time. */
  public record Share(int[] subset, double objective, double share) {}

  private static final class Team {
    final int[] subset;
    final double objective;
    int idle;

    Team(int[] subset, double objective) {
      this.subset = subset;
      this.objective = objective;
    }
  }

  private final List<Team> teams = new ArrayList<>();
  private final ToDoubleFunction<int[]> objective;
  private final double[] caps;
  private double lastValue = Double.NEGATIVE_INFINITY;

  public TeamPool(double[] caps, ToDoubleFunction<int[]> objective) {
    this.caps = caps;
    this.objective = objective;
  }

  /** Adds an ascending subset whose objective passes a test, and returns whether it did. */
  public boolean add(int[] subset, DoublePredicate wanted) {
    if (teams.stream().anyMatch(team -> Arrays.equals(team.subset, subset))) {
      return false;
    }
    double value = objective.applyAsDouble(subset);
    return wanted.test(value) && teams.add(new Team(subset, value));
  }

  /** The shares that exceed the caps least. Unless they meet them, the prices sum to 1. */
  public Mix leastExcess() {
    double[] costs = new double[teams.size() + 1];
    costs[teams.size()] = 1;
    Mix mix = solve(costs, 0);
    return new Mix(mix.teams, mix.prices, -excess(mix.teams));
  }

  /**
   * The shares of the highest mean objective, under caps that are higher by a slack with which they
   * can be met.
   */
  public Mix best(double slack) {
    double top = teams.stream().mapToDouble(team -> team.objective).max().orElseThrow();
    Mix mix = solve(teams.stream().mapToDouble(team -> top - team.objective).toArray(), slack);
    if (excess(mix.teams) > slack + 100 * ROUNDING) {
      throw failure("broke a cap");
    }
    // Teams leave only after a gain, so that the search for them cannot go round in a circle.
    if (mix.value > lastValue + ROUNDING) {
      teams.removeIf(team -> team.idle > PATIENCE);
    }
    lastValue = mix.value;
    return mix;
  }

  /**
   * Minimises a cost for each team. A cost beyond those is for a variable that raises every cap.
   */
  private Mix solve(double[] costs, double slack) {
    double[] @Nullable [] rows = new double[caps.length][];
    for (int k = 0; k < teams.size(); k++) {
      for (int station : teams.get(k).subset) {
        double[] row =
            Objects.requireNonNullElseGet(rows[station], () -> constant(0, -1, costs.length));
        row[k] = 1;
        rows[station] = row;
      }
    }
    int[] capped =
        IntStream.range(0, caps.length).filter(j -> rows[j] != null && caps[j] < 1).toArray();
    LinearSolver.Builder programme = LinearSolver.newBuilder(costs).lower(0.0);
    for (int station : capped) {
      programme.inequality(caps[station] + slack, rows[station]);
    }
    Optimisation.Result result =
        programme.equality(1, constant(1, 0, costs.length)).build().solve();
    if (!result.getState().isOptimal()) {
      throw failure("ended as " + result.getState());
    }
    // The duals of the inequalities come first.
    Access1D<?> duals = result.getDualSolution().orElseThrow().get();
    double[] prices = new double[caps.length];
    for (int row = 0; row < capped.length; row++) {
      prices[capped[row]] = duals.doubleValue(row) > ROUNDING / 100 ? duals.doubleValue(row) : 0;
    }
    List<Share> shares = shares(result);
    return new Mix(
        shares, prices, shares.stream().mapToDouble(each -> each.share * each.objective).sum());
  }

  private double[] constant(double forTeams, double beyond, int length) {
    return Decompositions.vector(length, k -> k < teams.size() ? forTeams : beyond);
  }

  private List<Share> shares(Optimisation.Result result) {
    List<Share> shares = new ArrayList<>();
    double sum =
        IntStream.range(0, teams.size())
            .mapToDouble(result::doubleValue)
            .filter(share -> share > ROUNDING)
            .sum();
    for (int k = 0; k < teams.size(); k++) {
      Team team = teams.get(k);
      team.idle++;
      if (result.doubleValue(k) > ROUNDING) {
        team.idle = 0;
        shares.add(new Share(team.subset, team.objective, result.doubleValue(k) / sum));
      }
    }
    shares.sort(
        Comparator.comparingLong((Share each) -> -Math.round(each.share / ROUNDING))
            .thenComparingDouble(each -> -each.objective));
    return shares;
  }

  private double excess(List<Share> shares) {
    double[] duty = new double[caps.length];
    shares.forEach(each -> Arrays.stream(each.subset).forEach(j -> duty[j] += each.share));
    return Math.max(
        0, IntStream.range(0, caps.length).mapToDouble(j -> duty[j] - caps[j]).max().orElseThrow());
  }

  private static Refusal failure(String how) {
    return new Refusal(
        "the linear programme of the rota %s; change max-duty slightly, and please report this",
        how);
  }
}
