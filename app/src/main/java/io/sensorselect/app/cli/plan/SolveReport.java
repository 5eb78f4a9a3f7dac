package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.cli.console.TargetRows;
import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.selector.rota.Allowances;
import io.sensorselect.solver.Explanation;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What {@code solve} prints. The components are the fields of its JSON.
 *
 * @param stations with {@code --together}, the selected sensors by station; the changes and the
 *     explanations are then of stations
 * @param cost of the selected sensors, when the sensor table has all their costs
 * @param added against {@code --current}, when that is given; {@code removed} likewise
 * @param rota under a cap on duty, the teams; {@code selected} is then the first, and the proof and
 *     the targets are of the mean over time
 * @param notes under a cap on duty, what had to give way to it
 */
record SolveReport(
    List<String> selected,
    @Nullable Map<String, List<String>> stations,
    double objective,
    double upperBound,
    double gap,
    String status,
    long nodes,
    double seconds,
    double rootBound,
    long fixings,
    @Nullable Double cost,
    @Nullable List<String> added,
    @Nullable List<String> removed,
    List<Selection.Target> targets,
    List<Explanation> explanations,
    @Nullable List<Selection.Team> rota,
    @Nullable List<String> notes) {

  static SolveReport of(
      PlanInput input,
      Problem problem,
      Solution solution,
      double seconds,
      List<String> current,
      @Nullable List<String> notes) {
    List<String> selected = solution.selected();
    List<String> sensors = problem.sensorsOf(selected);
    return new SolveReport(
        sensors,
        input.stations(sensors),
        solution.objective(),
        solution.upperBound(),
        solution.gap(),
        solution.status().word(),
        solution.nodes(),
        seconds,
        solution.rootBound(),
        solution.fixings(),
        cost(selected, input.directory()),
        current.isEmpty() ? null : IdList.without(selected, current),
        current.isEmpty() ? null : IdList.without(current, selected),
        input.targets(problem.rotaDeviations(solution.rota())),
        Explanation.of(problem, selected),
        notes == null ? null : Allowances.teams(problem, solution.rota()),
        notes);
  }

  void print(PrintWriter out) {
    if (rota != null && notes != null) {
      printRota(rota, notes, out);
      return;
    }
    if (stations == null) {
      out.println("Selected " + selected.size() + ": " + String.join(", ", selected));
    } else {
      out.printf(
          Locale.ROOT,
          "Selected %d of the stations, with %d sensors: %s%n",
          stations.size(),
          selected.size(),
          String.join(", ", stations.keySet()));
    }
    out.println(verdict());
    if (cost != null) {
      out.println("Cost: " + Columns.decimal(BigDecimal.valueOf(cost)));
    }
    if (added != null && removed != null) {
      out.println("Added: " + listed(added) + ". Removed: " + listed(removed) + ".");
    }
    if (!targets.isEmpty()) {
      out.println();
      targetTable().print(out);
    }
    out.println();
    explanationTable().print(out);
    printEffort(out);
  }

  private void printRota(List<Selection.Team> teams, List<String> gaveWay, PrintWriter out) {
    out.println("A rota of " + teams.size() + (teams.size() == 1 ? " team:" : " teams:"));
    var table = new Columns(List.of("share", "objective", "sensors"));
    teams.forEach(
        team ->
            table.add(
                List.of(
                    Columns.percent(team.share()),
                    Columns.objective(team.objective()),
                    String.join(", ", team.selected()))));
    table.print(out);
    out.println();
    out.println(verdict());
    gaveWay.forEach(note -> out.println("Note: " + note + "."));
    if (!targets.isEmpty()) {
      out.println();
      targetTable().print(out);
    }
    printEffort(out);
  }

  private void printEffort(PrintWriter out) {
    out.println();
    out.printf(
        Locale.ROOT, "Searched %,d node%s in %.2f s.%n", nodes, nodes == 1 ? "" : "s", seconds);
  }

  private String verdict() {
    String value = (rota == null ? "Objective " : "Mean objective ") + Columns.objective(objective);
    if (status.equals(Solution.Status.OPTIMAL.word())) {
      return value + ", proved optimal.";
    }
    return value
        + (status.equals(Solution.Status.WITHIN_GAP.word()) ? "" : ", stopped before a proof")
        + (rota == null ? "; no subset is above " : "; no rota is above ")
        + Columns.objective(upperBound)
        + " (gap "
        + Columns.objective(gap)
        + ").";
  }

  private Columns targetTable() {
    var table = new Columns(List.of("target", "std before", "std after"));
    for (Selection.Target target : TargetRows.of(targets)) {
      table.add(
          List.of(
              target.sensor(),
              Columns.measure(target.stdBefore()),
              Columns.measure(target.stdAfter())));
    }
    return table;
  }

  private Columns explanationTable() {
    var table =
        new Columns(
            List.of(
                stations == null ? "sensor" : "station",
                "loss without it",
                "stand-in",
                "loss with stand-in"));
    for (Explanation each : explanations) {
      table.add(
          List.of(
              each.sensor(),
              Columns.objective(each.loss()),
              Objects.requireNonNullElse(each.standIn(), "-"),
              each.lossWithStandIn() == null ? "-" : Columns.objective(each.lossWithStandIn())));
    }
    return table;
  }

  /** Summed as decimals, so that 0.1 and 0.2 cost 0.3. */
  private static @Nullable Double cost(List<String> selected, SensorDirectory directory) {
    List<BigDecimal> costs =
        selected.stream().map(directory::cost).filter(Objects::nonNull).toList();
    return costs.size() == selected.size()
        ? costs.stream().reduce(BigDecimal.ZERO, BigDecimal::add).doubleValue()
        : null;
  }

  private static String listed(List<String> sensors) {
    return sensors.isEmpty() ? "none" : String.join(", ", sensors);
  }
}
