package io.sensorselect.app.service;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * One role's parts for the entries under {@code mqtt}, which an edit of the settings can change.
 */
final class MqttEntries implements Part {
  private final Function<MqttSettings, Optional<Part>> starter;
  private final Map<MqttSettings, Part> running = new ConcurrentHashMap<>();

  /** {@code starter} gives nothing for an entry that asks nothing of this role. */
  MqttEntries(Function<MqttSettings, Optional<Part>> starter) {
    this.starter = starter;
  }

  /** An entry must stop before its successor starts, since both may have one client id. */
  void stopAllBut(List<MqttSettings> entries) {
    for (MqttSettings entry : List.copyOf(running.keySet())) {
      if (!entries.contains(entry)) {
        requireNonNull(running.remove(entry)).close();
      }
    }
  }

  /** Leaves the entries that are running connected. */
  void start(List<MqttSettings> entries) {
    for (MqttSettings entry : entries) {
      if (!running.containsKey(entry)) {
        starter.apply(entry).ifPresent(part -> running.put(entry, part));
      }
    }
  }

  @Override
  public Optional<String> notReady() {
    return running.values().stream().flatMap(part -> part.notReady().stream()).findFirst();
  }

  @Override
  public Optional<Throwable> failure() {
    return running.values().stream().flatMap(part -> part.failure().stream()).findFirst();
  }

  @Override
  public void close() {
    stopAllBut(List.of());
  }
}
