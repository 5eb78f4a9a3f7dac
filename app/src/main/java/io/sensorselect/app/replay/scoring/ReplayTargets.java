package io.sensorselect.app.replay.scoring;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.selector.SettingsCheck;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The sensors whose recorded values a replay scores against. With none, it scores those that are
 * off.
 *
 * @param network the settings as the estimator and the selector get them
 * @param hidden the recorded sensors that they know only as places
 */
public record ReplayTargets(NetworkSettings network, List<String> hidden) {

  public static ReplayTargets of(NetworkSettings network) {
    return new ReplayTargets(network, List.of());
  }

  /** Turns the targets into places at their coordinates. Their stations stay off, as before. */
  public static ReplayTargets asPlaces(NetworkSettings given) {
    if (given.targets().isEmpty()) {
      throw new BadInputException(
          "--as-places hides the targets, and there are none; name some with --targets");
    }
    if (given.estimator().prior() != null) {
      throw new BadInputException(
          "--as-places knows the targets by their coordinates alone; leave out --prior");
    }
    SensorDirectory directory = given.directory();
    Map<String, String> quantities = directory.quantities(given.targets());
    List<SensorInfo> places = new ArrayList<>();
    for (String target : given.targets()) {
      Position position = directory.position(target);
      if (position == null) {
        throw new BadInputException(
            "--as-places needs the coordinates of the target "
                + Names.quote(target)
                + "; give a table that has them with --sensors");
      }
      String quantity = requireNonNull(quantities.get(target));
      places.add(
          SensorInfo.of(target, position, null, null)
              .with(quantity.isEmpty() ? null : quantity, Map.of()));
    }
    places.addAll(given.get(Settings.PLACES));
    List<String> excluded = new ArrayList<>(given.get(Settings.EXCLUDE));
    excluded.addAll(directory.stations(given.targets()));
    NetworkSettings network =
        given.toBuilder()
            .targets(List.of())
            .set(Settings.PLACES, places)
            .set(Settings.EXCLUDE, excluded)
            .build();
    return new ReplayTargets(SettingsCheck.checked(network), given.targets());
  }

  List<String> all() {
    return hidden.isEmpty() ? network.targets() : hidden;
  }

  /** The part of a frame that the estimator may see. */
  public Frame visible(Frame frame) {
    return hidden.isEmpty() ? frame : frame.only(sensor -> !hidden.contains(sensor));
  }
}
