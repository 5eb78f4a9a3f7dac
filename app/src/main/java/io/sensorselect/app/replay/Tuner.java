package io.sensorselect.app.replay;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Transform;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.recording.Recording;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Picks the transform, the half-life and the shrinkage, one after the other, by replaying the first
 * third of a recording. That is a small sample, and one different choice of sensors can move its
 * error by a percent. So a value must be clearly better there to be picked. It also looks for a
 * better {@link Split} of the same readings.
 */
public final class Tuner {
  /** The settings that it can pick. */
  public static final List<Setting<?>> TUNABLE =
      List.of(Settings.TRANSFORM, Settings.HALF_LIFE, Settings.SHRINKAGE);

  /** The share of the error that a value must save. */
  private static final double CLEARLY_BETTER = 0.02;

  private static final int HALF_LIFE_FACTOR = 4;
  private static final List<Double> SHRINKAGES = List.of(0.001, 0.03, 0.15);

  /** Trials take the solver's first subset, so that they are quick and repeat exactly. */
  private static final double NO_PROOF = 1e9;

  private final Iterable<Reading> firstThird;
  private final ReplaySetup setup;
  private final Consumer<Trial> progress;
  private Trial best;

  /** Some settings, and their rmse on the first third. */
  public record Trial(NetworkSettings settings, double rmse) {}

  /**
   * What was picked.
   *
   * @param scoredFrom the time from which the trials saw nothing
   * @param split one that did clearly better under those settings; it is only recommended, since
   *     its settings were given
   */
  public record Tuning(NetworkSettings settings, Instant scoredFrom, @Nullable Split split) {}

  private Tuner(ReplaySetup setup, Iterable<Reading> firstThird, Consumer<Trial> progress) {
    this.setup = setup;
    this.firstThird = firstThird;
    this.progress = progress;
    this.best = trial(setup.network);
  }

  /**
   * Tunes some settings.
   *
   * @param setup has the settings to start from, and says whether the targets are hidden
   * @param open those of {@link #TUNABLE} that may change
   * @param progress hears of each trial
   */
  public static Tuning tune(
      ReplaySetup setup,
      Recording recording,
      Collection<Setting<?>> open,
      Consumer<Trial> progress) {
    NetworkSettings given = setup.network;
    EstimatorSettings settings = given.estimator();
    Instant split =
        settings.startOf(
            settings.stepOf(
                recording
                    .first()
                    .plus(Duration.between(recording.first(), recording.last()).dividedBy(3))));
    if (!recording.first().plus(settings.warmUp()).plus(settings.every()).isBefore(split)) {
      throw new BadInputException(
          "--tune tries settings on the first third of the recording, which ends too soon after"
              + " the warm-up of "
              + Durations.format(settings.warmUp())
              + "; give a longer recording, or shorten --warm-up");
    }
    Iterable<Reading> firstThird =
        () ->
            StreamSupport.stream(recording.readings(given.name()).spliterator(), false)
                .takeWhile(reading -> reading.time().isBefore(split))
                .iterator();
    var tuner = new Tuner(setup, firstThird, progress);
    if (open.contains(Settings.TRANSFORM) && settings.prior() == null) {
      tuner.pick(
          Settings.TRANSFORM, List.of(Transform.Kind.SQRT, Transform.Kind.LOG), CLEARLY_BETTER);
    }
    if (open.contains(Settings.HALF_LIFE)) {
      // A short trial shows only a part of what a longer half-life gains, so any gain will do.
      tuner.pick(
          Settings.HALF_LIFE, List.of(settings.halfLife().multipliedBy(HALF_LIFE_FACTOR)), 0);
      tuner.pick(
          Settings.HALF_LIFE,
          List.of(settings.halfLife().dividedBy(HALF_LIFE_FACTOR)),
          CLEARLY_BETTER);
    }
    if (open.contains(Settings.SHRINKAGE)) {
      tuner.pick(Settings.SHRINKAGE, SHRINKAGES, CLEARLY_BETTER);
    }
    return new Tuning(tuner.best.settings(), split, tuner.betterSplit(recording));
  }

  private @Nullable Split betterSplit(Recording recording) {
    NetworkSettings network = best.settings();
    if (network.estimator().surveyEvery() == 0
        || !Split.isFree(network)
        || network.hasErrorGoal()) {
      return null;
    }
    List<String> sensors =
        recording.sensors().stream()
            .filter(sensor -> !setup.network.targets().contains(sensor))
            .toList();
    Split better = null;
    double toBeat = (1 - CLEARLY_BETTER) * best.rmse();
    for (Split split : Split.of(network).others(network.directory().stations(sensors).size())) {
      try {
        double rmse = trial(split.applyTo(network)).rmse();
        better = rmse < toBeat ? split : better;
        toBeat = Math.min(toBeat, rmse);
      } catch (BadInputException ruledOut) {
        // So many surveys would break a cap on duty, and more would too.
        break;
      }
    }
    return better;
  }

  /** Each value in turn replaces the best so far, if it saves that share of the error. */
  private <T> void pick(Setting<T> setting, List<T> values, double share) {
    for (T value : values) {
      Trial trial = trial(best.settings().toBuilder().set(setting, value).build());
      if (trial.rmse() < (1 - share) * best.rmse()) {
        best = trial;
      }
    }
  }

  private Trial trial(NetworkSettings settings) {
    Double rmse;
    try {
      rmse =
          setup
              .trying(settings.toBuilder().gap(NO_PROOF).build())
              .run(firstThird)
              .scores()
              .selected()
              .rmse();
    } catch (BadInputException e) {
      throw e.at("--tune, on the first third");
    }
    if (rmse == null) {
      throw new BadInputException(
          "--tune has nothing to score: the first third of the recording has no value of a target"
              + " after the warm-up; leave it out, or shorten --warm-up");
    }
    var trial = new Trial(settings, rmse);
    progress.accept(trial);
    return trial;
  }
}
