package io.sensorselect.ingest.live.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.CommandSettings.Hearing;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.devices.Template;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Simulated devices that take a period and no phase, behind a queue or listening. */
class CommanderTest {

  private static final long HOUR = 3_600_000;
  private static final int SURVEY_EVERY = 11;
  private static final long SURVEY = SURVEY_EVERY * HOUR;
  private static final long START = 50_000 * SURVEY;
  private static final NetworkSettings NETWORK =
      NetworkSettings.builder("net")
          .step(Duration.ofHours(1))
          .select(1)
          .surveyEvery(SURVEY_EVERY)
          .build();

  private static CommandSettings settings(String payload, Hearing hearing, Platform platform) {
    return new CommandSettings(List.of(new Template(payload, null)), hearing, platform, 10, null);
  }

  private static Plan plan(boolean on, Plan.Steering steering) {
    return new Plan(
        "net",
        1,
        Instant.EPOCH,
        Duration.ofHours(1),
        SURVEY_EVERY,
        on ? Map.of("a", new Plan.Duty(Plan.Reason.SELECTED, 1)) : Map.of(),
        on ? Set.of() : Set.of("a"),
        steering);
  }

  /** One device and its commander, which is looked at once a minute. */
  private static final class Loop {
    final CommandSettings settings;
    final Random luck;
    final Deque<Long> queue = new ArrayDeque<>();
    final List<Long> reports = new ArrayList<>();
    final List<Long> commands = new ArrayList<>();
    Commander commander;
    double rate = 1;
    double loss;
    boolean deaf;
    long now = START;
    long period = HOUR;
    long next;

    Loop(CommandSettings settings, long seed) {
      this.settings = settings;
      luck = new Random(seed);
      next = START + luck.nextInt((int) HOUR);
      commander = new Commander(NETWORK, settings, Map.of());
    }

    Loop run(int hours, boolean on) {
      return run(hours, plan(on, Plan.Steering.AUTO));
    }

    Loop run(int hours, Plan plan) {
      for (long end = now + hours * HOUR; now < end; now = Math.min(now + 60_000, next)) {
        if (now == next) {
          report(plan);
        }
        for (SensorSchedule command : commander.due(plan, Instant.ofEpochMilli(now), Set.of())) {
          commands.add(now);
          if (settings.replacesTheQueue()) {
            queue.clear();
          }
          queue.add(command.period().toMillis());
          if (settings.hearing() == Hearing.LISTENING) {
            deliver();
          }
        }
      }
      return this;
    }

    private void report(Plan plan) {
      reports.add(now);
      sleepFrom(now);
      if (luck.nextDouble() >= loss) {
        commander.hear(
            new Reading("net", "a", Instant.ofEpochMilli(now), 1), plan, Instant.ofEpochMilli(now));
        deliver();
      }
    }

    private void deliver() {
      Long command = queue.poll();
      if (command != null && !deaf && luck.nextDouble() >= loss) {
        period = command;
        sleepFrom(now);
      }
    }

    long surveysMet() {
      return reports.stream()
          .filter(time -> time % SURVEY < HOUR)
          .map(time -> time / SURVEY)
          .distinct()
          .count();
    }

    long mostCommandsInADay() {
      return commands.stream()
          .mapToLong(
              first ->
                  commands.stream()
                      .filter(time -> time >= first && time < first + 24 * HOUR)
                      .count())
          .max()
          .orElse(0);
    }

    void clear() {
      reports.clear();
      commands.clear();
    }

    private void sleepFrom(long time) {
      next =
          settings.keepsPhase()
              ? (time / period + 1) * period + 1_000
              : time + Math.round(period * rate);
    }
  }

