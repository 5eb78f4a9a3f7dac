package io.sensorselect.estimator.history;

import io.sensorselect.core.BadInputException;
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
 * The settings that each frame of the window is learnt under. An edit holds from the first frame
 * that was still open, also when earlier frames are learnt from again.
 */
final class SettingsLog {
  private static final String BLOB = "edit/";

  private final NavigableMap<Long, NetworkSettings> byFirstStep = new TreeMap<>();
  private int stored;
  private boolean changed;

  SettingsLog(NetworkSettings first) {
    replaceAll(first);
  }

  NetworkSettings latest() {
    return byFirstStep.lastEntry().getValue();
  }

  /** The settings in force at a step, and the first step of those. */
  Map.Entry<Long, NetworkSettings> at(long step) {
    return Objects.requireNonNullElse(byFirstStep.floorEntry(step), byFirstStep.firstEntry());
  }

  /** The edits that hold from the steps between two, both included. */
  SortedMap<Long, NetworkSettings> between(long first, long last) {
    return first > last
        ? Collections.emptySortedMap()
        : byFirstStep.subMap(first, true, last, true);
  }

  /** Puts settings in force from a step on. */
  void add(long step, NetworkSettings settings) {
    byFirstStep.tailMap(step, true).clear();
    byFirstStep.put(step, settings);
    changed = true;
  }

  void replaceAll(NetworkSettings settings) {
    add(FrameWindow.BEFORE_ALL, settings);
  }

  /** Brings forward the edits that were made from a step on, as the network's time goes back. */
  void goBackTo(long step) {
    if (byFirstStep.lastKey() > step) {
      add(step, latest());
    }
  }

  /** Gives the earlier settings the aliases of new ones, since their frames are renamed too. */
  void adoptAliases(NetworkSettings source) {
    byFirstStep.replaceAll(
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

  /** Lets go of the settings that ended before a step. */
  void dropBefore(long step) {
    Map<Long, NetworkSettings> ended = byFirstStep.headMap(at(step).getKey());
    changed |= !ended.isEmpty();
    ended.clear();
  }

  void write(StateWriter out, Blobs blobs) {
    out.putAll(byFirstStep.keySet(), out::putLong);
    if (changed) {
      int number = 0;
      for (NetworkSettings settings : byFirstStep.values()) {
        blobs.put(BLOB + number++, StoredSettings.write(settings));
      }
      IntStream.range(number, stored).forEach(unused -> blobs.delete(BLOB + unused));
      stored = number;
      changed = false;
    }
  }

  void read(StateReader in, Blobs blobs) {
    byFirstStep.clear();
    stored = 0;
    in.repeat(() -> byFirstStep.put(in.getLong(), StoredSettings.read(blobs.get(BLOB + stored++))));
    changed = false;
  }
}
