package io.sensorselect.app.service;

import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SettingsChange;
import io.sensorselect.selector.SettingsCheck;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the settings in force, and replaces them with an edit, either whole or not at all. */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  private final LiveSettings live;
  private final List<MqttEntries> mqtt = new ArrayList<>();
  private volatile ServiceSettings settings;

  Reloader(ServiceSettings first) {
    settings = first;
    live = new LiveSettings(first.networks().values());
  }

  ServiceSettings settings() {
    return settings;
  }

  LiveSettings live() {
    return live;
  }

  /** Starts a role's MQTT parts, and keeps them in step with the settings. */
  void follow(MqttEntries entries) {
    mqtt.add(entries);
    entries.start(settings.mqtt());
  }

  /** Reads the settings again, and returns whether they are now in force. */
  boolean reload(Supplier<ServiceSettings> source) {
    try {
      ServiceSettings edited = source.get();
      requireSameKafka(edited);
      edited.networks().values().stream()
          .filter(this::isEdited)
          .forEach(SettingsCheck::requireFeasible);
      SettingsChange change = changeTo(edited);
      settings = edited;
      LOG.info("Applied the settings: {}.", change.inWords());
      return true;
    } catch (RuntimeException e) {
      // Whatever an edit provokes, the service that was running goes on.
      String why = e instanceof BadInputException ? String.valueOf(e.getMessage()) : e.toString();
      live.refuse(why);
      LOG.error("The edited settings are refused, and the old ones stay in force: {}", why);
      return false;
    }
  }

  private boolean isEdited(NetworkSettings network) {
    return live.network(network.name())
        .filter(old -> old.fingerprint().equals(network.fingerprint()))
        .isEmpty();
  }

  private void requireSameKafka(ServiceSettings edited) {
    if (!edited.kafkaProperties().equals(settings.kafkaProperties())
        || !Objects.equals(edited.partitions(), settings.partitions())
        || !Objects.equals(edited.replication(), settings.replication())) {
      throw new BadInputException(
          "the settings under 'kafka:' cannot change while the service runs; restart it, or undo"
              + " that edit");
    }
  }

  /**
   * An MQTT entry runs only beside the networks that it was written for, since a message for an
   * unknown network is acknowledged and refused. Entries were checked when they were read, so one
   * that cannot start is rare, and all is then put back.
   */
  private SettingsChange changeTo(ServiceSettings edited) {
    try {
      return apply(edited);
    } catch (RuntimeException e) {
      apply(settings);
      throw e;
    }
  }

  private SettingsChange apply(ServiceSettings next) {
    mqtt.forEach(entries -> entries.stopAllBut(next.mqtt()));
    SettingsChange change = live.apply(next.networks().values());
    mqtt.forEach(entries -> entries.start(next.mqtt()));
    return change;
  }
}
