package io.sensorselect.solver;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.bound.NodeBounder;
import io.sensorselect.solver.internal.bound.StrongBounds;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.linalg.LazyMatrix;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.SymmetricEigen;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Enumerator;
import io.sensorselect.solver.internal.node.Incumbent;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Reduction;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * The kernels of the search, on a simulated field with 10 targets, of which 10 sensors are kept.
 */
@State(Scope.Thread)
public class KernelBenchmarks {
  private static final int SELECT = 10;

  /** The rank bound decomposes a matrix of the order of the targets. */
  private static final int ORDER_OF_INFORMATION = 20;

  @Param({"30", "100"})
  public int order;

  private final WorkMeter meter = new WorkMeter(() -> false);
  private Node root;
  private Node child;
  private Node triples;
  private NodeBounder bounder;
  private Enumerator enumerator;
  private LazyMatrix lazy;
  private double[][] eager;
  private double cutoff;
  private int turn;
  private StrongBounds strong;
  private double[][] information;
  private final double[] factors = DoubleStream.generate(() -> 1e-9).limit(100).toArray();

  /** Fits the root's relaxation, with the optimum as the cutoff. */
  @Setup
  public void prepare() {
    Problem problem = SimulatedField.of(order, 10).select(SELECT).build();
    LogDetObjective model = problem.model();
    cutoff = Solver.builder().build().solve(problem).objective();
    Subproblem.Guess guess = WarmStart.NONE.hintsFor(problem, new int[0]).root();
    Subproblem whole =
        new Subproblem(new int[0], RowKernels.range(0, order), guess, model.total(), -1);
    LinearConstraints constraints = ConstraintRows.of(problem);
    LinearConstraints three = ConstraintRows.of(problem.withSelect(3));
    enumerator = new Enumerator(three, new Incumbent(model, three, 0), meter);
    bounder =
        new NodeBounder(
            new SearchContext(
                model,
                constraints,
                new Incumbent(model, constraints, 0),
                new Tuning(1, true, Tuning.Use.NEVER)),
            new Reduction(constraints, meter),
            guess,
            meter);
    root = loaded(model, constraints, whole);
    triples = loaded(model, three, whole);
    child = new Node(model, constraints, order, meter);
    bounder.reduce(root, 0);
    lazy = new LazyMatrix(order, meter);
    lazy.copy(root.b());
    eager = root.b().toArray();
    strong = new StrongBounds(constraints, meter);
    information = RowKernels.block(eager, RowKernels.range(0, ORDER_OF_INFORMATION));
  }

  private Node loaded(LogDetObjective model, LinearConstraints constraints, Subproblem whole) {
    Node node = new Node(model, constraints, order, meter);
    node.load(whole);
    node.checkRegular();
    return node;
  }

  /** Twenty rank-one updates in a child, as in one node's climb. */
  @Benchmark
  public double lazyUpdates() {
    lazy.view(root.b());
    for (int j = 0; j < 20; j++) {
      lazy.shift(j, 0.1);
    }
    return lazy.diagonal[0];
  }

  /** The same on a copy of every row. */
  @Benchmark
  public double eagerUpdates() {
    for (int i = 0; i < order; i++) {
      System.arraycopy(root.model.b()[i], 0, eager[i], 0, order);
    }
    for (int j = 0; j < 20; j++) {
      double[] row = eager[j].clone();
      for (int i = 0; i < order; i++) {
        RowKernels.addScaled(eager[i], row, -0.1 * row[i] / (1 + 0.1 * row[j]), order);
      }
    }
    return eager[0][0];
  }

  /** 2 n² operations, in the loop that most of a Newton step is made of. */
  @Benchmark
  public double[] combineRows() {
    RowKernels.addCombination(eager[0], root.model.b(), factors, order, 0, order);
    return eager[0];
  }

  /** About 9 × 20³ operations, whatever the order. */
  @Benchmark
  public Object eigenpairs() {
    return new SymmetricEigen(information, meter);
  }

  /**
   * The rank bound on one child of the root: scaling, and a climb by Newton steps from hNLP's x.
   */
  @Benchmark
  public double rankBound() {
    turn = (turn + 1) % root.size();
    child.view(root);
    child.fix(turn, true);
    return strong.bound(StrongBounds.Kind.RANK, child, cutoff);
  }

  @Benchmark
  public double invert() {
    lazy.copy(root.b());
    return lazy.invert();
  }

  /** One child of the root: scaling, climb, probing and fixing. */
  @Benchmark
  public Object boundChild() {
    turn = (turn + 1) % root.size();
    child.view(root);
    child.fix(turn, true);
    return bounder.reduce(child, cutoff);
  }

  /** All subsets of three: 4,060 of order 30, and 161,700 of order 100. */
  @Benchmark
  public boolean enumerateTriples() {
    return enumerator.close(triples);
  }
}
