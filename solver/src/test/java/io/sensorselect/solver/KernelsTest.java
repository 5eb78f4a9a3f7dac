package io.sensorselect.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.solver.internal.bound.hnlp.DiagonalScaling;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Relaxation;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

/** The update formulas against their definitions, which EJML computes afresh. */
class KernelsTest {
  private static final int ORDER = 12;

  private final WorkMeter meter = new WorkMeter(() -> false);

  @Property(tries = 30, seed = "1")
  void lazyUpdatesEqualEagerOnesThroughViews(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] source = Covariances.FIELD.generate(random, ORDER, 0);
    DMatrixRMaj inverse = inverse(new DMatrixRMaj(source));
    List<Integer> left = new ArrayList<>(IntStream.range(0, ORDER).boxed().toList());
    LazyMatrix lazy = new LazyMatrix(ORDER, meter);
    lazy.view(source, RowKernels.range(0, ORDER), ORDER);
    while (left.size() > 3) {
      for (int updates = random.nextInt(60); updates > 0; updates--) {
        int j = random.nextInt(left.size());
        double step = random.nextDouble() / 10;
        lazy.shift(j, step);
        inverse.add(left.get(j), left.get(j), step);
      }
      LazyMatrix child = new LazyMatrix(ORDER, meter);
      child.view(lazy);
      lazy = child;
      int gone = random.nextInt(left.size());
      lazy.remove(gone);
      left.set(gone, left.get(left.size() - 1));
      left.remove(left.size() - 1);
    }
    int[] indices = left.stream().mapToInt(j -> j).toArray();
    assertClose(lazy.toArray(), RowKernels.block(inverse(inverse).get2DData(), indices));
  }

  @Property(tries = 30, seed = "3")
  void rowsEqualColumnsToTheLastBitWheneverTheyAreRead(@ForAll long seed) {
    Random random = new Random(seed);
    LazyMatrix lazy = new LazyMatrix(ORDER, meter);
    lazy.view(Covariances.FIELD.generate(random, ORDER, 0), RowKernels.range(0, ORDER), ORDER);
    lazy.invert();
    for (int updates = 0; updates < 70; updates++) {
      lazy.shift(random.nextInt(ORDER), random.nextDouble() / 10);
    }

    double[][] rows = lazy.toArray();
    assertThat(new DMatrixRMaj(rows).data)
        .isEqualTo(CommonOps_DDRM.transpose(new DMatrixRMaj(rows), null).data);
  }

  @Test
  void invertsPositiveDefiniteMatricesOnly() {
    double[][] source = Covariances.FIELD.generate(new Random(1), ORDER, 0);
    LazyMatrix lazy = new LazyMatrix(ORDER, meter);
    lazy.view(source, RowKernels.range(0, ORDER), ORDER);

    assertThat(lazy.invert()).isCloseTo(logDet(new DMatrixRMaj(source)), within(1e-10));
    assertClose(lazy.toArray(), inverse(new DMatrixRMaj(source)).get2DData());
    lazy.view(new double[][] {{1, 2}, {2, 1}}, RowKernels.range(0, 2), 2);
    assertThat(lazy.invert()).isNaN();
  }

  @Property(tries = 40, seed = "2")
  void theRelaxationFollowsItsDefinition(
      @ForAll long seed, @ForAll @IntRange(max = 3) int targets) {
    Random random = new Random(seed);
    Problem problem = Covariances.SAMPLE.builder(seed, ORDER, targets).select(7).build();
    Node node = new Node(problem.model(), ConstraintRows.of(problem), ORDER, meter);
    Subproblem.Guess guess =
        new Subproblem.Guess(random.doubles(ORDER).toArray(), new double[ORDER], false);
    node.load(
        new Subproblem(
            new int[] {0}, RowKernels.range(1, ORDER), guess, Double.POSITIVE_INFINITY, -1));
    assertThat(node.checkRegular()).isTrue();
    DiagonalScaling scaling = new DiagonalScaling(ORDER, meter);
    scaling.start(node);
    while (node.size() > 5) {
      for (int moves = 0; moves < 20; moves++) {
        node.relaxation().move(random.nextInt(node.size()), random.nextInt(5) / 4.0);
      }
      scaling.grow(node, 10);
      node.fix(random.nextInt(node.size()), random.nextBoolean());
      assertDefinition(node);
    }
  }

  private static void assertDefinition(Node node) {
    Relaxation relaxation = node.relaxation();
    double[] delta = Arrays.copyOf(relaxation.delta, node.size());
    DMatrixRMaj headroom = new DMatrixRMaj(node.floor().toArray());
    CommonOps_DDRM.subtractEquals(headroom, CommonOps_DDRM.diag(delta));
    assertThat(Decompositions.cholesky(headroom.get2DData())).isPresent();
    assertClose(relaxation.headroom.toArray(), inverse(headroom).get2DData());

    double value = node.keptValue() + term(node.a(), relaxation, delta, relaxation.p);
    if (node.model.hasTargets()) {
      value -= term(node.b(), relaxation, delta, relaxation.q);
    } else {
      for (int j = 0; j < node.size(); j++) {
        value += relaxation.x[j] * Math.log(delta[j] / node.b().diagonal[j]);
      }
    }
    assertThat(relaxation.value()).isCloseTo(value, within(1e-8));
  }

  /** Checks that {@code kept} is (I + C̃X)⁻¹C̃, and returns ldet(I + C̃X). */
  private static double term(
      LazyMatrix covariance, Relaxation relaxation, double[] delta, LazyMatrix kept) {
    DMatrixRMaj scaled = new DMatrixRMaj(Decompositions.slack(covariance.toArray(), delta));
    CommonOps_DDRM.changeSign(scaled);
    DMatrixRMaj sum = CommonOps_DDRM.identity(delta.length);
    CommonOps_DDRM.multAdd(
        scaled, CommonOps_DDRM.diag(Arrays.copyOf(relaxation.x, delta.length)), sum);
    assertClose(kept.toArray(), CommonOps_DDRM.mult(inverse(sum), scaled, null).get2DData());
    return logDet(sum);
  }

  private static double logDet(DMatrixRMaj matrix) {
    return Math.log(CommonOps_DDRM.det(matrix));
  }

  private static DMatrixRMaj inverse(DMatrixRMaj matrix) {
    DMatrixRMaj inverse = matrix.copy();
    assertThat(CommonOps_DDRM.invert(inverse)).isTrue();
    return inverse;
  }

  private static void assertClose(double[][] actual, double[][] expected) {
    double scale = CommonOps_DDRM.elementMaxAbs(new DMatrixRMaj(expected));
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).containsExactly(expected[i], within(1e-9 * scale));
    }
  }
}
