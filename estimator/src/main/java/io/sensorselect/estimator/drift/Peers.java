package io.sensorselect.estimator.drift;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Predictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The few sensors that were most like one sensor when Σ was last looked at, and how their weighted
 * mean then predicted it. That is the reference series of climate homogenisation. On the public
 * recordings it finds as much as a regression on all sensors, and costs O(1) a sensor.
 *
 * @param made the number of the check at which Σ was looked at
 * @param error the standard deviation of the prediction's error, as a share of {@code std}
 */
record Peers(long made, double mean, double std, double error, List<Peer> members) {
  private static final int MOST = 6;

  /** With one peer, nothing says which of the two has moved. */
  private static final int FEWEST = 2;

  /** Added to what a peer leaves unexplained, so that no twin takes all the weight. */
  private static final double LEAST_UNEXPLAINED = 0.02;

  /** A sensor that the others predict worse than this has nothing to drift against. */
  private static final double LARGEST_ERROR = 0.9;

  /**
   * One of them.
   *
   * @param weight the factor on its departure from its mean
   * @param share its part of the prediction. The shares add up to 1.
   */
  record Peer(String sensor, double mean, double weight, double share) {}

  /** A row's peers, which are some other rows; null if those will not do. */
  static @Nullable Peers of(
      int row, int[] rows, CovarianceModel model, Predictor sigma, long check) {
    double[] weights = new double[rows.length];
    double covariance = 0;
    double variance = 0;
    for (int i = 0; i < rows.length; i++) {
      double correlation = sigma.correlation(row, rows[i]);
      weights[i] = correlation / (1 + LEAST_UNEXPLAINED - correlation * correlation);
      covariance += weights[i] * correlation;
      variance += weights[i] * weights[i];
      for (int j = 0; j < i; j++) {
        variance += 2 * weights[i] * weights[j] * sigma.correlation(rows[i], rows[j]);
      }
    }
    double slope = covariance / variance;
    double error = Math.sqrt(Math.max(0, 1 - slope * covariance));
    if (rows.length < FEWEST || !(error <= LARGEST_ERROR)) {
      return null;
    }
    List<Peer> members = new ArrayList<>(rows.length);
    for (int i = 0; i < rows.length; i++) {
      members.add(
          new Peer(
              model.sensors().get(rows[i]),
              model.mean(rows[i]),
              slope * weights[i] * sigma.std(row) / sigma.std(rows[i]),
              weights[i] * sigma.correlation(row, rows[i]) / covariance));
    }
    return new Peers(check, model.mean(row), sigma.std(row), error, members);
  }

  /**
   * For each row, the few sound ones that are most like it. It takes one pass through Σ, in the
   * order in which that is stored.
   */
  static int[][] mostAlike(boolean[] sound, Predictor sigma) {
    int[][] best = new int[sound.length][MOST];
    double[][] likeness = new double[sound.length][MOST];
    double[] least = new double[sound.length];
    for (int i = 0; i < sound.length; i++) {
      for (int j = 0; j < i; j++) {
        double like = Math.abs(sigma.correlation(i, j));
        if (like > least[i] && sound[j]) {
          least[i] = insert(j, like, best[i], likeness[i]);
        }
        if (like > least[j] && sound[i]) {
          least[j] = insert(i, like, best[j], likeness[j]);
        }
      }
    }
    Arrays.setAll(
        best,
        row ->
            Arrays.copyOf(
                best[row], (int) Arrays.stream(likeness[row]).filter(like -> like > 0).count()));
    return best;
  }

  /** Puts a row among the best, which descend, and returns the likeness of the last of them. */
  private static double insert(int row, double like, int[] best, double[] likeness) {
    int at = MOST - 1;
    for (; at > 0 && likeness[at - 1] < like; at--) {
      best[at] = best[at - 1];
      likeness[at] = likeness[at - 1];
    }
    best[at] = row;
    likeness[at] = like;
    return likeness[MOST - 1];
  }

  void write(StateWriter out) {
    out.putLong(made).putDouble(mean).putDouble(std).putDouble(error);
    out.putAll(
        members,
        peer ->
            out.putText(peer.sensor)
                .putDouble(peer.mean)
                .putDouble(peer.weight)
                .putDouble(peer.share));
  }

  static Peers read(StateReader in) {
    return new Peers(
        in.getLong(),
        in.getDouble(),
        in.getDouble(),
        in.getDouble(),
        in.getAll(() -> new Peer(in.getText(), in.getDouble(), in.getDouble(), in.getDouble())));
  }
}
