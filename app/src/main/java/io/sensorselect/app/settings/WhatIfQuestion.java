package io.sensorselect.app.settings;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.NetworkSettingsBuilder;
import io.sensorselect.core.settings.Setting;
import io.sensorselect.core.settings.SettingText;
import io.sensorselect.core.settings.SettingValues;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.selector.NetworkSelector;
import io.sensorselect.selector.SettingsCheck;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The body of a what-if: some of the selector's settings, in place of the network's own. */
public final class WhatIfQuestion {
  private static final Duration LONGEST_SOLVE = Duration.ofSeconds(10);

  private static final List<Setting<List<String>>> ID_LISTS =
      List.of(Settings.TARGETS, Settings.CANDIDATES, Settings.REQUIRE, Settings.EXCLUDE);

  /** None of them changes Σ, and none names a file. */
  private static final Map<String, Setting<?>> ALLOWED =
      Settings.byName(
          Stream.<Setting<?>>concat(
                  Stream.of(
                      Settings.SELECT,
                      Settings.BUDGET,
                      Settings.GROUP_LIMIT,
                      Settings.MIN_DISTANCE,
                      Settings.MAX_DUTY,
                      Settings.LAST_UNTIL,
                      Settings.MAX_ERROR,
                      Settings.MAX_CHANGES,
                      Settings.SWITCH_MARGIN,
                      Settings.GAP,
                      Settings.TIME_LIMIT),
                  ID_LISTS.stream())
              .toList());

  private final Set<Setting<?>> named = new LinkedHashSet<>();
  private final SettingValues values = new SettingValues();

  /**
   * Refuses a body that is wrong whatever the network. A null takes a setting back to its default.
   */
  public WhatIfQuestion(byte[] body) {
    var files = new NamedFiles(warning -> {});
    for (Map.Entry<String, JsonNode> field : parse(body).properties()) {
      Setting<?> setting = ALLOWED.get(field.getKey());
      if (setting == null) {
        throw new BadInputException(
            "what-if has no setting "
                + Names.quote(field.getKey())
                + "; "
                + Names.suggest(field.getKey(), ALLOWED.keySet()));
      }
      named.add(setting);
      if (!field.getValue().isNull()) {
        values.read(setting, new JsonText(field.getKey(), field.getValue()), files);
      }
    }
    Duration timeLimit = values.find(Settings.TIME_LIMIT);
    if (timeLimit != null && timeLimit.compareTo(LONGEST_SOLVE) > 0) {
      throw new BadInputException(
          "time-limit is "
              + Durations.format(timeLimit)
              + ", and a what-if may take "
              + Durations.format(LONGEST_SOLVE)
              + "; for more, run solve on covariance.csv");
    }
  }

  /** Solves a snapshot as a body asks, counting changes from the live selection if there is one. */
  public static Selection answer(
      byte[] body, NetworkSettings network, Snapshot snapshot, @Nullable Selection current) {
    var selector = new NetworkSelector(new WhatIfQuestion(body).applyTo(network, snapshot));
    if (current != null) {
      selector.resumeFrom(current);
    }
    return selector.ask(snapshot);
  }

  private static JsonNode parse(byte[] body) {
    try {
      JsonNode object =
          Json.mapper()
              .reader()
              .with(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY)
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .readTree(body);
      if (!object.isObject()) {
        throw new BadInputException("send a JSON object of settings, such as {\"select\": 8}");
      }
      return object;
    } catch (IOException e) {
      throw Json.malformed(e);
    }
  }

  /**
   * The settings to solve under. The network's own {@code switch-margin} and {@code max-changes}
   * are left out, since they only slow the way to the best subset that is being asked for.
   */
  public NetworkSettings applyTo(NetworkSettings network, Snapshot snapshot) {
    Set<String> known = new LinkedHashSet<>(snapshot.sensors());
    snapshot.health().forEach(health -> known.add(health.sensor()));
    known.addAll(network.directory().stations(known));
    ID_LISTS.forEach(setting -> known.addAll(network.get(setting)));
    ID_LISTS.forEach(setting -> requireKnown(setting, known));
    NetworkSettingsBuilder builder =
        network.toBuilder()
            .set(Settings.SWITCH_MARGIN, null)
            .set(Settings.MAX_CHANGES, null)
            .set(Settings.EPISODE_SELECT, null)
            .timeLimit(Collections.min(List.of(network.get(Settings.TIME_LIMIT), LONGEST_SOLVE)));
    named.forEach(setting -> copy(setting, builder));
    if (values.has(Settings.TARGETS)) {
      builder.targets(network.directory().expand(values.get(Settings.TARGETS), snapshot.sensors()));
    }
    return SettingsCheck.checked(builder.build());
  }

  private void requireKnown(Setting<List<String>> setting, Set<String> known) {
    for (String id : Objects.requireNonNullElse(values.find(setting), List.<String>of())) {
      if (!known.contains(id)) {
        throw new BadInputException(
            setting.name()
                + ": there is no sensor "
                + Names.quote(id)
                + "; "
                + Names.suggest(id, known));
      }
    }
  }

  private <T> void copy(Setting<T> setting, NetworkSettingsBuilder builder) {
    builder.set(setting, values.find(setting));
  }

  /** A JSON value, read as the settings file's would be. */
  private record JsonText(String name, JsonNode node) implements SettingText {
    @Override
    public String text() {
      if (!node.isValueNode() || node.isNull()) {
        throw error(name + " needs a single value");
      }
      return node.asText();
    }

    @Override
    public List<JsonText> items() {
      return node.isArray()
          ? node.valueStream().map(item -> new JsonText(name, item)).toList()
          : List.of(this);
    }

    @Override
    public List<String> ids() {
      return node.isArray()
          ? items().stream().map(JsonText::text).toList()
          : List.of(text().split(",", -1));
    }

    @Override
    public Path path() {
      throw error(name + " names a file, which a request may not");
    }
  }
}
