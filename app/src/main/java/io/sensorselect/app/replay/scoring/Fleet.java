package io.sensorselect.app.replay.scoring;

import io.sensorselect.app.simulation.SimulatedDevices;

/** One contender's simulated devices. */
interface Fleet {
  /** Those of the selection, which the replay itself steers. */
  Fleet SELECTED = Contender.Turn::round;

  /** Hears of a new selection, and may choose sensors of its own. */
  default void choose(Contender.Choice choice) {}

  SimulatedDevices.Round step(Contender.Turn turn);
}
