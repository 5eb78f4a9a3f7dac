package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolverTest {
  private static final Solver SOLVER = Solver.builder().build();

  /** Far beyond any proof. */
  private static Problem endless() {
    return Covariances.SAMPLE.builder(1, 90, 20).select(30).build();
  }

  @Test
  void prefersThePairThatCancelsItsNoise() {
    // The target; a fair sensor; the target plus a noise; that noise alone.
    double[][] covariance = {{1, 1, 1, 0}, {1, 2, 1, 0}, {1, 1, 5.01, 4}, {0, 0, 4, 4}};
    Problem problem =
        Problem.builder(List.of("t", "fair", "noisy", "noise"), covariance)
            .targets(List.of("t"))
            .select(2)
            .build();

    Solution solution = SOLVER.solve(problem);

    assertThat(solution.selected()).containsExactly("noisy", "noise");
    assertThat(solution.objective()).isCloseTo(Math.log(101), within(1e-9));
    assertThat(solution.status().word()).isEqualTo("optimal");
  }

  /**
   * A slowdown shows here without a clock. The margin is for the last bit of Math.log and Math.exp,
   * which differs between processors. After a deliberate change, put the new counts in.
   */
  @ParameterizedTest
  @CsvSource({
    "TUNED, SAMPLE, 32, 6, 9, 4233",
    "TUNED, SAMPLE, 40, 6, 30, 3013",
    "TUNED, CANCELLING, 28, 4, 10, 3209",
    "TUNED, FIELD, 100, 8, 12, 115",
    "TUNED, FIELD, 32, 0, 10, 593",
    "TUNED, SINGULAR, 30, 4, 10, 117",
    "PAPER, SAMPLE, 16, 4, 7, 251",
    "PAPER_UNSCALED, SAMPLE, 16, 4, 7, 191"
  })
  void takesTheUsualNodesOnOneThread(
      Solver.Preset preset, Covariances kind, int candidates, int targets, int select, long nodes) {
    Problem problem = kind.builder(7, candidates, targets).select(select).build();
    Solver solver = Solver.builder().preset(preset).build();

    Solution first = solver.solve(problem);
    Solution second = solver.solve(problem);

    assertThat(first.status()).isEqualTo(Solution.Status.OPTIMAL);
    assertThat(first.nodes()).isCloseTo(nodes, within(nodes / 10));
    assertThat(second.nodes()).isEqualTo(first.nodes());
    assertThat(second.selected()).isEqualTo(first.selected());
  }

  @Test
  void threadsShareTheWorkAndAgree() {
    Problem problem = Covariances.SAMPLE.builder(7, 32, 6).select(9).build();
    Set<Thread> searchers = ConcurrentHashMap.newKeySet();
    ExecutorService pool = Executors.newCachedThreadPool();
    Solver solver =
        Solver.builder()
            .threads(3, pool)
            .cancelWhen(() -> searchers.add(Thread.currentThread()) && searchers.size() > 100)
            .build();

    Solution together = solver.solve(problem);
    pool.shutdown();

    assertThat(together.status()).isEqualTo(Solution.Status.OPTIMAL);
    assertThat(together.selected()).isEqualTo(SOLVER.solve(problem).selected());
    assertThat(searchers).hasSizeGreaterThan(1);
    await().until(pool::isTerminated);
  }

  @Test
  void needsNoHelpFromItsPool() {
    Problem problem = Covariances.SAMPLE.builder(7, 32, 6).select(9).build();
    ExecutorService closed = Executors.newSingleThreadExecutor();
    closed.shutdown();

    for (Executor pool : List.<Executor>of(task -> {}, Runnable::run, closed)) {
      assertThat(Solver.builder().threads(2, pool).build().solve(problem).status())
          .isEqualTo(Solution.Status.OPTIMAL);
    }
  }

  @Test
  void lowersTheBoundOfALongSearchUntilCancelled() {
    List<Progress> seen = new ArrayList<>();
    Solver solver =
        Solver.builder()
            .timeLimit(Duration.ofMinutes(2))
            .onProgress(seen::add)
            .cancelWhen(
                () -> seen.stream().mapToDouble(Progress::upperBound).distinct().count() > 3)
            .build();

    Solution solution = solver.solve(endless());

    assertThat(solution.status()).isEqualTo(Solution.Status.TIME_LIMIT);
    assertThat(solution.selected()).hasSize(30);
    assertThat(solution.upperBound()).isBetween(solution.objective(), solution.rootBound() - 0.1);
    assertThat(seen)
        .extracting(Progress::upperBound)
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(seen).extracting(Progress::objective).isSorted();
  }

  @Test
  void anInterruptEndsTheSearchAndStaysSet() {
    Thread caller = Thread.currentThread();
    Solver solver =
        Solver.builder()
            .threads(2, ForkJoinPool.commonPool())
            .onProgress(progress -> caller.interrupt())
            .build();

    Solution solution = solver.solve(endless());

    assertThat(Thread.interrupted()).isTrue();
    assertThat(solution.status()).isEqualTo(Solution.Status.TIME_LIMIT);
    assertThat(solution.gap()).isFinite().isPositive();
  }

  @Test
  void aWarmStartIsTakenUpBeforeAnythingElse() {
    Problem problem = Covariances.CANCELLING.builder(7, 28, 4).select(10).build();
    Solution solved = SOLVER.solve(problem);
    Solver hurried = Solver.builder().timeLimit(Duration.ZERO).build();
    List<String> reversed = new ArrayList<>(problem.candidates());
    Collections.reverse(reversed);
    Problem reordered =
        Covariances.CANCELLING.builder(7, 28, 4).candidates(reversed).select(10).build();

    assertThat(hurried.solve(reordered).objective()).isLessThan(solved.objective() - 0.01);
    for (WarmStart warm : List.of(solved.warmStart(), WarmStart.of(solved.selected()))) {
      assertThat(hurried.solve(reordered, warm).selected())
          .containsExactlyInAnyOrderElementsOf(solved.selected());
    }
  }

  @Test
  void aWarmStartSurvivesOtherSensorsAndAnotherCovariance() {
    Solution earlier = SOLVER.solve(Covariances.FIELD.builder(1, 30, 3).select(8).build());
    Constraints lost = Constraints.builder().exclude(earlier.selected().subList(0, 2)).build();
    Problem later = Covariances.SAMPLE.builder(2, 32, 3).constraints(lost).select(9).build();

    Solution warm = SOLVER.solve(later, earlier.warmStart());

    assertThat(warm.status()).isEqualTo(Solution.Status.OPTIMAL);
    assertThat(warm.selected())
        .isEqualTo(SOLVER.solve(later).selected())
        .doesNotContainAnyElementsOf(lost.excluded);
  }

  @Test
  void aSwitchMarginShortensTheProof() {
    Problem problem = Covariances.SAMPLE.builder(7, 32, 6).select(9).build();
    Solution full = SOLVER.solve(problem);

    Solution kept = Solver.builder().switchMargin(full.selected(), 1).build().solve(problem);

    assertThat(kept.selected()).isEqualTo(full.selected());
    assertThat(kept.nodes()).isLessThan(full.nodes() / 2);
  }

  @Test
  void withoutTargetsItAvoidsDuplicatesAndConstants() {
    // b repeats a, and c is constant.
    double[][] covariance = {{9, 9, 0, 1}, {9, 9, 0, 1}, {0, 0, 0, 0}, {1, 1, 0, 1}};
    Problem pair = Problem.builder(List.of("a", "b", "c", "d"), covariance).select(2).build();

    assertThat(SOLVER.solve(pair).selected()).containsExactly("a", "d");
    assertThat(SOLVER.solve(pair).objective()).isCloseTo(Math.log(8), within(1e-7));
    assertThat(SOLVER.solve(pair.withSelect(4)).objective()).isFinite().isLessThan(-20);
  }

  @Test
  void namesQuotasThatCannotFitAmongManySensors() {
    Constraints.Builder constraints = Constraints.builder().keepApart("0", "1");
    for (int group = 0; group < 5; group++) {
      List<String> members =
          IntStream.range(40 * group, 40 * group + 40).mapToObj(String::valueOf).toList();
      constraints.groupLimit("g" + group, members, group < 3 ? 9 : 0, 20);
    }
    Problem problem =
        Covariances.FIELD.builder(1, 200, 2).select(25).constraints(constraints.build()).build();

    assertThatThrownBy(() -> SOLVER.solve(problem))
        .hasMessage(
            "no subset of 1 to 25 candidates meets group-limit g0=9..20 and group-limit g1=9..20"
                + " and group-limit g2=9..20 together; loosen one of them");
  }
}
