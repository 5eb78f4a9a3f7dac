package io.sensorselect.benchmarks;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.ingest.matrix.MatrixFile;
import io.sensorselect.ingest.matrix.SensorTable;
import io.sensorselect.selector.SolverConstraints;
import io.sensorselect.solver.Constraints;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.SimulatedField;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The search at its limits: threads, instances without a known proof, size, and constraints. */
final class SearchStudy {
  private static final int BOTH_CORES = 2;

  private SearchStudy() {}

  static void threads(PrintStream out) {
    Problem problem = PublicData.instance("c124-n100-t20-s85").builder().build();
    solve(PublicData.instance("c124-n100-t20-s88").builder().build(), 1, Duration.ofMinutes(1));
    Table table = new Table(out, "threads", "nodes", "seconds", "status");
    for (int threads = 1; threads <= BOTH_CORES; threads++) {
      Solution solution = solve(problem, threads, Duration.ofMinutes(10));
      table.row(
          threads,
          Table.count(solution.nodes()),
          seconds(solution.time()),
          solution.status().word());
    }
  }

  /**
   * The hardest instances. On c124-n100-t20-s80, each sensor fewer makes the tree about three times
   * as large, so its proof should take some 80 million nodes. Half of the time goes to LazyMatrix's
   * rank-one updates, and a fifth to probing. Halving or doubling the steps on Δ and on x, or their
   * tolerances, moved the nodes of its easier neighbours by at most 14%.
   */
  static void open(PrintStream out) {
    Table table =
        new Table(
            out, "instance", "objective", "best known", "root gap", "last gap", "nodes", "seconds");
    for (String name : List.of("noaa-t10-s40", "noaa-t3-s20", "c124-n100-t20-s80")) {
      PublicData.Instance instance = PublicData.instance(name);
      Solution solution = solve(instance.builder().build(), BOTH_CORES, Duration.ofMinutes(1));
      table.row(
          name,
          Table.decimal(solution.objective(), 6),
          Table.decimal(instance.objective(), 6),
          Table.decimal(solution.rootBound() - solution.objective(), 4),
          Table.decimal(solution.gap(), 4),
          Table.count(solution.nodes()),
          seconds(solution.time()));
    }
  }

  /**
   * Problems on which hNLP is weak: more targets than selected sensors, or none.
   *
   * <p>In a dense field, dropping a sensor hardly lowers the bound, since its neighbour takes its
   * place. Branching first on how many sensors each region has does not pay: on 200 candidates with
   * six selected, halves took 1.7 times the nodes, and quarters 5.4 times. Fitting Δ for the rank
   * bound does pay, since without it field-n100-t100-s10 takes over four times the nodes.
   */
  static void wide(PrintStream out) {
    Table table =
        new Table(out, "instance", "objective", "root gap", "last gap", "nodes", "seconds");
    for (int[] size : new int[][] {{200, 20, 10}, {400, 20, 10}, {100, 100, 10}, {200, 100, 20}}) {
      String name = "field-n" + size[0] + "-t" + size[1] + "-s" + size[2];
      wideRow(
          table,
          name,
          SimulatedField.smooth(size[0], size[1]).select(size[2]),
          Duration.ofMinutes(1));
    }
    LabelledMatrix c124 =
        MatrixFile.read(PublicData.file("data/matrices/c124.csv"), System.err::println);
    for (int select : new int[] {30, 40, 60}) {
      wideRow(
          table,
          "c124-t0-s" + select,
          Problem.builder(c124.labels(), c124.rows()).select(select),
          Duration.ofMinutes(10));
    }
  }

  /**
   * Stations against the same sensors without their ties, and against as many candidates. Stations
   * are harder because their bound is further from the optimum, and each node needs the rank bound.
   */
  static void stations(PrintStream out) {
    Table table =
        new Table(
            out,
            "stations",
            "sensors each",
            "selected",
            "nodes",
            "seconds",
            "the same sensors apart",
            "as many single sensors");
    for (int[] size : new int[][] {{30, 3, 5}, {50, 2, 6}, {100, 2, 8}}) {
      Solution tied =
          warmedUp(SimulatedField.stations(size[0], size[1], 10).select(size[2]).build());
      Solution apart =
          warmedUp(SimulatedField.smooth(size[0] * size[1], 10).select(size[1] * size[2]).build());
      Solution single = warmedUp(SimulatedField.smooth(size[0], 10).select(size[2]).build());
      table.row(
          size[0],
          size[1],
          size[2],
          Table.count(tied.nodes()),
          Table.decimal(tied.time().toNanos() / 1e9, 3),
          Table.decimal(apart.time().toNanos() / 1e9, 3),
          Table.decimal(single.time().toNanos() / 1e9, 3));
    }
  }

