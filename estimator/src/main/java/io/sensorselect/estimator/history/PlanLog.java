package io.sensorselect.estimator.history;

import io.sensorselect.core.message.Plan;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.FrameWindow;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The plans that the window's frames were taken under, each by the first step that it held for. */
public final class PlanLog {
  private final NavigableMap<Long, Plan> byFirstStep = new TreeMap<>();

  /**
   * The plan in force at a step, for a network that had these settings then. Plans are announced
   * only where there are surveys.
   */
  public Plan at(long step, NetworkSettings network) {
    Map.Entry<Long, Plan> inForce = byFirstStep.floorEntry(step);
    return inForce == null || network.estimator().surveyEvery() == 0
        ? Plan.none(network)
        : inForce.getValue();
  }

  public Plan latest(NetworkSettings network) {
    return at(FrameWindow.AFTER_ALL, network);
  }

  /** Puts a plan in force from a step on. No frame from there on may have been learnt from. */
  public void add(long step, Plan plan) {
    byFirstStep.tailMap(step, true).clear();
    byFirstStep.put(step, plan);
  }

  /** Lets the latest plan hold from a step on, as time has gone back or is counted anew. */
  void bringForward(long step) {
    if (byFirstStep.higherKey(step) != null) {
      add(step, byFirstStep.lastEntry().getValue());
    }
  }

  /** Lets go of the plans that ended before a step. */
  void dropBefore(long step) {
    Long needed = byFirstStep.floorKey(step);
    if (needed != null) {
      byFirstStep.headMap(needed).clear();
    }
  }

  void write(StateWriter out) {
    out.putAll(
        byFirstStep.entrySet(), entry -> out.putLong(entry.getKey()).putPlan(entry.getValue()));
  }

  void read(StateReader in) {
    in.repeat(() -> byFirstStep.put(in.getLong(), in.getPlan()));
  }
}
