package io.sensorselect.app.closing;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer of {@code assess}. The components are the fields of its JSON. Errors are those of the
 * later part, unless their name says otherwise, and are absent where it has no reading to score.
 *
 * @param close the stations to close
 * @param rmse over the readings of the targets, or without any over those of the closed stations
 * @param trainRmse the same in the first part
 * @param standardised whether the pooled errors are in standard deviations, as quantities differ
 * @param stations one for each sensor that closes
 * @param curve by the number closed, ascending
 */
public record Assessment(
    List<String> close,
    List<String> open,
    double rmse,
    @Nullable Double trainRmse,
    boolean standardised,
    Period train,
    Period test,
    List<Station> stations,
    List<Station> targets,
    Baselines baselines,
    Start start,
    Resamples resamples,
    List<Point> curve) {

  /** A part of the record, by its first and last steps. */
  public record Period(Instant from, Instant to, int steps) {
    static Period of(Readings part) {
      List<Instant> times = part.times();
      return new Period(times.get(0), times.get(times.size() - 1), times.size());
    }
  }

  /**
   * How well one sensor is estimated, in its own units.
   *
   * @param readings how many were scored
   * @param bias over all of them
   * @param peakBias over the highest 5%
   * @param standIns the open sensors that explain the most of it, the first one most
   * @param chosen the share of the resamples in which its station closes
   */
  public record Station(
      String station,
      String sensor,
      int readings,
      @Nullable Double rmse,
      @Nullable Bias bias,
      @Nullable Bias peakBias,
      List<String> standIns,
      @Nullable Double chosen) {}

  /**
   * By how much the estimates are too high.
   *
   * @param share of the readings' total; absent if the sensor reads below 0, or the total is 0
   */
  public record Bias(double mean, @Nullable Double share) {}

  /** Other ways to close as many stations, under the same constraints. */
  public record Baselines(@Nullable Chance random, @Nullable Nearest nearest) {}

  /**
   * Random closures, estimated by the same regression.
   *
   * @param rmse their median
   * @param low a tenth of them are below this, and a tenth above {@code high}
   * @param better how many have a lower error than the answer
   */
  public record Chance(double rmse, double low, double high, int draws, int better) {}

  /**
   * The nearest-neighbour rule.
   *
   * @param by {@code distance}, or {@code readings} for lack of coordinates
   */
  public record Nearest(double rmse, String by, List<String> close) {}

  /**
   * The exact solve from which the swaps began. Its status is of its objective, and of no error.
   *
   * @param swapped how many of its closures the swaps replaced
   */
  public record Start(
      List<String> close,
      double objective,
      double upperBound,
      String status,
      @Nullable Double rmse,
      @Nullable Double trainRmse,
      int swapped) {}

  /**
   * How the first part was resampled.
   *
   * @param of {@code years} or {@code blocks}
   */
  public record Resamples(int count, String of, int blocks) {}

  /** The errors with so many stations closed. */
  public record Point(int closed, double rmse, Baselines baselines) {}
}
