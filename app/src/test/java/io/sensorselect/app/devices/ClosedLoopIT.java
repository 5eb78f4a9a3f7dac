package io.sensorselect.app.devices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Cli;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.TopicReader;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Simulated devices that know nothing but their own retained message, and read it only when they
 * report. Some messages are lost each way, one device dies, the service is killed once, and so is
 * Mosquitto, which keeps nothing. The simulated clock waits for the service before each survey and
 * in each handover, as a real one would seem to.
 */
class ClosedLoopIT {
  private static final int STEPS = 720;
  private static final int SELECT = 6;
  private static final int WARM_UP = 96;
  private static final int SURVEY_EVERY = 11;
  private static final int SILENT_AFTER = 24;
  private static final int LATENESS = 2;

  /** From a survey until the frame that proves a successor awake has surely closed. */
  private static final int HANDOVER_STEPS = LATENESS + 4;

  private static final double LOSS = 0.02;
  private static final String NETWORK =
      "targets: [s01, s02], select: 6, warm-up: 4d, every: 1d, half-life: 10d, survey-every: 11";

  @TempDir private Path folder;
  private final SimulatedNetwork field = new SimulatedNetwork("air", 36, 5);
  private final Map<String, Device> devices = new TreeMap<>();
  private final List<Reading> measurable = new ArrayList<>();
  private final List<Reading> sent = new ArrayList<>();
  private final List<Integer> stepsWithTooFew = new ArrayList<>();
  private final Random luck = new Random(1);

  /** A survey that is still to come, so that the service takes the feed as live. */
  private final Instant start =
      Instant.EPOCH.plus(
          Duration.ofHours(
              SURVEY_EVERY * (Instant.now().getEpochSecond() / 3600 / SURVEY_EVERY + 1)));

  private Mosquitto mosquitto;
  private Program service;
  private TopicReader<Estimate> estimates;
  private TopicReader<Snapshot> snapshots;
  private TopicReader<Selection> selections;
  private TopicReader<Plan> plans;
  private int step;
  private long delivered;
  private String dead = "";

  /** The loop of docs/operator/devices.md. */
  private static final class Device {
    private volatile JsonNode retained;

    /** What it read when it was last awake. */
    private JsonNode followed;

    boolean reportsAt(Instant time) {
      return followed == null
          || time.getEpochSecond() % followed.get("periodSeconds").asLong()
              == followed.get("phaseSeconds").asLong();
    }

    boolean isOn() {
      return followed == null || followed.get("periodSeconds").asLong() == 3600;
    }
  }

  @AfterEach
  void stop() {
    Stream.of(estimates, snapshots, selections, plans)
        .filter(Objects::nonNull)
        .forEach(TopicReader::close);
    if (service != null) {
      service.close();
    }
    if (mosquitto != null) {
      mosquitto.close();
    }
  }

  @Test
  void fewerThanSelectAreOnOnlyBetweenADeathAndTheSuccessorsFirstChanceToHear() {
    mosquitto = new Mosquitto(folder, "");
    Simulated.write(
        folder.resolve("settings.yaml"),
        """
        networks:
          air: {step: 1h, %s}
        mqtt:
          - {url: '%s', topic: 'air/{sensor}/#', network: air, value: /pm25, publish: 'air/{sensor}/schedule'}
        """
            .formatted(NETWORK, mosquitto.url()));
    int port = Ports.any();
    Object[] serve = {"serve", "--config", "settings.yaml", "--port", 0, "--broker-port", port};
    service = Program.start(folder, serve).ready();
    estimates = new TopicReader<>(service.bootstrapServers(), Topics.ESTIMATES, Estimate.class);
    snapshots = new TopicReader<>(service.bootstrapServers(), Topics.COVARIANCES, Snapshot.class);
    selections = new TopicReader<>(service.bootstrapServers(), Topics.SELECTIONS, Selection.class);
    plans = new TopicReader<>(service.bootstrapServers(), Topics.PLANS, Plan.class);
    field.sensors().forEach(id -> devices.put(id, new Device()));
    subscribe();

    runUntil(() -> step > 200 && isHandingOver());
    service.close();
    IntStream.range(0, SURVEY_EVERY).forEach(missed -> report());
    service = Program.start(folder, serve).ready();

    runUntil(() -> step > 400 && !isHandingOver());
    int death = step;
    dead = last(selections).selected().get(0);
    runUntil(
        () ->
            !last(selections).selected().contains(dead)
                && last(selections).leftOut().stream().anyMatch(out -> out.sensor().equals(dead)));
    int firstChance = step;
    assertThat(firstChance - death).isLessThanOrEqualTo(SILENT_AFTER + LATENESS + SURVEY_EVERY);

    runUntil(() -> step > 600);
    await().atMost(Program.PATIENCE).until(() -> taken() >= delivered);
    restartMosquitto();
    while (step < STEPS - SURVEY_EVERY) {
      runUntil(() -> true);
    }
    IntStream.range(step, STEPS).forEach(rest -> report());

    System.out.printf(
        Locale.ROOT,
        "Death at step %d, first chance at %d, too few on in %s%n",
        death,
        firstChance,
        stepsWithTooFew);
    assertThat(stepsWithTooFew).isNotEmpty().allMatch(each -> each >= death && each <= firstChance);
    assertThat(selections.all().stream().mapToInt(Selection::switches).sum()).isGreaterThan(5);
    assertTheDeathIsWarnedOf();
    assertThat(service.metric("sensor_select_refused_total")).isZero();
    assertThat(
            (double) sent.stream().filter(this::isCounted).count()
                / measurable.stream().filter(this::isCounted).count())
        .isCloseTo(shareThatReplayPredicts(), within(0.02));
  }

