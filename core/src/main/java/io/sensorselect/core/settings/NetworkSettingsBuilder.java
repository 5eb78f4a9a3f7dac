package io.sensorselect.core.settings;

import io.sensorselect.core.LabelledMatrix;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects a network's settings in code. Only {@code step} and {@code select} have no default. */
public final class NetworkSettingsBuilder {
  private final String name;
  private final SettingValues values;

  NetworkSettingsBuilder(String name, SettingValues values) {
    this.name = name;
    this.values = values;
  }

  /** Sets any setting, or with null returns it to its default. The rest are shorthands. */
  public <T> NetworkSettingsBuilder set(Setting<T> setting, @Nullable T value) {
    values.set(setting, value);
    return this;
  }

  public NetworkSettingsBuilder targets(List<String> targets) {
    return set(Settings.TARGETS, targets);
  }

  public NetworkSettingsBuilder candidates(List<String> candidates) {
    return set(Settings.CANDIDATES, candidates);
  }

  public NetworkSettingsBuilder select(int select) {
    return set(Settings.SELECT, select);
  }

  public NetworkSettingsBuilder step(Duration step) {
    return set(Settings.STEP, step);
  }

  public NetworkSettingsBuilder halfLife(Duration halfLife) {
    return set(Settings.HALF_LIFE, halfLife);
  }

  public NetworkSettingsBuilder warmUp(Duration warmUp) {
    return set(Settings.WARM_UP, warmUp);
  }

  public NetworkSettingsBuilder every(Duration every) {
    return set(Settings.EVERY, every);
  }

  public NetworkSettingsBuilder silentAfter(Duration silentAfter) {
    return set(Settings.SILENT_AFTER, silentAfter);
  }

  public NetworkSettingsBuilder surveyEvery(int surveyEvery) {
    return set(Settings.SURVEY_EVERY, surveyEvery);
  }

  public NetworkSettingsBuilder prior(LabelledMatrix prior) {
    return set(Settings.PRIOR, prior);
  }

  public NetworkSettingsBuilder timeLimit(Duration timeLimit) {
    return set(Settings.TIME_LIMIT, timeLimit);
  }

  public NetworkSettingsBuilder gap(double gap) {
    return set(Settings.GAP, gap);
  }

  public NetworkSettingsBuilder switchMargin(double switchMargin) {
    return set(Settings.SWITCH_MARGIN, switchMargin);
  }

  public NetworkSettingsBuilder constraints(ConstraintSettings constraints) {
    return set(Settings.REQUIRE, constraints.require())
        .set(Settings.EXCLUDE, constraints.exclude())
        .set(Settings.SENSORS, constraints.sensors())
        .set(Settings.TOGETHER, constraints.together())
        .set(Settings.BUDGET, constraints.budget())
        .set(Settings.GROUP_LIMIT, constraints.groupLimits())
        .set(Settings.MIN_DISTANCE, constraints.minDistance());
  }

  /** Fills in the defaults and checks the whole. */
  public NetworkSettings build() {
    return new NetworkSettings(name, values);
  }
}
