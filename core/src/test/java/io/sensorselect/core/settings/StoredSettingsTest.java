package io.sensorselect.core.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.LabelledMatrix;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Settings that an earlier release stored, and those that this one does. */
class StoredSettingsTest {
  private static final String VERSION_1 =
      """
      {"name": "net", "targets": ["t"],
       "estimator": {"step": "PT1H", "halfLife": "PT96H", "warmUp": "PT0S", "every": "PT24H",
         "lateness": "PT2H", "silentAfter": "PT24H", "surveyEvery": 11, "shrinkage": 0.005,
         "validRange": {"min": 0.0, "max": 500.0}, "stuckAfter": 48, "glitchLimit": 10.0,
         "prior": {"labels": ["t"], "rows": [[2.0]]}},
       "selector": {"select": 2, "candidates": [], "timeLimit": "PT10S", "gap": 0.0, "switchMargin": 0.5,
         "restrictions": {"require": ["a"], "exclude": [], "sensors": [{"sensor": "a", "cost": 1.0}],
           "budget": 5.0, "groupLimits": [{"group": "west", "min": 0, "max": 1}]}}}
      """;

  private static final NetworkSettings SAME =
      NetworkSettings.builder("net")
          .targets(List.of("t"))
          .select(2)
          .step(Duration.ofHours(1))
          .halfLife(Duration.ofDays(4))
          .surveyEvery(11)
          .switchMargin(0.5)
          .set(Settings.VALID_RANGE, new ValueRange(0, 500))
          .prior(new LabelledMatrix(List.of("t"), new double[][] {{2}}))
          .set(Settings.REQUIRE, List.of("a"))
          .set(Settings.SENSORS, List.of(new SensorInfo("a", null, null, 1.0, null)))
          .set(Settings.BUDGET, 5.0)
          .set(Settings.GROUP_LIMIT, List.of(new ConstraintSettings.GroupLimit("west", 0, 1)))
          .build();

  @Test
  void version1KeepsItsValuesAndGivesLaterSettingsTheirDefaults() {
    assertThat(StoredSettings.write(StoredSettings.read(VERSION_1.getBytes(UTF_8))))
        .isEqualTo(StoredSettings.write(SAME));
  }

  @Test
  void whatIsWrittenIsReadBack() {
    assertThat(StoredSettings.read(StoredSettings.write(SAME)).fingerprint())
        .isEqualTo(SAME.fingerprint());
  }

  @Test
  void aSettingThatIsNotStoredGetsItsDefault() {
    String json =
        "{\"version\": 2, \"name\": \"net\", \"settings\": {\"step\": \"PT1M\", \"select\": 1}}";
    EstimatorSettings settings = StoredSettings.read(json.getBytes(UTF_8)).estimator();
    assertThat(settings.glitchLimit()).isEqualTo(10);
    assertThat(settings.halfLife()).isEqualTo(Duration.ofHours(4));
  }

  @Test
  void aLaterVersionIsRefused() {
    assertThatThrownBy(() -> StoredSettings.read("{\"version\": 99}".getBytes(UTF_8)))
        .hasMessageContaining("upgrade");
  }
}
