package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.Angles;
import io.sensorselect.estimator.frame.Frame;
import java.util.HashMap;
import java.util.Map;

/**
 * The spread and the skewness of each sensor's readings so far, and whether they look like
 * directions.
 */
public final class ReadingMoments {
  private final Map<String, Sums> sensors = new HashMap<>();
  private final Angles.Detector directions = new Angles.Detector();

  /** Running central moments. */
  private static final class Sums {
    private long count;
    private double mean;
    private double squares;
    private double cubes;

    void add(double value) {
      double departure = value - mean;
      double step = departure / ++count;
      double square = departure * step * (count - 1);
      mean += step;
      cubes += square * step * (count - 2) - 3 * step * squares;
      squares += square;
    }

    double skewness() {
      return cubes / squares / Math.sqrt(squares / count);
    }
  }

  public void add(Frame frame) {
    for (int position = 0; position < frame.size(); position++) {
      sensors
          .computeIfAbsent(frame.sensorAt(position), id -> new Sums())
          .add(frame.valueAt(position));
      directions.add(frame.sensorAt(position), frame.valueAt(position));
    }
  }

  public boolean lookLikeDirections() {
    return directions.seesDirections();
  }

  /**
   * What a sensor's errors are divided by to pool them with those of other quantities: its standard
   * deviation, or 1 if it has no readings. One that never varied has no scale, and its errors then
   * count as 0.
   */
  double scale(String sensor) {
    Sums sums = sensors.get(sensor);
    if (sums == null) {
      return 1;
    }
    return sums.squares > 0 ? Math.sqrt(sums.squares / sums.count) : Double.POSITIVE_INFINITY;
  }

  /** The median over the sensors that vary, or 0 if none does. */
  public double typicalSkewness() {
    double[] sorted =
        sensors.values().stream()
            .mapToDouble(Sums::skewness)
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
  }
}
