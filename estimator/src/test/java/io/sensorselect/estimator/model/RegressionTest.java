package io.sensorselect.estimator.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;

/** The regressions that fill in a frame, against their definition. */
class RegressionTest {
  /** It must have no effect on them. */
  private static final double RIDGE = 0.01;

  /** The patterns fall on both sides of the choice between the block's inverse and the whole's. */
  @Property(tries = 200, seed = "2")
  void regressionsMatchTheirDefinition(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 12) int order) {
    var random = new Random(seed);
    DMatrixRMaj covariance = RandomMatrices_DDRM.symmetricPosDef(order, random);
    double[][] triangle = new double[order][];
    Arrays.setAll(triangle, i -> Arrays.copyOfRange(covariance.data, i * order, i * order + i + 1));
    var given = new BitSet();
    given.set(0);
    IntStream.range(2, order).filter(row -> random.nextBoolean()).forEach(given::set);

    Regression regression =
        Predictor.freeze(new Moments(1, new double[order], triangle), 0, RIDGE).rest(given);

    int[] from = given.stream().toArray();
    int[] to = IntStream.range(0, order).filter(row -> !given.get(row)).toArray();
    assertThat(regression.wanted()).isEqualTo(to);
    var coefficients = new DMatrixRMaj(regression.coefficients());
    DMatrixRMaj normal = CommonOps_DDRM.mult(coefficients, block(covariance, from, from), null);
    assertThat(MatrixFeatures_DDRM.isEquals(normal, block(covariance, to, from), 1e-9)).isTrue();
    DMatrixRMaj residual = block(covariance, to, to);
    CommonOps_DDRM.multAdd(-1, coefficients, block(covariance, from, to), residual);
    assertThat(MatrixFeatures_DDRM.isEquals(residual, new DMatrixRMaj(regression.residual()), 1e-9))
        .isTrue();
  }

  private static DMatrixRMaj block(DMatrixRMaj matrix, int[] rows, int[] columns) {
    return CommonOps_DDRM.extract(matrix, rows, rows.length, columns, columns.length, null);
  }
}
