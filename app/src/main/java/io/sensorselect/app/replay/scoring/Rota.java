package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.estimator.frame.Frame;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which sensors are awake at each time, for subsets that take effect some time after they are
 * chosen. Until the first one does, all are. Times must be asked for in order.
 */
public final class Rota {
  private final Deque<Shift> coming = new ArrayDeque<>();
  private final SensorDirectory directory;
  private @Nullable Set<String> current;

  private record Shift(Instant from, Set<String> subset) {}

  public Rota(SensorDirectory directory) {
    this.directory = directory;
  }

  /** A sensor in the subset stands for its whole station. */
  public void add(Instant from, Collection<String> subset) {
    coming.add(new Shift(from, Set.copyOf(directory.stations(subset))));
  }

  /** Who is in the subset in force, or in the first one while that is still to take effect. */
  Predicate<String> awakeAt(Instant time) {
    while (!coming.isEmpty() && !coming.element().from().isAfter(time)) {
      current = coming.remove().subset();
    }
    Set<String> subset =
        current != null ? current : coming.isEmpty() ? Set.of() : coming.element().subset();
    return sensor -> subset.contains(directory.station(sensor));
  }

  /** The readings of a frame that would have been taken. */
  public Frame taken(Frame frame, EstimatorSettings settings) {
    Predicate<String> awake = awakeAt(frame.time());
    boolean survey = settings.surveyEvery() > 0 && settings.isSurvey(settings.stepOf(frame.time()));
    return current == null || survey ? frame : frame.only(awake);
  }
}
