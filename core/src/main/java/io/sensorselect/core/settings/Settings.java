package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Transform;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Every setting of a network. A definition here makes it a key of the settings file and a flag of
 * {@code replay}, and stores it with the network's state. State that was stored before the setting
 * existed gets its default, so the default must keep the earlier behaviour.
 */
public final class Settings {
  private static final List<Setting<?>> ALL = new ArrayList<>();

  /** The default warm-up without a prior, in steps. */
  public static final int WARM_UP_STEPS = 120;

  /** The default of {@code every}, in steps. */
  public static final int EVERY_STEPS = 24;

  /** The least default of {@code keep-readings}: a month, and time to fetch it. */
  public static final Duration USUAL_KEEPING = Duration.ofDays(40);

  public static final Setting<List<String>> TARGETS =
      define(
          "targets",
          SettingType.IDS,
          "The sensors to learn about. With none, the subset of greatest entropy is kept.");

  public static final Setting<List<SensorInfo>> PLACES =
      define(
          "places",
          SettingType.PLACE_TABLE,
          "Targets that have no sensor: a table of their names and coordinates.");

  public static final Setting<Integer> AREA =
      define("area", SettingType.COUNT, "So many further places, spread evenly among the sensors.")
          .byDefault("0", 0)
          .allowing(
              count -> count >= 0 && count <= Limits.PLACES,
              "a number of places up to " + Limits.PLACES);

  public static final Setting<List<String>> CANDIDATES =
      define("candidates", SettingType.IDS, "The sensors to choose from.")
          .byDefault("all but the targets", List.of());

  public static final Setting<Duration> STEP =
      define("step", SettingType.DURATION, "Readings in one step form a frame.")
          .required("the time between two readings of a sensor, such as 1h")
          .allowing(
              step -> step.toMillis() >= 1,
              "the time between two readings of a sensor, such as 1h");

  public static final Setting<Integer> SELECT =
      define("select", SettingType.COUNT, "How many sensors to keep on; with max-error, the most.")
          .required("the number of sensors to keep on")
          .allowing(
              count -> count >= 0 && count <= Limits.SENSORS,
              "the number of sensors to keep on, from 1 to "
                  + Limits.SENSORS
                  + ", or 0 with surveys");

  public static final Setting<LabelledMatrix> PRIOR =
      define(
          "prior",
          SettingType.MATRIX,
          "A covariance to start from, for targets that are seldom or never observed.");

  public static final Setting<Integer> SURVEY_EVERY =
      define(
              "survey-every",
              SettingType.COUNT,
              "Lets the unselected sensors sleep, and wakes all at every Nth step.")
          .byDefault("off", 0)
          .allowing(steps -> steps >= 0, "a positive number of steps");
  public static final Setting<Steer> STEER =
      define(
              "steer",
              SettingType.STEER,
              "Whether the service's plans reach the devices at once, after approval, or never. A"
                  + " replay always steers.")
          .byDefault("auto", Steer.AUTO)
          .checked(
              (name, steer, others) -> {
                if (steer != Steer.AUTO && others.get(SURVEY_EVERY) == 0) {
                  throw new BadInputException(
                      "steer is "
                          + steer.word()
                          + ", but without surveys no plan lets a sensor sleep; give survey-every,"
                          + " such as 11");
                }
              });

  public static final Setting<Duration> HALF_LIFE =
      define("half-life", SettingType.DURATION, "Evidence loses half its weight in this time.")
          .byDefault(
              "240 steps; with surveys, 120 of them",
              others ->
                  others.get(STEP).multipliedBy(Math.max(240, 120L * others.get(SURVEY_EVERY))))
          .checked(atLeastSteps(2));

  public static final Setting<Duration> WARM_UP =
      define("warm-up", SettingType.DURATION, "The time before the first selection.")
          .byDefault(
              WARM_UP_STEPS + " steps; 0 with a prior",
              others -> others.get(STEP).multipliedBy(others.has(PRIOR) ? 0 : WARM_UP_STEPS))
          .checked(
              (name, value, others) ->
                  atLeastSteps(others.has(PRIOR) ? 0 : 3).check(name, value, others));

  public static final Setting<Duration> EVERY =
      inSteps("every", EVERY_STEPS, "The time between selections, by the readings' own times.")
          .checked(atLeastSteps(1));

  public static final Setting<Double> SHRINKAGE =
      define("shrinkage", SettingType.NUMBER, "Pulls the covariance towards its diagonal.")
          .labelled("SHARE")
          .byDefault("0.005", 0.005)
          .allowing(
              share -> share >= 1e-6 && share < 1,
              "a share from 0.000001 to below 1, such as 0.005");

