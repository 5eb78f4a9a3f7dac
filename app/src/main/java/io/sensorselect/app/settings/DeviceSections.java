package io.sensorselect.app.settings;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.devices.WebhookSettings;
import io.sensorselect.core.settings.AlarmLimits;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.ingest.live.mqtt.MqttBroker;
import io.sensorselect.ingest.live.mqtt.TopicPattern;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the sections that say how devices are heard and told: {@code mqtt} and {@code webhooks}.
 */
final class DeviceSections {
  private static final List<String> MAPPING_KEYS =
      List.of("sensor", "time", "value", "battery", "time-format", "zone", "others");
  private static final List<String> WEBHOOK_KEYS = with("network");
  private static final List<String> MQTT_KEYS =
      Stream.concat(
              with(
                  "url",
                  "topic",
                  "network",
                  "publish",
                  "alarms",
                  "client-id",
                  "username",
                  "password",
                  "ca-file",
                  "cert-file",
                  "key-file",
                  "alpn")
                  .stream(),
              CommandSection.KEYS.stream())
          .toList();

  private final Map<String, NetworkSettings> networks;
  private final Map<String, String> environment;

  /** The URL and client id of each entry so far. Two clients with one id displace each other. */
  private final Set<List<String>> clients = new HashSet<>();

  /** The networks whose devices some entry commands. */
  private final Set<String> commanded = new HashSet<>();

  DeviceSections(Map<String, NetworkSettings> networks, Map<String, String> environment) {
    this.networks = networks;
    this.environment = environment;
  }

  private static List<String> with(String... keys) {
    return Stream.concat(Stream.of(keys), MAPPING_KEYS.stream()).toList();
  }

  List<MqttSettings> mqtt(@Nullable YamlValue section) {
    return section == null ? List.of() : section.items().stream().map(this::mqttEntry).toList();
  }

  Map<String, WebhookSettings> webhooks(@Nullable YamlValue section) {
    Map<String, WebhookSettings> webhooks = new TreeMap<>();
    if (section != null) {
      section.entries().forEach((name, entry) -> webhooks.put(name, webhook(entry)));
    }
    return webhooks;
  }

  private WebhookSettings webhook(YamlValue section) {
    if (!section.name().matches("[\\p{L}\\p{Nd}][\\p{L}\\p{Nd}._-]*")) {
      throw section.error(
          "a webhook's name is part of its URL; use only letters, digits, '.', '_' and '-'");
    }
    var keys = new Keys(section, WEBHOOK_KEYS, environment);
    return new WebhookSettings(keys.required("network", this::network), mapping(keys));
  }

  private MqttSettings mqttEntry(YamlValue section) {
    var keys = new Keys(section, MQTT_KEYS, environment);
    MqttSettings.Broker broker = broker(keys);
    String network = keys.optional("network", this::network);
    PayloadMapping mapping = mapping(keys);
    CommandSettings commands = CommandSection.read(keys, mapping);
    String publish = publish(keys, network, commands);
    Function<String, String> filter = text -> filter(text, network, mapping);
    String alarms = keys.optional("alarms", text -> alarmTopic(text, network));
    String topic =
        publish == null && alarms == null
            ? keys.required("topic", filter)
            : keys.optional("topic", filter);
    if (topic == null && !mapping.equals(PayloadMapping.NONE)) {
      throw section.error("mqtt maps payloads but has no 'topic:' to read them from; add it");
    }
    MqttSettings.ClientId clientId =
        clientId(
            keys,
            broker.url(),
            topic != null ? topic : publish != null ? publish : requireNonNull(alarms));
    var entry =
        new MqttSettings(broker, clientId, topic, network, mapping, publish, commands, alarms);
    if (commands != null) {
      networks.values().stream()
          .filter(each -> entry.tells(each.name()))
          .forEach(each -> section.check(() -> commanding(entry, each)));
    }
    return entry;
  }

  private @Nullable String publish(
      Keys keys, @Nullable String network, @Nullable CommandSettings commands) {
    Function<String, String> checked = text -> destination(text, network, commands);
    if (commands == null) {
      return keys.optional("publish", checked);
    }
    Platform platform = commands.platform();
    if (platform == null || keys.entries().containsKey("publish")) {
      return keys.required("publish", checked);
    }
    String uplinks = keys.optional("topic", text -> text);
    return keys.section()
        .required("downlink")
        .check(() -> checked.apply(platform.topicBeside(uplinks)));
  }

  /** Returns the entry, unless its messages do not suit a network. */
  private MqttSettings commanding(MqttSettings entry, NetworkSettings network) {
    requireNonNull(entry.commands()).requireFit(network);
    if (entry.mapping().values().stream().anyMatch(value -> !value.quantity().isEmpty())
        && !network.directory().hasStations()) {
      throw new BadInputException(
          "the values of one device share its period; give network "
              + network.name()
              + " the setting 'together: /'");
    }
    if (entry.sendsCommands() && !commanded.add(network.name())) {
      throw new BadInputException(
          "another entry already sends commands to network "
              + network.name()
              + "; keep one, or give each a network of its own");
    }
    return entry;
  }

