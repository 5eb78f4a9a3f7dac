package io.sensorselect.places;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.Position;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.geometry.Hull;
import io.sensorselect.places.kriging.Kriging;
import io.sensorselect.places.kriging.SensorLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A network's places, ready to be kriged from any Σ. It keeps the distances among the sensors from
 * one call to the next, so it is not thread-safe.
 */
public final class Places {
  private static final String AREA_PREFIX = "area-";
  private static final Pattern AREA_ID = Pattern.compile(AREA_PREFIX + "\\d+(/.*|)");

  /** Spreading a large area takes half a second, and the estimator asks after each late reading. */
  private static final Map<NetworkSettings, List<Place>> BY_SETTINGS =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final SensorDirectory directory;
  private final List<Place> places;
  private List<String> lastSensors = List.of();
  private Map<String, String> quantities = Map.of();
  private final Map<String, SensorLayout> layouts = new HashMap<>();

  /**
   * Checks the places, and adds those of the area.
   *
   * @param area how many to spread over the hull of the sensor table
   * @throws BadInputException if no Σ could be extended to them
   */
  public Places(SensorDirectory directory, List<Place> named, int area) {
    this.directory = directory;
    List<Place> all = new ArrayList<>(named);
    if (area > 0 || !named.isEmpty()) {
      requireWithinLimit((long) named.size() + area);
      List<Position> sensors =
          directory.table().stream()
              .map(SensorInfo::position)
              .filter(Objects::nonNull)
              .distinct()
              .toList();
      requireCoordinates(sensors, named);
      for (Position position : area == 0 ? List.<Position>of() : new Hull(sensors).spread(area)) {
        all.add(
            new Place(
                AREA_PREFIX + (all.size() - named.size() + 1), Place.Kind.AREA, position, null));
      }
    }
    requireDistinct(all.stream().map(Place::name).toList());
    this.places = List.copyOf(all);
  }

  private Places(SensorDirectory directory, List<Place> places) {
    this.directory = directory;
    this.places = places;
  }

  /** Those of a network's settings. */
  public static Places of(NetworkSettings network) {
    List<Place> known = BY_SETTINGS.get(network);
    if (known != null) {
      return new Places(network.directory(), known);
    }
    var places =
        new Places(
            network.directory(),
            network.get(Settings.PLACES).stream()
                .map(row -> Place.of(row, Place.Kind.PLACE))
                .toList(),
            network.get(Settings.AREA));
    BY_SETTINGS.put(network, places.all());
    return places;
  }

  /**
   * A target's id without its number if it is a place of the area, such as area/wind; else null.
   */
  public static @Nullable String areaOf(Selection.Target target) {
    Matcher id = AREA_ID.matcher(target.sensor());
    return target.position() != null && id.matches() ? "area" + id.group(1) : null;
  }

  public List<Place> all() {
    return places;
  }

  public boolean isEmpty() {
    return places.isEmpty();
  }

  /**
   * Gives each place its weights on the sensors.
   *
   * @throws BadInputException if a place's quantity has too few sensors with coordinates
   */
  public KrigedPlaces krige(SensorMoments moments) {
    if (places.isEmpty()) {
      return new KrigedPlaces(moments, List.of(), List.of(), List.of());
    }
    Map<String, Field> fields = fields(moments);
    Set<String> measured = new TreeSet<>(quantities.values());
    List<KrigedPlaces.Row> rows = new ArrayList<>();
    Set<String> skipped = new TreeSet<>();
    for (Place place : places) {
      Map<String, String> ids = ids(place, measured);
      boolean optional = ids.size() > 1 && !fields.isEmpty();
      ids.forEach(
          (quantity, id) -> {
            if (optional && !fields.containsKey(quantity)) {
              skipped.add(quantity);
            } else {
              rows.add(row(id, place, fields, quantity));
            }
          });
      requireWithinLimit(rows.size());
    }
    requireDistinct(
        Stream.concat(moments.sensors().stream(), rows.stream().map(KrigedPlaces.Row::id))
            .toList());
    return new KrigedPlaces(moments, rows, List.copyOf(skipped), directory.table());
  }

