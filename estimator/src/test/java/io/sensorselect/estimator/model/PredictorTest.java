package io.sensorselect.estimator.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;

/** The ridge regressions, against their definition. */
class PredictorTest {
  private static final double RIDGE = 0.01;

  /** The patterns fall on both sides of the choice between the block's inverse and the whole's. */
  @Property(tries = 200, seed = "1")
  void everyRowIsRegressedOnTheOtherGivenOnes(
      @ForAll long seed, @ForAll @IntRange(min = 3, max = 12) int order) {
    var random = new Random(seed);
    DMatrixRMaj covariance = RandomMatrices_DDRM.symmetricPosDef(order, random);
    double[][] triangle = new double[order][];
    Arrays.setAll(triangle, i -> Arrays.copyOfRange(covariance.data, i * order, i * order + i + 1));
    var predictor = Predictor.freeze(new Moments(1, new double[order], triangle), 0, RIDGE);
    var given = new BitSet();
    given.set(0, 2);
    IntStream.range(2, order).filter(row -> random.nextBoolean()).forEach(given::set);
    double ridge = RIDGE * (2 * given.cardinality() > order ? order : given.cardinality());

    Projection projection = predictor.onto(given);
    for (int row = 0; row < order; row++) {
      int own = row;
      int[] others = given.stream().filter(other -> other != own).toArray();
      var block = new DMatrixRMaj(others.length, others.length);
      var cross = new DMatrixRMaj(others.length, 1);
      for (int i = 0; i < others.length; i++) {
        cross.set(i, predictor.correlation(row, others[i]));
        for (int j = 0; j < others.length; j++) {
          block.set(i, j, (i == j ? ridge : 0) + predictor.correlation(others[i], others[j]));
        }
      }
      var weights = new DMatrixRMaj(others.length, 1);
      CommonOps_DDRM.solve(block, cross, weights);
      Projection.Fit fit = projection.of(row);
      assertThat(fit.variance()).isCloseTo(1 - CommonOps_DDRM.dot(weights, cross), within(1e-9));
      for (int g = 0; g < projection.given().length; g++) {
        int position = Arrays.binarySearch(others, projection.given()[g]);
        assertThat(fit.weights()[g])
            .isCloseTo(position < 0 ? 0 : weights.get(position), within(1e-9));
      }
    }
  }
}
