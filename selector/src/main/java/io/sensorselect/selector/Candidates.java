package io.sensorselect.selector;

import io.sensorselect.core.message.Selection.LeftOut;
import io.sensorselect.core.message.Selection.LeftOut.Reason;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which sensors of a snapshot may be selected, and why the others may not.
 *
 * @param eligible in the order of the snapshot's health list
 * @param unlisted those left out because the constraints need a row of the sensor table that they
 *     lack
 */
public record Candidates(List<String> eligible, List<LeftOut> leftOut, List<String> unlisted) {
  static Candidates of(Snapshot snapshot, NetworkSettings network) {
    SensorDirectory directory = network.directory();
    Predicate<String> barred = barred(network);
    Set<String> unheard = new LinkedHashSet<>(network.candidates());
    unheard.addAll(network.constraints().require());
    List<String> eligible = new ArrayList<>();
    List<LeftOut> leftOut = new ArrayList<>();
    List<String> unlisted = new ArrayList<>();

    for (SensorHealth health : snapshot.health()) {
      String sensor = health.sensor();
      unheard.remove(sensor);
      unheard.remove(directory.station(sensor));
      if (network.targets().contains(sensor)) {
        continue;
      }

      Reason reason = barred.test(sensor) ? Reason.EXCLUDED : unfit(health);
      if (reason == null
          && network.constraints().couplesSensors()
          && directory.rowsOf(directory.station(sensor)).isEmpty()) {
        unlisted.add(sensor);
        reason = Reason.EXCLUDED;
      }
      if (reason == null) {
        eligible.add(sensor);
      } else {
        leftOut.add(new LeftOut(sensor, reason));
      }
    }
    unheard.forEach(sensor -> leftOut.add(new LeftOut(sensor, Reason.SILENT)));
    return new Candidates(eligible, leftOut, unlisted);
  }

  /**
   * Tests whether the settings keep a sensor from being selected. A target's station is kept, since
   * switching it on would measure the target.
   */
  public static Predicate<String> barred(NetworkSettings network) {
    SensorDirectory directory = network.directory();
    List<String> listed = network.candidates();
    return directory
        .among(network.constraints().exclude())
        .or(directory.among(directory.stations(network.targets())))
        .or(listed.isEmpty() ? sensor -> false : directory.among(listed).negate());
  }

  private static @Nullable Reason unfit(SensorHealth health) {
    return switch (health.state()) {
      case REPORTING, IDLE -> null;
      case SILENT -> Reason.SILENT;
      case CONSTANT -> Reason.CONSTANT;
      case NEW -> Reason.NEW;
      case PAUSED -> Reason.PAUSED;
      case DRIFTING -> Reason.DRIFTING;
    };
  }
}
