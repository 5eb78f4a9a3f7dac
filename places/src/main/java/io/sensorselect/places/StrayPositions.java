package io.sensorselect.places;

import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.settings.SensorInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Finds the few sensors that stand far from all the rest, as does one at 0, 0, or one whose
 * coordinates are swapped or have lost a sign.
 */
public final class StrayPositions {
  /** A stray is this many times as far from the network's middle as any sensor nearer to it. */
  private static final double LEAP = 5;

  /** More than one position in so many is a second part of the network, and no slip. */
  private static final int ONE_IN = 3;

  private StrayPositions() {}

  /** The warning that names a table's strays, if it has any. */
  public static Optional<String> warning(List<SensorInfo> table) {
    List<double[]> points =
        table.stream()
            .map(SensorInfo::position)
            .filter(Objects::nonNull)
            .distinct()
            .map(Position::inSpace)
            .toList();
    if (points.size() < ONE_IN) {
      return Optional.empty();
    }
    double[] middle = new double[3];
    Arrays.setAll(middle, axis -> median(points.stream().mapToDouble(p -> p[axis]).toArray()));
    double[] radii =
        points.stream().mapToDouble(p -> Position.between(p, middle)).sorted().toArray();
    for (int k = radii.length - radii.length / ONE_IN; k < radii.length; k++) {
      if (radii[k] > LEAP * radii[k - 1]) {
        return Optional.of(naming(table, middle, radii[k - 1]));
      }
    }
    return Optional.empty();
  }

  private static String naming(List<SensorInfo> table, double[] middle, double radius) {
    List<String> strays = new ArrayList<>();
    for (SensorInfo row : table) {
      Position position = row.position();
      if (position != null && Position.between(position.inSpace(), middle) > radius) {
        strays.add(row.sensor());
      }
    }
    return "the sensor table puts %s far from all the others, which lie within %s of their middle; that distorts the area and the distances, so check the coordinates, or leave them empty"
        .formatted(Names.quotedSample(strays), Cautions.distance(radius));
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return (values[(values.length - 1) / 2] + values[values.length / 2]) / 2;
  }
}
