package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.bound.rank.ScaledBlock;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.Arrays;

/**
 * The matrices of a subproblem of stations, which its parts take over instead of building their
 * own.
 *
 * @param keptValue f, without prices, of the stations that had been kept when the block was made
 */
public record StationMatrices(ScaledBlock block, double keptValue) {

  /**
   * Whether a problem has stations and targets, and no sensors that nearly determine each other.
   */
  public static boolean suit(LogDetObjective model) {
    return model.hasTargets() && !model.illConditioned() && !model.stations().areSingleSensors();
  }

  /** Equal matrices. These must not change while those are in use. */
  public StationMatrices view() {
    return new StationMatrices(block.view(), keptValue);
  }

  /** Decides the stations that are free in a subproblem and no longer in its part. */
  public void follow(Subproblem whole, Subproblem part) {
    int next = part.free().length - 1;
    for (int j = whole.free().length - 1; j >= 0; j--) {
      int station = whole.free()[j];
      if (next >= 0 && part.free()[next] == station) {
        next--;
      } else {
        block.decide(j, Arrays.stream(part.kept()).anyMatch(kept -> kept == station));
      }
    }
  }
}
