package io.sensorselect.app.cli.recording;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.sensorselect.app.cli.console.Columns;
import io.sensorselect.app.cli.options.RecordingOptions;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.recording.SensorSummary;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows how a recording was understood, before anything is built on it. */
@Command(
    name = "inspect",
    description = "Shows how a recording was understood: its layout, span, step and sensors.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select inspect readings.csv",
      "  sensor-select inspect stations/ --value-column temperature --zone Europe/Paris",
      "  sensor-select inspect export.csv.gz --where parameter=pm25 --date-order dmy --json"
    })
public final class InspectCommand implements Callable<Integer> {
  private static final int BAR = 10;

  /** The files that share a layout. */
  private record Group(List<String> files, @JsonUnwrapped Layout layout) {}

  private record Result(
      List<String> sensors,
      long readings,
      Instant first,
      Instant last,
      double mean,
      @Nullable String step,
      long missing,
      long badRows,
      List<String> warnings,
      List<Group> layouts,
      List<SensorSummary> coverage) {}

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private RecordingOptions recordingOptions;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    try (Recording recording = recordingOptions.open(spec.commandLine().getErr())) {
      Result result =
          new Result(
              recording.sensors(),
              recording.count(),
              recording.first(),
              recording.last(),
              recording.mean(),
              recording.step().map(Durations::format).orElse(null),
              recording.missingValues(),
              recording.badRows(),
              recording.warnings(),
              recording.layouts().entrySet().stream()
                  .map(group -> new Group(group.getValue(), group.getKey()))
                  .toList(),
              recording.summaries());
      if (json) {
        out.println(Json.text(result));
      } else {
        result.layouts().forEach(group -> print(group, out));
        print(result, out);
      }
    }
    return ExitCode.OK;
  }

  private static void print(Group group, PrintWriter out) {
    Layout layout = group.layout();
    int others = group.files().size() - 1;
    line(
        out, "File", group.files().get(0) + (others > 0 ? " and " + others + " more like it" : ""));
    if (layout.headerLine() == null) {
      line(out, "Layout", layout.format());
    } else {
      String header =
          layout.headerLine() == 0 ? "no header" : "header on line " + layout.headerLine();
      line(
          out,
          "Layout",
          layout.format() + " table, " + header + ", data from line " + layout.firstDataLine());
    }
    if (layout.separator() != null) {
      line(
          out,
          "Text",
          layout.encoding()
              + ", separator '"
              + layout.separator()
              + "', decimal "
              + layout.decimal());
    }
    if (!layout.valueColumns().isEmpty()) {
      String times =
          layout.timeColumns().isEmpty() ? "the header" : Names.quotedSample(layout.timeColumns());
      line(
          out,
          "Time",
          layout.timeFormat() == null
              ? "none; each row is one step"
              : times + ", read as " + layout.timeFormat());
      if (layout.sensorColumn() != null) {
        line(out, "Sensor", Names.quote(layout.sensorColumn()));
      }
      line(out, "Values", Names.quotedSample(layout.valueColumns()));
    }
    if (!layout.flagColumns().isEmpty()) {
      line(out, "Flags", Names.quotedSample(layout.flagColumns().stream().distinct().toList()));
    }
    out.println();
  }

  private static void print(Result result, PrintWriter out) {
    line(out, "Span", result.first() + " to " + result.last());
    line(
        out,
        "Step",
        Objects.requireNonNullElse(
            result.step(), "unknown, since no sensor has readings at two times"));
    line(out, "Sensors", count(result.sensors().size()));
    line(out, "Readings", count(result.readings()) + ", with mean " + sixDigits(result.mean()));
    line(out, "Missing", count(result.missing()));
    line(out, "Bad rows", count(result.badRows()));
    out.println();
    Columns table =
        new Columns(
            List.of("sensor", "readings", "coverage", "first", "last", "min", "mean", "max"));
    for (SensorSummary sensor : result.coverage()) {
      int filled = (int) (BAR * sensor.coverage());
      table.add(
          List.of(
              sensor.sensor(),
              count(sensor.readings()),
              "#".repeat(filled)
                  + ".".repeat(BAR - filled)
                  + " "
                  + Columns.percent(sensor.coverage()),
              minute(sensor.first()),
              minute(sensor.last()),
              sixDigits(sensor.min()),
              sixDigits(sensor.mean()),
              sixDigits(sensor.max())));
    }
    table.print(out);
  }

  private static void line(PrintWriter out, String name, String value) {
    out.printf(Locale.ROOT, "%-10s%s%n", name, value);
  }

  private static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  private static String sixDigits(double value) {
    BigDecimal rounded = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
    return Math.abs(rounded.scale()) <= 9 ? rounded.toPlainString() : rounded.toString();
  }

  private static String minute(Instant time) {
    return time.toString().substring(0, "2000-01-01T00:00".length());
  }
}
