package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.OutputFile;
import io.sensorselect.app.cli.console.ProgressTimer;
import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.ConstraintOptions;
import io.sensorselect.app.cli.options.RecordingOptions;
import io.sensorselect.app.closing.Assessment;
import io.sensorselect.app.closing.Network;
import io.sensorselect.app.closing.Study;
import io.sensorselect.app.replay.Reports;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.matrix.MatrixFile;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.places.StrayPositions;
import io.sensorselect.solver.Solver;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sensor-select assess}: which stations to close for good. */
@Command(
    name = "assess",
    header = "Finds the stations to close for good, and measures what closing them loses.",
    description = {
      "It chooses on the first part of a recording, and scores the choice on the rest.",
      "Constraints hold for the stations that stay open: a required one stays, and an excluded one"
          + " closes. With --targets, the error that counts is theirs."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select assess readings.csv --close 4 --report closing.html",
      "  sensor-select assess gauges/ --close 10 --train-until 2015-01-01 --require weir --json"
    })
public final class AssessCommand implements Callable<Integer> {
  private static final int MOST_RESAMPLES = 10_000;

  @Spec private CommandSpec spec;

  @Option(names = "--close", required = true, paramLabel = "K", description = "How many to close.")
  private int close;

  @Option(
      names = "--train-until",
      paramLabel = "DATE",
      description = "Learns before this date in UTC, and scores from it on. Default: the middle.")
  private @Nullable String trainUntil;

  @Mixin private ProblemOptions problemOptions;
  @Mixin private ConstraintOptions constraintOptions;

  @Option(
      names = "--resamples",
      paramLabel = "N",
      description = "How often to choose again, on resampled years. Default: 100.")
  private int resamples = 100;

  @Option(
      names = "--time-limit",
      paramLabel = "DURATION",
      description = "For the exact solve from which the swaps start. Default: 10s.")
  private Duration timeLimit = Duration.ofSeconds(10);

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Draws the result in a self-contained HTML report.")
  private @Nullable Path report;

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private SplitRecording.Flags flags;
  @Mixin private RecordingOptions recordingOptions;

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    List<Path> files = recordingOptions.files();
    OutputFile.check(
        "--report",
        report,
        Stream.concat(files.stream(), constraintOptions.files().stream()).toList());
    if (resamples < 0 || resamples > MOST_RESAMPLES) {
      throw new BadInputException("--resamples is " + resamples + "; give 0 to " + MOST_RESAMPLES);
    }
    if (files.size() == 1 && MatrixFile.holdsMatrix(files.get(0))) {
      throw new BadInputException(
          files.get(0)
              + " is a matrix, and assess scores on readings; give the recording, or use solve");
    }
    List<String> notes = new ArrayList<>();
    Study study = study(new Warnings(err).andThen(notes::add), notes, err);
    var progress = new ProgressTimer();
    // One thread, because with more the choice among equally good subsets varies.
    Solver solver =
        Solver.builder().timeLimit(timeLimit).onProgress(new ProgressLines(err)).build();
    Assessment result =
        study.run(
            close,
            solver,
            resamples,
            task -> progress.ifDue(() -> err.println("Working on " + task)));
    if (json) {
      spec.commandLine().getOut().println(Json.text(result));
    } else {
      new AssessReport(result).print(spec.commandLine().getOut());
    }
    if (report != null) {
      Files.writeString(report, new AssessReport(result).html(Reports.names(files), notes));
      err.println("Wrote the report to " + report + "; open it in a browser.");
    }
    return ExitCode.OK;
  }

  private Study study(Consumer<String> warnings, List<String> notes, PrintWriter err) {
    Instant until = trainUntil == null ? null : date(trainUntil);
    double shrinkage = shrinkage();
    ConstraintSettings constraints = constraintOptions.read(err);
    StrayPositions.warning(constraints.sensors()).ifPresent(warnings);
    var attendance = new Attendance(List.of());
    SplitRecording split;
    try (Recording recording = recordingOptions.open(err)) {
      notes.addAll(recording.warnings());
      split = SplitRecording.of(recording, flags, until, attendance, warnings);
    }
    noteUnknown(split, constraints, warnings);
    List<String> sensors = split.first().sensors();
    SensorMoments moments = split.first().moments(shrinkage);
    var input =
        new PlanInput(
            moments,
            attendance,
            problemOptions,
            PlaceOptions.Given.none(constraints.directory()),
            constraints,
            warnings);
    int steps = split.first().times().size();
    if (steps < 2 * sensors.size()) {
      warnings.accept(
          "the first part has only %d steps for %d sensors, so the choice may be chance; give a longer recording, or a later --train-until"
              .formatted(steps, sensors.size()));
    }
    return new Study(
        new Network(sensors, input.targets(), input.candidates(), constraints),
        new Study.Training(split.first(), moments, shrinkage),
        split.later());
  }

  private void noteUnknown(
      SplitRecording split, ConstraintSettings constraints, Consumer<String> warnings) {
    List<String> named =
        Stream.of(
                problemOptions.targets(),
                problemOptions.candidates(),
                constraints.require(),
                constraints.exclude())
            .flatMap(List::stream)
            .filter(split.unknown()::contains)
            .toList();
    if (!named.isEmpty()) {
      throw new BadInputException(
          "%s has %s, so it cannot be assessed; give a later --train-until, or do not name it"
              .formatted(Names.quote(named.get(0)), split.lack()));
    }
    if (!split.unknown().isEmpty()) {
      warnings.accept(
          "sensors left out for " + split.lack() + ": " + Names.quotedSample(split.unknown()));
    }
  }

  /** The flag's comes on top of the service's, as it does when curve takes a recording. */
  private double shrinkage() {
    double more = problemOptions.shrinkage();
    if (!(more >= 0 && more < 1)) {
      throw new BadInputException("--shrinkage is " + more + "; give a share from 0 to below 1");
    }
    double usual =
        new SettingValues().completed(List.of(Settings.SHRINKAGE)).get(Settings.SHRINKAGE);
    return 1 - (1 - usual) * (1 - more);
  }

  private static Instant date(String text) {
    try {
      return text.contains("T")
          ? OffsetDateTime.parse(text.matches(".*T[\\d:.]+") ? text + "Z" : text).toInstant()
          : LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
    } catch (DateTimeParseException e) {
      throw new BadInputException(
          "--train-until is "
              + Names.quote(text)
              + "; write it like 2015-01-31 or 2015-01-31T12:00Z");
    }
  }
}
