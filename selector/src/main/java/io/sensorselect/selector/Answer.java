package io.sensorselect.selector;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.message.Selection;
import io.sensorselect.solver.Explanation;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import java.util.List;

/**
 * What was found for one snapshot.
 *
 * @param selected sensors, also where the solver chose stations
 * @param notes what could not be done as the settings ask
 */
record Answer(
    List<String> selected,
    Selection.Proof proof,
    List<Problem.Deviation> deviations,
    List<Explanation> explanations,
    List<String> notes) {

  static Answer of(Problem problem, Solution solution, List<String> notes) {
    List<String> selected = solution.selected();
    return new Answer(
        problem.sensorsOf(selected),
        new Selection.Proof(
            solution.objective(),
            solution.upperBound(),
            solution.upperBound() - solution.objective(),
            solution.status().word(),
            solution.nodes(),
            solution.time().toNanos() / 1e9),
        problem.deviations(selected),
        Explanation.of(problem, selected),
        notes);
  }

  /** With no candidate the empty subset is the best, and tells nothing. */
  static Answer empty(LabelledMatrix covariance, List<String> targets) {
    List<Problem.Deviation> deviations =
        targets.stream()
            .filter(covariance.labels()::contains)
            .map(
                target -> {
                  int row = covariance.labels().indexOf(target);
                  double std = Math.sqrt(covariance.rows()[row][row]);
                  return new Problem.Deviation(target, std, std);
                })
            .toList();
    return new Answer(
        List.of(),
        new Selection.Proof(0, 0, 0, Solution.Status.OPTIMAL.word(), 0, 0),
        deviations,
        List.of(),
        List.of("no candidate reports"));
  }
}
