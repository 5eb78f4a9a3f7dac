package io.sensorselect.benchmarks;

import static java.util.Map.entry;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.ingest.matrix.MatrixFile;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.solver.Problem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The public data under {@code SENSOR_SELECT_DATA}, and the problems that are posed on it. */
final class PublicData {
  private static final Pattern INSTANCE_NAME =
      Pattern.compile("(?<matrix>\\w+)(-n(?<n>\\d+))?-t(?<t>\\d+)-s(?<s>\\d+)");

  /** The targets' rows, from 1, for the instances whose candidates are all the other rows. */
  private static final Map<String, List<Integer>> TARGET_ROWS =
      Map.of(
          "beijing-t5", List.of(3, 10, 17, 24, 31),
          "noaa-t3", List.of(21, 61, 101),
          "noaa-t10", List.of(6, 19, 32, 45, 58, 71, 84, 97, 110, 123));

  /** The best objective that an independent solver found for each instance. */
  private static final Map<String, Double> BEST_KNOWN =
      Map.ofEntries(
          entry("beijing-t5-s6", 6.25494374),
          entry("c63-n50-t13-s10", 2.32966019),
          entry("c90-n80-t10-s10", 3.349399),
          entry("c124-n50-t10-s5", 3.1146867),
          entry("c124-n50-t10-s10", 5.18821073),
          entry("c124-n50-t10-s25", 8.73698135),
          entry("c124-n50-t10-s40", 10.22547076),
          entry("c124-n50-t74-s5", 12.27767368),
          entry("c124-n50-t74-s45", 94.70710024),
          entry("c124-n100-t20-s5", 3.79780195),
          entry("c124-n100-t20-s80", 45.600414),
          entry("c124-n100-t20-s85", 48.01099002),
          entry("c124-n100-t20-s88", 49.19064643),
          entry("c124-n100-t20-s90", 49.96449998),
          entry("c124-n100-t20-s95", 51.15378877),
          entry("noaa-t3-s5", 7.8341731),
          entry("noaa-t3-s12", 8.20341555),
          entry("noaa-t3-s20", 8.26243208),
          entry("noaa-t10-s8", 15.97387351),
          entry("noaa-t10-s12", 18.10550087),
          entry("noaa-t10-s20", 19.87662707),
          entry("noaa-t10-s40", 20.94114975));

  /** Makes the study that needs the data be reported as skipped. */
  static final class MissingException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private MissingException(String relative) {
      super("needs " + relative + " under SENSOR_SELECT_DATA");
    }
  }

  /** A problem on a public matrix, with its optimum or the best objective known. */
  record Instance(
      Path file,
      LabelledMatrix matrix,
      List<String> candidates,
      List<String> targets,
      int select,
      double objective) {
    Problem.Builder builder() {
      return Problem.builder(matrix.labels(), matrix.rows())
          .candidates(candidates)
          .targets(targets)
          .select(select);
    }
  }

  private PublicData() {}

  /** A file such as {@code data/recordings/noaa-tmax.csv}. */
  static Path file(String relative) {
    return Optional.ofNullable(System.getenv("SENSOR_SELECT_DATA"))
        .map(folder -> Path.of(folder, relative))
        .filter(Files::exists)
        .orElseThrow(() -> new MissingException(relative));
  }

  static Recording recording(String name) {
    return Recording.open(List.of(file("data/recordings/" + name + ".csv")), ReadOptions.DEFAULT);
  }

  /**
   * An instance by its name. {@code c124-n50-t10-s5} selects 5 of the first 50 rows of c124, for
   * the next 10 as targets. A name without n, such as {@code noaa-t10-s8}, uses {@link
   * #TARGET_ROWS}.
   */
  static Instance instance(String name) {
    Matcher parts = INSTANCE_NAME.matcher(name);
    Double bestKnown = BEST_KNOWN.get(name);
    if (bestKnown == null || !parts.matches()) {
      throw new IllegalArgumentException("there is no instance " + name);
    }
    Path file = file("data/matrices/" + parts.group("matrix") + ".csv");
    LabelledMatrix matrix = MatrixFile.read(file, System.err::println);
    List<String> rows = matrix.labels();
    int select = Integer.parseInt(parts.group("s"));
    if (parts.group("n") != null) {
      int n = Integer.parseInt(parts.group("n"));
      int t = Integer.parseInt(parts.group("t"));
      return new Instance(
          file, matrix, rows.subList(0, n), rows.subList(n, n + t), select, bestKnown);
    }
    List<String> targets =
        requireNonNull(TARGET_ROWS.get(name.substring(0, parts.end("t")))).stream()
            .map(row -> rows.get(row - 1))
            .toList();
    List<String> candidates = rows.stream().filter(row -> !targets.contains(row)).toList();
    return new Instance(file, matrix, candidates, targets, select, bestKnown);
  }
}
