package io.sensorselect.estimator.model;

import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A network's mean and covariance by sensor id, kept current by online EM: a frame's missing values
 * are filled in by regression, and the uncertainty of that is added to Σ, which therefore stays
 * positive semidefinite. Both are those of the readings after the {@link Transform}.
 *
 * <p>The regressions use a frozen copy of Σ, which is renewed once Σ has drifted from it: after a
 * few ordinary frames, or one remarkable one. That costs O(n³), so freezes are at least
 * min((n/40)², n/2) frames apart, and a frame costs O(n²) at a fixed number missing.
 */
public final class CovarianceModel {
  /** The share of the variance that may be new since the last freeze. */
  private static final double MOST_DRIFT = 0.02;

  /** Up to this many sensors, a freeze is cheap enough for every frame. */
  private static final double SMALL = 40;

  /** A row from the prior has no mean. This many of its values go to learning one. */
  private static final int VALUES_FOR_A_MEAN = 12;

  private List<String> sensors;
  private final Map<String, Integer> rows = new HashMap<>();
  private final Map<String, Integer> withoutMean = new TreeMap<>();
  private final Moments moments;
  private final Transform transform;
  private final Ridge ridge = new Ridge();
  private final Tails tails = new Tails();
  private final Signs signs = new Signs();
  private Instant time;

  /** Null stands for a copy of the moments as they are, which is made when it is needed. */
  private @Nullable Predictor frozen;

  private int framesSinceFreeze;
  private double drift;
  private @Nullable Frame lastFrame;
  private int[] lastRows = {};

  CovarianceModel(List<String> sensors, Moments moments, Instant time, Transform transform) {
    this.transform = transform;
    this.sensors = List.copyOf(sensors);
    this.moments = moments;
    this.time = time;
    index();
  }

  /** The ids of the rows. The list is replaced whenever they change. */
  public List<String> sensors() {
    return sensors;
  }

  public Transform transform() {
    return transform;
  }

  public double mean(int row) {
    return moments.mean(row);
  }

  /** Whether a row comes from the prior and has had no value yet, so that its mean is unknown. */
  public boolean isRelative(String sensor) {
    return !withoutMean.isEmpty() && withoutMean.getOrDefault(sensor, 1) == 0;
  }

  public Signs signs() {
    return signs;
  }

  public Moments moments() {
    return moments;
  }

  /** A sensor's row, or −1 if it has none. */
  public int row(String sensor) {
    return rows.getOrDefault(sensor, -1);
  }

  /** The rows of those of some sensors that have one. */
  public BitSet rows(List<String> ids) {
    var found = new BitSet();
    for (String sensor : ids) {
      int row = row(sensor);
      if (row >= 0) {
        found.set(row);
      }
    }
    return found;
  }

  public boolean varies(String sensor) {
    int row = row(sensor);
    return row >= 0 && moments.std(row) > 0;
  }

  boolean knowsMean(String sensor) {
    return row(sensor) >= 0 && !withoutMean.containsKey(sensor);
  }

  /**
   * A value's departure from its sensor's mean, if that is over so many standard deviations;
   * otherwise 0.
   */
  public double excursion(String sensor, double value, double limit) {
    int row = row(sensor);
    if (limit == 0 || row < 0 || isRelative(sensor)) {
      return 0;
    }
    double departure = transform.apply(value) - moments.mean(row);
    return Math.abs(departure) > limit * tails.stretch() * moments.std(row) ? departure : 0;
  }

  /** A value's departure from its sensor's mean, in standard deviations; NaN if there is none. */
  public double score(String sensor, double value) {
    int row = row(sensor);
    return varies(sensor) && !isRelative(sensor)
        ? (transform.apply(value) - moments.mean(row)) / moments.std(row)
        : Double.NaN;
  }

  /** The standard deviation of a sensor that has a row, in the readings' units. */
  public double stdOfReadings(String sensor) {
    int row = row(sensor);
    return transform.stdOf(moments.mean(row), moments.std(row));
  }

