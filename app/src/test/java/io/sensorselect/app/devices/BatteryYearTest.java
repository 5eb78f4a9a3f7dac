package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.estimator.store.StoredNetwork;
import io.sensorselect.selector.NetworkSelector;
import io.sensorselect.selector.Planner;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A simulated year of sleeping devices with unequal batteries, of which each report takes its share
 * whether or not it arrives. The service's own stored estimator, selector and planner steer them,
 * and crash once.
 */
class BatteryYearTest {
  private static final int STEPS = 365 * 24;
  private static final int CRASH = 4_000;
  private static final int STEPS_DOWN = 60;
  private static final int USUAL = 4_100;

  private final SimulatedNetwork field = new SimulatedNetwork("net", 18, 3);
  private final KeyValueStore<String, byte[]> store =
      Stores.keyValueStoreBuilder(
              Stores.inMemoryKeyValueStore("year"), Serdes.String(), Serdes.ByteArray())
          .withLoggingDisabled()
          .build();
  private final Map<String, Integer> capacities = new TreeMap<>();
  private final Map<String, Integer> spent = new TreeMap<>();
  private final Queue<Snapshot> snapshots = new ArrayDeque<>();
  private final List<Selection> selections = new ArrayList<>();
  private NetworkSettings network;
  private SimulatedDevices devices;
  private StoredNetwork estimator;
  private NetworkSelector selector;
  private Planner planner;
  private Plan plan;

  /**
   * Between them, the batteries have 8% more than the warm-up, five sensors and the surveys take.
   * Three are so weak that the surveys take half of them.
   *
   * @param gauged whether only the devices' own charge tells of the weak ones
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noBatteryIsEmptyBeforeTheDate(boolean gauged) {
    List<SensorInfo> table = new ArrayList<>();
    for (String sensor : field.sensors()) {
      int number = Integer.parseInt(sensor.substring(1));
      capacities.put(sensor, number % 5 == 0 ? 1_300 + 40 * number : USUAL);
      table.add(
          SensorInfo.of(sensor, null, null, null)
              .with(
                  null,
                  gauged
                      ? Map.of()
                      : Map.of("battery-reports", capacities.get(sensor).toString())));
    }
    network =
        NetworkSettings.builder("net")
            .targets(List.of("s01", "s02"))
            .select(5)
            .step(SimulatedNetwork.STEP)
            .surveyEvery(11)
            .set(Settings.SENSORS, table)
            .set(Settings.BATTERY_REPORTS, USUAL)
            .set(Settings.LAST_UNTIL, SimulatedNetwork.START.plus(Duration.ofHours(STEPS)))
            .build();

    play(gauged);

    capacities.forEach(
        (sensor, capacity) ->
            assertThat(spent.get(sensor)).as(sensor).isLessThanOrEqualTo(capacity));
    assertThat(capacities.keySet())
        .as("the good ones are used up")
        .anyMatch(sensor -> spent.get(sensor) > 0.93 * USUAL);
    assertThat(selections).hasSizeGreaterThan(300).allMatch(each -> each.selected().size() == 5);
    assertThat(selections)
        .as("no false alarm")
        .noneMatch(each -> Warning.kinds(each.warnings()).contains(Warning.Kind.BATTERY));
    for (SensorHealth health : estimator.status().sensors()) {
      assertThat(health.usage().reports())
          .as(health.sensor())
          .isCloseTo((long) spent.get(health.sensor()), within(30L));
    }
  }

  private void play(boolean gauged) {
    var behaviour = new SimulatedDevices.Behaviour(SimulatedDevices.Kind.SLEEPING, 0.02);
    devices = new SimulatedDevices(network, behaviour);
    store.init(new MockProcessorContext<>().getStateStoreContext(), store);
    start();
    Queue<Message> topic = new ArrayDeque<>();
    for (int step = 0; step < STEPS; step++) {
      Instant time = field.time();
      Set<String> sent = devices.step(time, field.sensors()).sent();
      for (Reading reading : field.next()) {
        String sensor = reading.sensor();
        if (sent.contains(sensor)
            && spent.merge(sensor, 1, Integer::sum) <= capacities.get(sensor)
            && behaviour.arrives(sensor, time)) {
          topic.add(reading);
          if (gauged) {
            topic.add(
                new Notice.Battery(
                    "net",
                    sensor,
                    time,
                    Math.rint(100 - 100.0 * spent.get(sensor) / capacities.get(sensor))));
          }
        }
      }
      if (step == CRASH + STEPS_DOWN) {
        start();
      }
      if (step < CRASH || step >= CRASH + STEPS_DOWN) {
        work(topic, new Arrival(time.toEpochMilli()));
      }
    }
  }

  /** All that outlasts a crash is the store, and the JSON of the last selection and plan. */
  private void start() {
    estimator =
        new StoredNetwork(
            store,
            network,
            message -> {
              if (message instanceof Snapshot snapshot) {
                snapshots.add(snapshot);
              }
            },
            () -> true,
            unsaved -> {});
    selector = new NetworkSelector(network);
    planner = new Planner(network);
    if (plan != null) {
      selector.resumeFrom(
          Json.read(Json.write(selections.get(selections.size() - 1)), Selection.class));
      planner.resumeFrom(Json.read(Json.write(plan), Plan.class));
    }
  }

  private void work(Queue<Message> topic, Arrival arrival) {
    while (!topic.isEmpty()) {
      Message record = topic.remove();
      if (record instanceof Reading reading) {
        estimator.accept(reading, arrival);
      } else {
        estimator.take((Notice) record, arrival);
      }
    }
    estimator.save();
    while (!snapshots.isEmpty()) {
      NetworkSelector.Outcome outcome = selector.accept(snapshots.remove(), () -> false);
      assertThat(outcome.messages()).noneMatch(Rejection.class::isInstance);
      if (outcome.solved()) {
        selections.add(outcome.standing());
      }
      planner
          .update(outcome.standing(), outcome.snapshot())
          .ifPresent(
              next -> {
                plan = next;
                devices.tell(next);
                topic.add(new Notice.Planned("net", next));
              });
    }
  }
}
