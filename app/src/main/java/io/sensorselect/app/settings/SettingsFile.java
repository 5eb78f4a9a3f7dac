package io.sensorselect.app.settings;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.text.TextFile;
import io.sensorselect.selector.SettingsCheck;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the settings file. Every mistake is reported with its line. */
final class SettingsFile {
  private static final List<String> SECTIONS =
      List.of("networks", "defaults", "kafka", "mqtt", "webhooks");
  private static final Map<String, Setting<?>> NETWORK_KEYS = Settings.byName(Settings.all());
  private static final List<String> KAFKA_KEYS = List.of("partitions", "replication", "properties");

  /** Client properties that the guarantees rest on, or that differ from client to client. */
  private static final Set<String> OUR_PROPERTIES =
      Set.of(
          "bootstrap.servers",
          "application.id",
          "group.id",
          "group.instance.id",
          "transactional.id",
          "processing.guarantee",
          "isolation.level",
          "acks",
          "enable.idempotence",
          "enable.auto.commit",
          "partitioner.class",
          "partitioner.ignore.keys",
          "auto.offset.reset");

  private SettingsFile() {}

  /**
   * Reads the file, and the priors and sensor tables that it names. It tells {@code named} of each
   * first.
   */
  static ServiceSettings read(
      Path file, Map<String, String> environment, Consumer<String> warnings, Consumer<Path> named) {
    YamlValue root = YamlValue.parse(file, TextFile.read(file), named);
    Map<String, YamlValue> sections = root.entries(SECTIONS);
    Map<String, NetworkSettings> networks = new LinkedHashMap<>();
    Map<String, YamlValue> defaults = entries(sections.get("defaults"), NETWORK_KEYS.keySet());
    var files = new NamedFiles(warnings);
    root.required("networks")
        .entries()
        .forEach((name, section) -> networks.put(name, network(section, defaults, files)));
    if (networks.isEmpty()) {
      throw root.error("networks is empty; name one");
    }
    var devices = new DeviceSections(networks, environment);
    Map<String, YamlValue> kafka = entries(sections.get("kafka"), KAFKA_KEYS);
    return new ServiceSettings(
        networks,
        devices.mqtt(sections.get("mqtt")),
        devices.webhooks(sections.get("webhooks")),
        count(kafka.get("partitions")),
        count(kafka.get("replication")),
        properties(kafka.get("properties"), environment));
  }

  private static Map<String, YamlValue> entries(
      @Nullable YamlValue section, Collection<String> known) {
    return section == null ? Map.of() : section.entries(known);
  }

  /** One network's part of the file, on top of the defaults. */
  private static NetworkSettings network(
      YamlValue section, Map<String, YamlValue> defaults, NamedFiles files) {
    Map<String, YamlValue> entries = new LinkedHashMap<>(defaults);
    entries.putAll(section.entries(NETWORK_KEYS.keySet()));
    var given = new SettingValues();
    entries.forEach(
        (name, value) -> given.read(requireNonNull(NETWORK_KEYS.get(name)), value, files));
    return section.check(
        () ->
            SettingsCheck.checked(
                files.withUsablePrior(NetworkSettings.builder(section.name(), given).build())));
  }

  private static Map<String, String> properties(
      @Nullable YamlValue section, Map<String, String> environment) {
    Map<String, String> properties = new HashMap<>();
    if (section != null) {
      section
          .entries()
          .forEach(
              (key, setting) -> {
                if (OUR_PROPERTIES.contains(key)) {
                  throw setting.error(
                      key
                          + " is set by the service; remove it"
                          + (key.equals("bootstrap.servers")
                              ? ", and use --bootstrap-server"
                              : ""));
                }
                properties.put(key, setting.expanded(environment));
              });
    }
    return properties;
  }

  private static @Nullable Integer count(@Nullable YamlValue setting) {
    if (setting != null && (setting.integer() < 1 || setting.integer() > 1000)) {
      throw setting.error(
          setting.name() + " is " + setting.integer() + "; give a number from 1 to 1000");
    }
    return setting == null ? null : setting.integer();
  }
}
