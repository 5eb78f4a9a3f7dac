package io.sensorselect.app.cli.recording;

import io.sensorselect.app.cli.console.OutputFile;
import io.sensorselect.app.cli.console.ProgressTimer;
import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.NetworkOptions;
import io.sensorselect.app.cli.options.RecordingOptions;
import io.sensorselect.app.cli.options.SensorCount;
import io.sensorselect.app.cli.options.SettingFlags;
import io.sensorselect.app.replay.Reports;
import io.sensorselect.app.settings.NamedFiles;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.dashboards.FillReport;
import io.sensorselect.dashboards.csv.FilledCsv;
import io.sensorselect.estimator.fill.FillRequest;
import io.sensorselect.estimator.fill.Filler;
import io.sensorselect.estimator.fill.Sample;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.recording.SensorSummary;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code fill}: a recording without its gaps. */
@Command(
    name = "fill",
    description = "Estimates each gap of a recording from both sides and from the other sensors.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select fill readings.csv --output filled.csv --report filled.html",
      "  sensor-select fill stations/ --long --max-gap 2d --output marked.csv"
    })
public final class FillCommand implements Callable<Integer> {
  @Option(
      names = "--output",
      paramLabel = "FILE",
      required = true,
      description = "Writes the complete record as CSV, with a column for each sensor.")
  private Path output;

  @Option(
      names = "--long",
      description =
          "Writes a line for each cell instead: time, sensor, value, low, high and source.")
  private boolean isLong;

  @Option(
      names = "--max-gap",
      paramLabel = "DURATION",
      description = "Leaves longer gaps empty. Default: no limit.")
  private @Nullable Duration maxGap;

  @Option(
      names = "--extend",
      description = "Also estimates a sensor before its first reading and after its last.")
  private boolean extend;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Draws the filled series in a self-contained HTML report.")
  private @Nullable Path report;

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private Flags flags;
  @Mixin private RecordingOptions recordingOptions;
  @Spec private CommandSpec spec;

  /** The settings of a network that bear on its record. */
  static final class Flags extends SettingFlags {
    static final List<Setting<?>> SETTINGS =
        List.of(Settings.STEP, Settings.TRANSFORM, Settings.VALID_RANGE);

    Flags() {
      super(
          SETTINGS,
          Map.of(
              Settings.STEP,
              "the recording's own",
              Settings.TRANSFORM,
              "the one that fills hidden readings best"));
    }

    SettingValues read(PrintWriter err) {
      return read(new NamedFiles(new Warnings(err)));
    }
  }

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    OutputFile.check("--output", output, recordingOptions.files());
    OutputFile.check("--report", report, recordingOptions.files());
    if (report != null
        && report.toAbsolutePath().normalize().equals(output.toAbsolutePath().normalize())) {
      throw new BadInputException("--output and --report both name " + output + "; name two files");
    }
    SettingValues given = flags.read(err);
    FillSummary summary;
    try (Recording recording = recordingOptions.open(err)) {
      SensorCount.requireWithinLimit(recording.sensors());
      summary = fill(recording, given, err);
    }
    if (json) {
      spec.commandLine().getOut().println(Json.text(summary));
    } else {
      summary.print(spec.commandLine().getOut());
    }
    err.println(
        "Wrote "
            + output
            + (isLong ? "." : ". With --long, each estimate is marked and has its band."));
    if (report != null) {
      err.println("Wrote the report to " + report + "; open it in a browser.");
    }
    return ExitCode.OK;
  }

  private FillSummary fill(Recording recording, SettingValues given, PrintWriter err)
      throws IOException {
    NetworkOptions.fitStep(given, recording);
    SettingValues values = given.completed(Flags.SETTINGS);
    ValueRange valid = values.get(Settings.VALID_RANGE);
    warnOfTheRange(recording, valid, err);
    FillRequest request =
        request(recording, values.get(Settings.STEP), given.find(Settings.TRANSFORM), valid);
    var filler = new Filler(samples(recording, valid), request);
    if (filler.bytes() > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "filling this recording takes about "
              + (filler.bytes() >> 20)
              + " MiB of memory; allow more with JAVA_OPTS=-Xmx"
              + (filler.bytes() >> 19)
              + "m");
    }
    filler.warnings().forEach(new Warnings(err));
    List<String> sensors = List.copyOf(request.sensors().keySet());
    FillReport page = report == null ? null : new FillReport(sensors.size(), filler.rows());
    var progress = new ProgressTimer();
    FillSummary summary;
    try (Writer file = Files.newBufferedWriter(output)) {
      var csv = new FilledCsv(sensors, isLong, file);
      summary =
          FillSummary.of(
              filler.rows(),
              request.step(),
              filler.run(
                  (time, cells) -> {
                    csv.row(time, cells);
                    if (page != null) {
                      page.row(time, cells);
                    }
                  },
                  share ->
                      progress.ifDue(
                          () -> err.printf(Locale.ROOT, "%3d%%%n", (int) (100 * share)))));
    }
    if (page != null && report != null) {
      Files.writeString(
          report, page.html(Reports.names(recordingOptions.files()), summary.sensors()));
    }
    return summary;
  }

  private static void warnOfTheRange(Recording recording, ValueRange valid, PrintWriter err) {
    if (recording.summaries().stream()
        .allMatch(each -> valid.contains(each.min()) && valid.contains(each.max()))) {
      return;
    }
    long outside =
        recording.count()
            - StreamSupport.stream(samples(recording, valid).spliterator(), false).count();
    if (outside == recording.count()) {
      throw new BadInputException("every reading is outside --valid-range; widen it");
    }
    new Warnings(err)
        .accept(
            String.format(
                Locale.ROOT, "readings outside --valid-range are taken as gaps: %,d", outside));
  }

  private FillRequest request(
      Recording recording, Duration step, Transform.@Nullable Kind transform, ValueRange valid) {
    var whole = new FillRequest.Period(recording.first(), recording.last());
    SortedMap<String, FillRequest.Period> sensors = new TreeMap<>();
    for (SensorSummary each : recording.summaries()) {
      sensors.put(
          each.sensor(), extend ? whole : new FillRequest.Period(each.first(), each.last()));
    }
    return new FillRequest(step, whole, sensors, transform, valid, maxGap);
  }

  private static Iterable<Sample> samples(Recording recording, ValueRange valid) {
    return () ->
        StreamSupport.stream(recording.readings("fill").spliterator(), false)
            .filter(reading -> valid.contains(reading.value()))
            .map(reading -> new Sample(reading.sensor(), 0, reading.time(), reading.value()))
            .iterator();
  }
}
