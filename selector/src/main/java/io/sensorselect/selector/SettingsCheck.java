package io.sensorselect.selector;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.Places;
import io.sensorselect.selector.rota.DutyCaps;
import io.sensorselect.solver.InvalidProblemException;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solver;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the faults in a network's settings that are faults whatever the data may be. */
public final class SettingsCheck {
  /** Constraints that take longer to judge are left to the first solve. */
  private static final Duration TIME_TO_JUDGE = Duration.ofSeconds(1);

  private SettingsCheck() {}

  /** Returns the settings, unless their constraints or places are at fault. */
  public static NetworkSettings checked(NetworkSettings network) {
    Places.of(network);
    ConstraintSettings constraints = network.constraints();
    SensorDirectory directory = network.directory();
    try {
      SolverConstraints.of(constraints, listed(network)).build();
    } catch (InvalidProblemException e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    }
    List<String> required = directory.stations(constraints.require());
    if (required.size() > network.select()) {
      throw new BadInputException(
          "select is %d, but %d %ss are required; raise it or shorten require"
              .formatted(network.select(), required.size(), directory.unit()));
    }
    List<String> candidates = network.candidates();
    if (!candidates.isEmpty() && !directory.stations(candidates).containsAll(required)) {
      throw new BadInputException(
          "require names a "
              + directory.unit()
              + " that is not among the candidates; add it there");
    }
    SolverConstraints.requireNoTarget(directory, required, network.targets());
    // A table that no constraint needs may list only some of the sensors.
    if (!candidates.isEmpty() || constraints.couplesSensors()) {
      requireDutyCanBeMet(network, listed(network));
    }
    return network;
  }

  /**
   * Refuses constraints that no choice among the listed sensors can meet, even if all report. A
   * running service judges an edit by this, where a replay or a what-if finds out by solving.
   */
  public static void requireFeasible(NetworkSettings network) {
    List<String> candidates =
        listed(network).stream().filter(Candidates.barred(network).negate()).toList();
    if (!network.constraints().couplesSensors() || !canBeJudged(network, candidates)) {
      return;
    }
    try {
      judge().solve(amongEquals(network, candidates));
    } catch (InvalidProblemException e) {
      if (e.infeasible()) {
        throw new BadInputException(String.valueOf(e.getMessage()), e)
            .at("network " + Names.quote(network.name()));
      }
    }
  }

  /**
   * Refuses a {@code max-duty} that these sensors cannot meet. A goal for the error would keep
   * fewer on instead.
   */
  public static void requireDutyCanBeMet(NetworkSettings network, List<String> sensors) {
    List<String> candidates = sensors.stream().filter(Candidates.barred(network).negate()).toList();
    if (network.isSetForAny(Settings.MAX_DUTY)
        && !network.hasErrorGoal()
        && canBeJudged(network, candidates)) {
      try {
        DutyCaps.complaint(network, amongEquals(network, candidates), judge())
            .ifPresent(
                why -> {
                  throw new BadInputException(why);
                });
      } catch (InvalidProblemException e) {
        throw new BadInputException(String.valueOf(e.getMessage()), e);
      }
    }
  }

  private static boolean canBeJudged(NetworkSettings network, List<String> candidates) {
    return network.select() > 0 && !candidates.isEmpty() && candidates.size() <= Limits.SENSORS;
  }

  private static Problem amongEquals(NetworkSettings network, List<String> candidates) {
    double[][] independent = new double[candidates.size()][candidates.size()];
    IntStream.range(0, independent.length).forEach(i -> independent[i][i] = 1);
    return new Question(network, candidates)
        .problem(new LabelledMatrix(candidates, independent), List.of());
  }

  private static Solver judge() {
    return Solver.builder().timeLimit(TIME_TO_JUDGE).gap(Double.MAX_VALUE).build();
  }

  /** The candidates as far as the settings tell: their own list, or else the sensor table. */
  private static List<String> listed(NetworkSettings network) {
    SensorDirectory directory = network.directory();
    return network.candidates().isEmpty()
        ? directory.table().stream()
            .map(SensorInfo::sensor)
            .filter(directory.among(directory.stations(network.targets())).negate())
            .toList()
        : network.candidates();
  }
}
