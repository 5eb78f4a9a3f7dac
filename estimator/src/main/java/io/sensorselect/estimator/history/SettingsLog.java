package io.sensorselect.estimator.history;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.StoredSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.FrameWindow;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The settings and the plan that each frame of the window is learnt under, each by its first step.
 * An edit holds from the first frame that was still open, also when earlier frames are learnt from
 * again.
 */
public final class SettingsLog {
  private static final String BLOB = "edit/";

  private final NavigableMap<Long, NetworkSettings> edits = new TreeMap<>();
  private final NavigableMap<Long, Plan> plans = new TreeMap<>();
  private int stored;
  private boolean changed;

  SettingsLog(NetworkSettings first) {
    replaceAll(first);
  }

  NetworkSettings latest() {
    return edits.lastEntry().getValue();
  }

  /** The settings in force at a step, and the first step of those. */
  Map.Entry<Long, NetworkSettings> at(long step) {
    return Objects.requireNonNullElse(edits.floorEntry(step), edits.firstEntry());
  }

  /**
   * The plan in force at a step, for a network that had these settings then. Plans are announced
   * only where there are surveys.
   */
  Plan planAt(long step, NetworkSettings network) {
    Map.Entry<Long, Plan> inForce = plans.floorEntry(step);
    return inForce == null || network.estimator().surveyEvery() == 0
        ? Plan.none(network)
        : inForce.getValue();
  }

  public Plan latestPlan(NetworkSettings network) {
    return planAt(FrameWindow.AFTER_ALL, network);
  }

  /** The edits that hold from the steps between two, both included. */
  SortedMap<Long, NetworkSettings> between(long first, long last) {
    return first > last ? Collections.emptySortedMap() : edits.subMap(first, true, last, true);
  }

  /** Puts settings in force from a step on. */
  void add(long step, NetworkSettings settings) {
    edits.tailMap(step, true).clear();
    edits.put(step, settings);
    changed = true;
  }

  /** Puts a plan in force from a step on. No frame from there on may have been learnt from. */
  public void add(long step, Plan plan) {
    plans.tailMap(step, true).clear();
    plans.put(step, plan);
  }

  void replaceAll(NetworkSettings settings) {
    add(FrameWindow.BEFORE_ALL, settings);
  }

  /**
   * Lets the latest settings and plan hold from a step on, as time goes back or is counted anew.
   */
  void bringForward(long step) {
    if (edits.higherKey(step) != null) {
      add(step, latest());
    }
    if (plans.higherKey(step) != null) {
      add(step, plans.lastEntry().getValue());
    }
  }

  /** Gives the earlier settings the aliases of new ones, since their frames are renamed too. */
  void adoptAliases(NetworkSettings source) {
    edits.replaceAll(
        (step, earlier) -> {
          try {
            return earlier.withAliases(source.get(Settings.ALIASES));
          } catch (BadInputException e) {
            // They listed both ids, in roles that one sensor cannot have.
            return source;
          }
        });
    changed = true;
  }

  /** Lets go of the settings and plans that ended before a step. */
  void dropBefore(long step) {
    Map<Long, NetworkSettings> ended = edits.headMap(at(step).getKey());
    changed |= !ended.isEmpty();
    ended.clear();
    plans.headMap(Objects.requireNonNullElse(plans.floorKey(step), step)).clear();
  }

  void write(StateWriter out, Blobs blobs) {
    out.putAll(plans.entrySet(), entry -> out.putLong(entry.getKey()).putPlan(entry.getValue()));
    out.putAll(edits.keySet(), out::putLong);
    if (changed) {
      int number = 0;
      for (NetworkSettings settings : edits.values()) {
        blobs.put(BLOB + number++, StoredSettings.write(settings));
      }
      IntStream.range(number, stored).forEach(unused -> blobs.delete(BLOB + unused));
      stored = number;
      changed = false;
    }
  }

  void read(StateReader in, Blobs blobs) {
    in.repeat(() -> plans.put(in.getLong(), in.getPlan()));
    edits.clear();
    stored = 0;
    in.repeat(() -> edits.put(in.getLong(), StoredSettings.read(blobs.get(BLOB + stored++))));
    changed = false;
  }
}
