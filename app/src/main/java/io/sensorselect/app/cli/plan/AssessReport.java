package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.closing.Assessment;
import io.sensorselect.app.closing.Assessment.Baselines;
import io.sensorselect.app.closing.Assessment.Bias;
import io.sensorselect.app.closing.Assessment.Chance;
import io.sensorselect.app.closing.Assessment.Nearest;
import io.sensorselect.app.closing.Assessment.Station;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.dashboards.page.SingleFilePage;
import io.sensorselect.solver.Solution;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code assess} shows to people: tables on the terminal, and a page. */
record AssessReport(Assessment result) {
  void print(PrintWriter out) {
    int close = result.close().size();
    out.println(
        "Close "
            + close
            + " of "
            + (close + result.open().size())
            + ": "
            + String.join(", ", result.close()));
    out.println("Learnt on " + period(result.train()) + ".");
    out.println("Scored on " + period(result.test()) + ".");
    out.println();
    comparison().print(out);
    if (result.standardised()) {
      out.println("The quantities differ, so pooled errors are in standard deviations.");
    }
    out.println();
    stations("closed", result.stations()).print(out);
    if (result.resamples().count() > 0) {
      out.println(resampling());
    }
    if (!result.targets().isEmpty()) {
      out.println();
      stations("target", result.targets()).print(out);
    }
    out.println();
    curve().print(out);
    out.println();
    proof().forEach(out::println);
  }

  /** The whole page. {@code source} says in words what was read, and the notes are its warnings. */
  String html(String source, List<String> notes) {
    return SingleFilePage.of(
        "assess-report",
        new TreeMap<>(
            Map.of(
                "source",
                source,
                "result",
                result,
                "proof",
                proof(),
                "resampling",
                resampling(),
                "notes",
                notes,
                "csv",
                csv())));
  }

  private static String period(Assessment.Period part) {
    return String.format(
        Locale.ROOT, "%,d steps, from %s to %s", part.steps(), part.from(), part.to());
  }

  private Columns comparison() {
    var table =
        new Columns(
            List.of(
                "choice",
                result.targets().isEmpty() ? "rmse at the closed" : "rmse at the targets",
                ""));
    table.add(
        List.of(
            "this one",
            measure(result.rmse()),
            "in the first part " + measure(result.trainRmse())));
    table.add(
        List.of(
            "before the swaps",
            measure(result.start().rmse()),
            "in the first part " + measure(result.start().trainRmse())));
    Chance random = result.baselines().random();
    if (random != null) {
      table.add(
          List.of(
              "random",
              measure(random.rmse()),
              "the median of " + random.draws() + ", of which " + random.better() + " did better"));
    }
    Nearest nearest = result.baselines().nearest();
    if (nearest != null) {
      table.add(
          List.of("nearest neighbour", measure(nearest.rmse()), "nearest by " + nearest.by()));
    }
    return table;
  }

  private static Columns stations(String title, List<Station> stations) {
    var table =
        new Columns(
            List.of(title, "rmse", "bias in total", "bias in top 5%", "chosen", "stand-ins"));
    for (Station each : stations) {
      table.add(
          List.of(
              each.sensor(),
              measure(each.rmse()),
              bias(each.bias()),
              bias(each.peakBias()),
              each.chosen() == null ? "-" : Columns.percent(each.chosen()),
              String.join(", ", each.standIns())));
    }
    return table;
  }

  private Columns curve() {
    var table = new Columns(List.of("number closed", "rmse", "random", "nearest neighbour"));
    for (Assessment.Point point : result.curve()) {
      Baselines others = point.baselines();
      table.add(
          List.of(
              String.valueOf(point.closed()),
              measure(point.rmse()),
              others.random() == null ? "-" : measure(others.random().rmse()),
              others.nearest() == null ? "-" : measure(others.nearest().rmse())));
    }
    return table;
  }

  private String resampling() {
    Assessment.Resamples resamples = result.resamples();
    return "Chosen is how often a station closed in %d resamples of the first part's %d %s."
        .formatted(resamples.count(), resamples.blocks(), resamples.of());
  }

  private List<String> proof() {
    Assessment.Start start = result.start();
    String measure =
        result.targets().isEmpty()
            ? "the open stations' entropy"
            : "the information about the targets";
    String objective =
        "Before the swaps, the objective (%s in the first part) was %s. "
            .formatted(measure, Columns.objective(start.objective()));
    return List.of(
        objective
            + (start.status().equals(Solution.Status.OPTIMAL.word())
                ? "Proved: no allowed choice has more."
                : "The time limit came before a proof; no allowed choice has over "
                    + Columns.objective(start.upperBound())
                    + "."),
        "Not proved: that no choice has a lower error. Swaps replaced %d of the %d closures."
            .formatted(start.swapped(), start.close().size()),
        "Measured: each rmse and bias of the later part, whose values had no say in the choice.");
  }

  private String csv() {
    return MessageCsv.table(
        List.of(
            "station",
            "sensor",
            "readings",
            "rmse",
            "bias",
            "biasShare",
            "peakBias",
            "peakBiasShare",
            "chosen",
            "standIns"),
        Stream.concat(result.stations().stream(), result.targets().stream())
            .map(AssessReport::cells));
  }

  private static List<?> cells(Station each) {
    List<Object> cells =
        new ArrayList<>(
            List.of(each.station(), each.sensor(), each.readings(), orNaN(each.rmse())));
    for (Bias bias : new @Nullable Bias[] {each.bias(), each.peakBias()}) {
      cells.add(bias == null ? Double.NaN : bias.mean());
      cells.add(bias == null ? Double.NaN : orNaN(bias.share()));
    }
    cells.add(orNaN(each.chosen()));
    cells.add(String.join(", ", each.standIns()));
    return cells;
  }

  private static double orNaN(@Nullable Double value) {
    return Objects.requireNonNullElse(value, Double.NaN);
  }

  private static String measure(@Nullable Double value) {
    return value == null ? "-" : Columns.measure(value);
  }

  private static String bias(@Nullable Bias bias) {
    if (bias == null) {
      return "-";
    }
    return String.format(Locale.ROOT, "%+.3g", bias.mean())
        + (bias.share() == null
            ? ""
            : String.format(Locale.ROOT, " (%+.1f%%)", 100 * bias.share()));
  }
}
