package io.sensorselect.selector;

import static io.sensorselect.selector.Snapshots.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.core.Position;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.PackedMatrix;
import io.sensorselect.core.message.Revision;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.SensorHealth.State;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The selector with {@code together}. Each sensor is the target plus its own noise. */
class StationSelectionTest {
  /** Alone, c/t is the best sensor. As stations, a is the best, then c, then b, then d. */
  private static final Map<String, Double> NOISE =
      new TreeMap<>(
          Map.of(
              "a/t", 2.0, "a/u", 2.0, "a/w", 2.0, "b/t", 3.0, "b/u", 3.0, "c/t", 1.0, "d/t", 9.0,
              "x/t", 0.0, "x/u", 0.1));

  private static final List<SensorInfo> TABLE =
      List.of(
          SensorInfo.of("a", new Position.Metres(0, 0), 5.0, "north"),
          SensorInfo.of("a/w", null, 2.0, null),
          SensorInfo.of("b", new Position.Metres(900, 0), 3.0, "south"),
          SensorInfo.of("c/t", new Position.Metres(100, 0), 3.0, "north"),
          SensorInfo.of("d", new Position.Metres(500, 500), 1.0, "south"));

  private static NetworkSettingsBuilder settings() {
    return Snapshots.settings()
        .targets(List.of("x/t"))
        .set(Settings.TOGETHER, "/")
        .set(Settings.SENSORS, TABLE)
        .surveyEvery(7);
  }

  private static Snapshot snapshot(long hour, String... silent) {
    List<String> sensors = List.copyOf(NOISE.keySet());
    double[][] covariance = new double[sensors.size()][sensors.size()];
    List<SensorHealth> health = new ArrayList<>();
    for (int i = 0; i < covariance.length; i++) {
      Arrays.fill(covariance[i], 1);
      covariance[i][i] += NOISE.get(sensors.get(i));
      State state = List.of(silent).contains(sensors.get(i)) ? State.SILENT : State.REPORTING;
      health.add(new SensorHealth(sensors.get(i), state, 100, at(hour)));
    }
    return new Snapshot(
        "net",
        at(hour),
        at(hour),
        100,
        sensors,
        new double[sensors.size()],
        PackedMatrix.of(covariance),
        health,
        List.of(),
        Revision.FIRST,
        null,
        List.of());
  }

  private static Selection select(NetworkSelector selector, Snapshot snapshot) {
    return (Selection) selector.accept(snapshot, () -> false).messages().get(0);
  }

  private static Selection select(NetworkSettingsBuilder settings, String... silent) {
    return select(
        new NetworkSelector(SettingsCheck.checked(settings.build())), snapshot(10, silent));
  }

  @Test
  void selectsWholeStationsAndNeverATargets() {
    Selection selection = select(settings());
    assertThat(selection.selected()).containsExactly("a/t", "a/u", "a/w", "c/t");
    assertThat(selection.stations()).containsOnlyKeys("a", "c");
    assertThat(selection.changes().added()).containsExactly("a", "c");
    assertThat(selection.proof().objective()).isCloseTo(Math.log(3.5), within(1e-9));
    assertThat(selection.explanations())
        .extracting(Selection.Explanation::sensor)
        .containsExactly("a", "c");
    assertThat(selection.leftOut()).extracting(Selection.LeftOut::sensor).containsExactly("x/u");
    assertThat(selection.byStation().changes().since()).isEqualTo(Map.of("a", at(10), "c", at(10)));
    assertThat(Json.read(Json.write(selection), Selection.class)).isEqualTo(selection);
  }

  @Test
  void aStationGoesOnWithoutADeadSensorAndStillWakesIt() {
    NetworkSettings network = settings().set(Settings.MAX_CHANGES, 0).build();
    var selector = new NetworkSelector(network);
    select(selector, snapshot(9));
    Selection selection = select(selector, snapshot(10, "a/t", "a/w"));
    assertThat(selection.selected()).containsExactly("a/u", "c/t");
    assertThat(selection.switches()).isZero();
    assertThat(selection.schedule().nextReport())
        .containsAllEntriesOf(Map.of("a", at(10), "a/t", at(10), "b", at(14), "b/t", at(14)));
    Plan plan = new Planner(network).update(selection, snapshot(10, "a/t", "a/w")).orElseThrow();
    assertThat(List.of("a", "a/t", "b", "b/t"))
        .map(plan::isOn)
        .containsExactly(true, true, false, false);

    Selection replaced = select(selector, snapshot(11, "a/t", "a/u", "a/w"));
    assertThat(List.of(replaced.changes().added(), replaced.changes().removed()))
        .containsExactly(List.of("b"), List.of("a"));
  }

  @Test
  void constraintsSpeakOfStations() {
    Map.<NetworkSettingsBuilder, List<String>>of(
            settings().set(Settings.BUDGET, 9.9), List.of("b", "c"),
            settings().set(Settings.BUDGET, 10.0), List.of("a", "c"),
            settings().set(Settings.MIN_DISTANCE, 200.0), List.of("a", "b"),
            settings()
                    .set(
                        Settings.GROUP_LIMIT,
                        List.of(ConstraintSettings.GroupLimit.parse("south=2"))),
                List.of("b", "d"),
            settings().set(Settings.REQUIRE, List.of("d")), List.of("a", "d"),
            settings().set(Settings.REQUIRE, List.of("b/t", "b/u", "d/t")), List.of("b", "d"),
            settings().set(Settings.EXCLUDE, List.of("a")), List.of("b", "c"),
            settings().set(Settings.EXCLUDE, List.of("a/t")), List.of("a", "c"),
            settings().candidates(List.of("b", "c/t", "d")), List.of("b", "c"))
        .forEach(
            (settings, stations) ->
                assertThat(select(settings).stations().keySet())
                    .containsExactlyElementsOf(stations));
  }

  @Test
  void aColumnOfTheTableNamesTheStations() {
    List<SensorInfo> table =
        Stream.of("b/t", "c/t", "d")
            .map(id -> SensorInfo.of(id, null, null, null).with(null, Map.of("mast", "west")))
            .toList();
    Selection selection =
        select(
            settings()
                .set(Settings.SENSORS, table)
                .set(Settings.TOGETHER, "Mast")
                .select(1)
                .set(Settings.EXCLUDE, List.of("x/u")));
    assertThat(selection.stations()).isEqualTo(Map.of("west", List.of("b/t", "c/t", "d/t")));
  }

  @Test
  void saysWhatCannotBeDone() {
    assertThat(select(settings().select(4).set(Settings.REQUIRE, List.of("d")), "d/t").notes())
        .containsExactly(
            "required station 'd' is not reporting usable values, so it is left out",
            "select is 4, but only 3 candidates report");
    assertThatThrownBy(() -> select(settings().set(Settings.REQUIRE, List.of("x"))))
        .hasMessageContaining("would measure the target 'x/t'");
    assertThatThrownBy(() -> select(settings().set(Settings.TOGETHER, "mast")))
        .hasMessageContaining("has no such column");
  }
}
