package io.sensorselect.estimator.alarm;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.places.KrigedPlaces;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Judges each frame's readings and estimates against the limits. It is a part of what is learnt, so
 * a late reading can still start an episode. The {@link Announcer} decides which episodes go out.
 */
public final class LimitWatch {
  private final Map<String, Episodes> watched = new TreeMap<>();
  private final Map<String, AlarmLimits> limits = new HashMap<>();
  private NetworkSettings network;
  private boolean hasLimits;

  public LimitWatch(NetworkSettings network) {
    this.network = network;
    this.hasLimits = AlarmLimits.areSet(network);
  }

  /** Without limits, nothing else here needs to be called. */
  public boolean hasLimits() {
    return hasLimits;
  }

  public void reconfigure(NetworkSettings changed) {
    network = changed;
    hasLimits = AlarmLimits.areSet(changed);
    limits.clear();
    watched.keySet().removeIf(id -> limitsOf(id).areNone());
  }

  private AlarmLimits limitsOf(String id) {
    return limits.computeIfAbsent(id, unused -> AlarmLimits.of(network, id));
  }

  /**
   * Judges the next frame, and returns its estimates with their chances.
   *
   * @param readings as they came. One that is past a limit always counts, since an episode is just
   *     what looks like a glitch or a drift.
   * @param believed the part of them that can also show that a value is within its limits
   * @param steps the frame stands for so many
   */
  public Estimate judge(
      Frame readings,
      Frame believed,
      Estimate estimate,
      long steps,
      @Nullable CovarianceModel model) {
    Map<String, Level> levels = new HashMap<>();
    Stream.concat(estimate.targets().stream(), estimate.sleeping().stream())
        .filter(each -> !each.relative())
        .forEach(each -> levels.put(each.sensor(), Level.of(each)));
    for (int position = 0; position < readings.size(); position++) {
      String sensor = readings.sensorAt(position);
      double value = readings.valueAt(position);
      if (!Double.isNaN(believed.value(sensor))
          || limitsOf(sensor).areExceededBy(value)
          || !levels.containsKey(sensor)) {
        levels.put(sensor, Level.measured(value));
      }
    }
    EstimatorSettings settings = network.estimator();
    Map<String, Double> chances = new HashMap<>();
    levels.forEach(
        (id, now) -> {
          AlarmLimits own = limitsOf(id);
          if (!own.areNone()) {
            Episodes episodes = watched.computeIfAbsent(id, unused -> new Episodes());
            Level level =
                episodes.level(
                    now,
                    settings.stepOf(readings.time()),
                    steps,
                    own.meanOver() == null ? 1 : settings.steps(own.meanOver()));
            if (level != null) {
              chances.put(
                  id,
                  episodes.judge(network, id, readings.time(), level, own, std(id, now, model)));
            }
          }
        });
    Instant patience =
        readings
            .time()
            .minus(
                settings
                    .step()
                    .multipliedBy(
                        Math.max(settings.silentAfterSteps(), 2L * settings.surveyEvery())));
    Instant horizon = readings.time().minus(Announcer.horizon(settings));
    watched
        .entrySet()
        .removeIf(
            each ->
                each.getValue().age(readings.time(), patience, horizon)
                    && !levels.containsKey(each.getKey()));
    return estimate.map(each -> each.withChance(chances.get(each.sensor())));
  }

  /** A place has no readings, so its band stands in for their spread. */
  private static double std(String id, Level now, @Nullable CovarianceModel model) {
    return model != null && model.row(id) >= 0 ? model.stdOfReadings(id) : now.up();
  }

  /** Each sensor's or place's latest episodes, oldest first. */
  Collection<Alarm> episodesOf(String id) {
    Episodes episodes = watched.get(id);
    return episodes == null ? List.of() : episodes.alarms();
  }

  Set<String> ids() {
    return watched.keySet();
  }

  /** In order of id. */
  public List<Alarm> standing() {
    return watched.values().stream().map(Episodes::standing).filter(Objects::nonNull).toList();
  }

  /**
   * While an episode lasts, the sensors in the order in which to wake them: first those that could
   * be on either side of their limit, and then those that tell most of what is past one.
   */
  public List<String> inDoubt(CovarianceModel model, Supplier<List<KrigedPlaces.Row>> places) {
    Set<String> past = standing().stream().map(Alarm::sensor).collect(Collectors.toSet());
    if (past.isEmpty()) {
      return List.of();
    }
    Map<String, Double> doubt = new HashMap<>();
    Map<String, Double> tells = new HashMap<>();
    List<String> alarmed = past.stream().filter(model::varies).toList();
    List<String> sensors = model.sensors().stream().filter(model::varies).sorted().toList();
    for (String sensor : sensors) {
      Episodes episodes = watched.get(sensor);
      doubt.put(sensor, episodes == null ? 0 : episodes.doubt(model.stdOfReadings(sensor)));
      if (episodes == null) {
        alarmed.forEach(
            other -> tells.merge(sensor, Math.abs(model.correlation(sensor, other)), Math::max));
      }
    }
    for (KrigedPlaces.Row place : places.get()) {
      for (int i = 0; past.contains(place.id()) && i < place.sum().rows().length; i++) {
        tells.merge(
            model.sensors().get(place.sum().rows()[i]), place.sum().weights()[i], Math::max);
      }
    }
    return sensors.stream()
        .sorted(
            Comparator.<String>comparingDouble(id -> -doubt.getOrDefault(id, 0.0))
                .thenComparingDouble(id -> -tells.getOrDefault(id, 0.0)))
        .toList();
  }

  public void forget(Collection<String> sensors) {
    sensors.forEach(watched::remove);
  }

  /** Forgets every episode, because their times were wrong. */
  public void clear() {
    watched.clear();
  }

  public void write(StateWriter out) {
    out.putAll(watched.entrySet(), each -> each.getValue().write(out.putText(each.getKey())));
  }

  public void read(StateReader in) {
    in.repeat(() -> watched.put(in.getText(), Episodes.read(in)));
  }
}
