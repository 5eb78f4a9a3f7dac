package io.sensorselect.app.replay.scoring;

import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.places.KrigedPlaces;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A way to know the targets, which a replay scores. */
public interface Contender {
  /** Hears of a new selection, and may choose sensors of its own. */
  default void choose(Choice choice) {}

  /** Scores its estimates of a frame, and then takes in the readings that it would have had. */
  void play(Turn turn);

  /**
   * What the selector had, and what it made of that.
   *
   * @param candidates the stations that it could choose from, each with its working sensors;
   *     without {@code together} each sensor is a station
   */
  record Choice(
      Snapshot snapshot,
      KrigedPlaces places,
      Selection selection,
      Map<String, List<String>> candidates) {
    List<String> stations() {
      return new ArrayList<>(candidates.keySet());
    }

    List<String> sensors() {
      return candidates.values().stream().flatMap(List::stream).toList();
    }

    /** How many stations were selected. */
    int size() {
      return selection.byStation().selected().size();
    }
  }

  /**
   * One frame.
   *
   * @param recorded every reading, which is the truth to score against
   * @param arrived those that are not hidden, and would not be lost on the way
   * @param screen takes the glitches and stuck values out of a frame
   * @param round what the devices did: the selection's, unless a baseline has its own
   * @param model from before the frame; null during a warm-up
   * @param places kriged from that model, where the replay has a use for them
   * @param scored false for frames that only prepare the contenders
   */
  record Turn(
      Frame recorded,
      Frame arrived,
      UnaryOperator<Frame> screen,
      SimulatedDevices.Round round,
      @Nullable CovarianceModel model,
      List<KrigedPlaces.Row> places,
      boolean scored) {
    /** What the service would make of the readings, if only some sensors sent theirs. */
    Frame believed(Predicate<String> sent) {
      return screen.apply(arrived.only(sent));
    }

    Turn withRound(SimulatedDevices.Round other) {
      return new Turn(recorded, arrived, screen, other, model, places, scored);
    }

    Turn withPlaces(Predicate<KrigedPlaces.Row> wanted) {
      return new Turn(
          recorded, arrived, screen, round, model, places.stream().filter(wanted).toList(), scored);
    }
  }
}