  /** The correlation of two sensors that vary. */
  public double correlation(String one, String other) {
    int i = row(one);
    int j = row(other);
    return moments.covariance(i, j) / moments.std(i) / moments.std(j);
  }

  /**
   * The weight that evidence keeps from one frame to the next. No gap counts as over a half-life,
   * nor does the step back from a wrong date.
   */
  public static double decay(Instant from, Instant to, EstimatorSettings settings) {
    double halfLives =
        (double) (to.toEpochMilli() - from.toEpochMilli()) / settings.halfLife().toMillis();
    return Math.pow(2, -Math.min(1, Math.abs(halfLives)));
  }

  /** Learns from a frame. */
  public void update(Frame frame, EstimatorSettings settings) {
    var given = new BitSet();
    double[] departures = departures(frame, given);
    Predictor predictor = predictor(settings);
    Regression imputed = predictor.rest(given);
    imputed.complete(departures);
    if (!given.isEmpty()) {
      double decay = decay(time, frame.time(), settings);
      ridge.learn(predictor, given, departures, settings.stepOf(frame.time()), decay);
      tails.learn(moments, given, departures, settings.glitchLimit(), decay);
      learnMeans(frame, departures, settings.glitchLimit());
      moments.add(decay, departures, imputed);
      time = frame.time();
      drift += moments.share(departures);
    } else {
      learnMeans(frame, departures, settings.glitchLimit());
    }
    pass();
  }

  /** Counts a frame towards the next freeze. That is all it takes of a frame that is not learnt. */
  public void pass() {
    int n = sensors.size();
    if (++framesSinceFreeze >= Math.min(n * n / (SMALL * SMALL), n / 2.0) && drift >= MOST_DRIFT) {
      thaw();
    }
  }

  /** Whether a frame has a value of a row that is still learning its mean. */
  public boolean needsForAMean(Frame frame) {
    return withoutMean.keySet().stream().anyMatch(sensor -> !Double.isNaN(frame.value(sensor)));
  }

  /** Every row's departure from its mean in a frame, with the missing ones filled in. */
  public double[] complete(Frame frame, EstimatorSettings settings) {
    var given = new BitSet();
    double[] departures = departures(frame, given);
    predictor(settings).rest(given).complete(departures);
    return departures;
  }

  /** Gives a sensor an empty last row, for {@link #impose} to fill. */
  void add(String sensor, double mean) {
    moments.grow(mean);
    sensors = Stream.concat(sensors.stream(), Stream.of(sensor)).toList();
    index();
  }

  /** Marks a row whose mean is still to be learnt. */
  void forgetMean(String sensor) {
    withoutMean.put(sensor, 0);
  }

  void impose(Regression regression) {
    moments.impose(regression);
    thaw();
  }

  /**
   * Rewrites a sensor's row: a mean, plus the weighted departures of some others, plus an error of
   * its own. The frozen copy must have been made.
   */
  public void relate(
      String sensor, double mean, List<String> others, double[] weights, double errorStd) {
    int row = row(sensor);
    moments.shiftMean(row, mean - moments.mean(row));
    moments.impose(
        new Regression(
            others.stream().mapToInt(this::row).toArray(),
            new int[] {row},
            new double[][] {weights},
            new double[][] {{errorStd * errorStd}}));
    // The next freeze takes it in. One at once would cost a large network O(n³) for each sensor.
    drift += MOST_DRIFT;
  }

  public void remove(Collection<String> leavers) {
    moments.retain(
        IntStream.range(0, sensors.size())
            .filter(row -> !leavers.contains(sensors.get(row)))
            .toArray());
    sensors = sensors.stream().filter(sensor -> !leavers.contains(sensor)).toList();
    leavers.forEach(withoutMean::remove);
    signs.forget(leavers);
    index();
  }

  /**
   * Every row's departure from its mean in a frame, or 0.
   *
   * @param given gains the rows that have both a value and a mean
   */
  public double[] departures(Frame frame, BitSet given) {
    double[] departures = new double[sensors.size()];
    int[] rowAt = rowsOf(frame);
    boolean allHaveMeans = withoutMean.isEmpty();
    double[] images = frame.values();
    transform.applyToFrame(images);
    for (int position = 0; position < frame.size(); position++) {
      int row = rowAt[position];
      if (row >= 0 && (allHaveMeans || !withoutMean.containsKey(frame.sensorAt(position)))) {
        departures[row] = images[position] - moments.mean(row);
        given.set(row);
      }
    }
    return departures;
  }

