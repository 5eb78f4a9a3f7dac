package io.sensorselect.estimator.warning;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.estimator.frame.FrameAligner;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A probe that sends a code in place of readings is named, however it comes and goes. */
class ErrorCodesTest implements FrameAligner.Output {
  private static final List<SensorHealth> HEALTH =
      Stream.of("a", "b", "c", "d")
          .map(id -> new SensorHealth(id, SensorHealth.State.REPORTING, 0, null))
          .toList();

  private final FrameAligner aligner = new FrameAligner(Bench.settings().build(), this);

  @Override
  public void amended(long step) {}

  @Override
  public void rejected(Rejection rejection, boolean lost) {
    throw new AssertionError(rejection);
  }

  @Override
  public void withdrawing(long step, boolean settledToo) {}

  /** Sensor b sends the code in some hours. */
  private void send(int hours, double code, IntPredicate unplugged) {
    Random random = new Random(1);
    for (int hour = 0; hour < hours; hour++) {
      for (Reading each : Bench.frame(random, hour, "abcd")) {
        double value = each.sensor().equals("b") && unplugged.test(hour) ? code : each.value();
        aligner.add(
            new Reading(each.network(), each.sensor(), each.time(), value), Arrival.UNKNOWN);
        aligner.closeToWatermark();
      }
    }
  }

  private Optional<String> finding(NetworkSettingsBuilder settings) {
    return ErrorCodes.finding(settings.build(), aligner, HEALTH);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "for a few hours, 400, 390, 400, 1",
    "for weeks, 900, 300, 900, 1",
    "now and then, 400, 100, 400, 37",
    "for most of the warm-up, 48, 0, 30, 1",
    "from the start, 20, 0, 20, 1"
  })
  void anUnpluggedThermometerIsNamed(String when, int hours, int from, int to, int every) {
    send(hours, -127, hour -> hour >= from && hour < to && hour % every == 0);
    assertThat(finding(Bench.settings()).orElse(when))
        .contains("(-127 from 'b')", "valid-range", "reset the sensor");
  }

  @Test
  void aCodeUnderTheGlitchLimitIsNamedToo() {
    send(300, 0, hour -> hour % 20 == 0);
    assertThat(finding(Bench.settings()).orElseThrow()).contains("(0 from 'b')");
  }

  @Test
  void theRemediesEndTheWarning() {
    send(100, -127, hour -> hour > 80);
    assertThat(finding(Bench.settings())).isPresent();
    assertThat(finding(Bench.settings().set(Settings.VALID_RANGE, new ValueRange(-50, 60))))
        .isEmpty();
    assertThat(finding(Bench.settings().set(Settings.EXCLUDE, List.of("b")))).isEmpty();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "two glitches, -127, 390, 392",
    "a fault that was mended long ago, -127, 50, 100",
    "a sensor that sticks at a likely value, 10.5, 100, 400",
    "a gauge in a dry spell, 0, 0, 400"
  })
  void otherFaultsAreNoCode(String fault, double value, int from, int to) {
    send(400, value, hour -> hour >= from && hour < to);
    assertThat(finding(Bench.settings())).as(fault).isEmpty();
  }
}
