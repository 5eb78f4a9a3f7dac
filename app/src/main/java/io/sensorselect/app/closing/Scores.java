package io.sensorselect.app.closing;

import io.sensorselect.app.closing.Assessment.Bias;
import io.sensorselect.app.closing.Assessment.Station;
import io.sensorselect.places.SensorMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compares estimates with the readings of one part of the record. */
final class Scores {
  /** The share of a sensor's readings that count as its highest. */
  private static final double HIGHEST = 0.05;

  private static final int STAND_INS = 3;

  private record Pair(double reading, double error) {}

  private final Network network;
  private final SensorMoments moments;
  private final double[] weights;
  private final Readings readings;

  /**
   * Scores on some readings.
   *
   * @param moments what was learnt, which the regressions rest on
   * @param weights of each sensor's squared error
   */
  Scores(Network network, SensorMoments moments, double[] weights, Readings readings) {
    this.network = network;
    this.moments = moments;
    this.weights = weights;
    this.readings = readings;
  }

  /** The error of a choice under regression; null if there is no reading to score. */
  @Nullable Double rmse(boolean[] open) {
    int[] scored = network.scored(open);
    return rmse(scored, new Regression(moments, network.openSensors(open), scored));
  }

  @Nullable Double rmse(int[] scored, UnaryOperator<double[]> estimator) {
    double squares = 0;
    long count = 0;
    for (double[] row : readings.rows()) {
      double[] estimates = estimator.apply(row);
      for (int w = 0; w < scored.length; w++) {
        double error = estimates[w] - row[scored[w]];
        if (!Double.isNaN(row[scored[w]])) {
          squares += weights[scored[w]] * error * error;
          count++;
        }
      }
    }
    return count == 0 ? null : Math.sqrt(squares / count);
  }

  /**
   * The figures of some sensors under a choice.
   *
   * @param chosen of a station, how often it closes in the resamples
   */
  List<Station> each(int[] wanted, boolean[] open, Function<String, @Nullable Double> chosen) {
    int[] given = network.openSensors(open);
    var regression = new Regression(moments, given, wanted);
    List<double[]> estimates = readings.rows().stream().map(regression).toList();
    List<Station> figures = new ArrayList<>();
    for (int w = 0; w < wanted.length; w++) {
      List<Pair> pairs = new ArrayList<>();
      for (int t = 0; t < estimates.size(); t++) {
        double reading = readings.rows().get(t)[wanted[w]];
        if (!Double.isNaN(reading)) {
          pairs.add(new Pair(reading, estimates.get(t)[w] - reading));
        }
      }
      pairs.sort(Comparator.comparingDouble(pair -> -pair.reading()));
      boolean isAmount = pairs.stream().allMatch(pair -> pair.reading() >= 0);
      double squares = pairs.stream().mapToDouble(pair -> pair.error() * pair.error()).sum();
      String sensor = network.sensors().get(wanted[w]);
      String station = network.directory().station(sensor);
      figures.add(
          new Station(
              station,
              sensor,
              pairs.size(),
              pairs.isEmpty() ? null : Math.sqrt(squares / pairs.size()),
              bias(pairs, isAmount),
              bias(pairs.subList(0, (int) Math.ceil(HIGHEST * pairs.size())), isAmount),
              standIns(regression, w, moments.covariance()[wanted[w]], given),
              chosen.apply(station)));
    }
    return figures;
  }

  private static @Nullable Bias bias(List<Pair> pairs, boolean isAmount) {
    double excess = pairs.stream().mapToDouble(Pair::error).sum();
    double total = pairs.stream().mapToDouble(Pair::reading).sum();
    return pairs.isEmpty()
        ? null
        : new Bias(excess / pairs.size(), isAmount && total > 0 ? excess / total : null);
  }

  /**
   * A given sensor's weight times its covariance with the wanted one is its part of the variance
   * that the regression explains. Those with under a tenth of the largest part are not named.
   */
  private List<String> standIns(Regression regression, int w, double[] covariances, int[] given) {
    double[] parts = new double[given.length];
    Arrays.setAll(parts, g -> regression.weight(w, g) * covariances[given[g]]);
    double least = Arrays.stream(parts).max().orElse(0) / 10;
    return IntStream.range(0, given.length)
        .filter(g -> parts[g] > least)
        .boxed()
        .sorted(Comparator.comparingDouble(g -> -parts[g]))
        .limit(STAND_INS)
        .map(g -> network.sensors().get(given[g]))
        .toList();
  }
}
