package io.sensorselect.app.cli.plan;

import static java.util.Objects.requireNonNull;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.solver.Curve;
import io.sensorselect.solver.Problem;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer to {@code curve --max-error}. The components are the fields of its JSON.
 *
 * @param select the first size that meets the goal; absent if none on the curve does
 * @param target the one whose {@code error} is the largest share of its {@code maxError}, at that
 *     size or else at the last
 */
record CurveGoal(
    @Nullable Integer select,
    @Nullable List<String> selected,
    String target,
    double error,
    double maxError) {
  static boolean isMet(Curve.Point point, Map<String, Double> goals) {
    return point.deviations().stream().allMatch(each -> shareOfGoal(each, goals) <= 1);
  }

  /** Takes the greatest allowed error of at least one target. */
  static CurveGoal of(Curve curve, Map<String, Double> goals) {
    List<Curve.Point> points = curve.points();
    Curve.Point point =
        points.stream()
            .filter(each -> isMet(each, goals))
            .findFirst()
            .orElse(points.get(points.size() - 1));
    Problem.Deviation worst =
        point.deviations().stream()
            .filter(each -> goals.containsKey(each.target()))
            .max(Comparator.comparingDouble(each -> shareOfGoal(each, goals)))
            .orElseThrow();
    boolean met = isMet(point, goals);
    return new CurveGoal(
        met ? point.select() : null,
        met ? point.solution().selected() : null,
        worst.target(),
        worst.after(),
        requireNonNull(goals.get(worst.target())));
  }

  private static double shareOfGoal(Problem.Deviation deviation, Map<String, Double> goals) {
    return deviation.after() / goals.getOrDefault(deviation.target(), Double.POSITIVE_INFINITY);
  }

  /** In a sentence, for a curve that ends at some size. */
  String verdict(int last) {
    String figures =
        "the expected error at %s is %s, against a max-error of %s."
            .formatted(target, Columns.measure(error), Columns.measure(maxError));
    return select == null
        ? "Even " + last + " are too few: " + figures
        : "The goal is met with " + select + ": " + figures;
  }
}
