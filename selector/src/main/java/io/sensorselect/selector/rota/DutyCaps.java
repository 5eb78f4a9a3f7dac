package io.sensorselect.selector.rota;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.solver.Problem;
import io.sensorselect.solver.Solver;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The setting {@code max-duty} as the solver takes it: the share of the time that each station may
 * be on.
 */
public final class DutyCaps {
  private DutyCaps() {}

  /** The surveys take their part first. */
  static Map<String, Double> of(NetworkSettings network, List<String> stations) {
    Map<String, Double> shares = new HashMap<>();
    stations.forEach(station -> shares.put(station, shareOn(network, maxDuty(network, station))));
    return shares;
  }

  static double maxDuty(NetworkSettings network, String station) {
    return Objects.requireNonNullElse(network.find(Settings.MAX_DUTY, station), 1.0);
  }

  static double shareOn(NetworkSettings network, double duty) {
    return duty >= 1 ? 1 : Math.max(0, Math.min(1, network.estimator().shareOnAt(duty)));
  }

  /**
   * Why no rota keeps {@code max-duty}, with the least cap that one can keep; empty if one does.
   */
  public static Optional<String> complaint(
      NetworkSettings network, Problem problem, Solver solver) {
    double shortfall = solver.dutyShortfall(problem.withMaxDuty(of(network, problem.candidates())));
    return shortfall == 0 ? Optional.empty() : Optional.of(complaint(network, problem, shortfall));
  }

  private static String complaint(NetworkSettings network, Problem problem, double shortfall) {
    double rise = shortfall * (1 - network.estimator().dutyAt(0));
    double[] caps =
        problem.candidates().stream()
            .mapToDouble(station -> maxDuty(network, station))
            .filter(cap -> cap < 1)
            .distinct()
            .toArray();
    return "max-duty cannot be met with %s of %s candidates on; the least that can is %s, %sso raise it or %s"
        .formatted(
            problem.select(),
            problem.candidates().size(),
            caps.length == 1
                ? roundedUp(caps[0] + rise)
                : "higher by " + roundedUp(rise) + " for each",
            network.estimator().surveyEvery() > 0 ? "and handovers need about a tenth more, " : "",
            network.constraints().couplesSensors()
                ? "loosen select and the constraints"
                : "lower select");
  }

  private static String roundedUp(double share) {
    return BigDecimal.valueOf(share - 1e-10)
        .setScale(4, RoundingMode.CEILING)
        .stripTrailingZeros()
        .toPlainString();
  }
}
