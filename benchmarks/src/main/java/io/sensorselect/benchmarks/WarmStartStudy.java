package io.sensorselect.benchmarks;

import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Warm against cold starts, and the switch margin, over consecutive snapshots of the NOAA
 * recording. Everything runs on one thread, after a pass that warms the JVM up.
 */
final class WarmStartStudy {
  private static final Solver SOLVER = Solver.builder().build();
  private static final int SNAPSHOTS = 60;

  private WarmStartStudy() {}

  static void run(PrintStream out) {
    Map<String, List<Problem>> series = new LinkedHashMap<>();
    for (String instance : List.of("noaa-t3-s5", "noaa-t3-s12", "noaa-t10-s8")) {
      series.put(instance, problems(PublicData.instance(instance), 7));
    }
    series.values().forEach(WarmStartStudy::warmJvmUp);

    var starts = new Table(out, "targets and size of", "to the best, cold", "warm", "median ratio");
    series.forEach((name, problems) -> compare(name, problems, starts));
    out.println();
    var margins =
        new Table(
            out,
            "targets and size of",
            "switch-margin",
            "seconds in all",
            "switches",
            "mean loss of objective");
    series.forEach(
        (name, problems) -> {
          List<Solution> best = chain(problems, 0);
          for (double margin : List.of(0.0, 0.02, 0.1)) {
            List<Solution> kept = margin == 0 ? best : chain(problems, margin);
            margins.row(
                name,
                margin,
                Table.decimal(
                    kept.stream().mapToDouble(solution -> millis(solution.time())).sum() / 1e3, 2),
                switches(kept),
                Table.decimal(
                    IntStream.range(0, kept.size())
                        .mapToDouble(i -> best.get(i).objective() - kept.get(i).objective())
                        .average()
                        .orElseThrow(),
                    4));
          }
        });
  }

  /**
   * Code that runs once a solve is compiled only after many solves, as in a service that has been
   * up.
   */
  private static void warmJvmUp(List<Problem> problems) {
    chain(problems.subList(0, 5), 0);
    Solver hasty = Solver.builder().gap(Double.MAX_VALUE).build();
    for (int pass = 0; pass < 20; pass++) {
      problems.forEach(problem -> hasty.solve(problem, hasty.solve(problem).warmStart()));
    }
  }

  /**
   * Whole proofs on daily and on weekly snapshots. The times are totals, since a few long solves
   * pay for many short ones.
   */
  static void proofs(PrintStream out) {
    var table =
        new Table(
            out,
            "targets and size of",
            "days apart",
            "cold, s",
            "warm, s",
            "ratio",
            "solves without a search");
    for (String instance : List.of("noaa-t3-s5", "noaa-t3-s12", "noaa-t10-s8", "noaa-t10-s20")) {
      for (int days : List.of(1, 7)) {
        List<Problem> problems = problems(PublicData.instance(instance), days);
        warmJvmUp(problems);
        double cold = 0;
        double warm = 0;
        int carried = 0;
        Solution last = SOLVER.solve(problems.get(0));
        for (Problem problem : problems.subList(1, problems.size())) {
          Solution afresh = SOLVER.solve(problem);
          last = SOLVER.solve(problem, last.warmStart());
          if (Math.abs(last.objective() - afresh.objective()) > 1e-6) {
            throw new IllegalStateException("a warm and a cold proof of " + instance + " disagree");
          }
          cold += millis(afresh.time()) / 1e3;
          warm += millis(last.time()) / 1e3;
          carried += last.nodes() == 1 ? 1 : 0;
        }
        table.row(
            instance,
            days,
            Table.decimal(cold, 2),
            Table.decimal(warm, 2),
            Table.decimal(cold / warm, 2),
            carried + " of " + (problems.size() - 1));
      }
    }
  }

  /** Snapshots so many days apart, with a half-life of a year. */
  private static List<Problem> problems(PublicData.Instance instance, int days) {
    NetworkSettings settings =
        NetworkSettings.builder("noaa")
            .targets(instance.targets())
            .select(instance.select())
            .step(Duration.ofDays(1))
            .halfLife(Duration.ofDays(365))
            .warmUp(Duration.ofDays(730))
            .every(Duration.ofDays(days))
            .build();
    List<Problem> problems = new ArrayList<>();
    var estimator =
        new NetworkEstimator(
            settings,
            message -> {
              if (message instanceof Snapshot snapshot
                  && snapshot.scheduled()
                  && problems.size() <= SNAPSHOTS) {
                List<String> candidates =
                    snapshot.health().stream()
                        .filter(health -> health.state() == SensorHealth.State.REPORTING)
                        .map(SensorHealth::sensor)
                        .filter(sensor -> !instance.targets().contains(sensor))
                        .toList();
                problems.add(
                    Problem.builder(snapshot.sensors(), snapshot.covariance().rows())
                        .targets(instance.targets())
                        .candidates(candidates)
                        .select(instance.select())
                        .build());
              }
            });
    try (Recording recording = PublicData.recording("noaa-tmax")) {
      recording.readings(settings.name()).forEach(estimator::accept);
    }
    return problems;
  }

  private static void compare(String name, List<Problem> problems, Table table) {
    List<Solution> cold = new ArrayList<>();
    List<Solution> warm = new ArrayList<>();
    Solution last = SOLVER.solve(problems.get(0));
    for (Problem problem : problems.subList(1, problems.size())) {
      cold.add(SOLVER.solve(problem));
      last = SOLVER.solve(problem, last.warmStart());
      warm.add(last);
    }
    double[] coldMillis = cold.stream().mapToDouble(each -> millis(each.timeToBest())).toArray();
    double[] warmMillis = warm.stream().mapToDouble(each -> millis(each.timeToBest())).toArray();
    table.row(
        name,
        Table.decimal(median(Arrays.stream(coldMillis)), 3) + " ms",
        Table.decimal(median(Arrays.stream(warmMillis)), 3) + " ms",
        Table.decimal(
            median(IntStream.range(0, cold.size()).mapToDouble(i -> coldMillis[i] / warmMillis[i])),
            2));
  }

  /** Solves one after the other, as the selector does. */
  private static List<Solution> chain(List<Problem> problems, double margin) {
    List<Solution> solutions = new ArrayList<>(List.of(SOLVER.solve(problems.get(0))));
    for (Problem problem : problems.subList(1, problems.size())) {
      Solution last = solutions.get(solutions.size() - 1);
      solutions.add(
          Solver.builder()
              .switchMargin(last.selected(), margin)
              .build()
              .solve(problem, last.warmStart()));
    }
    return solutions;
  }

  private static long switches(List<Solution> solutions) {
    return IntStream.range(1, solutions.size())
        .mapToLong(
            i ->
                solutions.get(i - 1).selected().stream()
                    .filter(sensor -> !solutions.get(i).selected().contains(sensor))
                    .count())
        .sum();
  }

  private static double millis(Duration duration) {
    return duration.toNanos() / 1e6;
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