  private static void wideRow(Table table, String name, Problem.Builder problem, Duration limit) {
    Solution solution = solve(problem.build(), BOTH_CORES, limit);
    table.row(
        name,
        Table.decimal(solution.objective(), 4),
        Table.decimal(solution.rootBound() - solution.objective(), 3),
        Table.decimal(solution.gap(), 3),
        Table.count(solution.nodes()),
        seconds(solution.time()));
  }

  static void large(PrintStream out) {
    Problem.Builder builder = SimulatedField.of(1_000, 10).select(20);
    long start = System.nanoTime();
    Problem problem = builder.build();
    Duration checks = Duration.ofNanos(System.nanoTime() - start);
    Solution solution = solve(problem, BOTH_CORES, Duration.ofSeconds(5).minus(checks));
    new Table(out, "candidates", "objective", "gap", "nodes", "seconds to check", "seconds in all")
        .row(
            "1,000",
            Table.decimal(solution.objective(), 4),
            Table.decimal(solution.gap(), 4),
            Table.count(solution.nodes()),
            seconds(checks),
            seconds(checks.plus(solution.time())));
  }

  /** noaa-t10-s8 with 150 km of spacing, and a seeded budget and quotas that its optimum breaks. */
  static void constraints(PrintStream out) {
    PublicData.Instance instance = PublicData.instance("noaa-t10-s8");
    Problem free = instance.builder().build();
    Solution unconstrained = warmedUp(free);
    Table table = new Table(out, "seed", "objective", "nodes", "seconds", "times the free solve");
    for (int seed = 0; seed <= 5; seed++) {
      Solution solution =
          seed == 0
              ? unconstrained
              : warmedUp(
                  instance
                      .builder()
                      .constraints(binding(free, unconstrained.selected(), seed))
                      .build());
      table.row(
          seed == 0 ? "no constraints" : seed,
          Table.decimal(solution.objective(), 4),
          Table.count(solution.nodes()),
          seconds(solution.time()),
          Table.decimal((double) solution.time().toNanos() / unconstrained.time().toNanos(), 2));
    }
  }

  /** 80% of the free optimum's cost, fewer than it has of one group, and more of another. */
  private static Constraints binding(Problem free, List<String> optimum, int seed) {
    Random random = new Random(seed);
    List<SensorInfo> stations =
        SensorTable.read(PublicData.file("data/recordings/noaa-stations.csv"), System.err::println);
    ConstraintSettings spacing =
        new ConstraintSettings(List.of(), List.of(), stations, null, List.of(), 150_000.0);
    Map<String, Double> costs = new HashMap<>();
    List<List<String>> groups =
        Stream.<List<String>>generate(ArrayList::new)
            .limit(4)
            .collect(Collectors.toCollection(ArrayList::new));
    for (String sensor : free.candidates()) {
      costs.put(sensor, random.nextDouble(1, 10));
      groups.get(random.nextInt(groups.size())).add(sensor);
    }
    Function<List<String>, Integer> used =
        group -> (int) group.stream().filter(optimum::contains).count();
    groups.sort(Comparator.comparing(used));
    double spent = optimum.stream().mapToDouble(sensor -> requireNonNull(costs.get(sensor))).sum();
    return SolverConstraints.of(spacing, free.candidates())
        .budget(costs, 0.8 * spent)
        .groupLimit("least used", groups.get(0), used.apply(groups.get(0)) + 1, Integer.MAX_VALUE)
        .groupLimit("most used", groups.get(3), 0, used.apply(groups.get(3)) - 1)
        .build();
  }

  private static Solution warmedUp(Problem problem) {
    solve(problem, 1, Duration.ofMinutes(1));
    return solve(problem, 1, Duration.ofMinutes(1));
  }

  private static Solution solve(Problem problem, int threads, Duration limit) {
    return Solver.builder()
        .threads(threads, ForkJoinPool.commonPool())
        .timeLimit(limit)
        .build()
        .solve(problem);
  }

  private static String seconds(Duration duration) {
    return Table.decimal(duration.toNanos() / 1e9, 2);
  }
}