  static Stream<CommandSettings> kinds() {
    return Stream.of(
        settings("{periodSeconds}", Hearing.SLEEPING, Platform.THINGS_STACK),
        settings("{periodSeconds}", Hearing.SLEEPING, Platform.CHIRPSTACK),
        settings("{periodMinutes}", Hearing.SLEEPING, null),
        settings("{periodSeconds}", Hearing.LISTENING, null),
        settings("{periodSeconds} {phaseSeconds}", Hearing.SLEEPING, null));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aDriftingDeviceMeetsEverySurveyOnFewCommandsAndWakesAgain(CommandSettings settings) {
    for (double rate : new double[] {0.97, 0.995, 1, 1.005, 1.03}) {
      var loop = new Loop(settings, 1);
      loop.rate = rate;
      loop.run(2 * SURVEY_EVERY + 3, true);
      assertThat(loop.commands).as("it is on already").isEmpty();
      loop.clear();
      loop.run(60 * SURVEY_EVERY, false);
      assertThat(loop.surveysMet()).as("at rate %s", rate).isEqualTo(60);
      assertThat(loop.reports).hasSizeLessThanOrEqualTo(62);
      assertThat(loop.commands).hasSizeLessThanOrEqualTo(8);
      loop.clear();
      loop.run(2 * SURVEY_EVERY, true);
      assertThat(loop.commands).hasSize(1);
      assertThat(loop.period).isEqualTo(HOUR);
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void lostMessagesAreMendedWithinTheAllowance(CommandSettings settings) {
    long met = 0;
    long reports = 0;
    for (int seed = 0; seed < 20; seed++) {
      var loop = new Loop(settings, seed);
      loop.rate = seed % 2 == 0 ? 0.995 : 1.005;
      loop.loss = 0.05;
      for (int turn = 0; turn < 10; turn++) {
        loop.run(30, true).run(82, false);
      }
      assertThat(loop.mostCommandsInADay()).isLessThanOrEqualTo(10);
      met += loop.surveysMet();
      reports += loop.reports.size();
    }
    assertThat(met / (20 * 102.0)).isGreaterThan(0.95);
    assertThat(reports / (20 * 1_120.0)).as("the plan asks for 0.33").isBetween(0.27, 0.38);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aDeviceThatNeverObeysGetsNoMoreThanItsAllowance(CommandSettings settings) {
    var loop = new Loop(settings, 1);
    loop.deaf = true;
    assertThat(loop.run(100, false).mostCommandsInADay()).isBetween(5L, 9L);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aDeviceThatFallsBackToItsOwnPeriodIsToldAgain(CommandSettings settings) {
    var loop = new Loop(settings, 1).run(50, false);
    loop.period = HOUR / 3;
    loop.next = loop.now + 1;
    loop.run(SURVEY_EVERY * 2, false).clear();
    assertThat(loop.run(SURVEY_EVERY * 10, false).reports).hasSize(10);
    assertThat(loop.surveysMet()).isEqualTo(10);
  }

  @Property(tries = 15, seed = "22")
  void aRestartAtAnyTimeChangesNoCommand(@ForAll @IntRange(max = 4) int kind, @ForAll long seed) {
    CommandSettings settings = kinds().toList().get(kind);
    List<Loop> loops = List.of(new Loop(settings, seed), new Loop(settings, seed));
    for (int hour = 0; hour < 300; hour++) {
      for (Loop loop : loops) {
        loop.loss = 0.1;
        loop.rate = 1.005;
        loop.run(1, hour % 70 < 20);
      }
      Commands stored = Json.read(Json.write(loops.get(1).commander.stored(0)), Commands.class);
      loops.get(1).commander = new Commander(NETWORK, settings, stored.devices());
    }
    assertThat(loops.get(1).commands).isNotEmpty().isEqualTo(loops.get(0).commands);
  }

  @Test
  void anOddPeriodIsNotSentWithoutRoomForTheRegularOne() {
    var loop =
        new Loop(
            new CommandSettings(
                List.of(new Template("{periodSeconds}", null)), Hearing.LISTENING, null, 5, null),
            1);
    loop.run(SURVEY_EVERY + 2, false).run(4, true).run(3, false);

    assertThat(loop.commands).hasSize(3);
    assertThat(loop.period).isEqualTo(HOUR);
  }

  @Test
  void aTrialCommandsNoDeviceUnlessItHasToWakeIt() {
    Plan trial = plan(true, new Plan.Steering(true, true, false, null));
    var loop = new Loop(kinds().findFirst().orElseThrow(), 1);
    loop.period = HOUR / 4;
    assertThat(loop.run(50, trial).commands).isEmpty();
    assertThat(loop.run(50, false).run(30, trial).period).isEqualTo(HOUR);
  }

  @Test
  void aStationGetsOneCommandAndNoneWhileItsUplinkIsBeingAnswered() {
    var commander =
        new Commander(
            NETWORK.toBuilder().set(Settings.TOGETHER, "/").build(),
            kinds().findFirst().orElseThrow(),
            Map.of());
    Plan plan = plan(false, Plan.Steering.AUTO);
    Instant time = Instant.ofEpochMilli(START + 2 * HOUR);
    Stream.of("a/ozone", "a/pm25")
        .forEach(id -> commander.hear(new Reading("net", id, time, 1), plan, time));
    assertThat(commander.due(plan, time.plusSeconds(2), Set.of())).isEmpty();
    assertThat(commander.due(plan, time.plusSeconds(20), Set.of()))
        .singleElement()
        .extracting(SensorSchedule::sensor, SensorSchedule::period)
        .containsExactly("a", Duration.ofMinutes(8 * 60 + 30));
  }

  @Test
  void historyCommandsNobody() {
    var commander = new Commander(NETWORK, kinds().findFirst().orElseThrow(), Map.of());
    Plan plan = plan(false, Plan.Steering.AUTO);
    Instant now = Instant.ofEpochMilli(START);
    commander.hear(new Reading("net", "a", now.minus(Duration.ofDays(9)), 1), plan, now);
    assertThat(commander.due(plan, now, Set.of())).isEmpty();
  }
}
