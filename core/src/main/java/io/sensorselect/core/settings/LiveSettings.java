package io.sensorselect.core.settings;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The networks' settings as they stand now. They change while the service runs, so the parts keep
 * this holder and not what it holds. Any thread may read it, at the cost of one volatile read.
 */
public final class LiveSettings {
  private volatile Map<String, NetworkSettings> networks = Map.of();
  private volatile long revision = 1;
  private volatile @Nullable String error;

  public LiveSettings(Collection<NetworkSettings> first) {
    apply(first);
  }

  /** The networks by name, in the order of the settings file. The map never changes. */
  public Map<String, NetworkSettings> networks() {
    return networks;
  }

  /** Empty for a network that the settings do not have, or no longer have. */
  public Optional<NetworkSettings> network(String name) {
    return Optional.ofNullable(networks.get(name));
  }

  /**
   * A positive number that rises whenever {@link #networks} has changed. A part that derives
   * something from the settings reads this first, and derives it again when the number differs.
   */
  public long revision() {
    return revision;
  }

  /** Why the latest edit of the settings file is not in force; empty when it is. */
  public Optional<String> error() {
    return Optional.ofNullable(error);
  }

  /** Puts these networks in place of the present ones, and clears the error. */
  public synchronized SettingsChange apply(Collection<NetworkSettings> edited) {
    Map<String, NetworkSettings> byName = new LinkedHashMap<>();
    edited.forEach(network -> byName.put(network.name(), network));
    SettingsChange change = SettingsChange.between(networks, byName);
    networks = Collections.unmodifiableMap(byName);
    if (!change.isEmpty()) {
      revision++;
    }
    error = null;
    return change;
  }

  /** Keeps the present networks, and records why an edit was refused. */
  public void refuse(String why) {
    error = why;
  }
}