  public static final Setting<Transform.Kind> TRANSFORM =
      define(
              "transform",
              SettingType.TRANSFORM,
              "Learns from the roots or logarithms of skewed readings, or takes them as directions"
                  + " in degrees. Estimates keep their units.")
          .byDefault("none", Transform.Kind.NONE)
          .checked(
              (name, kind, others) -> {
                if (kind != Transform.Kind.NONE && others.has(PRIOR)) {
                  throw new BadInputException(
                      "transform is "
                          + kind.word()
                          + ", but a prior is in the readings' units; leave one of them out");
                }
              });
  public static final Setting<Duration> LATENESS =
      inSteps("lateness", 2, "How long a frame's estimate waits for late readings.")
          .checked(atMostSteps(Limits.LATENESS_STEPS));

  public static final Setting<Duration> HISTORY =
      inSteps("history", 1_000, "So many recent frames stay open to late readings.")
          .checked(atLeastSteps(1))
          .checked(atMostSteps(Limits.HISTORY_STEPS));

  public static final Setting<Duration> KEEP_READINGS =
      define(
              "keep-readings",
              SettingType.DURATION,
              "How far back the service can give its record, as series.csv.")
          .byDefault(
              "40d, or 1,000 steps if that is longer",
              others ->
                  Collections.max(List.of(USUAL_KEEPING, others.get(STEP).multipliedBy(1_000))))
          .checked(atLeastSteps(1));

  public static final Setting<Map<String, String>> ALIASES =
      define(
              "aliases",
              SettingType.RENAMINGS,
              "Lets a sensor go on under a new id, with all that was learnt under the old one.")
          .checked((name, aliases, others) -> Aliases.byOldId(aliases));

  public static final Setting<Duration> SILENT_AFTER =
      inSteps(
              "silent-after",
              24,
              "A sensor that misses the reports it owes for this long is no candidate.")
          .checked(atLeastSteps(1));

  public static final Setting<ValueRange> VALID_RANGE =
      define(
              "valid-range",
              SettingType.RANGE,
              "Drops values outside this range; either end may be left out.")
          .byDefault("any value", ValueRange.ANY);

  public static final Setting<Double> GLITCH_LIMIT =
      define(
              "glitch-limit",
              SettingType.NUMBER,
              "Drops an isolated value this many standard deviations from its mean; 0 for never.")
          .labelled("STDS")
          .byDefault("10", 10.0)
          .allowing(
              limit -> limit == 0 || limit >= 3, "3 or more standard deviations, or 0 for never");

  public static final Setting<Integer> STUCK_AFTER =
      define(
              "stuck-after",
              SettingType.COUNT,
              "So many equal values in a row mark a stuck sensor; 0 for never.")
          .byDefault("48", 48)
          .allowing(count -> count == 0 || count >= 2, "2 or more readings, or 0 for never");

  public static final Setting<Double> DRIFT_LIMIT =
      define(
              "drift-limit",
              SettingType.NUMBER,
              "Flags a sensor that has moved this many standard deviations against the others; 0"
                  + " for never.")
          .labelled("STDS")
          .byDefault("0.5", 0.5)
          .allowing(Settings::isAmount, "a number of standard deviations, or 0 for never");

  public static final Setting<Double> ALARM_ABOVE =
      define("alarm-above", SettingType.NUMBER, "Raises an alarm where a value is above this.")
          .checked(AlarmLimits::check);

  public static final Setting<Double> ALARM_BELOW =
      define("alarm-below", SettingType.NUMBER, "Raises an alarm where a value is below this.")
          .checked(AlarmLimits::check);

  public static final Setting<Duration> ALARM_MEAN =
      define(
              "alarm-mean",
              SettingType.DURATION,
              "The limits are on the running mean over this time, such as 8h or 24h.")
          .checked(atLeastSteps(1));

  public static final Setting<Instant> ALARMS_FROM =
      define(
              "alarms-from",
              SettingType.DATE,
              "The service raises alarms from this date on, even in old readings.")
          .byDefault("when it first heard the network", (Instant) null);

  public static final Setting<Integer> EPISODE_SELECT =
      define(
          "episode-select",
          SettingType.COUNT,
          "How many sensors to keep on while an alarm stands.");

  public static final Setting<Duration> TIME_LIMIT =
      define("time-limit", SettingType.DURATION, "The time that one solve may take.")
          .byDefault("10s", Duration.ofSeconds(10))
          .allowing(limit -> !limit.isZero(), "the time that one solve may take, such as 10s");

  public static final Setting<Double> GAP =
      amount("gap", "Stops a solve once no subset can be better by more than this.");

  public static final Setting<Double> SWITCH_MARGIN =
      amount(
          "switch-margin",
          "Keeps the current subset unless another's objective is higher by more than this.");

  public static final Setting<Integer> MAX_CHANGES =
      define("max-changes", SettingType.COUNT, "The most sensors that one selection may swap.")
          .allowing(count -> count >= 0, "0 or more");

  public static final Setting<Double> MAX_DUTY =
      define(
              "max-duty",
              SettingType.SHARE,
              "The sensors take turns, so that none reports in more than this share of the steps.")
          .allowing(share -> share > 0 && share <= 1, "a share above 0 and up to 1, such as 0.4")
          .checked(Settings::leavesRoomForSurveys);