  private void subscribe() {
    mosquitto.subscribe(
        "air/+/schedule",
        (topic, json) ->
            devices.get(topic.split("/")[1]).retained = parse(new String(json, UTF_8)));
  }

  private void restartMosquitto() {
    mosquitto.close();
    await()
        .atMost(Program.PATIENCE)
        .until(() -> service.get("/health/ready").body().contains("MQTT"));
    devices.values().forEach(device -> device.retained = null);
    mosquitto.start();
    service.ready();
    subscribe();
    awaitTheService();
  }

  /** Runs from survey to survey, and stops just before one. */
  private void runUntil(BooleanSupplier done) {
    do {
      do {
        report();
        if (step % SURVEY_EVERY == HANDOVER_STEPS
            && step > WARM_UP + SURVEY_EVERY
            && isHandingOver()) {
          awaitTheService();
        }
      } while (step % SURVEY_EVERY != 0);
      if (step > WARM_UP + LATENESS + 2) {
        awaitTheService();
      }
    } while (!done.getAsBoolean() && step < STEPS);
  }

  private void report() {
    Instant time = start.plus(Duration.ofHours(step));
    if (devices.entrySet().stream()
            .filter(each -> !each.getKey().equals(dead) && each.getValue().isOn())
            .count()
        < SELECT) {
      stepsWithTooFew.add(step);
    }
    for (Reading air : field.next()) {
      Device device = devices.get(air.sensor());
      boolean arrives = luck.nextDouble() >= LOSS;
      boolean hears = luck.nextDouble() >= LOSS;
      if (air.sensor().equals(dead)) {
        continue;
      }
      var reading = new Reading("air", air.sensor(), time, air.value());
      measurable.add(reading);
      if (device.reportsAt(time)) {
        sent.add(reading);
        if (arrives) {
          delivered++;
          mosquitto.publish(
              "air/" + air.sensor() + "/up",
              "{\"pm25\": " + air.value() + ", \"ts\": " + time.getEpochSecond() + "}");
        }
        device.followed = hears ? device.retained : device.followed;
      }
    }
    step++;
  }

  /** Until the frames have closed, the snapshots have their selections, and those are retained. */
  private void awaitTheService() {
    // A lost report can keep the last frame but one from closing.
    Instant closed = start.plus(Duration.ofHours(step - LATENESS - 3));
    estimates.until(estimate -> !estimate.time().isBefore(closed));
    await()
        .atMost(Program.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .untilAsserted(
            () -> {
              Snapshot snapshot = last(snapshots);
              Selection selection = last(selections);
              Plan plan = last(plans);
              assertThat(selection.time()).isAfterOrEqualTo(snapshot.due());
              assertThat(snapshot.health())
                  .filteredOn(each -> selection.selected().contains(each.sensor()))
                  .allMatch(each -> each.state().works());
              assertThat(selection.selected()).allMatch(plan::isOn);
              assertNoHandoverIsNeedless(snapshot, plan);
              assertThat(devices)
                  .allSatisfy(
                      (id, device) ->
                          assertThat(
                                  device.retained != null
                                      && device.retained.get("on").asBoolean() == plan.isOn(id))
                              .isTrue());
            });
  }

  private static void assertNoHandoverIsNeedless(Snapshot snapshot, Plan plan) {
    long unheard =
        snapshot.health().stream()
            .filter(each -> plan.reason(each.sensor()) == Plan.Reason.SELECTED)
            .filter(
                each -> !Objects.equals(each.awakeUnder(), plan.on().get(each.sensor()).order()))
            .count();
    assertThat(snapshot.health())
        .filteredOn(
            each -> each.state().works() && plan.reason(each.sensor()) == Plan.Reason.HANDOVER)
        .hasSizeLessThanOrEqualTo((int) unheard);
  }

  private static <T extends Message> T last(TopicReader<T> reader) {
    List<T> all = reader.all();
    assertThat(all).isNotEmpty();
    return all.get(all.size() - 1);
  }

  private boolean isHandingOver() {
    return last(plans).on().size() > SELECT;
  }

  private void assertTheDeathIsWarnedOf() {
    await().atMost(Program.PATIENCE).until(() -> taken() >= delivered);
    assertThat(service.err()).contains("(missed-reports)", dead);
    assertThat(service.metric("sensor_select_warning{kind=\"missed-reports\"")).isOne();
    assertThat(parse(service.get("/api/networks/air/plan").body()).get("sensors"))
        .filteredOn(row -> !row.get("obeys").asBoolean())
        .extracting(row -> row.get("sensor").asText())
        .contains(dead);
  }

  private long taken() {
    return parse(service.get("/api/networks/air/status").body()).path("readings").asLong();
  }

  private static JsonNode parse(String json) {
    try {
      return Json.mapper().readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Replay's share leaves out the warm-up and the targets. */
  private boolean isCounted(Reading reading) {
    return !reading.time().isBefore(start.plus(Duration.ofHours(WARM_UP)))
        && !Set.of("s01", "s02").contains(reading.sensor());
  }

  private double shareThatReplayPredicts() {
    Path recording = Simulated.csv(folder.resolve("simulated.csv"), measurable);
    String flags =
        "--targets s01,s02 --select 6 --warm-up 4d --every 1d --half-life 10d --survey-every 11"
            + " --loss 0.02 --json";
    return Cli.run(
            Stream.concat(Stream.of("replay", recording), Stream.of(flags.split(" "))).toArray())
        .json()
        .get("readingsUsed")
        .asDouble();
  }
}
