package io.sensorselect.places;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Position;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.places.kriging.WeightedSum;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A network's places under one Σ: each is a weighted sum of sensors, plus an error.
 *
 * @param skipped the quantities that the places do not have, for lack of sensors
 * @param table the sensor table that gave the positions
 */
public record KrigedPlaces(
    SensorMoments moments, List<Row> rows, List<String> skipped, List<SensorInfo> table) {

  /** One quantity at one place. */
  public record Row(String id, Place place, Field field, WeightedSum sum) {}

  /** Some sensors, and after them the places that are targets. */
  public List<String> targetsAfter(List<String> sensors) {
    Stream<Row> targets = rows.stream().filter(row -> row.place().kind() != Place.Kind.SITE);
    return Stream.concat(sensors.stream(), targets.map(Row::id)).toList();
  }

  /** By the rows' ids. */
  public Map<String, Position> positions() {
    return rows.stream().collect(Collectors.toMap(Row::id, row -> row.place().position()));
  }

  /** The rows that are candidates. */
  public List<Row> sites() {
    return rows.stream().filter(row -> row.place().kind() == Place.Kind.SITE).toList();
  }

  /** Where the method is on thin ice, in words. */
  public List<String> cautions() {
    return Stream.concat(
            StrayPositions.warning(table).stream(), Cautions.of(rows, skipped).stream())
        .toList();
  }

  /**
   * Σ with a further row for each place: Σ_NP = ΣW and Σ_PP = W′ΣW + E. The sensors' block is
   * unchanged, and the errors of different quantities are independent.
   */
  public LabelledMatrix extended() {
    int sensors = moments.sensors().size();
    if (rows.isEmpty()) {
      return new LabelledMatrix(moments.sensors(), moments.covariance());
    }
    int order = sensors + rows.size();
    double[][] extended = new double[order][];
    Arrays.setAll(
        extended,
        i -> i < sensors ? Arrays.copyOf(moments.covariance()[i], order) : new double[order]);
    for (int p = sensors; p < order; p++) {
      WeightedSum sum = rows.get(p - sensors).sum();
      for (int i = 0; i <= p; i++) {
        extended[p][i] = sum.of(extended[i]);
        extended[i][p] = extended[p][i];
      }
    }
    rows.stream().map(Row::field).distinct().forEach(field -> addErrors(field, extended));
    return new LabelledMatrix(
        Stream.concat(moments.sensors().stream(), rows.stream().map(Row::id)).toList(), extended);
  }

  private void addErrors(Field field, double[][] extended) {
    int sensors = moments.sensors().size();
    int[] own =
        IntStream.range(0, rows.size()).filter(p -> rows.get(p).field().equals(field)).toArray();
    double[][] errors =
        field
            .kriging()
            .errors(
                Arrays.stream(own).mapToObj(p -> rows.get(p).place().position()).toList(),
                Arrays.stream(own).mapToObj(p -> rows.get(p).sum()).toList(),
                sensors);
    for (int p = 0; p < own.length; p++) {
      for (int q = 0; q < own.length; q++) {
        extended[sensors + own[p]][sensors + own[q]] += errors[p][q];
      }
    }
  }
}
