package io.sensorselect.estimator.fill;

import io.sensorselect.core.Angles;
import io.sensorselect.core.Transform;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Turns samples in order of time into a row for each step, as the live frames do: several readings
 * are averaged, and a repeat is dropped.
 */
final class Frames {
  private final Iterator<Sample> samples;
  private final Outline outline;
  private final FillRequest request;
  private final Transform.Kind kind;
  private @Nullable Sample waiting;
  private long step;

  Frames(Iterable<Sample> samples, Outline outline, FillRequest request, Transform.Kind kind) {
    this.samples = samples.iterator();
    this.outline = outline;
    this.request = request;
    this.kind = kind;
    waiting = this.samples.hasNext() ? this.samples.next() : null;
    step = outline.first();
  }

  /** The next step's value in each column, or NaN. */
  double[] next() {
    double[] means = new double[outline.columns()];
    Arrays.fill(means, Double.NaN);
    int[] counts = new int[means.length];
    Instant[] times = new Instant[means.length];
    for (;
        waiting != null && request.stepOf(waiting.time()) == step;
        waiting = samples.hasNext() ? samples.next() : null) {
      int column = outline.columnOf(waiting);
      if (!waiting.time().equals(times[column])) {
        times[column] = waiting.time();
        means[column] =
            ++counts[column] == 1
                ? waiting.value()
                : mean(means[column], counts[column], waiting.value());
      }
    }
    step++;
    return means;
  }

  private double mean(double before, int count, double value) {
    double mean = before - kind.error(before, value) / count;
    return kind == Transform.Kind.ANGLE ? Angles.onTheCompass(mean) : mean;
  }
}
