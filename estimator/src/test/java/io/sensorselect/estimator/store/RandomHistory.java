package io.sensorselect.estimator.store;

import io.sensorselect.core.Transform;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.Bench;
import io.sensorselect.estimator.SensorFaultsTest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A seeded history of one simulated network: untidy readings, plans, batteries, maintenance, edits,
 * resets and pauses. Each event is one call of the service, so a restart can fall between any two.
 */
final class RandomHistory {
  private static final String SENSORS = "abcdefgh";

  /** What can go wrong with one sensor, or with all, for a while. */
  private enum Fault {
    DEAD,
    STUCK,
    SHIFTED,
    DEAF,
    SLEEPLESS,
    UPLOADS_DAILY,
    WRONG_ZONE,
    WRONG_YEAR,
    RESTARTED_IN_1970
  }

  private record Spell(Fault fault, String sensors, int end) {}

  private final Random random;
  private final List<Consumer<LiveNetwork>> events = new ArrayList<>();
  private final List<Spell> spells = new ArrayList<>();
  private final Map<Integer, List<Reading>> delayed = new HashMap<>();
  private final NetworkSettingsBuilder settings = Bench.settings();
  private Plan plan = Plan.none(settings.build());
  private int hour;
  private boolean hasLimit;

  RandomHistory(long seed) {
    random = new Random(seed);
  }

  List<Consumer<LiveNetwork>> events(int hours) {
    boolean inRealTime = random.nextBoolean();
    settings.set(Settings.HISTORY, hours(50, 1000)).set(Settings.HALF_LIFE, hours(12, 240));
    surveyEvery(oneOf(0, 5, 5));
    settings.set(Settings.STUCK_AFTER, 12).set(Settings.BATTERY_REPORTS, oneOf(null, 2_000));
    settings.set(Settings.PRIOR, random.nextInt(4) == 0 ? SensorFaultsTest.prior() : null);
    settings.set(Settings.DRIFT_LIMIT, oneOf(0.0, 0.5, 0.5));
    limit();
    apply();
    for (; hour < hours; hour++) {
      Instant now = Bench.at(inRealTime ? hour : hours).plusSeconds(inRealTime ? 30 : 100L * hour);
      events.add(network -> network.now = now);
      report();
      switch (random.nextInt(150)) {
        case 0, 1, 2, 3, 4, 5 -> plan();
        case 6, 7, 8, 9, 10, 11 -> pause();
        case 12, 13, 14 -> edit();
        case 15, 16, 17, 18 -> startASpell();
        case 19 -> tell(new Notice.Reset(Bench.NETWORK, random.nextInt(6) == 0 ? null : sensor()));
        case 20 -> events.add(network -> network.network.refused(30, "no time"));
        case 21, 22, 23, 24, 25 ->
            tell(
                new Notice.Battery(
                    Bench.NETWORK,
                    sensor(),
                    random.nextInt(4) == 0 ? null : Bench.at(hour),
                    random.nextInt(101)));
        case 26, 27 -> maintain();
        case 28 ->
            tell(
                new Notice.Maintenance(
                    Bench.NETWORK, Order.accept(Bench.NETWORK, Bench.at(hour), sensor())));
        default -> {}
      }
    }
    pause();
    return events;
  }

  private void report() {
    List<Reading> due = Objects.requireNonNullElseGet(delayed.remove(hour), ArrayList::new);
    for (Reading reading : Bench.frame(random, hour, SENSORS)) {
      String sensor = reading.sensor();
      boolean planned =
          has(sensor, Fault.DEAF)
              ? plan.isSurvey(reading.time())
              : plan.reportsAt(sensor, reading.time());
      int fate = random.nextInt(200);
      if ((planned || has(sensor, Fault.SLEEPLESS)) && !has(sensor, Fault.DEAD) && fate >= 10) {
        int delay =
            has(sensor, Fault.UPLOADS_DAILY) ? 23 - hour % 24 : fate < 13 ? random.nextInt(80) : 0;
        Reading sent = spoil(reading, fate == 13);
        List<Reading> batch =
            delay == 0 ? due : delayed.computeIfAbsent(hour + delay, later -> new ArrayList<>());
        batch.add(sent);
        if (fate == 14 || fate == 15) {
          batch.add(LiveNetwork.shifted(sent, Duration.ofSeconds(fate - 14)));
        }
      }
    }
    due.forEach(reading -> events.add(network -> network.take(reading)));
  }

  private Reading spoil(Reading reading, boolean glitch) {
    String sensor = reading.sensor();
    double value =
        has(sensor, Fault.STUCK) ? 10 : reading.value() + (has(sensor, Fault.SHIFTED) ? 25 : 0);
    long hoursAhead =
        (has(sensor, Fault.WRONG_ZONE) ? 3 : 0)
            + (has(sensor, Fault.WRONG_YEAR) ? 9_000 : 0)
            + (has(sensor, Fault.RESTARTED_IN_1970) ? -470_000 : 0);
    return new Reading(Bench.NETWORK, sensor, Bench.at(hour + hoursAhead), glitch ? 9999 : value);
  }

