package io.sensorselect.solver;

import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.constraint.LinearConstraints.Kind;
import io.sensorselect.solver.internal.constraint.LinearConstraints.Origin;
import io.sensorselect.solver.internal.constraint.LinearConstraints.Row;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes a problem's constraints as linear rows. Sensors to keep apart are covered by cliques, of
 * which at most one member is selected, because a clique bounds better than its pairs do.
 */
final class ConstraintRows {
  private static final Origin SPACING = new Origin(Kind.SPACING, "min-distance");

  /** Lets costs of 0.1 and 0.2 fit a budget of 0.3. */
  private static final double ROUNDING = 1e-12;

  private ConstraintRows() {}

  static LinearConstraints of(Problem problem) {
    Constraints constraints = problem.constraints();
    List<Row> rows = new ArrayList<>();
    for (String sensor : constraints.required) {
      var origin = new Origin(Kind.REQUIRE, "require " + sensor);
      addCount(rows, origin, problem.index().among(List.of(sensor)), 1, 1);
    }
    if (constraints.budget != null) {
      rows.add(0, budget(problem, constraints.budget));
    }
    for (Constraints.Group group : constraints.groups) {
      String max = group.max() == Integer.MAX_VALUE ? "" : String.valueOf(group.max());
      var origin =
          new Origin(
              Kind.GROUP_LIMIT, "group-limit " + group.name() + "=" + group.min() + ".." + max);
      addCount(rows, origin, problem.index().among(group.members()), group.min(), group.max());
    }
    if (constraints.changes != null) {
      addChanges(rows, problem, constraints.changes);
    }
    if (!constraints.apart.isEmpty()) {
      addCliques(rows, problem);
    }
    return new LinearConstraints(
        problem.candidates().size(), problem.select(), constraints.allowFewer, rows);
  }

  private static void addCount(List<Row> rows, Origin origin, int[] members, int min, int max) {
    if (min > 0) {
      rows.add(uniform(origin, members, -1, -min));
    }
    if (max < members.length) {
      rows.add(uniform(origin, members, 1, max));
    }
  }

  private static Row uniform(Origin origin, int[] members, double weight, double limit) {
    double[] weights = new double[members.length];
    Arrays.fill(weights, weight);
    return new Row(origin, members, weights, limit);
  }

  private static Row budget(Problem problem, Constraints.Budget budget) {
    double[] costs = new double[problem.candidates().size()];
    for (int sensor = 0; sensor < costs.length; sensor++) {
      String id = problem.candidates().get(sensor);
      Double cost = budget.costs().get(id);
      if (cost == null) {
        throw new InvalidProblemException(
            "there is a budget, but %s has no cost; give it one or exclude it", id);
      }
      costs[sensor] = cost;
    }
    double total = budget.total();
    double unit =
        Arrays.stream(costs).filter(cost -> cost > 0 && cost <= total).average().orElse(1);
    double limit = total / unit * (1 + ROUNDING);
    int[] members = IntStream.range(0, costs.length).filter(sensor -> costs[sensor] > 0).toArray();
    double[] weights =
        Arrays.stream(members)
            .mapToDouble(sensor -> costs[sensor] / unit > limit ? limit + 1 : costs[sensor] / unit)
            .toArray();
    String amount = BigDecimal.valueOf(total).stripTrailingZeros().toPlainString();
    return new Row(new Origin(Kind.BUDGET, "budget " + amount), members, weights, limit);
  }

  /** At a fixed size this is a demand for current sensors, so that any sensor can fill a place. */
  private static void addChanges(List<Row> rows, Problem problem, Constraints.Changes changes) {
    var origin = new Origin(Kind.MAX_CHANGES, "max-changes " + changes.max());
    int[] current = problem.index().among(changes.current());
    if (problem.constraints().allowFewer) {
      int[] others =
          IntStream.range(0, problem.candidates().size())
              .filter(j -> Arrays.binarySearch(current, j) < 0)
              .toArray();
      addCount(rows, origin, others, 0, changes.max());
    } else {
      addCount(rows, origin, current, problem.select() - changes.max(), current.length);
    }
  }

  /** Grows a maximal clique from each pair that no clique holds yet, by such pairs where it can. */
  private static void addCliques(List<Row> rows, Problem problem) {
    BitSet[] near = new BitSet[problem.candidates().size()];
    Arrays.setAll(near, sensor -> new BitSet());
    for (Constraints.Pair pair : problem.constraints().apart) {
      int first = problem.index().position(pair.first());
      int second = problem.index().position(pair.second());
      if (first >= 0 && second >= 0 && first != second) {
        near[first].set(second);
        near[second].set(first);
      }
    }
    BitSet[] uncovered = new BitSet[near.length];
    Arrays.setAll(uncovered, sensor -> (BitSet) near[sensor].clone());
    for (int sensor = 0; sensor < near.length; sensor++) {
      while (!uncovered[sensor].isEmpty()) {
        BitSet clique = new BitSet();
        BitSet open = (BitSet) near[sensor].clone();
        clique.set(sensor);
        while (!open.isEmpty()) {
          BitSet wanted = (BitSet) open.clone();
          wanted.and(uncovered[sensor]);
          int next = (wanted.isEmpty() ? open : wanted).nextSetBit(0);
          clique.set(next);
          open.and(near[next]);
        }
        int[] members = clique.stream().toArray();
        for (int member : members) {
          uncovered[member].andNot(clique);
        }
        rows.add(uniform(SPACING, members, 1, 1));
      }
    }
  }
}
