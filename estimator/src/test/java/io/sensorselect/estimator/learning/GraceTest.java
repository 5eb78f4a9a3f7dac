package io.sensorselect.estimator.learning;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.control.Plan;
import io.sensorselect.estimator.Bench;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A logger that uploads late is not blamed for the surveys that it may still deliver. */
class GraceTest {
  @ParameterizedTest(name = "silent-after {0}h, a grace of {1} steps: failed {2}")
  @CsvSource({"4, 12, true", "4, 24, false", "24, 12, true", "25, 12, false"})
  void aSleeperHasMissedThreeSurveysIn36Steps(int silentAfter, int grace, boolean failed) {
    var settings = Bench.settings().surveyEvery(12).silentAfter(Duration.ofHours(silentAfter));
    Plan plan = Bench.plan(1, 0, 12, Map.of());
    var attendance = new Attendance();

    IntStream.rangeClosed(1, 36)
        .forEach(hour -> attendance.passed(plan, "b", Bench.at(hour), 1, false));

    assertThat(attendance.hasFailed(settings.build().estimator(), grace)).isEqualTo(failed);
  }
}
