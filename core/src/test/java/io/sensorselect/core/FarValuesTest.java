package io.sensorselect.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.FarValues.Found;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Codes stand apart from a sensor's values; real peaks, floors and caps do not. */
class FarValuesTest {
  private final Random random = new Random(1);

  private static FarValues of(int count, DoubleSupplier ordinary, double... others) {
    FarValues values = new FarValues();
    DoubleStream.concat(DoubleStream.of(others), DoubleStream.generate(ordinary).limit(count))
        .forEach(values::add);
    return values;
  }

  @ParameterizedTest
  @CsvSource({"-127, -30, 35", "85, 5, 30", "0, 980, 1040", "32767, 0, 900", "-6999, 0, 1100"})
  void anyValueThatRecursFarAwayIsFound(double code, double low, double high) {
    assertThat(of(500, () -> random.nextDouble(low, high), code, code, code).found())
        .containsExactly(new Found(code, 3));
  }

  @Test
  void codesDoNotHideEachOtherNorDoesASpike() {
    FarValues values =
        of(500, () -> random.nextDouble(10, 25), -200, -200, -127, 85, 85, 85, 300, Double.NaN);
    assertThat(values.found())
        .containsExactly(new Found(-200, 2), new Found(-127, 1), new Found(85, 3));
  }

  @Test
  void aCodeMayOutnumberTheReadingsOfACoarseSensor() {
    double[] codes = DoubleStream.generate(() -> -127).limit(200).toArray();
    assertThat(of(20, () -> 20 + random.nextInt(3), codes).found())
        .containsExactly(new Found(-127, 200));
  }

  @Test
  void aLonePeakMustBeAbsurd() {
    assertThat(of(500, () -> random.nextDouble(30), 900).found()).isEmpty();
    assertThat(of(500, () -> random.nextDouble(30), 65535).found())
        .containsExactly(new Found(65535, 1));
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 240, 5_000})
  void rainSmokeCapsAndSwitchesAreReal(int count) {
    DoubleSupplier rain =
        () -> random.nextInt(8) > 0 ? 0 : Math.ceil(-5 * Math.log(random.nextDouble())) / 5;
    DoubleSupplier smoke = () -> Math.rint(5 * Math.exp(1.5 * random.nextGaussian()));
    DoubleSupplier speed = () -> Math.min(70, Math.rint(random.nextGaussian(66, 6)));
    DoubleSupplier pump = () -> 50 * random.nextInt(2);
    for (DoubleSupplier sensor : new DoubleSupplier[] {rain, smoke, speed, pump}) {
      for (int i = 0; i < 20; i++) {
        assertThat(of(count, sensor).found()).isEmpty();
      }
    }
  }

  @Test
  void aSmallStepOfASteadySensorIsNotFar() {
    assertThat(of(100, () -> random.nextDouble(20, 20.1), 21, 21, 21).found()).isEmpty();
  }

  @Test
  void aConstantNeedsEnoughValuesAndIsNotZero() {
    assertThat(of(20, () -> 4711).constant()).contains(new Found(4711, 20));
    assertThat(of(20, () -> 4711, 4712).constant()).isEmpty();
    assertThat(of(3, () -> 4711).constant()).isEmpty();
    assertThat(of(20, () -> 0).constant()).isEmpty();
  }
}
