package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.cli.console.TargetRows;
import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.core.message.Selection;
import io.sensorselect.selector.rota.Allowances;
import io.sensorselect.solver.Curve;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What {@code curve} prints. The components are the fields of its JSON.
 *
 * @param seconds from the covariance to the last point
 */
record CurveReport(
    List<Row> points, @Nullable Reach reach, @Nullable CurveGoal goal, double seconds) {
  private static final int MOST_TARGET_COLUMNS = 6;

  /** What the flags ask beside the sizes. */
  record Asked(@Nullable Double share, Map<String, Double> goals, boolean rota) {}

  /** One size, with the fields of {@code solve}. */
  record Row(
      int select,
      List<String> selected,
      @Nullable Map<String, List<String>> stations,
      double objective,
      double upperBound,
      double gap,
      String status,
      long nodes,
      double seconds,
      @Nullable Double share,
      List<Selection.Target> targets,
      @Nullable List<Selection.Team> rota) {
    static Row of(Curve.Point point, PlanInput input, Problem problem, boolean rota) {
      Solution solution = point.solution();
      List<String> sensors = problem.sensorsOf(solution.selected());
      return new Row(
          point.select(),
          sensors,
          input.stations(sensors),
          solution.objective(),
          solution.upperBound(),
          solution.gap(),
          solution.status().word(),
          solution.nodes(),
          solution.time().toNanos() / 1e9,
          point.share(),
          input.targets(point.deviations()),
          rota ? Allowances.teams(problem, solution.rota()) : null);
    }

    /** What {@code select} counts. */
    List<String> chosen() {
      return stations == null ? selected : List.copyOf(stations.keySet());
    }
  }

  /**
   * The answer to {@code --reach}.
   *
   * @param select the fewest sensors or stations found to hold the share; absent if no point holds
   *     it
   * @param atLeast fewer sensors than this are proved not to hold it
   */
  record Reach(
      double share,
      @Nullable Integer select,
      @Nullable List<String> selected,
      boolean proved,
      int atLeast) {
    static Reach of(Curve curve, double share) {
      Curve.Reach reach = curve.reach(share);
      List<String> selected = reach.point() == null ? null : reach.point().solution().selected();
      return new Reach(
          share,
          selected == null ? null : selected.size(),
          selected,
          reach.proved(),
          reach.atLeast());
    }
  }

  static CurveReport of(
      PlanInput input, Problem problem, Curve curve, Asked asked, double seconds) {
    return new CurveReport(
        curve.points().stream().map(point -> Row.of(point, input, problem, asked.rota())).toList(),
        asked.share() == null ? null : Reach.of(curve, asked.share()),
        asked.goals().isEmpty() ? null : CurveGoal.of(curve, asked.goals()),
        seconds);
  }

  void print(PrintWriter out) {
    List<Selection.Target> targets = TargetRows.of(points.get(0).targets());
    List<String> headings = new ArrayList<>(List.of("select", "objective", "bound", "status"));
    if (!targets.isEmpty()) {
      headings.add("share");
      headings.addAll(
          targets.size() > MOST_TARGET_COLUMNS
              ? List.of("mean std", "largest std")
              : targets.stream().map(target -> "std " + target.sensor()).toList());
    }
    headings.add(points.get(0).rota() == null ? units() + ", then changes" : "rota");
    var table = new Columns(headings);
    List<String> before = List.of();
    for (Row row : points) {
      table.add(cells(row, before));
      before = row.chosen();
    }
    table.print(out);
    if (reach != null) {
      out.println();
      out.println(verdict(reach));
    }
    if (goal != null) {
      out.println();
      out.println(goal.verdict(points.get(points.size() - 1).select()));
    }
  }

  private String units() {
    return points.get(0).stations() == null ? "sensors" : "stations";
  }

  private static List<String> cells(Row row, List<String> before) {
    List<String> cells =
        new ArrayList<>(
            List.of(
                String.valueOf(row.select()),
                Columns.objective(row.objective()),
                Columns.objective(row.upperBound()),
                row.status()));
    if (row.share() != null) {
      cells.add(Columns.percent(row.share()));
      double[] stds =
          TargetRows.of(row.targets()).stream().mapToDouble(Selection.Target::stdAfter).toArray();
      var summary = Arrays.stream(stds).summaryStatistics();
      double[] shown =
          stds.length > MOST_TARGET_COLUMNS
              ? new double[] {summary.getAverage(), summary.getMax()}
              : stds;
      Arrays.stream(shown).mapToObj(Columns::measure).forEach(cells::add);
    }
    if (row.rota() != null) {
      long sensors =
          row.rota().stream().flatMap(team -> team.selected().stream()).distinct().count();
      cells.add(
          sensors
              + " sensors in "
              + row.rota().size()
              + (row.rota().size() == 1 ? " team" : " teams"));
      return cells;
    }
    var changes = new StringJoiner(" ").setEmptyValue("none");
    IdList.without(row.chosen(), before)
        .forEach(id -> changes.add(before.isEmpty() ? id : "+" + id));
    IdList.without(before, row.chosen()).forEach(id -> changes.add("-" + id));
    cells.add(changes.toString());
    return cells;
  }

  private String verdict(Reach reach) {
    String goal = Columns.decimal(BigDecimal.valueOf(reach.share()).movePointRight(2)) + "%";
    String floor = "it takes at least " + reach.atLeast() + ".";
    if (reach.selected() == null) {
      int last = points.get(points.size() - 1).select();
      return reach.atLeast() > last
          ? "Proved: no allowed subset of up to " + last + " holds " + goal + " of the information."
          : "No subset found holds " + goal + " of the information; " + floor;
    }
    return goal
        + " of the information is held by "
        + reach.select()
        + (points.get(0).rota() == null ? ": " + String.join(", ", reach.selected()) : " at a time")
        + System.lineSeparator()
        + (reach.proved()
            ? "Proved: no fewer " + units() + " hold it."
            : "Not proved the fewest: " + floor);
  }
}
