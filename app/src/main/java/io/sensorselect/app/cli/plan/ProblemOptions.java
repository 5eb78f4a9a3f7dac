package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.solver.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Option;

/** The flags that make a problem out of a covariance matrix. */
final class ProblemOptions {
  @Option(
      names = "--targets",
      paramLabel = "ID,...",
      description =
          "The sensors to learn about. Without any, the subset of greatest entropy is sought.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--candidates",
      paramLabel = "ID,...",
      description = "The sensors to choose from. Default: all but the targets.")
  private List<String> candidates = new ArrayList<>();

  @Option(
      names = "--shrinkage",
      paramLabel = "SHARE",
      description = "Scales every correlation by 1 - SHARE; 0.005 mends a singular matrix.")
  private double shrinkage;

  List<String> targets() {
    return IdList.of("--targets", targets);
  }

  double shrinkage() {
    return shrinkage;
  }

  /** The targets among the sensors of an input. A station stands for all of its sensors. */
  List<String> targets(List<String> sensors, SensorDirectory directory) {
    return directory.expand(IdList.known("--targets", targets(), sensors, directory), sensors);
  }

  List<String> candidates() {
    return IdList.of("--candidates", candidates);
  }

  /** The candidates, before any exclusion. No sensor of a target's station is one. */
  List<String> candidates(List<String> sensors, SensorDirectory directory) {
    List<String> listed =
        directory.expand(IdList.known("--candidates", candidates(), sensors, directory), sensors);
    if (!listed.isEmpty() && !directory.hasStations()) {
      return listed;
    }
    Predicate<String> atTarget = directory.among(directory.stations(targets(sensors, directory)));
    return (listed.isEmpty() ? sensors : listed).stream().filter(atTarget.negate()).toList();
  }

  /** All of a problem but its size and constraints. */
  Problem.Builder on(LabelledMatrix matrix) {
    return Problem.builder(matrix.labels(), matrix.rows())
        .targets(IdList.known("--targets", targets(), matrix.labels()))
        .candidates(candidates(matrix.labels(), ConstraintSettings.NONE.directory()))
        .shrinkage(shrinkage);
  }
}
