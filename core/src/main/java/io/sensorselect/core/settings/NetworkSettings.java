package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All {@link Settings} of one network, with their defaults filled in and checked. Immutable. */
public final class NetworkSettings {
  private final String name;
  private final SettingValues given;
  private final SettingValues values;
  private final Map<String, String> newIds;
  private final EstimatorSettings estimator;
  private final ConstraintSettings constraints;
  private final SensorDirectory directory;
  private final SensorDirectory places;
  private @Nullable String fingerprint;

  NetworkSettings(String name, SettingValues given) {
    this.name = Names.network(name);
    this.given = given.copy();
    this.values = given.completed(Settings.all());
    this.newIds = Aliases.byOldId(values.get(Settings.ALIASES));
    Aliases.respell(values, this::currentId);
    this.estimator = new EstimatorSettings(values);
    this.constraints = ConstraintSettings.of(values);
    if (!candidates().isEmpty() && select() > candidates().size()) {
      throw new BadInputException(
          "select is "
              + select()
              + ", but there are only "
              + candidates().size()
              + " candidates; lower it or list more");
    }
    this.directory = constraints.directory();
    this.places = new SensorDirectory(values.get(Settings.PLACES), null);
    SensorColumns.check(places.table(), values);
    if (select() == 0 && estimator.surveyEvery() == 0) {
      throw new BadInputException(
          "select is 0, so nobody would report; give the number of sensors to keep on, or give"
              + " survey-every");
    }
    if (hasErrorGoal()
        && targets().isEmpty()
        && places.table().isEmpty()
        && get(Settings.AREA) == 0) {
      throw new BadInputException(
          "max-error is the error at the targets, and there are none; name some under targets");
    }
    if (hasErrorGoal() && select() == 0) {
      throw new BadInputException(
          "max-error keeps up to select sensors on, and select is 0; leave one of them out");
    }
    AlarmLimits.check(this);
    Set<String> seen = new HashSet<>();
    for (String target : targets()) {
      if (!seen.add(target)) {
        throw new BadInputException(
            "target " + Names.quote(target) + " is listed twice; list it once");
      }
      if (candidates().contains(target) || constraints.require().contains(target)) {
        throw new BadInputException(
            Names.quote(target)
                + " is both a target and a candidate; take it off one of the lists");
      }
    }
  }

  /** Starts from the defaults, which are counted in steps. */
  public static NetworkSettingsBuilder builder(String name) {
    return builder(name, new SettingValues());
  }

  /** Starts from some values. */
  public static NetworkSettingsBuilder builder(String name, SettingValues given) {
    return new NetworkSettingsBuilder(name, given.copy());
  }

  /** Starts from what was given for these settings, so that defaults follow any change. */
  public NetworkSettingsBuilder toBuilder() {
    return builder(name, given);
  }

  /** These settings, with plans that reach the devices at once. */
  public NetworkSettings steered() {
    return get(Settings.STEER) == Steer.AUTO ? this : toBuilder().set(Settings.STEER, null).build();
  }

  /** These settings with their ids as they are spelled now, and then under other aliases. */
  public NetworkSettings withAliases(Map<String, String> aliases) {
    return builder(name, values).set(Settings.ALIASES, aliases).build();
  }

  /**
   * Starts from these settings without what moves the number of readings: a cap on duty, a date, a
   * goal for the error or more sensors in an episode.
   */
  public NetworkSettingsBuilder withoutLimits() {
    NetworkSettingsBuilder builder = toBuilder();
    List<Setting<?>> limits =
        List.of(
            Settings.MAX_DUTY, Settings.LAST_UNTIL, Settings.MAX_ERROR, Settings.EPISODE_SELECT);
    limits.forEach(limit -> builder.set(limit, null));
    for (var table : List.of(Settings.SENSORS, Settings.PLACES)) {
      builder.set(
          table,
          get(table).stream()
              .map(row -> row.without(limits.stream().map(Setting::name).toList()))
              .toList());
    }
    return builder;
  }

