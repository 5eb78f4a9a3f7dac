package io.sensorselect.solver.internal.constraint;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A problem's constraints by position, each as rows of Σ weightⱼ xⱼ ≤ limit. A row's weights share
 * one sign, and are about 1 in size.
 */
public final class LinearConstraints {
  /** The kinds of constraint that a user can set. */
  public enum Kind {
    REQUIRE,
    BUDGET,
    GROUP_LIMIT,
    MAX_CHANGES,
    SPACING
  }

  /**
   * The constraint that a row comes from.
   *
   * @param words how a refusal names it
   */
  public record Origin(Kind kind, String words) {}

  /**
   * One row.
   *
   * @param members ascending
   */
  public record Row(Origin origin, int[] members, double[] weights, double limit) {
    /** Whether it calls for sensors, where other rows limit them. */
    boolean demands() {
      return limit < 0;
    }
  }

  public final int sensors;
  public final int select;

  /** Whether a subset may have fewer than {@code select} sensors. */
  public final boolean fewer;

  public final Row[] rows;

  /** −1 without a budget. */
  final int budgetRow;

  /** For each sensor, the rows that it is in, ascending, and its weight in each. */
  public final int[][] rowsOf;

  public final double[][] weightsOf;

  public LinearConstraints(int sensors, int select, boolean fewer, List<Row> list) {
    this.sensors = sensors;
    this.select = select;
    this.fewer = fewer;
    rows = list.toArray(new Row[0]);
    budgetRow =
        IntStream.range(0, rows.length)
            .filter(r -> rows[r].origin().kind() == Kind.BUDGET)
            .findFirst()
            .orElse(-1);
    int[] count = new int[sensors];
    for (Row row : rows) {
      for (int member : row.members()) {
        count[member]++;
      }
    }
    rowsOf = new int[sensors][];
    weightsOf = new double[sensors][];
    Arrays.fill(rowsOf, new int[0]);
    Arrays.fill(weightsOf, new double[0]);
    for (int sensor = 0; sensor < sensors && rows.length > 0; sensor++) {
      rowsOf[sensor] = new int[count[sensor]];
      weightsOf[sensor] = new double[count[sensor]];
    }
    for (int r = rows.length - 1; r >= 0; r--) {
      int[] members = rows[r].members();
      for (int k = 0; k < members.length; k++) {
        int place = --count[members[k]];
        rowsOf[members[k]][place] = r;
        weightsOf[members[k]][place] = rows[r].weights()[k];
      }
    }
  }

  /** The same size, with only the rows that come from these constraints. */
  LinearConstraints only(Collection<Origin> origins) {
    List<Row> kept = Arrays.stream(rows).filter(row -> origins.contains(row.origin())).toList();
    return new LinearConstraints(sensors, select, fewer, kept);
  }

  /** Whether a whole subset has a right size and meets every constraint. */
  public boolean allows(int[] subset) {
    if (subset.length > select || subset.length < (fewer ? 1 : select)) {
      return false;
    }
    ConstraintSlack remaining = new ConstraintSlack(this);
    for (int sensor : subset) {
      remaining.take(sensor);
    }
    return remaining.met();
  }

  /** Whether {@code first} weighs no more than {@code second} in every row. */
  public boolean canReplace(int first, int second) {
    for (int row : rowsOf[first]) {
      if (weight(row, first) > weight(row, second)) {
        return false;
      }
    }
    for (int row : rowsOf[second]) {
      if (weight(row, first) > weight(row, second)) {
        return false;
      }
    }
    return true;
  }

  public double weight(int row, int sensor) {
    int place = Arrays.binarySearch(rowsOf[sensor], row);
    return place < 0 ? 0 : weightsOf[sensor][place];
  }

  /** Whether the other has the very same rows. */
  public boolean allowsTheSameAs(LinearConstraints other) {
    return sensors == other.sensors
        && select == other.select
        && fewer == other.fewer
        && rows.length == other.rows.length
        && IntStream.range(0, rows.length)
            .allMatch(
                r ->
                    rows[r].limit() == other.rows[r].limit()
                        && Arrays.equals(rows[r].members(), other.rows[r].members())
                        && Arrays.equals(rows[r].weights(), other.rows[r].weights()));
  }
}