  /** Whether every sensor of a frame has a row. */
  public boolean hasRowsFor(Frame frame) {
    for (int row : rowsOf(frame)) {
      if (row < 0) {
        return false;
      }
    }
    return true;
  }

  /** The sensors that have a row and no value in a frame, apart from some. */
  public List<String> missingFrom(Frame frame, List<String> apartFrom) {
    BitSet present = rows(apartFrom);
    for (int row : rowsOf(frame)) {
      if (row >= 0) {
        present.set(row);
      }
    }
    List<String> missing = new ArrayList<>();
    for (int row : Rows.notIn(present, sensors.size())) {
      missing.add(sensors.get(row));
    }
    return missing;
  }

  /** A frame is looked at several times in a row, so the last one's rows are kept. */
  @SuppressWarnings("ReferenceEquality")
  private int[] rowsOf(Frame frame) {
    if (frame != lastFrame) {
      lastFrame = frame;
      lastRows = new int[frame.size()];
      Arrays.setAll(lastRows, position -> row(frame.sensorAt(position)));
    }
    return lastRows;
  }

  /**
   * Such a mean is the running average of the value less the departure that the others predict. An
   * outlier gets here only as the third of a run, which shows that the earlier values were the
   * glitch.
   */
  private void learnMeans(Frame frame, double[] predicted, double glitchLimit) {
    withoutMean.replaceAll(
        (sensor, values) -> {
          double value = frame.value(sensor);
          if (Double.isNaN(value)) {
            return values;
          }
          int row = row(sensor);
          int counted = excursion(sensor, value, glitchLimit) == 0 ? values + 1 : 1;
          moments.shiftMean(
              row, (transform.apply(value) - predicted[row] - moments.mean(row)) / counted);
          return counted;
        });
    withoutMean.values().removeIf(values -> values >= VALUES_FOR_A_MEAN);
  }

  /** The frozen copy of Σ. Asking for it changes nothing that is learnt or stored. */
  public Predictor predictor(EstimatorSettings settings) {
    if (frozen == null) {
      frozen =
          Predictor.freeze(moments, settings.shrinkage(), ridge.perRegressor(moments.weight()));
    }
    return frozen;
  }

  /** Drops the frozen copy, so that the next one has the present moments and settings. */
  public void thaw() {
    frozen = null;
    framesSinceFreeze = 0;
    drift = 0;
  }

  private void index() {
    lastFrame = null;
    rows.clear();
    sensors.forEach(sensor -> rows.put(sensor, rows.size()));
    thaw();
  }

  public void write(StateWriter out) {
    moments.write(out.putAll(sensors, out::putText));
    out.putTime(time).putText(transform.kind().name()).putDouble(transform.scale());
    ridge.write(out);
    tails.write(out);
    // A copy that has not drifted may or may not have been made, and can be made again.
    out.putInt(framesSinceFreeze)
        .putDouble(drift)
        .putOptional(drift > 0 ? frozen : null, copy -> copy.write(out));
    out.putAll(
        withoutMean.entrySet(), entry -> out.putText(entry.getKey()).putInt(entry.getValue()));
  }

  public static CovarianceModel read(StateReader in) {
    var model =
        new CovarianceModel(
            in.getAll(in::getText),
            Moments.read(in),
            in.getTime(),
            new Transform(Transform.Kind.valueOf(in.getWord()), in.getDouble()));
    model.ridge.read(in);
    model.tails.read(in);
    model.framesSinceFreeze = in.getInt();
    model.drift = in.getDouble();
    model.frozen = in.getOptional(() -> Predictor.read(in));
    if (model.frozen == null) {
      model.drift = 0;
    }
    in.repeat(() -> model.withoutMean.put(in.getText(), in.getInt()));
    return model;
  }
}
