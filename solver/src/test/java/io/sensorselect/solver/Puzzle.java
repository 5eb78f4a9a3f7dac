package io.sensorselect.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A seeded problem, with its constraints written a second time as plain tests on bit masks.
 *
 * @param sensors for each candidate, the mask of its rows of the covariance
 * @param prices by candidate
 * @param tests by the name that a refusal would give each
 */
record Puzzle(
    Problem problem,
    BruteForce truth,
    int[] sensors,
    boolean fewer,
    Map<String, IntPredicate> tests,
    double[] prices) {
  /** Problems of every size and of many constraints on one covariance, which share its table. */
  static List<Puzzle> on(
      Covariances kind, long seed, int mostCandidates, int count, boolean constrained) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int n = mostCandidates - random.nextInt(2) * random.nextInt(mostCandidates - 2);
    int targets = targets(random, n, kind.isSingular());
    double[][] covariance = kind.generate(random, n, targets);
    BruteForce truth = new BruteForce(covariance, targets);
    int[] singles = IntStream.range(0, n).map(j -> 1 << j).toArray();
    List<Puzzle> puzzles = new ArrayList<>();
    while (puzzles.size() < count) {
      puzzles.add(
          draw(
              random,
              Covariances.builder(covariance, targets),
              truth,
              singles,
              1 + random.nextInt(n),
              constrained));
    }
    return puzzles;
  }

  /** Without targets, dependent sensors have no finite objective to compare with. */
  static int targets(Random random, int n, boolean singular) {
    return List.of(singular ? 1 : 0, 1, 2, 4, n + 1).get(random.nextInt(5));
  }

  /** Random constraints on stations that are named by their positions. */
  static Puzzle draw(
      Random random,
      Problem.Builder builder,
      BruteForce truth,
      int[] sensors,
      int select,
      boolean constrained) {
    Draw draw = new Draw(random, sensors.length, select, constrained);
    Problem problem = builder.select(select).constraints(draw.builder.build()).build();
    return new Puzzle(problem, truth, sensors, draw.fewer, draw.tests, new double[sensors.length]);
  }

  /** The same with random prices: from tiny to ruinous, and often 0 or equal. */
  Puzzle priced(Random random) {
    double scale = List.of(1e-3, 0.1, 0.1, 1.0, 1.0, 3.0, 1000.0).get(random.nextInt(7));
    double[] drawn = new double[sensors.length];
    Arrays.setAll(
        drawn,
        j ->
            scale
                * List.of(0.0, 1.0, random.nextDouble(), random.nextDouble())
                    .get(random.nextInt(4)));
    return new Puzzle(problem.withPrices(byName(drawn)), truth, sensors, fewer, tests, drawn);
  }

  static Map<String, Double> byName(double[] values) {
    Map<String, Double> named = new HashMap<>();
    IntStream.range(0, values.length).forEach(j -> named.put(String.valueOf(j), values[j]));
    return named;
  }

  /** The same on stations of one to three sensors, which do not stand together in the matrix. */
  static Puzzle drawStations(
      Random random, double[][] covariance, int targets, BruteForce truth, boolean constrained) {
    List<Integer> rows =
        new ArrayList<>(IntStream.range(0, covariance.length - targets).boxed().toList());
    List<String> ids = IntStream.range(0, covariance.length).mapToObj(i -> "row" + i).toList();
    Collections.shuffle(rows, random);
    Map<String, String> stationOf = new HashMap<>();
    List<Integer> sensors = new ArrayList<>();
    for (int next = 0; next < rows.size(); ) {
      int mask = 0;
      for (int left = next == 0 ? 2 : List.of(1, 1, 1, 2, 2, 3).get(random.nextInt(6));
          left > 0 && next < rows.size();
          left--) {
        stationOf.put(ids.get(rows.get(next)), String.valueOf(sensors.size()));
        mask |= 1 << rows.get(next++);
      }
      sensors.add(mask);
    }
    Problem.Builder builder =
        Problem.builder(ids, covariance)
            .targets(ids.subList(rows.size(), ids.size()))
            .candidates(rows.stream().map(ids::get).toList())
            .stations(stationOf);
    int[] masks = sensors.stream().mapToInt(Integer::intValue).toArray();
    return draw(random, builder, truth, masks, middling(random, masks.length), constrained);
  }

  /** Any size, but more often one that leaves many subsets. */
  static int middling(Random random, int n) {
    return 1 + (random.nextInt(n) + random.nextInt(n)) / 2;
  }

  boolean allows(int subset) {
    return allows(subset, tests.keySet());
  }

  boolean allows(int subset, Collection<String> constraints) {
    int size = Integer.bitCount(subset);
    return (fewer ? size >= 1 && size <= problem.select() : size == problem.select())
        && constraints.stream().allMatch(name -> tests.get(name).test(subset));
  }

  /** As the solver reports it: without targets, each empty place adds the problem's offset. */
  double objective(int subset) {
    int on = 0;
    double paid = 0;
    for (int j = 0; j < sensors.length; j++) {
      on |= (subset >> j & 1) * sensors[j];
      paid += (subset >> j & 1) * prices[j];
    }
    double value = truth.objective(on) - paid;
    if (!problem.targets().isEmpty()) {
      return value;
    }
    int places =
        Arrays.stream(sensors)
            .map(Integer::bitCount)
            .sorted()
            .skip(sensors.length - problem.select())
            .sum();
    return value
        + (places - Integer.bitCount(on)) * problem.model().offset(problem.select()) / places;
  }

  /** The best allowed subset among some, or −1. */
  int best(IntPredicate among) {
    return IntStream.range(0, 1 << problem.candidates().size())
        .filter(among)
        .filter(this::allows)
        .reduce((first, second) -> objective(second) > objective(first) ? second : first)
        .orElse(-1);
  }

  double optimum(IntPredicate among) {
    int best = best(among);
    return best < 0 ? Double.NEGATIVE_INFINITY : objective(best);
  }

  double optimum() {
    return optimum(subset -> true);
  }

  /** Each kind of constraint, with a chance of its own. */
  private static final class Draw {
    final Constraints.Builder builder = Constraints.builder();
    final Map<String, IntPredicate> tests = new LinkedHashMap<>();
    final int select;
    boolean fewer;
    private final Random random;
    private final int n;

    Draw(Random random, int n, int select, boolean constrained) {
      this.random = random;
      this.n = n;
      this.select = select;
      List<Runnable> kinds =
          List.of(
              this::require,
              this::budget,
              () -> group("a"),
              () -> group("b"),
              this::spacing,
              this::changes);
      kinds.stream().filter(kind -> constrained && random.nextInt(5) < 2).forEach(Runnable::run);
    }

    private void require() {
      int sensor = random.nextInt(n);
      builder.require(List.of(String.valueOf(sensor)));
      tests.put("require " + sensor, subset -> (subset >> sensor & 1) == 1);
    }

    private void budget() {
      int[] costs = random.ints(n, 0, 10).toArray();
      int total = random.nextInt(5 * select + 1);
      Map<String, Double> table = new HashMap<>();
      IntStream.range(0, n).forEach(i -> table.put(String.valueOf(i), costs[i] / 10.0));
      builder.budget(table, total / 10.0);
      tests.put(
          "budget",
          subset -> IntStream.range(0, n).map(i -> costs[i] * (subset >> i & 1)).sum() <= total);
      fewer = true;
    }

    private void group(String name) {
      int members = random.nextInt(1 << n);
      int min = random.nextInt(2) * random.nextInt(select / 2 + 2);
      int max = random.nextBoolean() ? Integer.MAX_VALUE : min + random.nextInt(3);
      builder.groupLimit(name, BruteForce.ids(members), min, max);
      tests.put(
          "group-limit " + name,
          subset ->
              Integer.bitCount(subset & members) >= min
                  && Integer.bitCount(subset & members) <= max);
      fewer |= max < Integer.MAX_VALUE;
    }

    private void spacing() {
      int[] pairs = new int[1 + random.nextInt(2 * n)];
      for (int k = 0; k < pairs.length; k++) {
        int first = random.nextInt(n);
        int second = (first + 1 + random.nextInt(n - 1)) % n;
        builder.keepApart(String.valueOf(first), String.valueOf(second));
        pairs[k] = 1 << first | 1 << second;
      }
      tests.put(
          "min-distance",
          subset -> Arrays.stream(pairs).noneMatch(pair -> (subset & pair) == pair));
      fewer = true;
    }

    private void changes() {
      int current = random.nextInt(1 << n);
      int max = random.nextInt(4);
      builder.maxChanges(BruteForce.ids(current), max);
      tests.put("max-changes", subset -> Integer.bitCount(subset & ~current) <= max);
    }
  }
}
