package io.sensorselect.app.settings;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.selector.SettingsCheck;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads one network's part of the settings file, on top of the defaults. */
final class NetworkSection {
  private static final Map<String, Setting<?>> BY_NAME = new LinkedHashMap<>();

  static {
    Settings.all().forEach(setting -> BY_NAME.put(setting.name(), setting));
  }

  private final Map<String, YamlValue> defaults;
  private final NamedFiles files;

  NetworkSection(@Nullable YamlValue defaults, Consumer<String> warnings) {
    this.defaults = defaults == null ? Map.of() : defaults.entries(BY_NAME.keySet());
    this.files = new NamedFiles(warnings);
  }

  NetworkSettings read(YamlValue section) {
    Map<String, YamlValue> entries = new LinkedHashMap<>(defaults);
    entries.putAll(section.entries(BY_NAME.keySet()));
    var given = new SettingValues();
    entries.forEach((name, value) -> given.read(requireNonNull(BY_NAME.get(name)), value, files));
    return section.check(
        () ->
            SettingsCheck.checked(
                files.withUsablePrior(NetworkSettings.builder(section.name(), given).build())));
  }
}
