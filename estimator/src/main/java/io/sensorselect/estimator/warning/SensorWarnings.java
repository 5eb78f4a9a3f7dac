package io.sensorselect.estimator.warning;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.Settings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The warnings that name sensors: those that are missing, and those that do not follow the plan.
 */
final class SensorWarnings {
  private final NetworkSettings network;
  private final Set<String> targets;
  private final Predicate<String> excluded;

  /** A target that has never reported is left to the prior, or is what the network waits for. */
  private final List<SensorHealth> heard;

  SensorWarnings(NetworkSettings network, List<SensorHealth> health) {
    this.network = network;
    this.targets = Set.copyOf(network.targets());
    this.excluded = network.directory().among(network.get(Settings.EXCLUDE));
    this.heard = health.stream().filter(each -> each.lastSeen() != null).toList();
  }

  Optional<Warning> outage() {
    long silent = silent(excluded.negate()).size();
    long all = heard.stream().map(SensorHealth::sensor).filter(excluded.negate()).count();
    return Optional.of(
            new Warning(
                Warning.Kind.OUTAGE,
                silent
                    + " of "
                    + all
                    + " sensors are silent, so none of them is sent to sleep, and the selection"
                    + " stands while too few are left; check what they share, such as a gateway,"
                    + " or exclude those that are gone for good"))
        .filter(unused -> silent > 1 && 2 * silent > all);
  }

  Optional<Warning> silentTargets() {
    List<String> silent = silent(targets::contains);
    return warning(
        Warning.Kind.SILENT_TARGET,
        silent.size() == 1 ? "a target is silent" : "targets are silent",
        silent,
        ", so the estimates cannot be checked and rest on ageing evidence; mend the sensor, or give"
            + " its new id under aliases, or raise silent-after if it rarely reports");
  }

  Optional<Warning> missedReports() {
    return warning(
        Warning.Kind.MISSED_REPORTS,
        "some sensors have missed reports that they owed",
        silent(excluded.or(targets::contains).negate()),
        ", and cannot be selected; check the device and its link, or exclude it if it is gone for"
            + " good");
  }

  Optional<Warning> notSleeping() {
    return warning(
        Warning.Kind.NOT_SLEEPING,
        "some sensors keep reporting although they were told to sleep",
        heard.stream()
            .filter(each -> each.sleepless() && !excluded.test(each.sensor()))
            .map(each -> Names.quote(each.sensor()))
            .toList(),
        ", so they save nothing; check that the device gets its schedule and follows it, or exclude"
            + " it if it cannot sleep");
  }

  Optional<Warning> drifting() {
    return warning(
        Warning.Kind.DRIFT,
        "some sensors have moved against the others",
        heard.stream()
            .filter(
                each ->
                    each.drift() != null
                        && (each.state() == SensorHealth.State.DRIFTING || each.state().works())
                        && !excluded.test(each.sensor()))
            .map(each -> Names.quote(each.sensor()) + " " + requireNonNull(each.drift()).inWords())
            .toList(),
        ", and unless they are targets, their readings are not used until they agree again;"
            + " recalibrate the sensor, or if the change is real, accept its new level");
  }

  /**
   * The first id in the settings that no sensor has been heard under, and how many more there are.
   */
  Optional<Warning> unknownIds() {
    Set<String> known = new TreeSet<>();
    heard.forEach(each -> known.add(each.sensor()));
    known.addAll(network.directory().stations(known));
    Map<String, Setting<?>> unknown = new LinkedHashMap<>();
    for (var setting :
        List.of(Settings.TARGETS, Settings.EXCLUDE, Settings.REQUIRE, Settings.CANDIDATES)) {
      network.get(setting).stream()
          .filter(id -> !known.contains(id) && !needNotReport(id, setting))
          .forEach(id -> unknown.putIfAbsent(id, setting));
    }
    return unknown.entrySet().stream()
        .findFirst()
        .map(
            first -> {
              List<String> others = unknown.keySet().stream().skip(1).toList();
              return new Warning(
                  Warning.Kind.UNKNOWN_SENSOR,
                  first.getValue().name()
                      + " names "
                      + Names.quote(first.getKey())
                      + ", which has never been heard"
                      + (others.isEmpty() ? "" : " (nor has " + Names.sample(others) + ")")
                      + "; "
                      + Names.suggest(first.getKey(), known));
            });
  }

  /** A target may be known from the prior alone, and whatever a table lists may be excluded. */
  private boolean needNotReport(String id, Setting<?> setting) {
    LabelledMatrix prior = network.estimator().prior();
    return setting.equals(Settings.EXCLUDE)
        ? !network.directory().rowsOf(id).isEmpty()
            || network.get(Settings.PLACES).stream().anyMatch(place -> place.sensor().equals(id))
        : setting.equals(Settings.TARGETS) && prior != null && prior.labels().contains(id);
  }

  private List<String> silent(Predicate<String> among) {
    return heard.stream()
        .filter(each -> each.state() == SensorHealth.State.SILENT && among.test(each.sensor()))
        .map(each -> Names.quote(each.sensor()) + " since " + each.lastSeen())
        .toList();
  }

  private static Optional<Warning> warning(
      Warning.Kind kind, String what, List<String> sensors, String remedy) {
    return sensors.isEmpty()
        ? Optional.empty()
        : Optional.of(new Warning(kind, what + " (" + Names.sample(sensors) + ")" + remedy));
  }
}
