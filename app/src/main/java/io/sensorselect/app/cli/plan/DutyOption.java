package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.options.SettingFlags;
import io.sensorselect.app.settings.NamedFiles;
import io.sensorselect.core.settings.Settings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The flag {@code --max-duty}, for the commands that work on one covariance. */
final class DutyOption extends SettingFlags {
  DutyOption() {
    super(List.of(Settings.MAX_DUTY), Map.of());
  }

  /** Null if it was not given. */
  @Nullable Double share() {
    return read(new NamedFiles(warning -> {}))
        .completed(List.of(Settings.MAX_DUTY))
        .find(Settings.MAX_DUTY);
  }
}
