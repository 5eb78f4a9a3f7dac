package io.sensorselect.ingest.recording;

import io.sensorselect.core.FarValues;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Warns of numbers that are kept although they may be no measurements: those far from their
 * sensor's others, and those of a sensor that never changes. They may be real, as when a pump is
 * off, so the user decides. Each value is mentioned once, whoever suspects it.
 */
final class SuspectValues {
  /** One value, in all the sensors where it is suspect. */
  private static final class Occurrences {
    final List<String> sensors = new ArrayList<>();
    long count;

    void add(String sensor, long times) {
      sensors.add(sensor);
      count += times;
    }
  }

  private final ReadOptions options;
  private final Consumer<String> warnings;
  private final Set<Double> mentioned = new HashSet<>();

  SuspectValues(ReadOptions options, Consumer<String> warnings) {
    this.options = options;
    this.warnings = warnings;
  }

  /** Warns of a value, unless that has been done. {@code finding} opens the sentence. */
  void keep(double value, String finding) {
    if (mentioned.add(value)) {
      warnings.accept(
          finding
              + " is kept as a value; if it marks a missing one, give --missing "
              + FarValues.show(value));
    }
  }

  /** Looks at the values of each sensor. */
  void check(Map<String, FarValues> sensors) {
    if (options.missing().contains(ReadOptions.NONE)) {
      return;
    }
    Map<Double, Occurrences> far = new TreeMap<>();
    List<String> constant = new ArrayList<>();
    sensors.forEach(
        (sensor, values) -> {
          for (FarValues.Found found : values.found()) {
            far.computeIfAbsent(found.value(), first -> new Occurrences())
                .add(sensor, found.count());
          }
          values
              .constant()
              .filter(only -> !mentioned.contains(only.value()))
              .ifPresent(
                  only ->
                      constant.add(
                          Names.quote(sensor) + " (" + FarValues.show(only.value()) + ")"));
        });
    far.forEach(
        (value, where) ->
            keep(
                value,
                occurs(value, where.count, where.sensors) + ", far from the other values, and"));
    if (!constant.isEmpty()) {
      warnings.accept(
          "read as a sensor, though its value never changes: "
              + Names.sample(constant)
              + "; --value-column names the columns to read, and --missing a value that marks a"
              + " missing one");
    }
  }

  static String occurs(double value, long count, List<String> sensors) {
    return FarValues.show(value)
        + " occurs "
        + Numbers.count(count, "time")
        + " in "
        + Names.quotedSample(sensors);
  }
}
