package io.sensorselect.ingest.recording;

import io.sensorselect.core.FarValues;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the runs of nines, such as 99.00, 999.9 or -99, that stand for missing values. Each is also
 * a real value of some quantity, so it counts as a sentinel only where it recurs far from the
 * sensor's other values. That is known only when everything has been read. Other numbers are never
 * dropped on such evidence; {@link SuspectValues} warns of them.
 */
final class Sentinels {
  /** The magnitudes 9 to 9,999,999,999 with up to six further nines after the point, in order. */
  private static final double[] NINES =
      IntStream.rangeClosed(1, 10)
          .boxed()
          .flatMapToDouble(
              whole ->
                  IntStream.rangeClosed(0, 6)
                      .mapToDouble(
                          fraction ->
                              Double.parseDouble("9".repeat(whole) + "." + "9".repeat(fraction))))
          .sorted()
          .toArray();

  /** As the greatest or least value of a recording, these are worth a warning even once. */
  private static final Pattern SUSPECT_EXTREME =
      Pattern.compile("(-99|-?9999+|999(?=\\.))(\\.9+)?");

  /** One run of nines in one sensor's values, and how many other values lie near it. */
  private static final class Suspect {
    final int sensor;
    final double value;
    long count;

    /** Values within a quarter of it. */
    long beside;

    /** Values within a factor of two, or of four if it is small. */
    long around;

    Suspect(int sensor, double value) {
      this.sensor = sensor;
      this.value = value;
    }

    /** Values such as -9 and 9.99 are so often real that they need more evidence. */
    boolean isSmall() {
      return Math.abs(value) < 10;
    }

    void compare(double other) {
      double ratio = other / value;
      double factor = isSmall() ? 4 : 2;
      beside += Math.abs(ratio - 1) <= 0.25 ? 1 : 0;
      around += ratio > 1 / factor && ratio < factor ? 1 : 0;
    }

    boolean recurs() {
      return count >= (isSmall() ? 3 : 2);
    }

    boolean standsApart() {
      return beside == 0 && 20 * around <= count;
    }
  }

  private final ReadOptions options;
  private final Map<Integer, Map<Double, Suspect>> suspects = new TreeMap<>();
  private final Map<Integer, DoubleSummaryStatistics> others = new HashMap<>();
  private final SuspectValues kept;
  private long dropped;

  Sentinels(ReadOptions options, SuspectValues kept) {
    this.kept = kept;
    this.options = options;
  }

  /** 9 and 9.9 are ordinary numbers; their negatives, and 9.99, may be sentinels. */
  private static boolean isNines(double value) {
    double size = Math.abs(value);
    if (size < 1e10) {
      return (value <= -9 || value > 9.9) && Arrays.binarySearch(NINES, size) >= 0;
    }
    return size / Math.pow(10, Math.floor(Math.log10(size))) > 9.89
        && new BigDecimal(size, new MathContext(15))
            .stripTrailingZeros()
            .unscaledValue()
            .toString()
            .matches("9+");
  }

  void see(int sensor, double value) {
    if (isNines(value)) {
      suspects
          .computeIfAbsent(sensor, first -> new TreeMap<>())
          .computeIfAbsent(value, first -> new Suspect(sensor, value))
          .count++;
    }
  }

  /** Drops the sentinels, or only warns of them when the user has named the markers. */
  void settle(SortedReadings readings, Consumer<String> warnings) {
    List<Suspect> all = suspects.values().stream().flatMap(own -> own.values().stream()).toList();
    if (options.missing().contains(ReadOptions.NONE) || all.stream().noneMatch(Suspect::recurs)) {
      return;
    }
    DoubleSummaryStatistics everyOther = compare(readings);
    Map<Double, List<Suspect>> byValue =
        all.stream()
            .collect(
                Collectors.groupingBy(suspect -> suspect.value, TreeMap::new, Collectors.toList()));
    byValue.forEach(
        (value, found) -> {
          boolean proven =
              options.missing().isEmpty()
                  && found.stream().anyMatch(suspect -> proves(suspect, everyOther));
          List<Suspect> sentinels =
              found.stream().filter(suspect -> proven && suspect.standsApart()).toList();
          List<Suspect> doubtful =
              found.stream()
                  .filter(
                      suspect ->
                          !(proven && suspect.standsApart())
                              && suspect.recurs()
                              && suspect.count > suspect.around)
                  .toList();
          if (!sentinels.isEmpty()) {
            sentinels.forEach(suspect -> readings.drop(suspect.sensor, value));
            dropped += sentinels.stream().mapToLong(suspect -> suspect.count).sum();
            warnings.accept(
                describe(sentinels, readings)
                    + ", far from the other values, and is taken as missing; --missing none keeps"
                    + " it");
          }
          if (!doubtful.isEmpty()) {
            kept.keep(value, describe(doubtful, readings) + ", and");
          }
        });
  }

  /** Compares each suspect with its sensor's ordinary values, and returns those of all sensors. */
  private DoubleSummaryStatistics compare(SortedReadings readings) {
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    for (SortedReadings.Entry reading : readings) {
      if (!isNines(reading.value())) {
        all.accept(reading.value());
        Map<Double, Suspect> own = suspects.get(reading.sensor());
        if (own != null) {
          others
              .computeIfAbsent(reading.sensor(), first -> new DoubleSummaryStatistics())
              .accept(reading.value());
          for (Suspect suspect : own.values()) {
            suspect.compare(reading.value());
          }
        }
      }
    }
    return all;
  }

  /**
   * Whether a sensor shows that its nines are a sentinel. One with only two values may be a switch,
   * and one with nothing but nines is judged against the other sensors.
   */
  private boolean proves(Suspect suspect, DoubleSummaryStatistics everyOther) {
    DoubleSummaryStatistics own = others.get(suspect.sensor);
    if (own != null) {
      return suspect.recurs() && suspect.standsApart() && own.getMax() > own.getMin();
    }
    double nearest = suspect.value > 0 ? everyOther.getMax() : everyOther.getMin();
    return suspect.recurs()
        && everyOther.getCount() > 0
        && nearest / suspect.value < (suspect.isSmall() ? 0.25 : 0.5);
  }

  private static String describe(List<Suspect> found, SortedReadings readings) {
    return SuspectValues.occurs(
        found.get(0).value,
        found.stream().mapToLong(suspect -> suspect.count).sum(),
        found.stream().map(suspect -> readings.sensors().get(suspect.sensor)).toList());
  }

  /**
   * Warns of a greatest or least value that looks like a sentinel, though nothing proves it one.
   */
  void warnOfExtremes(DoubleSummaryStatistics values) {
    if (options.missing().isEmpty()) {
      DoubleStream.of(values.getMin(), values.getMax())
          .filter(extreme -> SUSPECT_EXTREME.matcher(Numbers.show(extreme)).matches())
          .forEach(extreme -> kept.keep(extreme, FarValues.show(extreme)));
    }
  }

  /** The values that were taken as missing. */
  long dropped() {
    return dropped;
  }
}
