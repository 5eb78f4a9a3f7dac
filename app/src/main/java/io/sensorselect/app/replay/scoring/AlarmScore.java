package io.sensorselect.app.replay.scoring;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.alarm.Level;
import io.sensorselect.estimator.alarm.RunningMean;
import io.sensorselect.estimator.frame.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the alarms that a replay raised against the recorded values. A cell is one sensor at one
 * step, and only recorded cells count.
 */
public final class AlarmScore {
  private static final int TENTHS = 10;

  private final NetworkSettings network;
  private final Map<String, Sensor> sensors = new HashMap<>();
  private final Map<String, Double> chances = new HashMap<>();
  private final long[] estimated = new long[TENTHS + 1];
  private final long[] estimatedAndPast = new long[TENTHS + 1];
  private @Nullable Frame open;
  private boolean openIsScored;
  private long exceedances;
  private long caught;
  private long inVain;
  private long episodes;
  private long episodesCaught;
  private long delaySteps;
  private long raised;
  private long raisedRightly;

  /**
   * The figures of {@code replay --json}. The first four are in cells.
   *
   * @param inVain the cells at which an alarm stood, and the value was within its limits
   * @param episodes the runs of exceedances at one sensor
   * @param delaySteps the mean time from the start of a run to its first alarm, without the
   *     lateness; null if none was caught
   * @param raisedInVain the alarms under which no value was past its limit
   */
  @JsonInclude(JsonInclude.Include.ALWAYS)
  public record Figures(
      long exceedances,
      long caught,
      long missed,
      @JsonProperty("false") long inVain,
      long episodes,
      long episodesMissed,
      @Nullable Double delaySteps,
      long raised,
      long raisedInVain,
      List<Calibration> calibration) {}

  /**
   * The estimated cells whose chance rounds to one tenth, and how many of them were past their
   * limit.
   */
  public record Calibration(double chance, long cells, long past) {}

  private static final class Sensor {
    final AlarmLimits limits;
    final RunningMean mean;
    boolean alarmed;
    boolean alarmIsCounted;
    boolean alarmIsRight;
    @Nullable Long pastSince;
    boolean episodeIsCaught;

    Sensor(AlarmLimits limits, EstimatorSettings settings) {
      this.limits = limits;
      this.mean =
          new RunningMean(limits.meanOver() == null ? 1 : settings.steps(limits.meanOver()));
    }
  }

  public AlarmScore(NetworkSettings network) {
    this.network = network;
  }

  private Sensor sensor(String id) {
    return sensors.computeIfAbsent(
        id, unused -> new Sensor(AlarmLimits.of(network, id), network.estimator()));
  }

  /** Takes the next frame, before the estimator has said anything of it. */
  public void open(Frame recorded, boolean scored) {
    close();
    open = recorded;
    openIsScored = scored;
  }

  /** Takes what the estimator says of the open frame. */
  public void take(Message message) {
    if (message instanceof Alarm alarm) {
      Sensor sensor = sensor(alarm.sensor());
      sensor.alarmed = alarm.until() == null;
      sensor.alarmIsCounted = false;
      sensor.alarmIsRight = false;
    } else if (message instanceof Estimate estimate) {
      Stream.concat(estimate.targets().stream(), estimate.sleeping().stream())
          .filter(each -> each.chancePastLimit() != null && each.observed() == null)
          .forEach(each -> chances.put(each.sensor(), requireNonNull(each.chancePastLimit())));
    }
  }

  private void close() {
    Frame frame = open;
    for (int position = 0; frame != null && position < frame.size(); position++) {
      Sensor sensor = sensor(frame.sensorAt(position));
      long step = network.estimator().stepOf(frame.time());
      Level truth = sensor.mean.add(step, 1, Level.measured(frame.valueAt(position)));
      if (openIsScored && truth != null) {
        boolean past = sensor.limits.areExceededBy(truth.value());
        scoreAlarm(sensor, past);
        scoreEpisode(sensor, past, step);
        Double chance = chances.get(frame.sensorAt(position));
        if (chance != null) {
          int tenth = (int) Math.round(TENTHS * chance);
          estimated[tenth]++;
          estimatedAndPast[tenth] += past ? 1 : 0;
        }
      }
    }
    open = null;
    chances.clear();
  }

  private void scoreAlarm(Sensor sensor, boolean past) {
    exceedances += past ? 1 : 0;
    if (sensor.alarmed) {
      caught += past ? 1 : 0;
      inVain += past ? 0 : 1;
      raised += sensor.alarmIsCounted ? 0 : 1;
      raisedRightly += past && !sensor.alarmIsRight ? 1 : 0;
      sensor.alarmIsCounted = true;
      sensor.alarmIsRight |= past;
    }
  }

  private void scoreEpisode(Sensor sensor, boolean past, long step) {
    if (!past) {
      sensor.pastSince = null;
      return;
    }
    if (sensor.pastSince == null) {
      sensor.pastSince = step;
      sensor.episodeIsCaught = false;
      episodes++;
    }
    if (sensor.alarmed && !sensor.episodeIsCaught) {
      sensor.episodeIsCaught = true;
      episodesCaught++;
      delaySteps += step - sensor.pastSince;
    }
  }

  /** The figures, once the replay has ended. */
  public Figures figures() {
    close();
    return new Figures(
        exceedances,
        caught,
        exceedances - caught,
        inVain,
        episodes,
        episodes - episodesCaught,
        episodesCaught == 0 ? null : (double) delaySteps / episodesCaught,
        raised,
        raised - raisedRightly,
        IntStream.rangeClosed(0, TENTHS)
            .mapToObj(
                tenth ->
                    new Calibration(
                        (double) tenth / TENTHS, estimated[tenth], estimatedAndPast[tenth]))
            .toList());
  }
}
