package io.sensorselect.estimator.learning;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.TrialScore;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.filter.Filter;
import io.sensorselect.estimator.filter.Inference;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Plays a plan that is only tried, as devices would that hear it only when they report. The model
 * sees no other readings, so the rest show its true error.
 */
public final class Trial {

  private final Map<String, Played> sensors = new TreeMap<>();

  /** One sensor's part, with the sums of its squared errors. */
  private static final class Played {
    boolean asleep;
    long readings;
    long taken;
    long checks;
    double error;
    double withAll;
  }

  /** The part of a frame that would have been sent. Outside a trial, that is all of it. */
  public Frame taken(Frame frame, Plan plan) {
    if (!plan.steering().trial()) {
      sensors.clear();
      return frame;
    }
    return frame.only(
        sensor -> {
          Played played = sensors.computeIfAbsent(sensor, first -> new Played());
          boolean reports = !played.asleep || plan.isSurvey(frame.time());
          played.readings++;
          if (reports) {
            played.taken++;
            played.asleep = !plan.isOn(sensor);
          }
          return reports;
        });
  }

  /** Scores the estimates from the part that was taken, before the filter learns from it. */
  void check(
      Frame whole, Frame taken, CovarianceModel model, Filter filter, NetworkSettings network) {
    Inference fromTaken = filter.infer(model, network, taken, network.targets());
    Inference fromAll = filter.infer(model, network, whole, network.targets());
    for (String sensor : whole.sensors()) {
      boolean isTarget = network.targets().contains(sensor);
      if ((isTarget || Double.isNaN(taken.value(sensor)))
          && model.varies(sensor)
          && !model.isRelative(sensor)) {
        Played played = requireNonNull(sensors.get(sensor));
        played.checks++;
        played.error +=
            Math.pow(
                network
                    .estimator()
                    .transform()
                    .error(fromTaken.of(sensor).value(), whole.value(sensor)),
                2);
        played.withAll +=
            isTarget
                ? Math.pow(
                    network
                        .estimator()
                        .transform()
                        .error(fromAll.of(sensor).value(), whole.value(sensor)),
                    2)
                : 0;
      }
    }
  }

  @Nullable TrialScore of(String sensor) {
    Played played = sensors.get(sensor);
    return played == null
        ? null
        : new TrialScore(
            played.readings,
            played.taken,
            played.checks == 0 ? null : Math.sqrt(played.error / played.checks),
            played.withAll == 0 ? null : Math.sqrt(played.withAll / played.checks));
  }

  /** Starts the scores again, and leaves the sensors asleep. */
  void restart() {
    sensors.replaceAll(
        (sensor, before) -> {
          var fresh = new Played();
          fresh.asleep = before.asleep;
          return fresh;
        });
  }

  void forget(Collection<String> gone) {
    gone.forEach(sensors::remove);
  }

  public void write(StateWriter out) {
    out.putAll(
        sensors.entrySet(),
        each -> {
          Played played = each.getValue();
          out.putText(each.getKey())
              .putFlag(played.asleep)
              .putLong(played.readings)
              .putLong(played.taken);
          out.putLong(played.checks).putDouble(played.error).putDouble(played.withAll);
        });
  }

  public void read(StateReader in) {
    in.repeat(
        () -> {
          var played = new Played();
          sensors.put(in.getText(), played);
          played.asleep = in.getFlag();
          played.readings = in.getLong();
          played.taken = in.getLong();
          played.checks = in.getLong();
          played.error = in.getDouble();
          played.withAll = in.getDouble();
        });
  }
}
