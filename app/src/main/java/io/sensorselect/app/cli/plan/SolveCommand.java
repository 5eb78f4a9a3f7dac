package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.CtrlC;
import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.ConstraintOptions;
import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.solver.Constraints;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.Solver;
import io.sensorselect.solver.WarmStart;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sensor-select solve}: one solve on a covariance matrix or a recording. */
@Command(
    name = "solve",
    header = "Finds the best sensors, and proves it.",
    description = {
      "FILE is a covariance matrix, or a recording from which one is estimated.",
      "The objective is twice the mutual information with the targets, in nats.",
      "At the time limit, or on Ctrl-C, it prints its best subset and a bound on all others."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select solve covariance.csv --targets school,clinic --select 4",
      "  sensor-select solve readings.csv --select 6 --time-limit 30s --json",
      "  sensor-select solve covariance.csv --targets school,clinic --select 4 --max-duty 1/2",
      "  sensor-select solve covariance.csv --targets school,clinic --select 5 --sensors"
          + " sensors.csv \\",
      "      --budget 900 --group-limit north=1..2 --min-distance 2km"
    })
public final class SolveCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--select",
      required = true,
      paramLabel = "N",
      description = "How many to keep; at most so many with a budget, an upper quota or spacing.")
  private int select;

  @Mixin private ProblemOptions problemOptions;
  @Mixin private PlaceOptions placeOptions;

  @Mixin private ConstraintOptions constraintOptions;
  @Mixin private DutyOption dutyOption;

  @Option(
      names = "--current",
      paramLabel = "ID,...",
      description = "The sensors that are on now. The search starts from them.")
  private List<String> current = new ArrayList<>();

  @Option(
      names = "--max-changes",
      paramLabel = "N",
      description = "The most current sensors to swap. Filling an empty place is not a swap.")
  private @Nullable Integer maxChanges;

  @Option(
      names = "--switch-margin",
      paramLabel = "AMOUNT",
      description = "Keeps the current sensors unless others are better by more than this.")
  private @Nullable Double switchMargin;

  @Option(
      names = "--time-limit",
      paramLabel = "DURATION",
      description = "Like 500ms or 30s; reading the input counts. Default: none.")
  private @Nullable Duration timeLimit;

  @Mixin private SearchOptions searchOptions;

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description =
          "tuned (the default); paper, the search of Ponte, Fampa and Lee as published; or"
              + " paper-unscaled, that without g-scaling.")
  private String preset = "tuned";

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private PlanFiles files;

  @Override
  public Integer call() {
    return CtrlC.guard(this::solve);
  }

  private int solve(CtrlC ctrlC) {
    long started = System.nanoTime();
    PrintWriter err = spec.commandLine().getErr();
    Solver.Builder solver =
        searchOptions.solver(ctrlC).preset(preset()).onProgress(new ProgressLines(err));
    ConstraintSettings constraintSettings = constraintOptions.read(err);
    PlaceOptions.Given places = placeOptions.read(constraintSettings.directory(), err);
    var attendance = new Attendance(problemOptions.targets());
    SensorMoments moments = files.read(PlanFiles.Usual.MATRIX, attendance, err);

    long parsed = System.nanoTime();
    var input =
        new PlanInput(
            moments, attendance, problemOptions, places, constraintSettings, new Warnings(err));
    List<String> on = current(input);
    Map<String, Double> caps = input.caps(dutyOption.share());
    Problem problem = input.problem(select, constraints(input, on)).withMaxDuty(caps);
    if (switchMargin != null) {
      if (!caps.isEmpty()) {
        throw new BadInputException(
            "--switch-margin keeps one subset on, and under max-duty the subsets take turns; leave"
                + " it out");
      }
      solver.switchMargin(on, switchMargin);
    }
    if (timeLimit != null) {
      Duration left = timeLimit.minusNanos(System.nanoTime() - started);
      solver.timeLimit(left.isNegative() ? Duration.ZERO : left);
    }
    List<String> notes = new ArrayList<>();
    if (maxChanges != null && !caps.isEmpty() && solver.build().dutyShortfall(problem) > 0) {
      notes.add(
          "max-changes gave way: no rota within "
              + maxChanges
              + " of the current sensors meets max-duty");
      problem = input.problem(select, input.constraints().build()).withMaxDuty(caps);
    }
    Solution solution =
        on.isEmpty()
            ? solver.build().solve(problem)
            : solver.build().solve(problem, WarmStart.of(on));
    double seconds = (System.nanoTime() - parsed) / 1e9;
    input.warnOfStrangers(problem, List.of(solution));

    SolveReport report =
        SolveReport.of(input, problem, solution, seconds, on, caps.isEmpty() ? null : notes);
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.text(report));
    } else {
      report.print(out);
    }
    return ExitCode.OK;
  }

  private List<String> current(PlanInput input) {
    if (current.isEmpty() && (maxChanges != null || switchMargin != null)) {
      throw new BadInputException(
          (maxChanges != null ? "--max-changes" : "--switch-margin")
              + " needs the sensors that are on now; name them with --current");
    }
    List<String> ids = IdList.of("--current", current);
    return input
        .directory()
        .stations(IdList.known("--current", ids, input.sensors(), input.directory()));
  }

  private Constraints constraints(PlanInput input, List<String> on) {
    Constraints.Builder constraints = input.constraints();
    if (maxChanges != null) {
      if (maxChanges < 0) {
        throw new BadInputException("max-changes is " + maxChanges + "; give 0 or more");
      }
      Set<String> keepable = new HashSet<>(on);
      keepable.retainAll(Set.copyOf(input.choices()));
      int emptyPlaces = Math.max(0, select - keepable.size());
      constraints.maxChanges(on, Math.min(maxChanges, input.sensors().size()) + emptyPlaces);
    }
    return constraints.build();
  }

  private Solver.Preset preset() {
    Map<String, Solver.Preset> presets = new LinkedHashMap<>();
    for (Solver.Preset each : Solver.Preset.values()) {
      presets.put(each.name().toLowerCase(Locale.ROOT).replace('_', '-'), each);
    }
    Solver.Preset chosen = presets.get(preset.toLowerCase(Locale.ROOT));
    if (chosen == null) {
      String remedy = Names.suggest(preset, presets.keySet());
      throw new BadInputException("there is no preset " + Names.quote(preset) + "; " + remedy);
    }
    return chosen;
  }
}