  public static final Setting<Integer> BATTERY_REPORTS =
      define("battery-reports", SettingType.COUNT, "The reports that a full battery gives.")
          .allowing(reports -> reports > 0, "the number of reports that a full battery gives");

  public static final Setting<Instant> LAST_UNTIL =
      define(
              "last-until",
              SettingType.DATE,
              "The sensors take turns, so that every battery reaches this date.")
          .allowing(
              date ->
                  date.isAfter(Instant.EPOCH)
                      && date.isBefore(Instant.parse("3000-01-01T00:00:00Z")),
              "a date from 1970 to 2999")
          .checked(
              (name, date, others) -> {
                if (Objects.equals(others.find(SURVEY_EVERY), 0)) {
                  throw new BadInputException(
                      "last-until needs sensors that sleep; give survey-every, such as 11");
                }
              });

  public static final Setting<Double> MAX_ERROR =
      define(
              "max-error",
              SettingType.NUMBER,
              "Keeps on the fewest sensors at which each target's error is at most this.")
          .allowing(
              error -> error > 0 && Double.isFinite(error),
              "an error above 0, in the readings' units");

  public static final Setting<List<String>> REQUIRE =
      define("require", SettingType.IDS, "Always selects these sensors.");

  public static final Setting<List<String>> EXCLUDE =
      define("exclude", SettingType.IDS, "Never selects these sensors.");

  public static final Setting<List<SensorInfo>> SENSORS =
      define(
              "sensors",
              SettingType.SENSOR_TABLE,
              "A table of the sensors' coordinates, costs and groups, and of their own settings.")
          .checked((name, table, others) -> SensorColumns.check(table, others));

  public static final Setting<String> TOGETHER =
      define(
              "together",
              SettingType.COLUMN,
              "Switches and counts whole stations: the sensors that share this column of the table,"
                  + " or with / the start of their ids.")
          .checked(
              (name, column, others) -> SensorDirectory.requireColumn(others.get(SENSORS), column));

  public static final Setting<Double> BUDGET =
      define("budget", SettingType.NUMBER, "The most that the selected sensors may cost together.")
          .labelled("COST")
          .allowing(Settings::isAmount, "the most that the selected sensors may cost, 0 or more");

  public static final Setting<List<ConstraintSettings.GroupLimit>> GROUP_LIMIT =
      define(
          "group-limit",
          SettingType.GROUP_LIMITS,
          "How many sensors of a group to select; one end may be left out.");

  public static final Setting<Double> MIN_DISTANCE =
      define(
          "min-distance",
          SettingType.DISTANCE,
          "The least distance between two selected sensors, like 800m or 5km.");

  private Settings() {}

  /** In the order of their definitions. */
  public static List<Setting<?>> all() {
    return Collections.unmodifiableList(ALL);
  }

  /** Some settings under their names, in the order given. */
  public static Map<String, Setting<?>> byName(List<Setting<?>> settings) {
    Map<String, Setting<?>> byName = new LinkedHashMap<>();
    settings.forEach(setting -> byName.put(setting.name(), setting));
    return byName;
  }

  private static <T> Setting<T> define(String name, SettingType<T> type, String help) {
    var setting = new Setting<>(name, type, help);
    ALL.add(setting);
    return setting;
  }

  private static Setting<Duration> inSteps(String name, int steps, String help) {
    return define(name, SettingType.DURATION, help)
        .byDefault(
            String.format(Locale.ROOT, "%,d steps", steps),
            others -> others.get(STEP).multipliedBy(steps));
  }

  private static Setting<Double> amount(String name, String help) {
    return define(name, SettingType.NUMBER, help)
        .byDefault("0", 0.0)
        .allowing(Settings::isAmount, "0 or more");
  }

  private static void leavesRoomForSurveys(String name, double share, SettingValues others) {
    int surveyEvery = Objects.requireNonNullElse(others.find(SURVEY_EVERY), 0);
    if (surveyEvery > 0 && share * surveyEvery < 1 - 1e-9) {
      throw new BadInputException(
          "%s is %s, but the surveys alone take 1/%s of the steps; raise it, or raise survey-every to %s or more"
              .formatted(name, share, surveyEvery, (long) Math.ceil(1 / share)));
    }
  }

  private static boolean isAmount(double value) {
    return value >= 0 && Double.isFinite(value);
  }

  private static Setting.Check<Duration> atLeastSteps(int steps) {
    return (name, value, others) -> {
      Duration step = others.get(STEP);
      if (value.compareTo(step.multipliedBy(steps)) < 0) {
        throw new BadInputException(
            "%s is %s, but step is %s; give at least %s"
                .formatted(
                    name,
                    Durations.format(value),
                    Durations.format(step),
                    Durations.format(step.multipliedBy(steps))));
      }
    };
  }

  private static Setting.Check<Duration> atMostSteps(int steps) {
    return (name, value, others) -> {
      if (value.dividedBy(others.get(STEP)) > steps) {
        throw new BadInputException(
            name
                + " is "
                + Durations.format(value)
                + ", and the limit is "
                + steps
                + " steps; lower it or lengthen step");
      }
    };
  }
}
