package io.sensorselect.estimator.fill.methods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Rows;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

class SmootherTest {
  private final Random random = new Random(3);

  @Test
  void theFrontSolvesABandedSystemAsADenseSolverDoes() {
    int[] counts = random.ints(40, 0, 4).toArray();
    int order = IntStream.of(counts).sum();
    double[][] dense = new double[order][order];
    double[] right = new double[order];
    var front = new Front();
    int opened = 0;
    int closed = 0;
    for (int step = 0; step < counts.length; step++) {
      front.open(counts[step]);
      opened += counts[step];
      int[] cells = IntStream.range(0, opened - closed).toArray();
      double[] vector = random.doubles(cells.length, -1, 1).toArray();
      for (int i : cells) {
        double[] terms = Rows.scale(vector.clone(), vector[i]);
        terms[i] += 0.5;
        front.add(i, terms, cells, vector[i]);
        right[opened - 1 - i] += vector[i];
        for (int j : cells) {
          dense[opened - 1 - i][opened - 1 - j] += terms[j];
        }
      }
      int done = step < 2 ? 0 : counts[step - 2];
      front.close(done);
      closed += done;
    }
    var expected = new DMatrixRMaj(order, 1);
    CommonOps_DDRM.solve(new DMatrixRMaj(dense), new DMatrixRMaj(right), expected);

    assertThat(front.solve()).containsExactly(expected.data, within(1e-10));
  }

  @Test
  void aSensorThatRepeatsAnotherAStepLaterIsFilledFromIt() {
    double[][] truth = new double[600][3];
    double[][] filled = new double[truth.length][];
    BitSet[] given = new BitSet[truth.length];
    for (int t = 0; t < truth.length; t++) {
      truth[t] =
          new double[] {
            random.nextGaussian(),
            t == 0 ? 0 : truth[t - 1][0] + 0.05 * random.nextGaussian(),
            random.nextGaussian()
          };
      given[t] = BatchEm.present(truth[t]);
      given[t].set(1, t % 50 != 25);
      filled[t] = truth[t].clone();
      filled[t][1] = given[t].get(1) ? truth[t][1] : 0;
    }
    var smoother = new Smoother(given, 3);

    double[][] better = smoother.withLocalModels(smoother.withOneModel(filled));

    for (int t = 0; t < truth.length; t++) {
      assertThat(better[t]).containsExactly(truth[t], within(given[t].get(1) ? 0 : 0.25));
    }
  }

  @Test
  void aBridgeIsAStraightLineIfNothingFadesAndNothingIfAllDoes() {
    double gap = Double.NaN;
    var gaps = new Gaps(new double[][] {{gap}, {2}, {gap}, {gap}, {gap}, {10}});

    assertThat(gaps.line(2, 0)).isEqualTo(4);
    assertThat(gaps.line(0, 0)).isEqualTo(2);
    assertThat(gaps.bridge(2, 0, 1e4, 2, 10)).isCloseTo(4, within(1e-4));
    assertThat(gaps.bridge(2, 0, 0.01, 2, 10)).isCloseTo(0, within(1e-9));
  }
}
