package io.sensorselect.app.cli.plan;

import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.cli.options.SettingFlags;
import io.sensorselect.app.settings.NamedFiles;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SensorInfo;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.places.Place;
import io.sensorselect.places.Places;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that add places and sites to a covariance. */
final class PlaceOptions extends SettingFlags {
  private static final List<Setting<?>> SETTINGS = List.of(Settings.PLACES, Settings.AREA);

  @Option(
      names = "--sites",
      paramLabel = "FILE",
      description =
          "Further candidates, where a sensor could be put: a table like that of --places.")
  private @Nullable Path sitesFile;

  /** What the flags give. The sites' rows have their costs and groups too. */
  record Given(Places places, List<SensorInfo> sites) {
    static Given none(SensorDirectory directory) {
      return new Given(new Places(directory, List.of(), 0), List.of());
    }
  }

  PlaceOptions() {
    super(SETTINGS, Map.of());
  }

  Given read(SensorDirectory directory, PrintWriter err) {
    var files = new NamedFiles(new Warnings(err));
    SettingValues values = read(files).completed(SETTINGS);
    List<SensorInfo> sites = sitesFile == null ? List.of() : files.placeTable(sitesFile);
    List<Place> named = new ArrayList<>();
    values.get(Settings.PLACES).forEach(row -> named.add(Place.of(row, Place.Kind.PLACE)));
    sites.forEach(row -> named.add(Place.of(row, Place.Kind.SITE)));
    return new Given(new Places(directory, named, values.get(Settings.AREA)), sites);
  }
}
