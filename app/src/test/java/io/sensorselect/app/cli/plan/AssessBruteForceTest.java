package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.cli.options.IdList;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares {@code assess} with a list of all the choices, on small networks with random rules. */
class AssessBruteForceTest {
  private static final int DAYS = 120;
  private static final List<String> STATIONS = List.of("a", "b", "c", "d", "e", "f", "g", "h");

  @TempDir Path folder;
  private int refused;
  private int swapped;

  /** One network. Its rules are written twice: as flags, and as a test of the open stations. */
  private final class Case {
    final List<String> flags = new ArrayList<>();
    final List<String> sensors = new ArrayList<>();
    final List<String> targets;
    final int close;
    Predicate<List<String>> allowed = open -> true;

    Case(Random random) {
      close = random.nextInt(2, 6);
      int pairs = random.nextInt(3) * 4;
      for (int i = 0; i < STATIONS.size(); i++) {
        sensors.add(STATIONS.get(i) + "/" + 2 * i);
        if (i < pairs) {
          sensors.add(STATIONS.get(i) + "/" + (2 * i + 1));
        }
      }
      targets = random.nextInt(3) == 0 ? List.of("t", "u") : List.of();
      sensors.addAll(targets);
      int[] costs = random.ints(8, 1, 10).toArray();
      int[] east = random.ints(8, 1000, 5000).toArray();
      var table = new StringBuilder("sensor,cost,group,x,y\n");
      for (int i = 0; i < STATIONS.size(); i++) {
        table.append(
            "%s,%d,%s,%d,%d%n"
                .formatted(STATIONS.get(i), costs[i], i < 4 ? "up" : "down", east[i], 0));
      }
      flags.add(
          "--together / --sensors "
              + Simulated.write(folder.resolve("table.csv"), table.toString()));
      flags.add(
          "--resamples 0 --json --close " + close + (targets.isEmpty() ? "" : " --targets t,u"));
      int budget = 5 * (8 - close);
      maybe(random, "--require c", open -> open.contains("c"));
      maybe(random, "--exclude f", open -> !open.contains("f"));
      maybe(random, "--budget " + budget, open -> indices(open).map(i -> costs[i]).sum() <= budget);
      maybe(random, "--group-limit up=2..", open -> indices(open).filter(i -> i < 4).count() >= 2);
      maybe(
          random, "--group-limit down=..2", open -> indices(open).filter(i -> i >= 4).count() <= 2);
      maybe(
          random,
          "--min-distance 250m",
          open ->
              indices(open)
                  .allMatch(
                      i ->
                          indices(open)
                              .allMatch(j -> i == j || Math.abs(east[i] - east[j]) >= 250)));
    }

    private void maybe(Random random, String flag, Predicate<List<String>> rule) {
      if (random.nextInt(3) == 0) {
        flags.add(flag);
        allowed = allowed.and(rule);
      }
    }

    List<List<String>> choices() {
      return IntStream.range(0, 1 << 8)
          .filter(bits -> Integer.bitCount(bits) == 8 - close)
          .mapToObj(
              bits ->
                  IntStream.range(0, 8)
                      .filter(i -> (bits >> i & 1) == 1)
                      .mapToObj(STATIONS::get)
                      .toList())
          .filter(allowed)
          .toList();
    }

    List<String> sensorsOf(List<String> stations) {
      return sensors.stream().filter(id -> stations.contains(id.substring(0, 1))).toList();
    }

    List<String> scored(List<String> open) {
      return targets.isEmpty() ? IdList.without(sensors, sensorsOf(open)) : targets;
    }
  }

  private static IntStream indices(List<String> stations) {
    return stations.stream().mapToInt(STATIONS::indexOf);
  }

  private static List<String> openBeside(JsonNode closed) {
    return IdList.without(STATIONS, Town.texts(closed));
  }

  @Test
  void everyChoiceIsAllowedAndEveryClaimHolds() {
    long first = Long.getLong("seed", 0);
    int tries = Integer.getInteger("tries", 20);
    for (long seed = first; seed < first + tries; seed++) {
      var network = new Case(new Random(new Random(seed).nextLong()));
      Sheet sheet = Sheet.simulated(network.sensors, DAYS, seed);
      Cli run = Town.run("assess", sheet.write(folder), String.join(" ", network.flags));
      if (network.choices().isEmpty()) {
        assertThat(run.exitCode()).as(run.out()).isEqualTo(2);
        assertThat(run.err()).contains("loosen");
        refused++;
      } else {
        check(network, sheet, run.json());
      }
    }
    assertThat(refused).isBetween(1, tries / 2);
    assertThat(swapped).isGreaterThan(tries / 10);
  }

  private void check(Case network, Sheet sheet, JsonNode result) {
    String flags = network.flags.toString();
    List<List<String>> choices = network.choices();
    List<String> open = openBeside(result.get("close"));
    List<String> start = openBeside(result.at("/start/close"));
    assertThat(choices)
        .as(flags)
        .contains(open, start, openBeside(result.at("/baselines/nearest/close")));
    swapped += open.equals(start) ? 0 : 1;

    var plain = new PlainRegression(sheet.part(0, DAYS / 2, sheet.ids()), 1);
    ToDoubleFunction<List<String>> expected =
        each -> plain.expectedError(network.sensorsOf(each), network.scored(each));
    assertThat(choices)
        .filteredOn(other -> other.equals(start) || IdList.without(other, open).size() == 1)
        .allSatisfy(
            other ->
                assertThat(expected.applyAsDouble(other))
                    .as(flags)
                    .isGreaterThan(expected.applyAsDouble(open) - 1e-7));

    // Between stations of unequal size, the solver's entropy has a further term for empty places.
    if (!network.targets.isEmpty() || network.sensors.size() % 8 == 0) {
      ToDoubleFunction<List<String>> objective =
          each ->
              network.targets.isEmpty()
                  ? plain.entropy(List.of(), network.sensorsOf(each))
                  : plain.entropy(List.of(), network.targets)
                      - plain.entropy(network.sensorsOf(each), network.targets);
      assertThat(result.at("/start/status").asText()).isEqualTo("optimal");
      assertThat(result.at("/start/objective").asDouble())
          .as(flags)
          .isCloseTo(objective.applyAsDouble(start), within(1e-6))
          .isCloseTo(choices.stream().mapToDouble(objective).max().orElseThrow(), within(1e-6));
    }

    Sheet later = sheet.part(DAYS / 2, DAYS, sheet.ids());
    ToDoubleFunction<List<String>> rmse =
        each -> plain.rmse(later, network.sensorsOf(each), network.scored(each));
    assertThat(result.get("rmse").asDouble()).isCloseTo(rmse.applyAsDouble(open), within(1e-9));
    double[] errors = choices.stream().mapToDouble(rmse).toArray();
    for (String figure : List.of("low", "rmse", "high")) {
      double random = result.at("/baselines/random/" + figure).asDouble();
      assertThat(IntStream.range(0, errors.length))
          .as(flags)
          .anyMatch(i -> Math.abs(errors[i] - random) < 1e-9);
    }
    if (choices.size() >= 50) {
      double median = result.at("/baselines/random/rmse").asDouble();
      double below = IntStream.range(0, errors.length).filter(i -> errors[i] < median).count();
      assertThat(below / errors.length).as(flags).isBetween(0.25, 0.75);
    }
  }
}
