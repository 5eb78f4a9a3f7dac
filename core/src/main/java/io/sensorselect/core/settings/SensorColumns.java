package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a column of the sensor table, under the setting's name, gives for single
 * sensors.
 */
public final class SensorColumns {
  private SensorColumns() {}

  private static List<Setting<?>> all() {
    return List.of(
        Settings.MAX_DUTY,
        Settings.BATTERY_REPORTS,
        Settings.LAST_UNTIL,
        Settings.MAX_ERROR,
        Settings.ALARM_ABOVE,
        Settings.ALARM_BELOW,
        Settings.ALARM_MEAN);
  }

  /**
   * The name of the setting that a heading stands for, such as {@code Max duty} for {@code
   * max-duty}.
   */
  public static Optional<String> named(String heading) {
    String letters = heading.toLowerCase(Locale.ROOT).replaceAll("[ _-]", "");
    return all().stream()
        .map(Setting::name)
        .filter(name -> name.replace("-", "").equals(letters))
        .findFirst();
  }

  /** Refuses a cell that its setting would refuse. */
  static void check(List<SensorInfo> table, SettingValues others) {
    for (SensorInfo row : table) {
      try {
        all().forEach(setting -> check(row, setting, others));
      } catch (BadInputException e) {
        throw e.at("in the table's row for " + Names.quote(row.sensor()));
      }
    }
  }

  private static <T> void check(SensorInfo row, Setting<T> setting, SettingValues others) {
    T value = read(row, setting);
    if (value != null) {
      setting.check(value, others);
    }
  }

  /** Null for an empty cell. */
  static <T> @Nullable T read(SensorInfo row, Setting<T> setting) {
    String text = row.labels().get(setting.name());
    return text == null ? null : setting.type().readSingle(new Cell(setting.name(), text));
  }

  private record Cell(String name, String text) implements SettingText {
    @Override
    public List<Cell> items() {
      return List.of(this);
    }

    @Override
    public List<String> ids() {
      return List.of(text);
    }

    @Override
    public Path path() {
      return Path.of(text);
    }
  }
}
