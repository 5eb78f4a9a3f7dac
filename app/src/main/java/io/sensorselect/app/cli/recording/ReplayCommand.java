package io.sensorselect.app.cli.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.app.cli.console.OutputFile;
import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.NetworkOptions;
import io.sensorselect.app.cli.options.RecordingOptions;
import io.sensorselect.app.replay.EstimatesTable;
import io.sensorselect.app.replay.Replay;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.replay.Reports;
import io.sensorselect.app.replay.Split;
import io.sensorselect.app.replay.Tuner;
import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.dashboards.csv.MessageCsv;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.places.Places;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code replay}: the whole pipeline on a recording. */
@Command(
    name = "replay",
    description = "Runs the whole pipeline on a recording, and scores it out of sample.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select replay readings.csv --targets school,park --select 6 --report report.html",
      "  sensor-select replay readings.csv --select 8 --survey-every 11 --tune --estimates"
          + " known.csv",
      "  sensor-select replay stations/ --targets 17 --select 4 --every 7d --survey-every 11 --json"
    })
public final class ReplayCommand implements Callable<Integer> {
  @Mixin private NetworkOptions networkOptions;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Writes a self-contained HTML report.")
  private @Nullable Path report;

  @Option(names = "--csv", paramLabel = "FILE", description = "Writes the selections as CSV.")
  private @Nullable Path csv;

  @Option(
      names = "--snapshots",
      paramLabel = "FILE",
      description = "Writes each covariance snapshot as a line of JSON.")
  private @Nullable Path snapshots;

  @Option(
      names = "--estimates",
      paramLabel = "FILE",
      description =
          "Writes what the service would have known of every sensor at each step, as CSV. To"
              + " complete a record, use fill.")
  private @Nullable Path estimates;

  @Option(
      names = "--tune",
      description =
          "Picks the transform, half-life and shrinkage on the first third, tries other splits of"
              + " the readings between the subset and the surveys, and scores the rest.")
  private boolean tune;

  @Option(
      names = "--as-places",
      description =
          "Hides the targets' readings, estimates them from their coordinates alone, and scores"
              + " that.")
  private boolean asPlaces;

  @Option(
      names = "--devices",
      paramLabel = "sleeping|listening",
      description =
          "Whether a simulated device hears its schedule only when it reports, or at once. Default:"
              + " sleeping, if there are surveys.")
  private @Nullable String devices;

  @Option(
      names = "--loss",
      paramLabel = "SHARE",
      description =
          "The share of the reports, and of the schedules, that is lost on the way. Default: 0.")
  private double loss;

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Mixin private RecordingOptions recordingOptions;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    List<Path> inputs = new ArrayList<>(recordingOptions.files());
    inputs.addAll(networkOptions.files());
    OutputFile.check("--report", report, inputs);
    OutputFile.check("--csv", csv, inputs);
    OutputFile.check("--snapshots", snapshots, inputs);
    OutputFile.check("--estimates", estimates, inputs);

    ReplaySummary summary;
    try (Recording recording = recordingOptions.open(err)) {
      NetworkSettings network = networkOptions.settings(recording, err);
      summary =
          tune
              ? playTuned(network, recording, err)
              : new ReplaySummary(play(setup(network), recording, err), null);
    }
    Replay replay = summary.replay();
    replay.warnings().forEach(new Warnings(err));
    if (report != null) {
      Files.write(report, Reports.of(replay, recordingOptions.files()).html().getBytes(UTF_8));
      err.println("Wrote the report to " + report + "; open it in a browser.");
    }
    if (csv != null) {
      Files.write(csv, MessageCsv.selections(replay.selections()).getBytes(UTF_8));
    }

    if (json) {
      out.println(Json.text(summary.json()));
    } else {
      summary.print(out);
    }
    return ExitCode.OK;
  }

  private ReplaySummary playTuned(NetworkSettings given, Recording recording, PrintWriter err)
      throws IOException {
    Tuner.Tuning tuning =
        Tuner.tune(
            setup(given),
            recording,
            Tuner.TUNABLE.stream().filter(setting -> !isGiven(setting)).toList(),
            trial -> err.println(TuningSummary.line(trial)));
    Replay tuned = play(setup(tuning.settings()).scoredFrom(tuning.scoredFrom()), recording, err);
    Replay untuned =
        tuning.settings().fingerprint().equals(given.fingerprint())
            ? tuned
            : setup(given)
                .detail(Scoreboard.Detail.SELECTION)
                .scoredFrom(tuning.scoredFrom())
                .run(recording);
    Split split = tuning.split();
    Replay resplit =
        split == null
            ? null
            : setup(split.applyTo(tuning.settings()))
                .detail(Scoreboard.Detail.SELECTION)
                .scoredFrom(tuning.scoredFrom())
                .run(recording);
    return new ReplaySummary(tuned, TuningSummary.of(tuning, tuned, untuned, resplit));
  }

  /**
   * Stations are not rationed. Their proofs take about a second each, so one slow solve would halve
   * the allowance below that and cost every later proof.
   */
  private ReplaySetup setup(NetworkSettings network) {
    return new ReplaySetup(network)
        .devices(behaviour(network))
        .asPlaces(asPlaces)
        .detail(report == null ? Scoreboard.Detail.BASELINES : Scoreboard.Detail.SIZES)
        .rationed(!isGiven(Settings.TIME_LIMIT) && !network.directory().hasStations());
  }

  private SimulatedDevices.Behaviour behaviour(NetworkSettings network) {
    if (!(loss >= 0 && loss < 1)) {
      throw new BadInputException(
          "--loss is " + loss + "; give a share from 0 to below 1, such as 0.02");
    }
    SimulatedDevices.Kind usual = SimulatedDevices.Behaviour.usual(network).kind();
    SimulatedDevices.Kind kind =
        Stream.of(SimulatedDevices.Kind.values())
            .filter(each -> devices == null ? each == usual : each.word().equals(devices))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "--devices is "
                            + Names.quote(String.valueOf(devices))
                            + "; give sleeping or listening"));
    if (kind == SimulatedDevices.Kind.SLEEPING && usual != kind) {
      throw new BadInputException(
          "--devices is sleeping, but without surveys a sleeping device would never wake, and be"
              + " taken for silent; give --survey-every");
    }
    return new SimulatedDevices.Behaviour(kind, loss);
  }

  private boolean isGiven(Setting<?> setting) {
    return networkOptions.given().contains("--" + setting.name());
  }

  /** Runs the replay that the user sees, and writes the files that grow with it. */
  private Replay play(ReplaySetup setup, Recording recording, PrintWriter err) throws IOException {
    var progress = new ReplayProgress(recording.first(), recording.last(), err);
    try (Writer lines = open(snapshots);
        Writer table = open(estimates)) {
      return setup
          .table(
              estimates == null
                  ? null
                  : new EstimatesTable(
                      recording.sensors(),
                      Places.of(setup.settings()).ids(recording.sensors()),
                      table))
          .output(
              progress.andThen(
                  message -> {
                    if (snapshots != null && message instanceof Snapshot) {
                      writeLine(lines, message);
                    }
                  }))
          .run(recording);
    }
  }

  private static Writer open(@Nullable Path file) throws IOException {
    return file == null ? Writer.nullWriter() : Files.newBufferedWriter(file);
  }

  private static void writeLine(Writer lines, Message message) {
    try {
      lines.write(Json.text(message) + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
