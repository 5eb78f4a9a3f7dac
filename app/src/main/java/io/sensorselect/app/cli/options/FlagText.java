package io.sensorselect.app.cli.options;

import io.sensorselect.core.settings.SettingText;
import java.nio.file.Path;
import java.util.List;

/** What followed a flag, each time that it was given. */
record FlagText(String name, List<String> values) implements SettingText {
  @Override
  public String text() {
    return values.get(0);
  }

  @Override
  public List<FlagText> items() {
    return values.stream().map(value -> new FlagText(name, List.of(value))).toList();
  }

  @Override
  public List<String> ids() {
    return IdList.of(name, values);
  }

  @Override
  public Path path() {
    return Path.of(text());
  }
}
