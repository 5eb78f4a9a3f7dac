package io.sensorselect.app.replay.scoring;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Estimate;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** How far estimates were from what was then observed. Each figure is null until it has a value. */
@JsonInclude(JsonInclude.Include.ALWAYS)
@JsonPropertyOrder({"rmse", "mae", "coverage95", "intervalScore", "values"})
public final class Score {
  /** The interval score of a 95% band charges a miss 2 / 0.05 times its distance. */
  private static final double MISS_PENALTY = 40;

  private final Map<String, Sums> bySensor = new HashMap<>();
  private final ToDoubleFunction<String> scale;
  private final Transform.Kind kind;

  /** One sensor's errors, in its own units. */
  private static final class Sums {
    long values;
    double squares;
    double distances;
    long bands;
    long covered;
    double intervals;
  }

  /** Each sensor's errors are divided by its scale when they are pooled. */
  public Score(ToDoubleFunction<String> scale, Transform.Kind kind) {
    this.kind = kind;
    this.scale = scale;
  }

  public void add(Estimate.Target estimate, double reading) {
    double observed = kind.near(reading, estimate.value());
    Sums sums = add(estimate.sensor(), estimate.value() - observed);
    double miss = Math.max(0, Math.max(estimate.low() - observed, observed - estimate.high()));
    sums.bands++;
    sums.covered += miss == 0 ? 1 : 0;
    sums.intervals += estimate.high() - estimate.low() + MISS_PENALTY * miss;
  }

  /** Adds an estimate that has no band. */
  void add(String sensor, double estimate, double observed) {
    add(sensor, kind.error(estimate, observed));
  }

  private Sums add(String sensor, double error) {
    Sums sums = bySensor.computeIfAbsent(sensor, key -> new Sums());
    sums.values++;
    sums.squares += error * error;
    sums.distances += Math.abs(error);
    return sums;
  }

  /** The score of one sensor so far, in its own units. */
  Score at(String sensor) {
    var own = new Score(any -> 1, kind);
    own.bySensor.put(sensor, bySensor.getOrDefault(sensor, new Sums()));
    return own;
  }

  /** How many values were scored. */
  @JsonProperty
  public long values() {
    return count(sums -> sums.values);
  }

  /** The root mean square error. */
  @JsonProperty
  public @Nullable Double rmse() {
    return values() == 0 ? null : Math.sqrt(pooled(sums -> sums.squares, 2) / values());
  }

  /** The mean absolute error. */
  @JsonProperty
  public @Nullable Double mae() {
    return values() == 0 ? null : pooled(sums -> sums.distances, 1) / values();
  }

  /** The share of values inside the 95% band. */
  @JsonProperty
  public @Nullable Double coverage95() {
    long bands = count(sums -> sums.bands);
    return bands == 0 ? null : (double) count(sums -> sums.covered) / bands;
  }

  /** The band's mean width plus a charge for each miss, which an honest band makes least. */
  @JsonProperty
  public @Nullable Double intervalScore() {
    long bands = count(sums -> sums.bands);
    return bands == 0 ? null : pooled(sums -> sums.intervals, 1) / bands;
  }

  private long count(ToLongFunction<Sums> counter) {
    return bySensor.values().stream().mapToLong(counter).sum();
  }

  /** Adds up a sum that is in the readings' units to some power. */
  private double pooled(ToDoubleFunction<Sums> sum, int power) {
    return bySensor.entrySet().stream()
        .mapToDouble(
            each ->
                sum.applyAsDouble(each.getValue())
                    / Math.pow(scale.applyAsDouble(each.getKey()), power))
        .sum();
  }
}
