package io.sensorselect.core;

import java.util.Arrays;

/**
 * The scale on which a network's covariance is learnt: the Box–Cox transform of 1 + y/c, stretched
 * so that it has slope 1 at 0, and continued as the identity below 0. So every value has an image,
 * and every image has a value.
 *
 * <p>Directions are instead turned by whole circles, so that those of one frame lie side by side.
 *
 * @param scale c, in the readings' units; readings well below it are hardly changed. For
 *     directions, the prevailing one.
 */
public record Transform(Kind kind, double scale) {
  /** Leaves the readings as they are. */
  public static final Transform NONE = new Transform(Kind.NONE, 1);

  /** The 7-point Gauss–Hermite rule for a standard normal variable. */
  private static final double[] NODES = {
    -3.750439717725742,
    -2.366759410734541,
    -1.154405394739968,
    0,
    1.154405394739968,
    2.366759410734541,
    3.750439717725742
  };

  private static final double[] WEIGHTS = {
    0.000548268855972218,
    0.0307571239675865,
    0.240123178605013,
    0.457142857142857,
    0.240123178605013,
    0.0307571239675865,
    0.000548268855972218
  };

  /** The values of the setting {@code transform}. */
  public enum Kind implements Worded {
    NONE,
    SQRT,
    LOG,
    ANGLE;

    /**
     * A reading as it is best compared with another value: a direction is turned to lie near it.
     */
    public double near(double reading, double other) {
      return this == ANGLE ? Angles.near(reading, other) : reading;
    }

    /** By how much a value is above a reading, the short way round for a direction. */
    public double error(double value, double reading) {
      return value - near(reading, value);
    }

    /** Reads a kind's word. */
    public static Kind parse(String text) {
      return Arrays.stream(values())
          .filter(kind -> kind.word().equals(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new BadInputException(
                      Names.quote(text) + " is not a transform; give none, sqrt, log or angle"));
    }
  }

  /** The transform whose scale is half the median size of some readings, zeros apart. */
  public static Transform fitted(Kind kind, double[] readings) {
    if (kind == Kind.NONE) {
      return NONE;
    }
    if (kind == Kind.ANGLE) {
      return new Transform(kind, Angles.mean(readings));
    }
    double[] sizes =
        Arrays.stream(readings)
            .map(Math::abs)
            .filter(size -> size > 1 / Limits.MAGNITUDE)
            .sorted()
            .toArray();
    return new Transform(kind, sizes.length == 0 ? 1 : sizes[sizes.length / 2] / 2);
  }

  /** Replaces the readings of one frame by their images. NaN stays NaN. */
  public void applyToFrame(double[] readings) {
    double middle = kind == Kind.ANGLE ? apply(Angles.mean(readings)) : 0;
    for (int i = 0; i < readings.length; i++) {
      readings[i] = kind.near(apply(readings[i]), middle);
    }
  }

  public double apply(double reading) {
    return switch (kindAt(reading)) {
      case ANGLE -> Angles.near(reading, scale);
      case NONE -> reading;
      case SQRT -> 2 * reading / (Math.sqrt(1 + reading / scale) + 1);
      case LOG -> scale * StrictMath.log1p(reading / scale);
    };
  }

  /** The reading whose image this is, or at most the largest that a reading can be. */
  public double invert(double image) {
    return switch (kindAt(image)) {
      case ANGLE -> Angles.onTheCompass(image);
      case NONE -> image;
      case SQRT -> Math.min(Limits.MAGNITUDE, image + image * image / (4 * scale));
      case LOG -> Math.min(Limits.MAGNITUDE, scale * StrictMath.expm1(image / scale));
    };
  }

  private Kind kindAt(double value) {
    return value > 0 || kind == Kind.ANGLE ? kind : Kind.NONE;
  }

  /**
   * The reading at one end of a band, from the images of that end and of the band's middle. A
   * direction's band is not cut at north, so it may reach below 0 or above 360.
   */
  public double bandEnd(double middle, double end) {
    return kind == Kind.ANGLE
        ? invert(middle) + Math.max(-Angles.HALF, Math.min(Angles.HALF, end - middle))
        : invert(end);
  }

  /** Whether a step of the image is a step of the same size in the reading. */
  public boolean keepsUnits() {
    return kind == Kind.NONE || kind == Kind.ANGLE;
  }

  /** The standard deviation of a reading whose image is normal. */
  public double stdOf(double mean, double std) {
    if (keepsUnits()) {
      return std;
    }
    double median = invert(mean);
    double shift = 0;
    double squares = 0;
    for (int i = 0; i < NODES.length; i++) {
      double departure = invert(mean + std * NODES[i]) - median;
      shift += WEIGHTS[i] * departure;
      squares += WEIGHTS[i] * departure * departure;
    }
    return Math.sqrt(Math.max(0, squares - shift * shift));
  }

  /**
   * The root mean square error of estimating a reading whose image is normal, from sensors that
   * lower the image's standard deviation from {@code before} to {@code after}.
   */
  public double errorOf(double mean, double before, double after) {
    if (keepsUnits()) {
      return after;
    }
    double explained = Math.sqrt(Math.max(0, before * before - after * after));
    double variance = 0;
    for (int i = 0; i < NODES.length; i++) {
      double std = stdOf(mean + explained * NODES[i], after);
      variance += WEIGHTS[i] * std * std;
    }
    return Math.sqrt(variance);
  }
}
