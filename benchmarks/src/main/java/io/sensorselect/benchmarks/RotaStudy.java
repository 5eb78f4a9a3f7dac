package io.sensorselect.benchmarks;

import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.stream.Collectors;

/** A proved rota against one plain solve, taking turns in one JVM with one thread. */
final class RotaStudy {
  private static final double DUTY = 1.0 / 3;

  private RotaStudy() {}

  static void run(PrintStream out) {
    var table =
        new Table(
            out, "instance", "teams", "mean objective", "status", "plain ms", "rota ms", "ratio");
    compare(table, "beijing-t5-s6", 1_001);
    compare(table, "noaa-t3-s5", 41);
    compare(table, "noaa-t10-s8", 1);
  }

  /** The times are medians, after one round fewer to warm up. */
  private static void compare(Table table, String name, int rounds) {
    Problem plain = PublicData.instance(name).builder().build();
    Problem capped =
        plain.withMaxDuty(
            plain.candidates().stream().collect(Collectors.toMap(id -> id, id -> DUTY)));
    Solver solver = Solver.builder().build();
    Solution rota = solver.solve(plain);
    double[] plainMillis = new double[rounds];
    double[] rotaMillis = new double[rounds];
    for (int round = 0; round < 2 * rounds - 1; round++) {
      plainMillis[round % rounds] = solver.solve(plain).time().toNanos() / 1e6;
      rota = solver.solve(capped);
      rotaMillis[round % rounds] = rota.time().toNanos() / 1e6;
    }
    Arrays.sort(plainMillis);
    Arrays.sort(rotaMillis);
    table.row(
        name,
        rota.rota().size(),
        Table.decimal(rota.objective(), 4),
        rota.status().word(),
        Table.decimal(plainMillis[rounds / 2], 2),
        Table.decimal(rotaMillis[rounds / 2], 2),
        Table.decimal(rotaMillis[rounds / 2] / plainMillis[rounds / 2], 1));
  }
}