  /** A field for each quantity that has enough sensors with coordinates, by the quantity's name. */
  public SortedMap<String, Field> fields(SensorMoments moments) {
    if (!moments.sensors().equals(lastSensors)) {
      lastSensors = List.copyOf(moments.sensors());
      quantities = directory.quantities(lastSensors);
    }
    Map<String, List<Integer>> rowsByQuantity =
        IntStream.range(0, lastSensors.size())
            .boxed()
            .collect(
                Collectors.groupingBy(row -> requireNonNull(quantities.get(lastSensors.get(row)))));
    layouts.keySet().retainAll(rowsByQuantity.keySet());
    SortedMap<String, Field> fields = new TreeMap<>();
    rowsByQuantity.forEach(
        (quantity, all) -> {
          int[] rows =
              all.stream().mapToInt(row -> row).filter(row -> serves(row, moments)).toArray();
          SensorLayout layout = layout(quantity, rows);
          if (layout.spots() >= Field.LEAST_SPOTS) {
            var kriging = new Kriging(layout, rows, moments.mean(), moments.covariance());
            fields.put(quantity, new Field(quantity, all.size(), kriging));
          }
        });
    return fields;
  }

  private boolean serves(int row, SensorMoments moments) {
    return moments.covariance()[row][row] > 0
        && !Double.isNaN(moments.mean()[row])
        && directory.position(moments.sensors().get(row)) != null;
  }

  private SensorLayout layout(String quantity, int[] rows) {
    List<Position> positions =
        Arrays.stream(rows)
            .mapToObj(row -> requireNonNull(directory.position(lastSensors.get(row))))
            .toList();
    return layouts.compute(
        quantity,
        (key, last) ->
            last != null && last.positions().equals(positions)
                ? last
                : new SensorLayout(positions));
  }

  /** The ids that the places' estimates have in a network of these sensors. */
  public List<String> ids(Collection<String> sensors) {
    Set<String> measured = new TreeSet<>(directory.quantities(sensors).values());
    return places.stream().flatMap(place -> ids(place, measured).values().stream()).toList();
  }

  /** The id of each quantity that a place stands for. */
  private static Map<String, String> ids(Place place, Set<String> measured) {
    if (measured.stream().allMatch(String::isEmpty)) {
      return Map.of("", place.name());
    }
    String own =
        Objects.requireNonNullElse(place.quantity(), SensorDirectory.afterSlash(place.name()));
    if (!own.isEmpty() && !measured.contains(own)) {
      throw new BadInputException(
          "%s %s asks for the quantity %s, which no sensor measures; %s"
              .formatted(
                  place.kind().word(),
                  Names.quote(place.name()),
                  Names.quote(own),
                  Names.suggest(own, measured)));
    }
    if (!own.isEmpty()) {
      return Map.of(own, place.name());
    }
    Map<String, String> ids = new TreeMap<>();
    measured.forEach(
        quantity ->
            ids.put(
                quantity,
                quantity.isEmpty()
                    ? place.name()
                    : place.name() + SensorDirectory.SLASH + quantity));
    return ids;
  }

  private static KrigedPlaces.Row row(
      String id, Place place, Map<String, Field> fields, String quantity) {
    Field field = fields.get(quantity);
    if (field == null) {
      throw new BadInputException(
          "places need %s at %d or more positions, and fewer have both readings and coordinates; check that the sensor table has their ids"
              .formatted(Field.sensorsOf(quantity), Field.LEAST_SPOTS));
    }
    return new KrigedPlaces.Row(id, place, field, field.kriging().at(place.position()));
  }

  private static void requireCoordinates(List<Position> sensors, List<Place> named) {
    if (sensors.size() < Field.LEAST_SPOTS) {
      throw new BadInputException(
          "places need the coordinates of sensors at %d or more positions; give a sensor table that has them with `sensors`"
              .formatted(Field.LEAST_SPOTS));
    }
    for (Place place : named) {
      if (place.position().getClass() != sensors.get(0).getClass()) {
        throw new BadInputException(
            "%s %s has %s, but the sensor table has %s; use the same in both"
                .formatted(
                    place.kind().word(),
                    Names.quote(place.name()),
                    place.position().columns(),
                    sensors.get(0).columns()));
      }
    }
  }

  private static void requireWithinLimit(long places) {
    if (places > Limits.PLACES) {
      throw new BadInputException(
          "there are over %d places and sites, counting one for each quantity, which is the limit; give fewer"
              .formatted(Limits.PLACES));
    }
  }

  private static void requireDistinct(List<String> ids) {
    Set<String> seen = new HashSet<>();
    for (String id : ids) {
      if (!seen.add(id)) {
        throw new BadInputException(
            "the name of the place "
                + Names.quote(id)
                + " is taken by a sensor or by another place; rename it, or list a sensor under"
                + " targets");
      }
    }
  }
}
