package io.sensorselect.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The transforms, and the way back from them. */
class TransformTest {
  @ParameterizedTest
  @EnumSource(names = {"NONE", "SQRT", "LOG"})
  void everyReadingComesBack(Transform.Kind kind) {
    Transform transform = Transform.fitted(kind, new double[] {0, 0, 0, 4, Double.NaN, -10, 30});
    assertThat(transform.scale()).isEqualTo(kind == Transform.Kind.NONE ? 1 : 5);
    for (double reading : new double[] {-1e100, -7, 0, 1e-9, 3, 900, 1e100}) {
      assertThat(transform.invert(transform.apply(reading)))
          .isCloseTo(reading, within(1e-12 * Math.abs(reading)));
    }
    assertThat(transform.stdOf(1e9, 1e9)).isFinite();
  }

  @Test
  void standardDeviationsUnderTheLogarithmAreThoseOfALognormalVariable() {
    var log = new Transform(Transform.Kind.LOG, 1);
    double meanSquare = Math.exp(2 * 5 + 2 * 0.25);
    assertThat(log.stdOf(5, 0.5))
        .isCloseTo(Math.sqrt(meanSquare * (1 - Math.exp(-0.25))), within(1e-3));
    assertThat(log.errorOf(5, 0.5, 0.3))
        .isCloseTo(Math.sqrt(meanSquare * (1 - Math.exp(-0.09))), within(1e-3));
  }

  @Test
  void aTransformCannotGoWithAPrior() {
    var settings =
        NetworkSettings.builder("net")
            .step(Duration.ofHours(1))
            .select(1)
            .set(Settings.TRANSFORM, Transform.Kind.SQRT)
            .prior(new LabelledMatrix(List.of("a"), new double[][] {{1}}));
    assertThatThrownBy(settings::build).hasMessageContaining("a prior is in the readings' units");
  }

  @Test
  void theDirectionsOfAFrameLieSideBySideAndComeBack() {
    Transform transform = Transform.fitted(Transform.Kind.ANGLE, new double[] {170, 190});
    double[] frame = {358, Double.NaN, 4};

    transform.applyToFrame(frame);

    assertThat(frame[2] - frame[0]).isEqualTo(6);
    assertThat(frame[1]).isNaN();
    assertThat(List.of(transform.invert(frame[0]), transform.invert(frame[2])))
        .containsExactly(358.0, 4.0);
    assertThat(transform.bandEnd(frame[0], frame[2])).isEqualTo(364);
  }
}
