package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.RecordingOptions;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.ingest.matrix.MatrixFile;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.places.SensorMoments;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The files of {@code solve} and {@code curve}: a covariance matrix, or a recording. */
final class PlanFiles {
  /** What a command takes a pipe for, which can be read only once. */
  enum Usual {
    MATRIX,
    RECORDING
  }

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Mixin private RecordingCovariance.Flags flags;
  @Mixin private RecordingOptions recordingOptions;

  /** Reads the matrix, or estimates one and shows the recording's frames to the attendance. */
  SensorMoments read(Usual usual, Attendance attendance, PrintWriter err) {
    Path file = recordingOptions.files().get(0);
    Optional<String> flag = recordingFlag();
    boolean matrixExpected = usual == Usual.MATRIX && flag.isEmpty();
    String noMatrix = null;
    if (recordingOptions.files().size() == 1
        && (Files.isRegularFile(file) || (matrixExpected && !Files.isDirectory(file)))) {
      List<String> warnings = new ArrayList<>();
      LabelledMatrix matrix = null;
      try {
        matrix = MatrixFile.read(file, warnings::add);
      } catch (BadInputException e) {
        if (!Files.isRegularFile(file)) {
          throw e;
        }
        noMatrix = matrixExpected ? e.getMessage() : null;
      }
      if (matrix != null && !isSquareRecording(file, matrix.rows())) {
        if (flag.isPresent()) {
          throw new BadInputException(
              file + " is a matrix; leave out " + flag.get() + ", which is for recordings");
        }
        warnings.forEach(new Warnings(err));
        return SensorMoments.of(matrix);
      }
    }
    try (Recording recording = open(noMatrix, err)) {
      return RecordingCovariance.of(recording, flags, attendance::add, new Warnings(err));
    }
  }

  /** Symmetry settles it for nearly every matrix, which then need not be read a second time. */
  private static boolean isSquareRecording(Path file, double[][] rows) {
    boolean symmetric =
        IntStream.range(0, rows.length)
            .allMatch(i -> IntStream.range(0, i).allMatch(j -> rows[i][j] == rows[j][i]));
    return !symmetric && Files.isRegularFile(file) && !MatrixFile.holdsMatrix(file);
  }

  private Recording open(@Nullable String noMatrix, PrintWriter err) {
    try {
      return recordingOptions.open(err);
    } catch (BadInputException e) {
      if (noMatrix == null || noMatrix.equals(e.getMessage())) {
        throw e;
      }
      throw new BadInputException(
          "as a matrix, " + noMatrix + ". As a recording, " + e.getMessage());
    }
  }

  /** One of the flags given that only a recording can use. */
  private Optional<String> recordingFlag() {
    List<String> names = new ArrayList<>(flags.given());
    names.addAll(CommandSpec.forAnnotatedObject(new RecordingOptions()).optionsMap().keySet());
    return names.stream().filter(spec.commandLine().getParseResult()::hasMatchedOption).findFirst();
  }
}
