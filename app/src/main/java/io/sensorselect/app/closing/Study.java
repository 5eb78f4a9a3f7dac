package io.sensorselect.app.closing;

import io.sensorselect.app.closing.Assessment.Baselines;
import io.sensorselect.app.closing.Assessment.Chance;
import io.sensorselect.app.closing.Assessment.Nearest;
import io.sensorselect.app.closing.Assessment.Period;
import io.sensorselect.app.closing.Assessment.Point;
import io.sensorselect.core.BadInputException;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.solver.InvalidProblemException;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the stations to close from the first part of a record, and scores that choice on the
 * later part. Every draw is seeded, so only the exact solve's time limit can change the result.
 */
public final class Study {
  private static final long SEED = 1;

  /** Random closures for the number asked for, and for the curve's other numbers. */
  private static final int DRAWS = 101;

  private static final int DRAWS_ON_CURVE = 21;

  /** From so many stations on, random closures cost more and differ less, so half as many do. */
  private static final int MANY_STATIONS = 30;

  private static final int CURVE_STEPS = 11;

  /** With no time, the solver returns the first subset that it finds, which is always the same. */
  private static final Solver AT_ONCE = Solver.builder().timeLimit(Duration.ZERO).build();

  /**
   * The first part of a record, and what was learnt from it.
   *
   * @param shrinkage which the covariance has had
   */
  public record Training(Readings readings, SensorMoments moments, double shrinkage) {}

  private final Network network;
  private final Training training;
  private final Readings later;
  private final double[][] covariance;
  private final Rules rules;
  private final Neighbours neighbours;
  private final int[] neighboursOrder;
  private final double[] weights;
  private final double[] missed;
  private final Scores scores;

  public Study(Network network, Training training, Readings later) {
    this.network = network;
    this.training = training;
    this.later = later;
    covariance = training.moments().covariance();
    rules = new Rules(network);
    neighbours = new Neighbours(network, training.moments());
    neighboursOrder = neighbours.order();
    boolean standardised = network.mixesQuantities();
    weights = new double[covariance.length];
    Arrays.setAll(weights, sensor -> standardised ? 1 / covariance[sensor][sensor] : 1);
    missed = new double[covariance.length];
    Arrays.setAll(missed, training.readings()::missedShare);
    scores = new Scores(network, training.moments(), weights, later);
  }

