package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values between which one sensor or place raises no alarm. An end that is not set is infinite.
 *
 * @param meanOver the time of the running mean that they are on; null for single values
 */
public record AlarmLimits(double below, double above, @Nullable Duration meanOver) {
  /** Whether the network, or some row of its tables, has a limit. */
  public static boolean areSet(NetworkSettings network) {
    return network.isSetForAny(Settings.ALARM_ABOVE) || network.isSetForAny(Settings.ALARM_BELOW);
  }

  /** A station's sensors measure different things, so none takes a limit from another's row. */
  public static AlarmLimits of(NetworkSettings network, String id) {
    return new AlarmLimits(
        Objects.requireNonNullElse(
            network.findOwn(Settings.ALARM_BELOW, id), Double.NEGATIVE_INFINITY),
        Objects.requireNonNullElse(
            network.findOwn(Settings.ALARM_ABOVE, id), Double.POSITIVE_INFINITY),
        network.findOwn(Settings.ALARM_MEAN, id));
  }

  public boolean areNone() {
    return Double.isInfinite(below) && Double.isInfinite(above);
  }

  /** Whether a value is past either limit. */
  public boolean areExceededBy(double value) {
    return value > above || value < below;
  }

  static void check(String name, double limit, SettingValues others) {
    if (!Double.isFinite(limit)) {
      throw new BadInputException(name + " is " + limit + "; give a value in the readings' units");
    }
    if (others.get(Settings.TRANSFORM) == Transform.Kind.ANGLE) {
      throw new BadInputException(
          name
              + " is set, but no direction is above another; leave it out, or leave out transform");
    }
  }

  /** Refuses settings that could have no effect, or would have an alarm stand for ever. */
  static void check(NetworkSettings network) {
    for (Setting<?> setting :
        List.of(Settings.ALARM_MEAN, Settings.ALARMS_FROM, Settings.EPISODE_SELECT)) {
      if (network.isSetForAny(setting) && !areSet(network)) {
        throw new BadInputException(setting + " needs a limit; give alarm-above or alarm-below");
      }
    }
    Integer episode = network.find(Settings.EPISODE_SELECT);
    if (episode != null && network.estimator().surveyEvery() == 0) {
      throw new BadInputException(
          "episode-select wakes sensors that sleep, and without surveys none does; give"
              + " survey-every, such as 11");
    }
    if (episode != null && episode < Math.max(1, network.select())) {
      throw new BadInputException(
          "episode-select is %s, but select is %s; give the larger number that is to be on in an episode"
              .formatted(episode, network.select()));
    }
    if (areSet(network)) {
      of(network, "").requireOrder("");
      Stream.concat(network.directory().table().stream(), network.get(Settings.PLACES).stream())
          .forEach(
              row -> of(network, row.sensor()).requireOrder(" for " + Names.quote(row.sensor())));
    }
  }

  private void requireOrder(String where) {
    if (below > above) {
      throw new BadInputException(
          "alarm-below is %s and alarm-above is %s%s, so every value would raise an alarm; swap them"
              .formatted(below, above, where));
    }
  }
}
