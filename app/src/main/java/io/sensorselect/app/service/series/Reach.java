package io.sensorselect.app.service.series;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.fill.FillRequest;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How far a network's record reaches, back and forward. */
final class Reach {
  private final NetworkSettings network;
  private final FillRequest.Period all;

  /** The end of what the network has reported. A reading after it has a wrong date. */
  private final Instant present;

  private final Instant bySetting;
  private final Instant byKafka;

  /** {@code networkTime} is the estimator's, which may be behind the readings. */
  Reach(KeptReadings kept, NetworkSettings network, @Nullable Instant networkTime) {
    this.network = network;
    EstimatorSettings steps = network.estimator();
    all = kept.heard().values().stream().reduce(FillRequest.Period::union).orElseThrow();
    present = kept.present(networkTime == null ? Instant.MIN : networkTime);
    List<Instant> firsts =
        kept.heard().values().stream().map(FillRequest.Period::first).sorted().toList();
    bySetting = steps.startOf(steps.stepOf(present.minus(network.get(Settings.KEEP_READINGS))));
    // Readings from before the oldest arrival may have been deleted, unless they were sent as
    // history.
    byKafka =
        kept.deletedUpTo()
            .map(time -> steps.startOf(steps.stepOf(earlier(time, firsts.get(firsts.size() / 2)))))
            .orElse(Instant.MIN);
  }

  /**
   * The period to write. An end that is null goes as far as the record does.
   *
   * @throws BadInputException if it starts before the record's reach, or has no readings
   */
  FillRequest.Period period(@Nullable Instant from, @Nullable Instant last) {
    Instant oldest = later(bySetting, byKafka);
    boolean beyondTheSetting =
        from != null && from.isBefore(bySetting) && all.first().isBefore(bySetting);
    if (from != null && (beyondTheSetting || from.isBefore(byKafka))) {
      String keep = "keep-readings is " + Durations.format(network.get(Settings.KEEP_READINGS));
      throw new BadInputException(
          "from is "
              + from
              + ", but the record reaches back only to "
              + oldest
              + (bySetting.isAfter(byKafka)
                  ? ", since " + keep + "; ask from then on, or raise it"
                  : ", since Kafka has deleted what came before; ask from then on (" + keep + ")"));
    }
    Instant first = later(from == null ? oldest : from, all.first());
    Instant end = last == null ? present : earlier(last, present);
    if (first.isAfter(end)) {
      throw new BadInputException(
          "the period has no readings; the record is from "
              + later(oldest, all.first())
              + " to "
              + present);
    }
    EstimatorSettings steps = network.estimator();
    return new FillRequest.Period(
        steps.startOf(steps.stepOf(first)), KafkaSeries.endOfStep(end, steps));
  }

  private static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }

  private static Instant earlier(Instant one, Instant other) {
    return one.isBefore(other) ? one : other;
  }
}
