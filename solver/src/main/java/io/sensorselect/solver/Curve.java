package io.sensorselect.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * How the objective grows with the number of sensors. Each size is solved in turn, starting from
 * the last one's answer, and with the solver's time limit to itself.
 */
public final class Curve {
  private static final double ROUNDING = 1e-9;

  /**
   * The best subset found for one size.
   *
   * @param share its objective over that of all candidates together; absent without targets
   */
  public record Point(
      int select, Solution solution, @Nullable Double share, List<Problem.Deviation> deviations) {
    /** Whether it holds this share of all the information. */
    public boolean holds(double wanted) {
      return share != null && share >= wanted - ROUNDING;
    }
  }

  /**
   * How many sensors a share of the information takes.
   *
   * @param point the first that holds the share; absent if none on the curve does
   * @param atLeast fewer sensors than this are proved not to hold it
   */
  public record Reach(@Nullable Point point, int atLeast) {
    /** Whether there is a point, and no smaller subset holds the share. */
    public boolean proved() {
      return point != null && point.solution().selected().size() <= atLeast;
    }
  }

  private final Problem problem;
  private final double total;
  private final List<Point> points = new ArrayList<>();
  private int smallestFeasible;

  private Curve(Problem problem) {
    this.problem = problem;
    this.total = problem.targets().isEmpty() ? 0 : problem.model().total();
    this.smallestFeasible = Math.max(1, problem.required().length);
  }

  /**
   * Solves every size from {@code from} up to the problem's {@code select}. Sizes too small to meet
   * the constraints have no point, and the curve ends before a size that is too large for the caps
   * on duty.
   *
   * @throws InvalidProblemException if no size meets the constraints
   */
  public static Curve of(Problem problem, int from, Solver solver) {
    return of(problem, from, solver, point -> true);
  }

  /** Likewise, showing each point to {@code goOn}, and ending early if that returns false. */
  public static Curve of(Problem problem, int from, Solver solver, Predicate<Point> goOn) {
    if (from < 1 || from > problem.select()) {
      throw new InvalidProblemException(
          "the curve starts at %d; give a size from 1 to %d", from, problem.select());
    }
    Curve curve = new Curve(problem);
    Point point = curve.first(Math.max(from, curve.smallestFeasible), solver);
    while (goOn.test(point)
        && point.select() < problem.select()
        && solver.dutyShortfall(problem.withSelect(point.select() + 1)) == 0) {
      point = curve.solve(point.select() + 1, solver, point.solution().warmStart());
    }
    return curve;
  }

  /** In ascending size, and never empty. */
  public List<Point> points() {
    return List.copyOf(points);
  }

  /**
   * The fewest sensors that hold a share of the information that all candidates have together.
   *
   * @param share above 0, and at most 1
   */
  public Reach reach(double share) {
    if (problem.targets().isEmpty()) {
      throw new InvalidProblemException("a share of the information needs targets; name some");
    }
    if (!(share > 0 && share <= 1)) {
      throw new InvalidProblemException("the share is %s; give one above 0 and up to 1", share);
    }
    int atLeast = smallestFeasible;
    for (Point point : points) {
      if (point.holds(share)) {
        return new Reach(point, atLeast);
      }
      // A plain optimum never falls as the size grows, so a size rules out all smaller ones too.
      boolean followsOn =
          point.select() == atLeast || !(problem.isCapped() || problem.model().prices().any());
      if (followsOn && point.solution().upperBound() < (share - ROUNDING) * total) {
        atLeast = point.select() + 1;
      }
    }
    return new Reach(null, atLeast);
  }

  private Point first(int from, Solver solver) {
    for (int select = from; ; select++) {
      try {
        return solve(select, solver, WarmStart.NONE);
      } catch (InvalidProblemException e) {
        if (select == problem.select() || !e.infeasible()) {
          throw e;
        }
        smallestFeasible = select + 1;
      }
    }
  }

  private Point solve(int select, Solver solver, WarmStart warmStart) {
    Solution solution = solver.solve(problem.withSelect(select), warmStart);
    double share = total > 0 ? Math.min(1, solution.objective() / total) : 1;
    var point =
        new Point(
            select,
            solution,
            problem.targets().isEmpty() ? null : share,
            problem.rotaDeviations(solution.rota()));
    points.add(point);
    return point;
  }
}