  /**
   * Runs it.
   *
   * @param solver for the exact solve
   * @param progress hears, again and again, what is being worked on
   */
  public Assessment run(int close, Solver solver, int resamples, Consumer<String> progress) {
    Solution solution = solve(close, solver);
    boolean[] start = network.choice(solution.selected());
    boolean[] open = improve(covariance, start);
    Point answer =
        point(close, open, DRAWS)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "the sensors to score have no reading from %s on; give an earlier --train-until"
                            .formatted(later.times().get(0))));
    int draws = network.size() < MANY_STATIONS ? DRAWS_ON_CURVE : DRAWS_ON_CURVE / 2 + 1;
    List<Point> curve = new ArrayList<>();
    for (int size : sizes(close)) {
      progress.accept("the curve, at " + size + " closed");
      if (size == close) {
        curve.add(answer);
      } else {
        quickChoice(covariance, size)
            .flatMap(first -> point(size, improve(covariance, first), draws))
            .ifPresent(curve::add);
      }
    }
    var resampling = new Resampling(training.readings(), training.moments(), training.shrinkage());
    Function<String, @Nullable Double> chosen =
        chosen(resampling, resamples, close, start, progress);
    var first = new Scores(network, training.moments(), weights, training.readings());
    return new Assessment(
        closed(open),
        network.stationsOf(network.openSensors(open)),
        answer.rmse(),
        first.rmse(open),
        network.mixesQuantities(),
        Period.of(training.readings()),
        Period.of(later),
        scores.each(network.closedSensors(open), open, chosen),
        scores.each(network.targets(), open, station -> null),
        answer.baselines(),
        new Assessment.Start(
            closed(start),
            solution.objective(),
            solution.upperBound(),
            solution.status().word(),
            scores.rmse(start),
            first.rmse(start),
            (int) IntStream.range(0, open.length).filter(i -> open[i] && !start[i]).count()),
        new Assessment.Resamples(
            resamples, resampling.byYear() ? "years" : "blocks", resampling.blocks()),
        curve);
  }

  private int fewestToClose() {
    return Math.max(1, network.size() - network.stations().size());
  }

  private int mostToClose() {
    return network.size()
        - Math.max(1, network.directory().stations(network.settings().require()).size());
  }

  private Solution solve(int close, Solver solver) {
    if (close < fewestToClose() || close > mostToClose()) {
      String remedy =
          fewestToClose() > mostToClose()
              ? "none can close, since at least one must stay open, as must all that are required;"
                  + " add stations, or name fewer in the flags"
              : "give %d to %d, since the excluded ones close, and the required ones or at least one stay open"
                  .formatted(fewestToClose(), mostToClose());
      throw new BadInputException(
          "--close is %d, of %d stations under review; %s"
              .formatted(close, network.size(), remedy));
    }
    Problem problem = network.problem(covariance, close, true);
    try {
      return solver.solve(problem);
    } catch (InvalidProblemException e) {
      if (!e.infeasible()) {
        throw e;
      }
      // If the constraints conflict with one another, this says which.
      AT_ONCE.solve(network.problem(covariance, close, false));
      throw new BadInputException(
          "closing %d leaves %d stations open, which is more than the budget, the quotas or the spacing allow; raise --close, or loosen them"
              .formatted(close, network.size() - close));
    }
  }

  /** An allowed choice without a proof; empty if none is found. */
  private Optional<boolean[]> quickChoice(double[][] of, int close) {
    Problem problem = network.problem(of, close, true);
    try {
      return Optional.of(network.choice(AT_ONCE.solve(problem).selected()));
    } catch (InvalidProblemException noSubset) {
      return Optional.empty();
    }
  }

  private boolean[] improve(double[][] of, boolean[] start) {
    return new Swaps(network, rules, weights, missed, of).from(start);
  }

  private List<String> closed(boolean[] open) {
    return network.stationsOf(network.closedSensors(open));
  }

  /** They stop short of the last tenth of the stations, where the error dwarfs that of the rest. */
  private SortedSet<Integer> sizes(int close) {
    int most = Math.min(mostToClose(), Math.max(close, network.size() - network.size() / 10));
    SortedSet<Integer> sizes = new TreeSet<>(List.of(close));
    for (int step = 0; step <= CURVE_STEPS; step++) {
      sizes.add(fewestToClose() + (most - fewestToClose()) * step / CURVE_STEPS);
    }
    return sizes;
  }

  /** Empty if the later part has no reading to score. */
  private Optional<Point> point(int close, boolean[] open, int draws) {
    return Optional.ofNullable(scores.rmse(open))
        .map(
            rmse ->
                new Point(close, rmse, new Baselines(chance(open, rmse, draws), nearest(open))));
  }

  private @Nullable Chance chance(boolean[] open, double rmse, int draws) {
    double[] errors =
        seeded(draws).parallelStream()
            .map(random -> Optional.ofNullable(scores.rmse(rules.atRandom(open, random))))
            .flatMap(Optional::stream)
            .mapToDouble(error -> error)
            .sorted()
            .toArray();
    int last = errors.length - 1;
    return last < 0
        ? null
        : new Chance(
            errors[last / 2],
            errors[last / 10],
            errors[last - last / 10],
            errors.length,
            (int) Arrays.stream(errors).filter(error -> error < rmse).count());
  }

  private @Nullable Nearest nearest(boolean[] allowed) {
    boolean[] open = rules.following(neighboursOrder, allowed);
    int[] scored = network.scored(open);
    Double rmse = scores.rmse(scored, neighbours.estimator(network.openSensors(open), scored));
    return rmse == null
        ? null
        : new Nearest(rmse, neighbours.byDistance() ? "distance" : "readings", closed(open));
  }

  /** Each resample is solved from scratch, since swaps from the answer would tend to stay there. */
  private Function<String, @Nullable Double> chosen(
      Resampling resampling, int count, int close, boolean[] allowed, Consumer<String> progress) {
    var begun = new AtomicInteger();
    List<List<String>> closures =
        seeded(count).parallelStream()
            .map(
                random -> {
                  synchronized (begun) {
                    progress.accept("resample " + begun.incrementAndGet() + " of " + count);
                  }
                  double[][] drawn = resampling.draw(random);
                  return closed(improve(drawn, quickChoice(drawn, close).orElse(allowed)));
                })
            .toList();
    return station ->
        count == 0
            ? null
            : (double) closures.stream().filter(each -> each.contains(station)).count() / count;
  }

  /** A generator for each draw, so that the order in which threads take them does not matter. */
  private static List<Random> seeded(int count) {
    return new Random(SEED).longs(count).mapToObj(Random::new).toList();
  }
}
