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
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;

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
    Map<String, double[]> recent = new TreeMap<>();
    for (SensorHealth each : health) {
      if (each.state() != SensorHealth.State.PAUSED && !excluded.test(each.sensor())) {
        recent.put(
            each.sensor(),
            aligner
                .window()
                .values(each.sensor(), start, end)
                .filter(value -> !Double.isNaN(value) && valid.contains(value))
                .toArray());
      }
    }
    List<String> found = describe(recent);
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "some sensors keep sending a value far from the other readings ("
                + Names.sample(found)
                + "), as a probe does that is unplugged; if it is no reading, check the device, set"
                + " valid-range to leave it out, and reset the sensor in case it has been learnt"
                + " from");
  }

  private static List<String> describe(Map<String, double[]> recent) {
    List<String> found = new ArrayList<>();
    List<FarValues.Found> farFromAll = null;
    for (Map.Entry<String, double[]> sensor : recent.entrySet()) {
      FarValues own = extremes(Arrays.stream(sensor.getValue()));
      List<FarValues.Found> far = own.found();
      // A sensor that sends nothing else is judged against all the others.
      if (own.constant().isPresent()) {
        if (farFromAll == null) {
          farFromAll = extremes(recent.values().stream().flatMapToDouble(Arrays::stream)).found();
        }
        far = farFromAll.stream().filter(each -> each.value() == sensor.getValue()[0]).toList();
      }
      far.stream()
          .filter(each -> each.count() >= FEWEST_TIMES)
          .map(each -> FarValues.show(each.value()) + " from " + Names.quote(sensor.getKey()))
          .forEach(found::add);
    }
    return found;
  }

  private static FarValues extremes(DoubleStream values) {
    FarValues extremes = new FarValues();
    values.forEach(extremes::add);
    return extremes;
  }
}
