package io.sensorselect.core.message;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What one frame tells of the targets and of the sensors that did not report in it, under a model
 * from before that frame.
 *
 * @param time the start of the frame
 * @param sensors how many sensors it rests on
 * @param sleeping every other sensor of the model that has no usable reading in the frame
 */
public record Estimate(
    String network,
    Instant time,
    int sensors,
    List<Target> targets,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Target> sleeping)
    implements Message {
  public Estimate {
    sleeping = Objects.requireNonNullElse(sleeping, List.of());
  }

  /** An estimate of the targets alone. */
  public Estimate(String network, Instant time, int sensors, List<Target> targets) {
    this(network, time, sensors, targets, List.of());
  }

  /** The same estimates, each beside what its sensor read. */
  public Estimate beside(ToDoubleFunction<String> readings) {
    return map(each -> each.beside(readings.applyAsDouble(each.sensor())));
  }

  /** The same frame with each estimate changed. */
  public Estimate map(UnaryOperator<Target> change) {
    return new Estimate(
        network,
        time,
        sensors,
        targets.stream().map(change).toList(),
        sleeping.stream().map(change).toList());
  }

  /**
   * One sensor's estimate, in the units of its readings.
   *
   * @param low the lower end of the 95% band, which need not be symmetric about {@code value}
   * @param high its upper end
   * @param observed what the sensor itself reported, which the estimate did not use
   * @param relative whether {@code value} is a departure from a mean that is not known, because the
   *     sensor has only a prior
   * @param chancePastLimit the probability, by all that is known, that the value or its running
   *     mean is past a limit; absent without one
   */
  public record Target(
      String sensor,
      double value,
      double std,
      double low,
      double high,
      @Nullable Double observed,
      boolean relative,
      @Nullable Double chancePastLimit) {
    /** The half-width of a normal 95% band, in standard deviations. */
    public static final double Z95 = 1.959964;

    /** An estimate with a normal band. */
    public Target(
        String sensor, double value, double std, @Nullable Double observed, boolean relative) {
      this(sensor, value, std, value - Z95 * std, value + Z95 * std, observed, relative);
    }

    /** An estimate that no limit applies to. */
    public Target(
        String sensor,
        double value,
        double std,
        double low,
        double high,
        @Nullable Double observed,
        boolean relative) {
      this(sensor, value, std, low, high, observed, relative, null);
    }

    /** A stored message may have no band. Its band was then the normal one. */
    @JsonCreator
    static Target read(
        @JsonProperty("sensor") String sensor,
        @JsonProperty("value") double value,
        @JsonProperty("std") double std,
        @JsonProperty("low") @Nullable Double low,
        @JsonProperty("high") @Nullable Double high,
        @JsonProperty("observed") @Nullable Double observed,
        @JsonProperty("relative") boolean relative,
        @JsonProperty("chancePastLimit") @Nullable Double chancePastLimit) {
      return low == null || high == null
          ? new Target(sensor, value, std, observed, relative)
          : new Target(sensor, value, std, low, high, observed, relative, chancePastLimit);
    }

    /** The same estimate beside a reading, which is NaN if there is none. */
    public Target beside(double reading) {
      return new Target(
          sensor,
          value,
          std,
          low,
          high,
          Double.isNaN(reading) ? null : reading,
          relative,
          chancePastLimit);
    }

    public Target withChance(@Nullable Double chance) {
      return new Target(sensor, value, std, low, high, observed, relative, chance);
    }
  }
}
