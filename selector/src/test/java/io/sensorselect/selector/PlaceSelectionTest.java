package io.sensorselect.selector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.Position;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The selector with places. */
class PlaceSelectionTest {
  private static NetworkSettingsBuilder settings(String... located) {
    List<SensorInfo> table =
        IntStream.range(0, located.length)
            .mapToObj(
                i ->
                    SensorInfo.of(
                        located[i], new Position.Metres(100 * i, 100 * (i % 2)), null, null))
            .toList();
    return Snapshots.settings()
        .set(Settings.SENSORS, table)
        .set(
            Settings.PLACES,
            List.of(SensorInfo.of("park", new Position.Metres(200, -50), null, null)));
  }

  private static Message answer(NetworkSettingsBuilder settings) {
    return new NetworkSelector(settings.build())
        .accept(Snapshots.scheduled(10, Snapshots.RISING_NOISE), () -> false)
        .messages()
        .get(0);
  }

  @Test
  void placesStandBesideTheTargetsWithTheirPositionsAndCautions() {
    var selection = (Selection) answer(settings("a", "b", "c", "d", "e").set(Settings.AREA, 2));
    assertThat(selection.targets())
        .extracting(Selection.Target::sensor)
        .containsExactly("t", "park", "area-1", "area-2");
    assertThat(selection.targets().get(0).position()).isNull();
    assertThat(selection.targets().get(1).position()).isEqualTo(new Position.Metres(200, -50));
    assertThat(selection.notes())
        .anyMatch(note -> note.contains("only 5 positions"))
        .anyMatch(note -> note.contains("park (by 50 m)"));
    assertThat(Json.read(Json.write(selection), Selection.class)).isEqualTo(selection);
  }

  @Test
  void aTableOfOtherSensorsGivesNoSelectionAndSaysWhy() {
    assertThat(((Rejection) answer(settings("A", "B", "C"))).detail())
        .contains("check that the sensor table has their ids");
  }

  @Test
  void placesWithoutASensorTableAreRefusedAtOnce() {
    assertThatThrownBy(() -> SettingsCheck.checked(settings().build()))
        .hasMessageContaining("give a sensor table");
  }
}
