package io.sensorselect.app.settings;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Durations;
import io.sensorselect.core.Worded;
import io.sensorselect.core.devices.ByteTemplate;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.CommandSettings.Hearing;
import io.sensorselect.core.devices.Field;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.devices.Template;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys of an entry under {@code mqtt} that put a schedule into the devices' own words.
 */
final class CommandSection {

  static final List<String> KEYS =
      List.of("payload", "downlink", "devices", "commands-per-day", "longest-period");

  /** What the public Things Network allows. */
  private static final int DOWNLINKS_PER_DAY = 10;

  private static final int MESSAGES_PER_DAY = 100;

  /** Two send a device to sleep, and one is kept for waking it. */
  private static final int LEAST_PER_DAY = 3;

  private static final int MOST_PER_DAY = 1_000;

  /** LoRaWAN keeps port 0, and those above this one, for itself. */
  private static final int LAST_PORT = 223;

  private CommandSection() {}

  /** Null for an entry that has no such keys. */
  static @Nullable CommandSettings read(Keys keys, PayloadMapping mapping) {
    YamlValue payload = keys.entries().get("payload");
    YamlValue downlink = keys.entries().get("downlink");
    if (payload != null && downlink != null) {
      throw payload.error("a downlink makes its own payload; keep one of the two");
    }
    if (payload == null && downlink == null) {
      KEYS.stream()
          .map(keys.entries()::get)
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(
              stray -> {
                throw stray.error(
                    stray.name()
                        + " is for commands; add 'payload:' or 'downlink:', or leave it out");
              });
      return null;
    }
    Platform platform = null;
    List<Template> payloads;
    if (downlink != null) {
      var parts = new Keys(downlink, List.of("platform", "port", "bytes"), keys.environment());
      platform = parts.required("platform", text -> platform(text, mapping));
      payloads =
          List.of(
              platform.payload(
                  between(downlink.required("port"), 1, LAST_PORT),
                  parts.required("bytes", ByteTemplate::parse)));
    } else {
      payloads = templates(requireNonNull(payload), keys);
    }
    Hearing hearing =
        Objects.requireNonNullElse(
            keys.optional("devices", text -> Worded.parse(Hearing.class, text)),
            platform == null ? Hearing.LISTENING : Hearing.SLEEPING);
    YamlValue perDay = keys.entries().get("commands-per-day");
    int usual = platform == null ? MESSAGES_PER_DAY : DOWNLINKS_PER_DAY;
    var commands =
        new CommandSettings(
            payloads,
            hearing,
            platform,
            perDay == null ? usual : between(perDay, LEAST_PER_DAY, MOST_PER_DAY),
            keys.optional("longest-period", Durations::parse));
    requireSense(commands, Objects.requireNonNullElse(payload, downlink));
    return commands;
  }

  private static Platform platform(String word, PayloadMapping mapping) {
    Platform platform = Worded.parse(Platform.class, word);
    platform.requireItsIds(mapping);
    return platform;
  }

  private static List<Template> templates(YamlValue payload, Keys keys) {
    if (payload.items().isEmpty() || payload.items().stream().anyMatch(YamlValue::hasEntries)) {
      throw payload.error(
          "payload is text; put it in single quotes, as in '{\"period\": {periodSeconds}}'");
    }
    return payload.items().stream()
        .map(item -> keys.read(item, text -> new Template(text, null)))
        .toList();
  }

  private static int between(YamlValue value, int least, int most) {
    int number = value.integer();
    if (number < least || number > most) {
      throw value.error(
          value.name() + " is " + number + "; give a number from " + least + " to " + most);
    }
    return number;
  }

  private static void requireSense(CommandSettings commands, YamlValue place) {
    boolean retained = commands.hearing() == Hearing.RETAINED;
    if (!commands.has(Field.PERIOD_SECONDS) && !commands.has(Field.PERIOD_MINUTES)) {
      throw place.error(
          "the device would not learn its period; put {periodSeconds} or {periodMinutes} in it");
    }
    if (retained && (commands.platform() != null || commands.payloads().size() > 1)) {
      throw place.error(
          "a broker retains one message for each topic, and a LoRaWAN server reads none; leave out"
              + " 'devices: retained'");
    }
    if (!retained && commands.has(Field.VALID_UNTIL_SECONDS)) {
      throw place.error(
          "a command is not renewed, so validUntilSeconds would pass; leave it out, or set"
              + " 'devices: retained'");
    }
  }
}
