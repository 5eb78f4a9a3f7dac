package io.sensorselect.places;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Position;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.places.kriging.Variogram;
import io.sensorselect.places.kriging.WeightedSum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacesTest {
  private static final SimulatedField FIELD =
      SimulatedField.of(1, 70, SimulatedField.exponential(4_000), 0.5);
  private static final SensorDirectory DIRECTORY = new SensorDirectory(FIELD.sensors(), null);
  private static final SensorMoments MOMENTS = FIELD.moments(FIELD.sensors());

  private static Place place(String name, double x, double y) {
    return new Place(name, Place.Kind.PLACE, new Position.Metres(x, y), null);
  }

  private static KrigedPlaces krige(
      List<SensorInfo> table, SensorMoments moments, Place... places) {
    return new Places(new SensorDirectory(table, null), List.of(places), 0).krige(moments);
  }

  /** The moments as so many simulated frames give them. */
  private static SensorMoments sampled(SensorMoments exact, int frames, long seed) {
    int size = exact.sensors().size();
    var cholesky = DecompositionFactory_DDRM.chol(size, true);
    assertThat(cholesky.decompose(new DMatrixRMaj(exact.covariance()))).isTrue();
    var noise = new DMatrixRMaj(size, frames);
    var random = new Random(seed);
    Arrays.setAll(noise.data, i -> random.nextGaussian() / Math.sqrt(frames));
    DMatrixRMaj values = CommonOps_DDRM.mult(cholesky.getT(null), noise, null);
    return new SensorMoments(
        exact.sensors(), exact.mean(), CommonOps_DDRM.multTransB(values, values, null).get2DData());
  }

  private static double std(
      List<String> ids, double[][] covariance, String target, List<String> given) {
    int[] rows = Stream.concat(given.stream(), Stream.of(target)).mapToInt(ids::indexOf).toArray();
    DMatrixRMaj block =
        CommonOps_DDRM.extract(
            new DMatrixRMaj(covariance), rows, rows.length, rows, rows.length, null);
    CommonOps_DDRM.invert(block);
    return 1 / Math.sqrt(block.get(given.size(), given.size()));
  }

  @ParameterizedTest
  @CsvSource({"exponential, 1", "exponential, 2", "matern, 3", "matern, 4", "gaussian, 5"})
  void standardDeviationsAreWithin15PercentOfTheTrueOnes(String kernel, long seed) {
    SimulatedField field =
        SimulatedField.of(
            seed,
            90,
            switch (kernel) {
              case "exponential" -> SimulatedField.exponential(4_000);
              case "matern" -> h -> 9 * (1 + h / 2_000) * Math.exp(-h / 2_000);
              default -> h -> 9 * Math.exp(-h * h / 16e6);
            },
            0.5);
    SensorMoments truth = field.moments(field.points());
    SensorMoments learnt = sampled(field.moments(field.sensors()), 2_000, seed);
    KrigedPlaces places = field.places().krige(learnt);
    LabelledMatrix extended = places.extended();
    for (int on : List.of(0, 8, 80)) {
      List<String> given = learnt.sensors().subList(0, on);
      for (KrigedPlaces.Row row : places.rows()) {
        double std = std(extended.labels(), extended.rows(), row.id(), given);
        assertThat(std)
            .as("%s from %d", row.id(), on)
            .isCloseTo(
                std(truth.sensors(), truth.covariance(), row.id(), given), withinPercentage(15));
        assertThat(
                new Uncertainty(learnt, Transform.NONE, given)
                    .std(row.field(), row.place().position()))
            .isCloseTo(std, withinPercentage(1e-6));
      }
    }
    assertThat(places.cautions()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "10.4, 63.4", "-63.4, 10.4", "63.4, -10.4"})
  void namesASensorThatStandsFarFromAllTheOthers(double latitude, double longitude) {
    List<SensorInfo> table = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      var position = new Position.Degrees(63.4 + 0.02 * i, 10.4 + 0.03 * (i % 2));
      table.add(SensorInfo.of("fjord" + i, position, null, null));
    }
    assertThat(StrayPositions.warning(table)).isEmpty();
    table.add(SensorInfo.of("slip", new Position.Degrees(latitude, longitude), null, null));
    assertThat(StrayPositions.warning(table).orElseThrow())
        .contains("'slip'")
        .doesNotContain("fjord");
  }

  @Test
  void aSecondTownIsNoStray() {
    List<SensorInfo> table =
        IntStream.range(0, 10)
            .mapToObj(
                i ->
                    SensorInfo.of(
                        "s" + i, new Position.Metres(i < 6 ? 0 : 90_000, 100 * i), null, null))
            .toList();
    assertThat(StrayPositions.warning(table)).isEmpty();
    assertThat(StrayPositions.warning(FIELD.sensors())).isEmpty();
  }

  @Test
  void findsAKnownVariogram() {
    Variogram found = FIELD.places().fields(MOMENTS).get("").kriging().variogram();
    assertThat(found.shape()).isEqualTo(Variogram.Shape.EXPONENTIAL);
    assertThat(found.nugget()).isCloseTo(0.5, withinPercentage(5));
    assertThat(found.sill()).isCloseTo(9, withinPercentage(5));
    assertThat(found.range()).isCloseTo(4_000, withinPercentage(5));
  }

  @Test
  void theVariogramFollowsTheMoments() {
    Places places = FIELD.places();
    double before = places.krige(MOMENTS).rows().get(0).sum().errorVariance();
    double[] uneven = new Random(1).doubles(MOMENTS.mean().length, 0, 10).toArray();
    var drifted = new SensorMoments(MOMENTS.sensors(), uneven, MOMENTS.covariance());
    assertThat(places.krige(drifted).rows().get(0).sum().errorVariance()).isGreaterThan(before + 5);
    assertThat(places.krige(MOMENTS).rows().get(0).sum().errorVariance()).isEqualTo(before);
  }

  /**
   * Any Σ, however little it has to do with distance, with sensors and places on the same spots.
   */
  @Test
  void theExtensionIsAlwaysACovariance() {
    for (int seed = 0; seed < 100; seed++) {
      var random = new Random(seed);
      List<SensorInfo> table = new ArrayList<>();
      for (int i = 0; i < 3 + seed % 37; i++) {
        int x = i < 3 ? i : random.nextInt(5);
        table.add(
            SensorInfo.of(
                "s" + i,
                new Position.Metres(x, seed % 3 == 0 ? 0 : random.nextInt(5)),
                null,
                null));
      }
      SensorMoments moments =
          sampled(
              new SimulatedField(table, SimulatedField.exponential(1 + seed), 1e-4).moments(table),
              table.size() + 2,
              seed);
      List<Place> named = List.of(place("a", 1, 0), place("b", 1, 0), place("far", 900, -40));
      KrigedPlaces places = new Places(new SensorDirectory(table, null), named, 5).krige(moments);
      double[][] extended = places.extended().rows();
      assertThat(MatrixFeatures_DDRM.isPositiveDefinite(new DMatrixRMaj(extended)))
          .as("seed %d", seed)
          .isTrue();
      assertThat(extended[1]).startsWith(moments.covariance()[1]);
      for (int p = 0; p < places.rows().size(); p++) {
        WeightedSum sum = places.rows().get(p).sum();
        assertThat(Arrays.stream(sum.weights()).sum()).isCloseTo(1, within(1e-9));
        assertThat(extended[table.size() + p][table.size() + p])
            .isCloseTo(
                sum.variance(moments.covariance()) + sum.errorVariance(), withinPercentage(1e-6));
      }
    }
  }

  @Test
  void aPlaceTakesEachQuantityFromItsOwnSensors() {
    List<String> ids = new ArrayList<>();
    List<SensorInfo> twice = new ArrayList<>();
    for (SensorInfo station : FIELD.sensors()) {
      ids.addAll(List.of(station.sensor() + "/t", station.sensor() + "/u"));
      twice.addAll(List.of(station, station));
    }
    double[] mean =
        IntStream.range(0, ids.size()).mapToDouble(i -> i % 2 == 0 ? 280 : 70).toArray();
    var moments = new SensorMoments(ids, mean, FIELD.moments(twice).covariance());
    KrigedPlaces places =
        krige(FIELD.sensors(), moments, place("park", 5e3, 5e3), place("mill/u", 4e3, 5e3));
    assertThat(places.targetsAfter(List.of())).containsExactly("park/t", "park/u", "mill/u");
    assertThat(places.rows())
        .map(row -> Math.round(row.sum().of(mean)))
        .containsExactly(280L, 70L, 70L);
    assertThatThrownBy(() -> krige(FIELD.sensors(), moments, place("mill/tt", 0, 0)))
        .hasMessageContaining("did you mean 't'");
  }

  @Test
  void saysWhenItIsOnThinIce() {
    Place inside = place("in", 5e3, 5e3);
    assertThat(krige(FIELD.sensors(), MOMENTS, inside, place("out", 5e3, 15e3)).cautions())
        .singleElement()
        .asString()
        .containsPattern("extrapolated: out \\(by 5.\\d km\\)$");
    assertThat(krige(FIELD.sensors().subList(0, 8), MOMENTS, inside).cautions())
        .first()
        .asString()
        .contains("only 8 positions", "the other 52");
    List<String> shuffled = new ArrayList<>(MOMENTS.sensors());
    Collections.shuffle(shuffled, new Random(1));
    var unrelated = new SensorMoments(shuffled, MOMENTS.mean(), MOMENTS.covariance());
    assertThat(krige(FIELD.sensors(), unrelated, inside).cautions())
        .singleElement()
        .asString()
        .contains("hardly more alike");
  }

  @Test
  void refusesWhatCannotBeKriged() {
    Place park = place("park", 1, 1);
    var onEarth = new Place("park", Place.Kind.PLACE, new Position.Degrees(1, 1), null);
    var strangers = new SensorMoments(List.of("x"), new double[1], new double[][] {{1}});
    Map.<String, Runnable>of(
            "give a sensor table", () -> krige(List.of(), MOMENTS, park),
            "use the same in both", () -> krige(FIELD.sensors(), MOMENTS, onEarth),
            "'p10' is taken", () -> krige(FIELD.sensors(), MOMENTS, place("p10", 1, 1)),
            "'area-1' is taken", () -> new Places(DIRECTORY, List.of(place("area-1", 1, 1)), 1),
            "the sensor table has their ids", () -> krige(FIELD.sensors(), strangers, park),
            "which is the limit", () -> new Places(DIRECTORY, List.of(park), Limits.PLACES))
        .forEach(
            (cause, attempt) ->
                assertThatThrownBy(attempt::run)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(cause));
  }
}
