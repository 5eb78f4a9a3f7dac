package io.sensorselect.core.settings;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Transform;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The {@link Settings} by which readings become Σ, and the arithmetic of steps. */
public final class EstimatorSettings {
  private final SettingValues values;

  // These are asked for at every reading, and so are looked up once.
  private final long stepMillis;
  private final long latenessSteps;
  private final long historySteps;
  private final long silentAfterSteps;
  private final int surveyEvery;
  private final int stuckAfter;
  private final double glitchLimit;
  private final ValueRange validRange;
  private final Transform.Kind transform;

  EstimatorSettings(SettingValues values) {
    this.values = values;
    this.stepMillis = step().toMillis();
    this.latenessSteps = steps(lateness());
    this.historySteps = steps(get(Settings.HISTORY));
    this.silentAfterSteps = steps(get(Settings.SILENT_AFTER));
    this.surveyEvery = get(Settings.SURVEY_EVERY);
    this.stuckAfter = get(Settings.STUCK_AFTER);
    this.glitchLimit = get(Settings.GLITCH_LIMIT);
    this.validRange = get(Settings.VALID_RANGE);
    this.transform = get(Settings.TRANSFORM);
  }

  /** Any setting that always has a value. The methods below are shorthands for this. */
  public <T> T get(Setting<T> setting) {
    return values.get(setting);
  }

  public Duration step() {
    return values.get(Settings.STEP);
  }

  public Duration halfLife() {
    return values.get(Settings.HALF_LIFE);
  }

  public Duration warmUp() {
    return values.get(Settings.WARM_UP);
  }

  public Duration every() {
    return values.get(Settings.EVERY);
  }

  public Duration lateness() {
    return values.get(Settings.LATENESS);
  }

  public int surveyEvery() {
    return surveyEvery;
  }

  public double shrinkage() {
    return values.get(Settings.SHRINKAGE);
  }

  public ValueRange validRange() {
    return validRange;
  }

  public Transform.Kind transform() {
    return transform;
  }

  public int stuckAfter() {
    return stuckAfter;
  }

  public double glitchLimit() {
    return glitchLimit;
  }

  public @Nullable LabelledMatrix prior() {
    return values.find(Settings.PRIOR);
  }

  public long stepMillis() {
    return stepMillis;
  }

  public long latenessSteps() {
    return latenessSteps;
  }

  public long silentAfterSteps() {
    return silentAfterSteps;
  }

  /** The closed frames that can still be amended. */
  public long historySteps() {
    return historySteps;
  }

  /** The number of the step that holds a time, counted from 1970-01-01T00:00:00Z. */
  public long stepOf(Instant time) {
    return stepOf(time.toEpochMilli());
  }

  /** The same for a time in milliseconds since then. */
  public long stepOf(long millis) {
    return Math.floorDiv(millis, stepMillis);
  }

  /** The time at which a step starts. */
  public Instant startOf(long number) {
    return Instant.ofEpochMilli(number * stepMillis);
  }

  /** The share of the steps in which a sensor reports, if it is on for a share of the time. */
  public double dutyAt(double shareOn) {
    return surveyEvery == 0 ? shareOn : shareOn + (1 - shareOn) / surveyEvery;
  }

  /** The inverse of {@link #dutyAt}. It is negative for a duty that the surveys alone exceed. */
  public double shareOnAt(double duty) {
    return surveyEvery == 1 ? 1 : (duty - dutyAt(0)) / (1 - dutyAt(0));
  }

  /** The steps from one time to another, which may be a fraction or negative. */
  public double stepsBetween(Instant from, Instant to) {
    return (double) (to.toEpochMilli() - from.toEpochMilli()) / stepMillis;
  }

  /** A duration in steps, rounded up. */
  public long steps(Duration duration) {
    return -Math.floorDiv(-duration.toMillis(), stepMillis);
  }
}
