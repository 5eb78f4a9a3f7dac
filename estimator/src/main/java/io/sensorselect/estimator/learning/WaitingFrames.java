package io.sensorselect.estimator.learning;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * A few recent frames, for the sensors that have no row yet: all of them at first, later newcomers.
 */
public final class WaitingFrames {
  /** The most frames that are kept. A longer warm-up goes on by online EM. */
  static final int CAPACITY = 256;

  /** A sensor gets a row once it has this many values. */
  public static final int VALUES_FOR_A_ROW = 24;

  private static final int FEWEST_TO_SCREEN = 8;

  /** The range from the 5th to the 95th percentile of a normal variable, in standard deviations. */
  private static final double INNER_RANGE = 3.29;

  /** A normal variable's median distance from its centre, in standard deviations. */
  private static final double MEDIAN_DEPARTURE = 0.6745;

  private final List<Frame> frames = new ArrayList<>();
  private final Map<String, Integer> counts = new TreeMap<>();

  /** A centre and a standard deviation that outliers hardly move; NaN with too few values. */
  private record Spread(double median, double std) {
    double score(double value) {
      return (value - median) / std;
    }
  }

  List<Frame> frames() {
    return Collections.unmodifiableList(frames);
  }

  /** The sensors that have at least so many values here, in order of id. */
  List<String> sensorsWith(int values) {
    return counts.entrySet().stream()
        .filter(entry -> entry.getValue() >= values)
        .map(Map.Entry::getKey)
        .toList();
  }

  void add(Frame frame) {
    if (frames.size() == CAPACITY) {
      frames.remove(0).sensors().forEach(this::uncount);
    }
    frames.add(frame);
    frame.sensors().forEach(sensor -> counts.merge(sensor, 1, Integer::sum));
  }

  /** Takes some sensors out of every frame. */
  void forget(Collection<String> sensors) {
    frames.replaceAll(frame -> frame.only(sensor -> !sensors.contains(sensor)));
    sensors.forEach(counts::remove);
  }

  /** Lets go of the frames in which no sensor is waiting for a row. */
  void retainFor(Predicate<String> waiting) {
    List<Frame> kept =
        frames.stream().filter(frame -> frame.sensors().stream().anyMatch(waiting)).toList();
    frames.clear();
    counts.clear();
    kept.forEach(this::add);
  }

  /**
   * Takes out some sensors' glitches, by the rules of {@link Witnesses} and {@link Outliers}. There
   * is no model to judge by, so each sensor's {@link Spread} must do, and all count as alike.
   */
  void screen(List<String> sensors, double limit, BiConsumer<Frame, String> glitch) {
    if (limit == 0) {
      return;
    }
    Map<String, Spread> spreads = new HashMap<>();
    Function<String, Spread> spread = sensor -> spreads.computeIfAbsent(sensor, this::spreadOf);
    for (String sensor : sensors) {
      Spread own = spread.apply(sensor);
      var outliers = new Outliers();
      frames.replaceAll(
          frame -> {
            double value = frame.value(sensor);
            ToDoubleFunction<String> score = id -> spread.apply(id).score(frame.value(id));
            boolean isolated =
                Math.abs(own.score(value)) > limit
                    && !Witnesses.confirm(frame, sensor, limit, score, other -> 1);
            if (Double.isNaN(value)
                || outliers.believe(value, isolated ? value - own.median() : 0)) {
              return frame;
            }
            glitch.accept(frame, sensor);
            uncount(sensor);
            return frame.only(other -> !other.equals(sensor));
          });
    }
  }

  private Spread spreadOf(String sensor) {
    double[] sorted =
        frames.stream()
            .mapToDouble(frame -> frame.value(sensor))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double median = sorted.length < FEWEST_TO_SCREEN ? Double.NaN : sorted[sorted.length / 2];
    return new Spread(median, Double.isNaN(median) ? Double.NaN : robustStd(sorted, median));
  }

  /**
   * Where most values are equal, as with a coarse sensor, or many are 0, as with rain, a trimmed
   * range must do.
   */
  private static double robustStd(double[] sorted, double median) {
    double departure =
        Arrays.stream(sorted)
            .map(value -> Math.abs(value - median))
            .sorted()
            .toArray()[sorted.length / 2];
    int trimmed = Math.max(1, sorted.length / 20);
    boolean oftenDry = sorted[0] == 0 && sorted[sorted.length / 4] == 0;
    return departure > 0 && !oftenDry
        ? departure / MEDIAN_DEPARTURE
        : (sorted[sorted.length - 1 - trimmed] - sorted[trimmed]) / INNER_RANGE;
  }

  private void uncount(String sensor) {
    counts.merge(sensor, -1, Integer::sum);
    counts.remove(sensor, 0);
  }

  void write(StateWriter out) {
    out.putAll(frames, frame -> frame.write(out));
  }

  void read(StateReader in) {
    in.repeat(() -> add(Frame.read(in)));
  }
}
