package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.message.Batch;
import io.sensorselect.ingest.message.Origin;
import io.sensorselect.ingest.message.Values;
import io.sensorselect.ingest.text.Numbers;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the messages of one subscription into batches, by their topic and their payload. */
public final class MqttMessages {
  private static final Pattern NETWORK_FIELD =
      Pattern.compile("\"network\"\\s*+:\\s*+\"([^\"\\\\]{1,128})\"");

  /** How every message of a {@link SchedulePublisher} begins and ends. */
  private static final Pattern SCHEDULE =
      Pattern.compile("\\{\"version\":\\d+,\"network\":.*,\"nextReport\":.*Seconds\":[\\d.]+}");

  private static final int LONGEST_BARE_VALUE = 100;

  private final MqttSettings settings;
  private final Intake intake;
  private final TopicPattern pattern;

  /** Where the entry sends messages in the devices' own words, if it does. */
  private final @Nullable TopicPattern commands;

  /** The settings must have a topic. */
  public MqttMessages(MqttSettings settings, Intake intake) {
    this.settings = settings;
    this.intake = intake;
    pattern = TopicPattern.ofFilter(requireNonNull(settings.topic()));
    commands =
        settings.commands() == null
            ? null
            : TopicPattern.ofDestination(requireNonNull(settings.publish()), settings.commands());
  }

  /** The filter to subscribe to. */
  String filter() {
    return pattern.filter();
  }

  /**
   * What a message holds. It never throws: a message that cannot be read is a batch of one refusal.
   *
   * @param arrival null for a retained message, which may be of any age
   */
  public Batch read(String topic, byte[] payload, @Nullable Instant arrival) {
    String start = new String(payload, 0, Math.min(payload.length, Limits.READING_BYTES), UTF_8);
    List<String> levels = List.of(topic.split("/", -1));
    if (SCHEDULE.matcher(start).matches() || (commands != null && commands.matches(levels))) {
      // A wide subscription brings our own messages back.
      return new Batch("");
    }
    if (!pattern.matches(levels)) {
      return Batch.refusedWhole(
          "",
          Rejection.Reason.MALFORMED,
          payload,
          "topic "
              + Names.quote(topic)
              + " is from an earlier subscription; take a new client-id to drop that");
    }
    String network = pattern.network(levels).orElseGet(() -> networkOf(start));
    Optional<String> unknown =
        network.isEmpty()
            ? Optional.of("no network is named; put {network} in the topic, or set network")
            : intake.unknown(network);
    if (unknown.isPresent()) {
      return Batch.refusedWhole("", Rejection.Reason.UNKNOWN_NETWORK, payload, unknown.get());
    }
    if (payload.length > Limits.BODY_BYTES) {
      return Batch.refusedWhole(
          network,
          Rejection.Reason.OVER_LIMIT,
          payload,
          "the message is past the limit of " + Limits.BODY_BYTES + " bytes; send smaller ones");
    }
    var origin = new Origin(network, pattern.sensor(levels).orElse(null), arrival, true);
    try {
      return payload.length <= LONGEST_BARE_VALUE
              && !settings.mapping().hasPointers()
              && isBare(start.strip())
          ? bare(origin, start.strip())
          : Batch.ofJson(origin, settings.mapping(), payload);
    } catch (Batch.TooLargeException e) {
      return Batch.refusedWhole(
          network, Rejection.Reason.OVER_LIMIT, payload, String.valueOf(e.getMessage()));
    } catch (BadInputException e) {
      return Batch.refusedWhole(
          network, Rejection.Reason.MALFORMED, payload, String.valueOf(e.getMessage()));
    }
  }

  /** The network that the first reading names, or else that of the settings. */
  private String networkOf(String payload) {
    Matcher field = NETWORK_FIELD.matcher(payload);
    return !settings.mapping().hasPointers() && field.find()
        ? field.group(1)
        : Objects.requireNonNullElse(settings.network(), "");
  }

  private static boolean isBare(String text) {
    return Values.isMissing(unquoted(text)) || Numbers.isNumber(unquoted(text));
  }

  private static String unquoted(String text) {
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1)
        : text;
  }

  private static Batch bare(Origin origin, String text) {
    Batch batch = new Batch(origin.network());
    OptionalDouble value = Values.parse(unquoted(text), "the payload");
    if (value.isEmpty()) {
      batch.skip();
    } else if (origin.sensor() == null) {
      throw new BadInputException("a bare number names no sensor; put {sensor} in the topic");
    } else if (origin.now() == null) {
      throw new BadInputException("a retained number is of unknown age; publish it with its time");
    } else {
      batch.add(
          1, new Reading(origin.network(), origin.sensor(), origin.now(), value.getAsDouble()));
    }
    return batch;
  }
}