  private boolean has(String sensor, Fault fault) {
    return spells.stream()
        .anyMatch(
            spell ->
                spell.fault() == fault && spell.end() > hour && spell.sensors().contains(sensor));
  }

  private void startASpell() {
    boolean all = random.nextInt(3) == 0;
    spells.add(
        new Spell(
            oneOf(Fault.values()),
            all ? SENSORS : sensor(),
            hour + random.nextInt(all ? 40 : 120)));
  }

  private void plan() {
    Map<String, Plan.Duty> on = new HashMap<>(plan.tried().on());
    on.keySet().removeIf(sensor -> random.nextInt(3) == 0);
    while (on.size() < 3) {
      on.put(
          sensor(),
          new Plan.Duty(
              oneOf(Plan.Reason.SELECTED, Plan.Reason.SELECTED, Plan.Reason.HANDOVER),
              plan.number() + 1));
    }
    plan =
        Bench.plan(
            plan.number() + 1,
            hour + random.nextInt(7) - 3,
            settings.build().estimator().surveyEvery(),
            on);
    if (random.nextInt(4) == 0) {
      plan.off().forEach(sensor -> on.put(sensor, new Plan.Duty(Plan.Reason.TRIAL, 1)));
      plan =
          new Plan(
              Bench.NETWORK,
              plan.number(),
              plan.from(),
              plan.step(),
              plan.surveyEvery(),
              on,
              Set.of(),
              new Plan.Steering(true, true, false, null));
    }
    tell(new Notice.Planned(Bench.NETWORK, plan));
  }

  private void maintain() {
    Instant from = random.nextBoolean() ? null : Bench.at(hour + 10 - random.nextInt(60));
    Instant until = random.nextInt(3) == 0 ? null : Bench.at(hour + 11 + random.nextInt(30));
    tell(
        new Notice.Maintenance(
            Bench.NETWORK,
            random.nextBoolean()
                ? Order.pause(Bench.NETWORK, Bench.at(hour), sensor(), from, until)
                : Order.resume(Bench.NETWORK, Bench.at(hour), sensor(), from)));
  }

  private void edit() {
    switch (random.nextInt(11)) {
      case 10 -> limit();
      case 0, 1, 2 ->
          settings.set(
              Settings.ALIASES,
              random.nextInt(4) == 0 ? Map.of() : Map.of(oneOf("y", "z"), sensor()));
      case 3 -> settings.set(Settings.TARGETS, List.of(sensor()));
      case 4 -> surveyEvery(oneOf(0, 1, 5, 11));
      case 5 ->
          settings
              .set(Settings.PRIOR, null)
              .set(
                  Settings.TRANSFORM,
                  oneOf(
                      hasLimit
                          ? new Transform.Kind[] {Transform.Kind.NONE, Transform.Kind.LOG}
                          : Transform.Kind.values()));
      case 6 -> settings.set(Settings.STEP, hours(1, 1, 2));
      case 7 ->
          settings.set(Settings.LATENESS, hours(0, 2, 6)).set(Settings.SILENT_AFTER, hours(4, 24));
      case 8 -> settings.set(Settings.HISTORY, hours(20, 1000));
      default ->
          settings.set(Settings.SHRINKAGE, oneOf(0.005, 0.1)).set(Settings.EVERY, hours(6, 24));
    }
    apply();
  }

  /** One that the sensors pass now and then, or none. */
  private void limit() {
    hasLimit =
        random.nextBoolean() && settings.build().estimator().transform() != Transform.Kind.ANGLE;
    settings
        .set(Settings.ALARM_ABOVE, hasLimit ? oneOf(11.0, 12.0) : null)
        .set(Settings.ALARM_MEAN, hasLimit ? oneOf(null, Duration.ofHours(8)) : null)
        .set(Settings.ALARMS_FROM, hasLimit ? oneOf(null, Bench.at(0)) : null);
  }

  /** With the settings that depend on whether there are surveys. */
  private void surveyEvery(int steps) {
    int select = steps == 0 ? 2 : oneOf(0, 2, 2);
    settings
        .surveyEvery(steps)
        .select(select)
        .set(Settings.MAX_ERROR, select == 0 ? null : oneOf(null, 0.5));
    settings.set(Settings.LAST_UNTIL, steps == 0 ? null : oneOf(null, Bench.at(5_000)));
  }

  private void apply() {
    NetworkSettings edited = settings.build();
    events.add(network -> network.edit(edited.toBuilder()));
  }

  /** The service sends a status after its ticks. */
  private void pause() {
    events.add(network -> network.pause().sent.add(network.status()));
  }

  private void tell(Notice notice) {
    events.add(network -> network.tell(notice));
  }

  private String sensor() {
    return Character.toString(SENSORS.charAt(random.nextInt(SENSORS.length())));
  }

  private Duration hours(Integer... choices) {
    return Duration.ofHours(oneOf(choices));
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
