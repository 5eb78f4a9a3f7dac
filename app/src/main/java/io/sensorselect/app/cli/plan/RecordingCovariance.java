package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.options.SensorCount;
import io.sensorselect.app.cli.options.SettingFlags;
import io.sensorselect.app.settings.NamedFiles;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.places.SensorMoments;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** A whole recording's frames and covariance, from the estimator that the service runs. */
final class RecordingCovariance {
  private static final Duration FOR_EVER = Duration.ofDays(365_000);
  private static final String NETWORK = "recording";

  /** The flags that steer the estimator. */
  static class Flags extends SettingFlags {
    Flags() {
      this(
          List.of(
              Settings.STEP,
              Settings.HALF_LIFE,
              Settings.VALID_RANGE,
              Settings.GLITCH_LIMIT,
              Settings.STUCK_AFTER));
    }

    Flags(List<Setting<?>> settings) {
      super(
          settings,
          Map.of(
              Settings.STEP,
              "the recording's own",
              Settings.HALF_LIFE,
              "all frames weigh the same"));
    }

    final SettingValues values() {
      return read(new NamedFiles(warning -> {}));
    }
  }

  private RecordingCovariance() {}

  /**
   * Estimates it with the service's shrinkage, and warns of what could not be used and of too few
   * frames.
   *
   * @param frames sees each frame
   */
  static SensorMoments of(
      Recording recording, Flags flags, Consumer<Frame> frames, Consumer<String> warnings) {
    NetworkEstimator estimator = run(recording, flags, frames, rejection -> {});
    Snapshot snapshot = estimator.snapshot().orElseThrow(RecordingCovariance::tooShort);
    estimator
        .status()
        .rejected()
        .forEach((reason, count) -> warnings.accept(leftOut(reason, count)));
    List<String> sparse = new ArrayList<>(recording.sensors());
    sparse.removeAll(Set.copyOf(snapshot.sensors()));
    if (!sparse.isEmpty()) {
      warnings.accept("sensors left out for too few readings: " + Names.sample(sparse));
    }
    snapshot.caution().ifPresent(warnings);
    return SensorMoments.of(snapshot);
  }

  /**
   * Gives a recording to an estimator.
   *
   * @param frames sees each frame, with its glitches and stuck values still in it
   * @param screened hears of each of those
   */
  static NetworkEstimator run(
      Recording recording, Flags flags, Consumer<Frame> frames, Consumer<Rejection> screened) {
    SensorCount.requireWithinLimit(recording.sensors());
    SensorCount.requireSeveral(recording.sensors());
    SettingValues given = flags.values();
    Duration frame =
        given.has(Settings.STEP)
            ? given.get(Settings.STEP)
            : recording.step().orElseThrow(RecordingCovariance::tooShort);
    Duration span = Duration.between(recording.first(), recording.last());
    if (span.compareTo(frame.multipliedBy(3)) < 0) {
      throw tooShort();
    }
    NetworkSettings settings =
        NetworkSettings.builder(NETWORK, given)
            .select(1)
            .step(frame)
            .warmUp(span)
            .halfLife(Objects.requireNonNullElse(given.find(Settings.HALF_LIFE), FOR_EVER))
            .every(FOR_EVER)
            .silentAfter(FOR_EVER)
            .set(Settings.DRIFT_LIMIT, 0.0)
            .build();
    var estimator =
        new NetworkEstimator(
            settings,
            new NetworkEstimator.Listener() {
              @Override
              public void emit(Message message) {}

              @Override
              public void screened(Rejection rejection) {
                screened.accept(rejection);
              }

              @Override
              public Frame closing(Frame frame) {
                frames.accept(frame);
                return frame;
              }
            });
    recording.readings(NETWORK).forEach(estimator::accept);
    estimator.finish();
    return estimator;
  }

  static String leftOut(Rejection.Reason reason, long count) {
    return "readings left out as " + reason.word() + ": " + count + remedy(reason);
  }

  private static String remedy(Rejection.Reason reason) {
    return switch (reason) {
      case GLITCH -> "; if they are real, as with rainfall, give --glitch-limit 0";
      case STUCK -> "; if they are real, as with rainfall, give --stuck-after 0";
      default -> "";
    };
  }

  private static BadInputException tooShort() {
    return new BadInputException(
        "the recording is too short to estimate a covariance; give more of it, or shorten --step");
  }
}
