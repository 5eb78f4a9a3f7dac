package io.sensorselect.places;

import io.sensorselect.core.Names;
import io.sensorselect.places.geometry.Hull;
import io.sensorselect.places.kriging.SensorLayout;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Says when the estimates for places rest on less than kriging assumes. */
final class Cautions {
  /** Below this there are under 45 pairs for the three numbers of a variogram. */
  private static final int FEW_SPOTS = 10;

  /**
   * Neighbours that differ by this share of what any two sensors do are hardly more alike. Real
   * networks of air quality and of temperature have 0.1 to 0.35.
   */
  private static final double MOST_NEIGHBOUR_SHARE = 0.75;

  /** As a share of the hull's span, so that a place on its edge is not outside. */
  private static final double HULL_TOLERANCE = 0.01;

  private Cautions() {}

  /**
   * The cautions for some places.
   *
   * @param skipped the quantities that the places do not have, for lack of sensors
   */
  static List<String> of(List<KrigedPlaces.Row> rows, List<String> skipped) {
    List<String> cautions = new ArrayList<>();
    List<String> outside = new ArrayList<>();
    Map<Field, List<KrigedPlaces.Row>> byField =
        rows.stream()
            .collect(
                Collectors.groupingBy(
                    KrigedPlaces.Row::field, LinkedHashMap::new, Collectors.toList()));
    byField.forEach(
        (field, own) -> {
          about(field).ifPresent(cautions::add);
          var hull = new Hull(field.kriging().layout().positions());
          for (KrigedPlaces.Row row : own) {
            double distance = hull.distanceTo(row.place().position());
            if (distance > HULL_TOLERANCE * hull.span()) {
              outside.add(row.id() + " (by " + distance(distance) + ")");
            }
          }
        });
    if (!outside.isEmpty()) {
      cautions.add(
          "outside the area that the sensors surround, and so extrapolated: "
              + Names.sample(outside));
    }
    for (String quantity : skipped) {
      cautions.add(
          "the places leave out the %s, which have coordinates at fewer than %d positions"
              .formatted(
                  quantity.isEmpty() ? "sensors that name no quantity" : Field.sensorsOf(quantity),
                  Field.LEAST_SPOTS));
    }
    return cautions;
  }

  /** The doubt about a field's variogram, if there is one. */
  static Optional<String> about(Field field) {
    SensorLayout layout = field.kriging().layout();
    String sensors = Field.sensorsOf(field.quantity());
    int located = layout.positions().size();
    if (layout.spots() < FEW_SPOTS || 2 * located < field.sensors()) {
      return Optional.of(
          "the variogram of the %s rests on only %d positions, so the places' bands may be too narrow%s"
              .formatted(
                  sensors,
                  layout.spots(),
                  located < field.sensors()
                      ? "; give the coordinates of the other " + (field.sensors() - located)
                      : ""));
    }
    if (field.kriging().neighbourShare() > MOST_NEIGHBOUR_SHARE) {
      return Optional.of(
          "neighbouring %s are hardly more alike than distant ones, as on a road network, so a place gets little more than their average; check the coordinates, and try replay --as-places"
              .formatted(sensors));
    }
    return Optional.empty();
  }

  static String distance(double metres) {
    return metres < 1000
        ? String.format(Locale.ROOT, "%.0f m", Math.ceil(metres))
        : String.format(Locale.ROOT, "%,.1f km", metres / 1000);
  }
}
