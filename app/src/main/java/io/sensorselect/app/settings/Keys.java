package io.sensorselect.app.settings;

import io.sensorselect.ingest.text.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The keys of one entry. Their values may name environment variables. */
record Keys(YamlValue section, Map<String, YamlValue> entries, Map<String, String> environment) {

  Keys(YamlValue section, List<String> known, Map<String, String> environment) {
    this(section, section.entries(known), environment);
  }

  <T> @Nullable T optional(String key, Function<String, T> parser) {
    return entries.containsKey(key) ? required(key, parser) : null;
  }

  <T> T required(String key, Function<String, T> parser) {
    return read(section.required(key), parser);
  }

  <T> T read(YamlValue value, Function<String, T> parser) {
    String text = value.expanded(environment);
    return value.check(() -> parser.apply(text));
  }

  /** The text of the file that a key names. */
  @Nullable String file(String key) {
    YamlValue value = entries.get(key);
    if (value == null) {
      return null;
    }
    Path path = value.path();
    return value.check(() -> TextFile.read(path));
  }
}
