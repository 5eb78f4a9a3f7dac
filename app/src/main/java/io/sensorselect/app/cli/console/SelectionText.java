package io.sensorselect.app.cli.console;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Selection;
import io.sensorselect.solver.Solution;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A selection in a few lines, for a person. */
public final class SelectionText {
  private SelectionText() {}

  public static boolean isProved(Selection selection) {
    return selection.proof().status().equals(Solution.Status.OPTIMAL.word());
  }

  public static void print(Selection published, PrintWriter out) {
    Selection selection = published.byStation();
    boolean first =
        selection.changes().removed().isEmpty()
            && selection.changes().added().equals(selection.selected());
    String changes =
        Stream.concat(
                selection.changes().added().stream().map(sensor -> "+" + sensor),
                selection.changes().removed().stream().map(sensor -> "-" + sensor))
            .collect(Collectors.joining(", "));
    out.println(
        selection.time()
            + "  keep "
            + (selection.selected().isEmpty() ? "none" : String.join(", ", selection.selected()))
            + (first ? "" : changes.isEmpty() ? "  (no change)" : "  (" + changes + ")"));
    out.printf(
        Locale.ROOT,
        "  objective %s, %s, in %.3f s%n",
        Columns.objective(selection.proof().objective()),
        isProved(selection)
            ? "proved optimal"
            : "at most " + Columns.objective(selection.proof().gap()) + " below the best",
        selection.proof().seconds());
    if (selection.turns().rota().size() > 1) {
      out.println("  that is the mean of a rota of " + selection.turns().rota().size() + " teams");
    }
    Selection.Goal goal = selection.goal();
    if (goal != null) {
      out.println(
          "  max-error keeps "
              + goal.select()
              + " on: the error at "
              + goal.target()
              + " is about "
              + Columns.measure(goal.error()));
    }
    line(
        out,
        "std of targets",
        TargetRows.of(selection.targets()).stream()
            .map(
                target ->
                    target.sensor()
                        + " "
                        + Columns.measure(target.stdBefore())
                        + " -> "
                        + Columns.measure(target.stdAfter()))
            .toList());
    line(
        out,
        "left out",
        selection.leftOut().stream()
            .map(sensor -> sensor.sensor() + " (" + sensor.reason().word() + ")")
            .toList());
    selection.notes().forEach(note -> out.println("  note: " + note));
  }

  private static void line(PrintWriter out, String label, List<String> items) {
    if (!items.isEmpty()) {
      out.println("  " + label + ": " + Names.sample(items));
    }
  }
}
