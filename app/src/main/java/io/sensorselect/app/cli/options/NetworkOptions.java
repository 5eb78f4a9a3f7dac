package io.sensorselect.app.cli.options;

import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.app.settings.NamedFiles;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.settings.ConstraintSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.SensorDirectory;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.selector.Candidates;
import io.sensorselect.selector.SettingsCheck;
import io.sensorselect.selector.SolverConstraints;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Every setting of a network as a flag, with defaults that fit a recording. */
public final class NetworkOptions extends SettingFlags {
  private static final String NAME = "replay";

  public NetworkOptions() {
    super(
        Settings.all(),
        Map.of(
            Settings.STEP, "the recording's own",
            Settings.WARM_UP, Settings.WARM_UP_STEPS + " steps, or a third of a short recording",
            Settings.EVERY, Settings.EVERY_STEPS + " steps, or fewer on a short recording"));
  }

  /** The settings for a recording, whose sensors the ids must name. */
  public NetworkSettings settings(Recording recording, PrintWriter err) {
    var files = new NamedFiles(new Warnings(err));
    SettingValues given = read(files);
    fitDefaults(given, recording);
    SensorDirectory directory =
        ConstraintSettings.of(given.completed(ConstraintSettings.settings())).directory();
    if (given.has(Settings.TARGETS)) {
      given.set(
          Settings.TARGETS, directory.expand(given.get(Settings.TARGETS), recording.sensors()));
    }
    NetworkSettings network = files.withUsablePrior(NetworkSettings.builder(NAME, given).build());
    List<String> sensors = recording.sensors().stream().map(network::currentId).distinct().toList();
    List<String> knowable = new ArrayList<>(sensors);
    if (given.has(Settings.PRIOR)) {
      knowable.addAll(network.get(Settings.PRIOR).labels());
    }
    SensorCount.requireSeveral(knowable);
    IdList.known("--targets", network.targets(), knowable);
    for (var ids : List.of(Settings.CANDIDATES, Settings.REQUIRE, Settings.EXCLUDE)) {
      IdList.known("--" + ids.name(), network.get(ids), sensors, network.directory());
    }
    requireFit(SettingsCheck.checked(network), sensors);
    return network;
  }

  /** Takes the recording's own step, unless one was given. */
  public static void fitStep(SettingValues given, Recording recording) {
    if (!given.has(Settings.STEP)) {
      given.set(
          Settings.STEP,
          recording
              .step()
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "the recording's step cannot be told from its times; give --step")));
    }
  }

  /** A short recording still gets a warm-up, and selections up to its end. */
  private static void fitDefaults(SettingValues given, Recording recording) {
    fitStep(given, recording);
    Duration step = given.completed(List.of(Settings.STEP)).get(Settings.STEP);
    long steps = Duration.between(recording.first(), recording.last()).dividedBy(step) + 1;
    if (!given.has(Settings.EVERY)) {
      given.set(
          Settings.EVERY,
          step.multipliedBy(Math.max(1, Math.min(Settings.EVERY_STEPS, steps / 15))));
    }
    if (!given.has(Settings.WARM_UP) && !given.has(Settings.PRIOR)) {
      given.set(
          Settings.WARM_UP,
          step.multipliedBy(Math.max(3, Math.min(Settings.WARM_UP_STEPS, steps / 3))));
    }
  }

  /** A live network may yet gain sensors, but a recording has all that it will ever have. */
  private static void requireFit(NetworkSettings network, List<String> sensors) {
    SensorCount.requireWithinLimit(sensors);
    List<String> eligible = sensors.stream().filter(Candidates.barred(network).negate()).toList();
    int choices = network.directory().stations(eligible).size();
    if (network.select() > choices) {
      throw new BadInputException(
          "select is "
              + network.select()
              + ", but the recording has only "
              + choices
              + " candidates; lower it");
    }
    SolverConstraints.of(network.constraints(), eligible);
    SettingsCheck.requireDutyCanBeMet(network, eligible);
  }
}
