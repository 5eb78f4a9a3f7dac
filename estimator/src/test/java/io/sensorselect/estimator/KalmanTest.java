package io.sensorselect.estimator;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The estimator in a closed loop, beside the exact Kalman filter that is told the dynamics. The
 * simulated readings are a field that is correlated in space, plus a part of each sensor's own.
 * Each is an autoregression.
 */
class KalmanTest {
  private static final String SENSORS = "abcdefgh";
  private static final String AWAKE = "bdg";
  private static final int N = SENSORS.length();
  private static final int SURVEY_EVERY = 11;
  private static final int STEPS = 6_000;
  private static final int SCORED_FROM = 1_000;
  private static final double OWN_VARIANCE = 0.2;

  /** The filter assumes that both parts forget alike. The last two cases are far from that. */
  @ParameterizedTest(name = "field {0}, own {1}")
  @CsvSource({
    "0, 0, 1.05",
    "0.8, 0.8, 1.05",
    "0.98, 0.98, 1.05",
    "0.9, 0.7, 1.05",
    "0.97, 0.5, 1.1",
    "0.5, 0.97, 1.1"
  })
  void theErrorIsCloseToTheExactFilters(double fieldInertia, double ownInertia, double mostRatio) {
    var process = new Process(fieldInertia, ownInertia);
    // Both must use the same readings, and the slowest of these processes can pass for a drift.
    var bench =
        new Bench(
            Bench.settings().select(3).surveyEvery(SURVEY_EVERY).set(Settings.DRIFT_LIMIT, 0.0));
    long first = bench.estimator.settings().estimator().stepOf(Bench.START);
    double[][] truth = new double[STEPS][];
    double[][] exact = new double[STEPS][];
    for (int hour = 0; hour < STEPS; hour++) {
      truth[hour] = process.next();
      boolean all = hour < 48 || (first + hour) % SURVEY_EVERY == 0;
      for (char sensor : (all ? SENSORS : AWAKE).toCharArray()) {
        bench.send(Character.toString(sensor), Bench.at(hour), truth[hour][sensor - 'a']);
        process.observe(sensor - 'a', truth[hour][sensor - 'a']);
      }
      exact[hour] = process.estimates();
    }

    double ours = 0;
    double theirs = 0;
    int values = 0;
    int covered = 0;
    for (Estimate estimate : bench.sent(Estimate.class)) {
      int hour = (int) Duration.between(Bench.START, estimate.time()).toHours();
      if (hour >= SCORED_FROM && estimate.sensors() == AWAKE.length()) {
        for (var each :
            Stream.concat(estimate.targets().stream(), estimate.sleeping().stream()).toList()) {
          int row = SENSORS.indexOf(each.sensor());
          ours += Math.pow(each.value() - truth[hour][row], 2);
          theirs += Math.pow(exact[hour][row] - truth[hour][row], 2);
          covered += each.low() <= truth[hour][row] && truth[hour][row] <= each.high() ? 1 : 0;
          values++;
        }
      }
    }

    assertThat(values).isGreaterThan(20_000);
    assertThat(Math.sqrt(ours / theirs)).isBetween(0.99, mostRatio);
    assertThat((double) covered / values).isBetween(0.93, 0.97);
  }

  /** The true state, field first, and the exact filter's mean and covariance of it. */
  private static final class Process {
    private final Random random = new Random(5);
    private final double[] inertia = new double[2 * N];
    private final double[][] shocks = new double[2 * N][2 * N];
    private final DMatrixRMaj shockRoot;
    private final double[] state = new double[2 * N];
    private final double[] mean = new double[2 * N];
    private final double[][] covariance = new double[2 * N][2 * N];

    Process(double fieldInertia, double ownInertia) {
      for (int i = 0; i < N; i++) {
        inertia[i] = fieldInertia;
        inertia[N + i] = ownInertia;
        shocks[N + i][N + i] = OWN_VARIANCE * (1 - ownInertia * ownInertia);
        for (int j = 0; j < N; j++) {
          shocks[i][j] = Math.exp(-Math.abs(i - j) / 8.0) * (1 - fieldInertia * fieldInertia);
        }
      }
      var cholesky = DecompositionFactory_DDRM.chol(2 * N, true);
      cholesky.decompose(new DMatrixRMaj(shocks));
      shockRoot = cholesky.getT(null);
    }

    double[] next() {
      double[] noise = DoubleStream.generate(random::nextGaussian).limit(2L * N).toArray();
      DMatrixRMaj shock = CommonOps_DDRM.mult(shockRoot, new DMatrixRMaj(noise), null);
      for (int i = 0; i < 2 * N; i++) {
        state[i] = inertia[i] * state[i] + shock.get(i);
        mean[i] *= inertia[i];
        for (int j = 0; j < 2 * N; j++) {
          covariance[i][j] = inertia[i] * inertia[j] * covariance[i][j] + shocks[i][j];
        }
      }
      return readings(state);
    }

    void observe(int sensor, double reading) {
      double[] cross = new double[2 * N];
      Arrays.setAll(cross, i -> covariance[i][sensor] + covariance[i][N + sensor]);
      double variance = cross[sensor] + cross[N + sensor];
      double surprise = reading - estimates()[sensor];
      for (int i = 0; i < 2 * N; i++) {
        mean[i] += cross[i] * surprise / variance;
        for (int j = 0; j < 2 * N; j++) {
          covariance[i][j] -= cross[i] * cross[j] / variance;
        }
      }
    }

    double[] estimates() {
      return readings(mean);
    }

    private static double[] readings(double[] parts) {
      return IntStream.range(0, N).mapToDouble(i -> parts[i] + parts[N + i]).toArray();
    }
  }
}