  public String name() {
    return name;
  }

  /** The value of a setting that always has one. */
  public <T> T get(Setting<T> setting) {
    return values.get(setting);
  }

  /** The value of a setting that may be absent. */
  public <T> @Nullable T find(Setting<T> setting) {
    return values.find(setting);
  }

  /**
   * A sensor's, a station's or a place's value of a setting, which a column of its table may
   * override.
   */
  public <T extends Comparable<T>> @Nullable T find(Setting<T> setting, String id) {
    return directory.setting(setting, id, places.setting(setting, id, find(setting)));
  }

  /** The same, but never from the row of another sensor of its station. */
  <T> @Nullable T findOwn(Setting<T> setting, String id) {
    T own = directory.ownSetting(setting, id);
    own = own != null ? own : places.ownSetting(setting, id);
    return own != null ? own : find(setting);
  }

  /** Whether a setting was given, and is not just its default. */
  public boolean isGiven(Setting<?> setting) {
    return given.has(setting);
  }

  /** Whether the network, or some row of its tables, has a value for a setting. */
  public boolean isSetForAny(Setting<?> setting) {
    return values.has(setting)
        || Stream.concat(directory.table().stream(), places.table().stream())
            .anyMatch(row -> row.labels().containsKey(setting.name()));
  }

  /**
   * Whether some target or place has a {@code max-error}. That of any other sensor counts for
   * nothing.
   */
  public boolean hasErrorGoal() {
    return values.has(Settings.MAX_ERROR)
        || Stream.concat(targets().stream(), places.table().stream().map(SensorInfo::sensor))
            .anyMatch(id -> find(Settings.MAX_ERROR, id) != null);
  }

  /** Whether the sensors take turns, to keep a duty or to reach a date. */
  public boolean hasRota() {
    return isSetForAny(Settings.MAX_DUTY) || isSetForAny(Settings.LAST_UNTIL);
  }

  /** Whether the table gives a sensor a duty of 1 and no battery of its own. */
  public boolean isOnMains(String id) {
    return Objects.equals(directory.setting(Settings.MAX_DUTY, id, null), 1.0)
        && directory.setting(Settings.BATTERY_REPORTS, id, null) == null;
  }

  /** Empty to ask for the most informative sensors overall. */
  public List<String> targets() {
    return get(Settings.TARGETS);
  }

  /** The only sensors that may be selected; empty for all but the targets. */
  public List<String> candidates() {
    return get(Settings.CANDIDATES);
  }

  public int select() {
    return get(Settings.SELECT);
  }

  /** Whether the present selection may be kept although a better one is known. */
  public boolean resistsSwitching() {
    return values.has(Settings.MAX_CHANGES) || get(Settings.SWITCH_MARGIN) > 0;
  }

  public ConstraintSettings constraints() {
    return constraints;
  }

  /** The id that a sensor goes by now, if {@code aliases} gives it a new one. */
  public @Nullable String aliasOf(String sensor) {
    return newIds.get(sensor);
  }

  /** The id that a sensor goes by now, from any spelling of its present id or an earlier one. */
  public String currentId(String sensor) {
    String id = Names.normalised(sensor);
    return newIds.getOrDefault(id, id);
  }

  public SensorDirectory directory() {
    return directory;
  }

  public EstimatorSettings estimator() {
    return estimator;
  }

  /**
   * A short text that changes whenever a setting does. Defaults are left out of it, so that a
   * release which adds a setting does not look like an edit.
   */
  public String fingerprint() {
    if (fingerprint == null) {
      Map<String, Object> chosen = new TreeMap<>(Map.of("", name));
      for (Setting<?> setting : Settings.all()) {
        Object value = values.find(setting);
        if (value != null
            && (setting.isRequired() || !value.equals(setting.defaultAmong(values)))) {
          chosen.put(setting.name(), value);
        }
      }
      fingerprint = UUID.nameUUIDFromBytes(StoredSettings.json(chosen)).toString().substring(0, 8);
    }
    return fingerprint;
  }
}
