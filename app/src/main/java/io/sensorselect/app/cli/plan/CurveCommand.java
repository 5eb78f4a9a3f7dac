package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.CtrlC;
import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.ConstraintOptions;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.places.Place;
import io.sensorselect.places.Places;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.solver.Curve;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sensor-select curve}: the best subset of each size. */
@Command(
    name = "curve",
    header = "Shows how many sensors are enough: the best subset of each size, with its proof.",
    description = {
      "FILE is a covariance matrix, or a recording from which one is estimated.",
      "On Ctrl-C it prints the points so far."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select curve covariance.csv --targets school,clinic --select 1..8",
      "  sensor-select curve readings.csv --targets school,clinic --reach 95%%",
      "  sensor-select curve readings.csv --targets school,clinic --max-error 2.5 --max-duty 0.5"
    })
public final class CurveCommand implements Callable<Integer> {
  private static final Pattern RANGE = Pattern.compile("(?:(\\d{1,9})?\\.\\.)?(\\d{1,9})?");
  private static final Pattern SHARE = Pattern.compile("(\\d{1,3}(?:\\.\\d{1,9})?) ?(%)?");
  private static final Duration WORTH_A_LINE = Duration.ofMillis(500);

  /** The sizes asked for; without {@code to}, up to all candidates. */
  private record Sizes(int from, @Nullable Integer to) {}

  @Spec private CommandSpec spec;

  @Option(
      names = "--select",
      paramLabel = "MIN..MAX",
      description =
          "The sizes; N alone is 1..N. Default: all, or until --reach and --max-error are met.")
  private String select = "..";

  @Option(
      names = "--reach",
      paramLabel = "SHARE",
      description =
          "Finds the fewest sensors that hold a share, like 95%%, of all the information.")
  private @Nullable String reach;

  @Option(
      names = "--max-error",
      paramLabel = "AMOUNT",
      description =
          "Finds the fewest sensors at which each target's expected error is at most this.")
  private @Nullable Double maxError;

  @Mixin private ProblemOptions problemOptions;
  @Mixin private PlaceOptions placeOptions;

  @Mixin private ConstraintOptions constraintOptions;
  @Mixin private DutyOption dutyOption;

  @Option(
      names = "--time-limit",
      paramLabel = "DURATION",
      description = "For each size. Default: 10s.")
  private Duration timeLimit = Duration.ofSeconds(10);

  @Mixin private SearchOptions searchOptions;

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private PlanFiles files;

  @Override
  public Integer call() {
    Sizes sizes = sizes();

    PrintWriter err = spec.commandLine().getErr();
    ConstraintSettings constraintSettings = constraintOptions.read(err);
    PlaceOptions.Given places = placeOptions.read(constraintSettings.directory(), err);
    Double share = reach == null ? null : share(reach, places.places());
    var attendance = new Attendance(problemOptions.targets());
    SensorMoments moments = files.read(PlanFiles.Usual.RECORDING, attendance, err);
    long start = System.nanoTime();
    var input =
        new PlanInput(
            moments, attendance, problemOptions, places, constraintSettings, new Warnings(err));
    int to = Objects.requireNonNullElse(sizes.to(), Math.max(sizes.from(), input.choices().size()));
    Map<String, Double> caps = input.caps(dutyOption.share());
    Problem problem = input.problem(to, input.constraints().build()).withMaxDuty(caps);
    Map<String, Double> goals = input.goals(problem.targets(), maxError);
    return CtrlC.guard(
        ctrlC -> {
          Solver solver = searchOptions.solver(ctrlC).timeLimit(timeLimit).build();
          Curve curve =
              Curve.of(
                  problem,
                  sizes.from(),
                  solver,
                  point -> {
                    showProgress(point, err);
                    boolean enough =
                        sizes.to() == null
                            && (share != null || !goals.isEmpty())
                            && (share == null || point.holds(share))
                            && CurveGoal.isMet(point, goals);
                    return !enough && !ctrlC.pressed();
                  });
          input.warnOfStrangers(
              problem, curve.points().stream().map(Curve.Point::solution).toList());
          int last = curve.points().get(curve.points().size() - 1).select();
          if (!caps.isEmpty()
              && last < to
              && solver.dutyShortfall(problem.withSelect(last + 1)) > 0) {
            err.println("The curve ends at " + last + ", because max-duty allows no more.");
          }
          print(
              CurveReport.of(
                  input,
                  problem,
                  curve,
                  new CurveReport.Asked(share, goals, !caps.isEmpty()),
                  (System.nanoTime() - start) / 1e9));
          return ExitCode.OK;
        });
  }

  private static void showProgress(Curve.Point point, PrintWriter err) {
    Solution solution = point.solution();
    if (solution.time().compareTo(WORTH_A_LINE) > 0) {
      err.printf(
          Locale.ROOT,
          "select %d   best %.6f   gap %.6f   %.1f s%n",
          point.select(),
          solution.objective(),
          solution.gap(),
          solution.time().toMillis() / 1e3);
    }
  }

  private void print(CurveReport report) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.text(report));
    } else {
      report.print(out);
    }
  }

  private Sizes sizes() {
    Matcher range = RANGE.matcher(select.strip());
    if (!select.isBlank() && range.matches()) {
      int from = range.group(1) == null ? 1 : Integer.parseInt(range.group(1));
      Integer to = range.group(2) == null ? null : Integer.valueOf(range.group(2));
      if (from >= 1 && (to == null || to >= from)) {
        return new Sizes(from, to);
      }
    }
    throw new BadInputException(
        "--select is "
            + Names.quote(select)
            + "; give sizes from 1 up, like 1..8 or 4.., the smaller number first");
  }

  private double share(String text, Places places) {
    if (problemOptions.targets().isEmpty()
        && places.all().stream().allMatch(place -> place.kind() == Place.Kind.SITE)) {
      throw new BadInputException(
          "--reach is a share of the information about targets; name them with --targets");
    }
    Matcher form = SHARE.matcher(text.strip());
    if (form.matches()) {
      double share =
          new BigDecimal(form.group(1)).movePointLeft(form.group(2) == null ? 0 : 2).doubleValue();
      if (share > 0 && share <= 1) {
        return share;
      }
    }
    throw new BadInputException(
        "--reach is " + Names.quote(text) + "; give a share up to 100%, like 95% or 0.95");
  }
}
