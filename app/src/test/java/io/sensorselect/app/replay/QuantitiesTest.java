package io.sensorselect.app.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.Angles;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.NetworkEstimator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Quantities that are no plain numbers, through the service's own estimator. All are simulated. */
class QuantitiesTest {
  private final Random random = new Random(7);

  @TempDir private Path folder;

  /** Four sensors that read a common value, each with some noise, through a function. */
  private List<Reading> readings(
      int steps, IntToDoubleFunction common, double noise, DoubleUnaryOperator read) {
    List<Reading> readings = new ArrayList<>();
    for (int t = 0; t < steps; t++) {
      double value = common.applyAsDouble(t);
      for (String sensor : List.of("a", "b", "c", "d")) {
        readings.add(
            new Reading(
                "net",
                sensor,
                SimulatedNetwork.START.plusSeconds(3_600L * t),
                read.applyAsDouble(value + noise * random.nextGaussian())));
      }
    }
    return readings;
  }

  private static NetworkEstimator estimator(Transform.Kind transform, List<Message> sent) {
    return new NetworkEstimator(
        NetworkSettings.builder("net")
            .step(SimulatedNetwork.STEP)
            .targets(List.of("a"))
            .select(2)
            .set(Settings.TRANSFORM, transform)
            .build(),
        sent::add);
  }

  private static List<Estimate.Target> estimates(List<Reading> readings, Transform.Kind transform) {
    List<Message> sent = new ArrayList<>();
    readings.forEach(estimator(transform, sent)::accept);
    return sent.stream()
        .filter(Estimate.class::isInstance)
        .flatMap(each -> ((Estimate) each).targets().stream())
        .toList();
  }

  @Test
  void rainGetsNoNegativeBandAndAChangeOfLevelDoes() {
    List<Reading> rain =
        readings(400, t -> random.nextGaussian(), 0.7, value -> Math.max(0, value - 0.5));
    List<Reading> changes = readings(400, t -> random.nextGaussian(), 0.7, value -> value + 0.5);

    assertThat(estimates(rain, Transform.Kind.NONE))
        .allMatch(each -> each.low() >= 0)
        .anyMatch(each -> each.low() == 0);
    assertThat(estimates(changes, Transform.Kind.NONE)).anyMatch(each -> each.value() < 0);
  }

  @Test
  void theFirstFrostIsEstimatedBelowZero() {
    List<Reading> autumn =
        readings(400, t -> t < 390 ? 6 + 5 * Math.sin(t / 4.0) : -3, 0.2, value -> value);
    autumn.removeIf(each -> each.sensor().equals("a") && each.value() < 0);

    List<Estimate.Target> estimates = estimates(autumn, Transform.Kind.NONE);

    assertThat(estimates.get(estimates.size() - 1).value()).isCloseTo(-3, within(1.0));
  }

  @Test
  void aWindThatGoesRightRoundIsWarnedOfAndThenEstimatedAcrossNorth() {
    List<Reading> wind = readings(400, t -> 9 * t + 30 * Math.sin(t), 3, Angles::onTheCompass);
    Path recording = Simulated.csv(folder.resolve("wind.csv"), wind);
    NetworkEstimator plain = estimator(Transform.Kind.NONE, new ArrayList<>());
    wind.forEach(plain::accept);

    Cli told =
        Cli.run(
            "replay", recording, "--targets", "a", "--select", 2, "--transform", "angle", "--json");

    assertThat(plain.status().warnings()).singleElement().asString().contains("transform: angle");
    assertThat(Cli.run("replay", recording, "--targets", "a", "--select", 2).err())
        .contains("--transform angle");
    assertThat(told.err()).doesNotContain("directions");
    assertThat(told.json().path("rmse").asDouble()).isLessThan(6);
    assertThat(told.json().path("coverage95").asDouble()).isBetween(0.9, 0.99);
    assertThat(estimates(wind, Transform.Kind.ANGLE))
        .allMatch(
            each -> each.value() >= 0 && each.value() <= 360 && each.high() - each.low() < 90);
  }

  @Test
  void directionsInOneStepAreAveragedTheShortWayRound() {
    List<Reading> twice = new ArrayList<>();
    for (Reading each : readings(200, t -> 5 * Math.sin(t), 1, value -> value)) {
      twice.add(
          new Reading("net", each.sensor(), each.time(), Angles.onTheCompass(each.value() - 20)));
      twice.add(new Reading("net", each.sensor(), each.time().plusSeconds(60), each.value() + 20));
    }

    assertThat(estimates(twice, Transform.Kind.ANGLE))
        .isNotEmpty()
        .allMatch(each -> Math.abs(Angles.near(each.value(), 0)) < 10);
  }

  @Test
  void moreSensorsDoNotHurtWhereOnlyANeighbourTells() {
    List<Reading> roads = new ArrayList<>();
    for (int t = 0; t < 300; t++) {
      for (int road = 0; road < 60; road++) {
        double speed = random.nextGaussian();
        for (String side : List.of("a", "b")) {
          roads.add(
              new Reading(
                  "net",
                  road + side,
                  SimulatedNetwork.START.plusSeconds(3_600L * t),
                  speed + 0.3 * random.nextGaussian()));
        }
      }
    }

    JsonNode result =
        Cli.run(
                "replay",
                Simulated.csv(folder.resolve("roads.csv"), roads),
                "--targets",
                "1a,2a,3a",
                "--select",
                3,
                "--json")
            .json();

    assertThat(result.at("/baselines/all/rmse").asDouble())
        .isBetween(0.3, 1.08 * result.path("rmse").asDouble());
  }

  @Test
  void rainOnHalfOfTheDaysIsNoGlitch() {
    List<Reading> rain = readings(200, t -> 0, 1, value -> Math.max(0, value + 0.05));
    NetworkEstimator estimator = estimator(Transform.Kind.NONE, new ArrayList<>());

    rain.forEach(estimator::accept);

    assertThat(estimator.status().rejected()).doesNotContainKey(Rejection.Reason.GLITCH);
  }
}
