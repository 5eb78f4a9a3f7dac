package io.sensorselect.estimator.warning;

import io.sensorselect.core.FarValues;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Finds the sensors that keep sending a code in place of a reading, as a thermometer sends -127
 * while it is unplugged. Screening drops most such values, but it learns from those that come
 * before it knows the sensor or that are under the glitch limit, and it tells nobody the cause.
 * This looks only at the recent frames, so it has no state.
 */
public final class ErrorCodes {
  /** Enough to hold two dozen values of a sensor that reports only at every tenth step. */
  private static final int STEPS = 240;

  /** A value that comes less often than this is a mere glitch. */
  private static final int FEWEST_TIMES = 3;

  private ErrorCodes() {}

  /** What is wrong and its remedy, if any sensor has lately sent such a value. */
  public static Optional<String> finding(
      NetworkSettings network, FrameAligner aligner, List<SensorHealth> health) {
    if (aligner.clock().step() == FrameWindow.BEFORE_ALL) {
      return Optional.empty();
    }
    Predicate<String> excluded = network.directory().among(network.get(Settings.EXCLUDE));
    ValueRange valid = network.estimator().validRange();
    long end = aligner.firstOpen();
    long start = Math.max(end - STEPS, aligner.firstUnsettled());
    Set<String> inService =
        health.stream()
            .filter(each -> each.state() != SensorHealth.State.PAUSED)
            .map(SensorHealth::sensor)
            .filter(excluded.negate())
            .collect(Collectors.toSet());
    Consumer<Function<String, FarValues>> scan =
        tallies ->
            aligner
                .window()
                .scan(
                    start,
                    end,
                    sensor -> {
                      if (!inService.contains(sensor)) {
                        return null;
                      }
                      FarValues tally = tallies.apply(sensor);
                      return value -> tally.add(valid.contains(value) ? value : Double.NaN);
                    });
    List<String> found = describe(scan);
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "some sensors keep sending a value far from the other readings ("
                + Names.sample(found)
                + "), as a probe does that is unplugged; if it is no reading, check the device, set"
                + " valid-range to leave it out, and reset the sensor in case it has been learnt"
                + " from");
  }

  /** The scan adds each sensor's recent values to the tally that it is given for that sensor. */
  private static List<String> describe(Consumer<Function<String, FarValues>> scan) {
    Map<String, FarValues> own = new TreeMap<>();
    scan.accept(sensor -> own.computeIfAbsent(sensor, first -> new FarValues()));
    // A sensor that sends nothing else is judged against all the others.
    var all = new FarValues();
    if (own.values().stream().anyMatch(each -> each.constant().isPresent())) {
      scan.accept(sensor -> all);
    }
    List<FarValues.Found> farFromAll = all.found();
    List<String> found = new ArrayList<>();
    own.forEach(
        (sensor, values) ->
            values
                .constant()
                .map(
                    only ->
                        farFromAll.stream().filter(each -> each.value() == only.value()).toList())
                .orElseGet(values::found)
                .stream()
                .filter(each -> each.count() >= FEWEST_TIMES)
                .forEach(
                    each ->
                        found.add(FarValues.show(each.value()) + " from " + Names.quote(sensor))));
    return found;
  }
}
