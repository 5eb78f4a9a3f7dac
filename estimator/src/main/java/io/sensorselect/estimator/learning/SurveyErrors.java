package io.sensorselect.estimator.learning;

import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Accuracy;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.filter.Filter;
import io.sensorselect.estimator.filter.Inference;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks the targets' estimates against their own readings. The covariance alone misjudges the
 * error: it is fitted to the past, and knows nothing of what the filter remembers.
 */
public final class SurveyErrors {
  private final Map<String, Sums> targets = new TreeMap<>();

  /** Decayed sums of squared errors. */
  private static final class Sums {
    Instant time = Instant.EPOCH;
    long checks;
    double weight;
    double real;
    double expected;
    double withAll;
    double halfChange;
    double lastReading = Double.NaN;
  }

  /**
   * Takes a frame that the filter has not learnt from yet.
   *
   * @param awake the part of it that came from sensors which are on
   */
  void check(
      Frame frame, Frame awake, CovarianceModel model, Filter filter, NetworkSettings network) {
    Inference fromAwake = filter.infer(model, network, awake, network.targets());
    Inference fromAll =
        awake.size() == frame.size()
            ? fromAwake
            : filter.infer(model, network, frame, network.targets());
    int period = network.estimator().surveyEvery();
    for (String target : network.targets()) {
      double reading = frame.value(target);
      if (Double.isNaN(reading) || !model.varies(target) || model.isRelative(target)) {
        continue;
      }
      Sums sums = targets.computeIfAbsent(target, first -> new Sums());
      Transform.Kind kind = network.estimator().transform();
      double change = kind.error(reading, sums.lastReading);
      sums.lastReading = reading;
      if (Double.isNaN(change)) {
        continue;
      }
      double kept =
          frame.time().isAfter(sums.time)
              ? CovarianceModel.decay(sums.time, frame.time(), network.estimator())
              : 1;
      // A survey finds a target at the end of its sleep, when it is known least well.
      double overTheSleep = fromAwake.meanOverSleep(target, period);
      sums.time = frame.time();
      sums.checks++;
      sums.weight = kept * sums.weight + 1;
      sums.real =
          kept * sums.real
              + overTheSleep * Math.pow(kind.error(fromAwake.of(target).value(), reading), 2);
      sums.withAll =
          kept * sums.withAll
              + overTheSleep * Math.pow(kind.error(fromAll.of(target).value(), reading), 2);
      sums.halfChange = kept * sums.halfChange + change * change / 2;
      sums.expected = kept * sums.expected + Math.pow(fromAwake.impliedError(target), 2);
    }
  }

  @Nullable Accuracy of(String target) {
    Sums sums = targets.get(target);
    return sums == null || sums.checks == 0
        ? null
        : new Accuracy(
            sums.checks,
            Math.sqrt(sums.real / sums.weight),
            Math.sqrt(sums.expected / sums.weight),
            Math.sqrt(sums.withAll / sums.weight),
            Math.sqrt(sums.halfChange / sums.weight));
  }

  void retain(Predicate<String> kept) {
    targets.keySet().removeIf(kept.negate());
  }

  public void write(StateWriter out) {
    out.putAll(
        targets.entrySet(),
        each -> {
          Sums sums = each.getValue();
          out.putText(each.getKey()).putTime(sums.time).putLong(sums.checks).putDouble(sums.weight);
          out.putDouble(sums.real).putDouble(sums.expected).putDouble(sums.withAll);
          out.putDouble(sums.halfChange).putDouble(sums.lastReading);
        });
  }

  public void read(StateReader in) {
    in.repeat(
        () -> {
          var sums = new Sums();
          targets.put(in.getText(), sums);
          sums.time = in.getTime();
          sums.checks = in.getLong();
          sums.weight = in.getDouble();
          sums.real = in.getDouble();
          sums.expected = in.getDouble();
          sums.withAll = in.getDouble();
          sums.halfChange = in.getDouble();
          sums.lastReading = in.getDouble();
        });
  }
}