  private static MqttSettings.Broker broker(Keys keys) {
    String url = keys.required("url", text -> text);
    String username = keys.optional("username", text -> text);
    String password = keys.optional("password", text -> text);
    String authorities = keys.file("ca-file");
    String certificate = keys.file("cert-file");
    String key = keys.file("key-file");
    String alpn = keys.optional("alpn", text -> text);
    return keys.section()
        .check(
            () -> {
              var broker =
                  new MqttSettings.Broker(
                      url,
                      username,
                      password,
                      new MqttSettings.Tls(authorities, certificate, key, alpn));
              MqttBroker.check(broker);
              return broker;
            });
  }

  private MqttSettings.ClientId clientId(Keys keys, String url, String topic) {
    String chosen = keys.optional("client-id", text -> text);
    if (chosen != null) {
      if (!clients.add(List.of(url, chosen))) {
        throw keys.section()
            .error(
                "client-id "
                    + Names.quote(chosen)
                    + " is used twice at one broker; give each entry its own");
      }
      return new MqttSettings.ClientId(chosen, true);
    }
    MqttSettings.ClientId id = MqttSettings.ClientId.byDefault(topic);
    for (int repeat = 2; !clients.add(List.of(url, id.name())); repeat++) {
      id = MqttSettings.ClientId.byDefault(topic + " " + repeat);
    }
    return id;
  }

  private String network(String name) {
    if (!networks.containsKey(name)) {
      throw new BadInputException(
          "there is no network "
              + Names.quote(name)
              + "; "
              + Names.suggest(name, networks.keySet()));
    }
    return name;
  }

  private static String filter(String topic, @Nullable String network, PayloadMapping mapping) {
    if (!TopicPattern.ofFilter(topic).namesNetwork() && network == null && mapping.hasPointers()) {
      throw new BadInputException(
          "its messages are for no network; put {network} in it, or add 'network:'");
    }
    return topic;
  }

  private static void requireNetwork(TopicPattern topic, @Nullable String network) {
    if (!topic.namesNetwork() && network == null) {
      throw new BadInputException("it is for no network; put {network} in it, or add 'network:'");
    }
  }

  private String alarmTopic(String topic, @Nullable String network) {
    requireNetwork(TopicPattern.ofDestination(topic, null), network);
    if (networks.values().stream()
        .filter(each -> network == null || each.name().equals(network))
        .noneMatch(AlarmLimits::areSet)) {
      throw new BadInputException(
          "no alarm is raised without a limit; give the network alarm-above or alarm-below");
    }
    return topic;
  }

  private String destination(
      String topic, @Nullable String network, @Nullable CommandSettings commands) {
    requireNetwork(TopicPattern.ofDestination(topic, commands), network);
    if (networks.values().stream()
        .filter(each -> network == null || each.name().equals(network))
        .allMatch(each -> each.estimator().surveyEvery() == 0)) {
      throw new BadInputException(
          "no sensor may sleep without surveys; give the network 'survey-every: 11', or 1 to keep"
              + " every sensor reporting");
    }
    return topic;
  }

  private static PayloadMapping mapping(Keys keys) {
    String sensor = keys.optional("sensor", PayloadMapping::pointer);
    String time =
        keys.optional(
            "time",
            text -> text.equals(PayloadMapping.ARRIVAL) ? text : PayloadMapping.pointer(text));
    List<PayloadMapping.Value> values = values(keys.entries().get("value"));
    String battery = keys.optional("battery", PayloadMapping::pointer);
    String timeFormat = keys.optional("time-format", text -> TimeFormat.named(text).name());
    ZoneId zone = keys.optional("zone", DeviceSections::zone);
    boolean skip = Boolean.TRUE.equals(keys.optional("others", DeviceSections::skips));
    return keys.section()
        .check(() -> new PayloadMapping(sensor, time, values, battery, timeFormat, zone, skip));
  }

  /** One pointer, a list of them, or a pointer for each name of a quantity. */
  private static List<PayloadMapping.Value> values(@Nullable YamlValue setting) {
    if (setting == null) {
      return List.of();
    }
    List<PayloadMapping.Value> values =
        setting.hasEntries()
            ? setting.entries().values().stream()
                .map(
                    entry ->
                        new PayloadMapping.Value(entry.as(PayloadMapping::pointer), entry.name()))
                .toList()
            : PayloadMapping.values(
                setting.items().stream().map(item -> item.as(PayloadMapping::pointer)).toList());
    if (values.isEmpty()) {
      throw setting.error("value is empty; give a JSON Pointer, such as /temperature");
    }
    return values;
  }

  private static ZoneId zone(String text) {
    try {
      return ZoneId.of(text);
    } catch (DateTimeException e) {
      throw new BadInputException(
          Names.quote(text) + " is not a zone; write it like Europe/Paris, UTC or +01:00", e);
    }
  }

  private static boolean skips(String text) {
    if (!text.equals("skip") && !text.equals("refuse")) {
      throw new BadInputException(Names.quote(text) + " is not a choice; give skip or refuse");
    }
    return text.equals("skip");
  }
}
