package io.sensorselect.app.service;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.mqtt.AlarmPublisher;
import io.sensorselect.ingest.live.mqtt.CommandPublisher;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import io.sensorselect.ingest.live.mqtt.PlansToTell;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import io.sensorselect.selector.SelectorEvents;
import java.time.InstantSource;
import java.util.Optional;

/** Makes the parts that an entry under {@code mqtt} calls for in each role. */
final class MqttParts implements SelectorEvents {

  private final KafkaSettings kafka;
  private final LiveSettings networks;
  private final PlansToTell plans = new PlansToTell(this::isAllowed);

  MqttParts(KafkaSettings kafka, LiveSettings networks) {
    this.kafka = kafka;
    this.networks = networks;
  }

  private boolean isAllowed(Plan plan) {
    NetworkSettings network = networks.networks().get(plan.network());
    return network != null && plan.isAllowedBy(network.get(Settings.STEER));
  }

  /** The ingest role's part, if the entry has a topic to read. It starts at once. */
  Optional<Part> source(MqttSettings entry, Intake intake) {
    return entry.topic() == null
        ? Optional.empty()
        : Optional.of(new MqttSource(entry, kafka.instance(), intake));
  }

  /** The estimator role's part, if the entry has a topic for alarms. It starts at once. */
  Optional<Part> alarms(MqttSettings entry) {
    return entry.alarms() == null
        ? Optional.empty()
        : Optional.of(new AlarmPublisher(entry, kafka));
  }

  /** The selector role's part, if the entry has a topic to publish to. It starts at once. */
  Optional<Part> publisher(MqttSettings entry, CommandPublisher.Counts counts) {
    if (entry.publish() == null) {
      return Optional.empty();
    }
    return Optional.of(
        entry.sendsCommands()
            ? new CommandPublisher(entry, plans, kafka, networks, counts)
            : new SchedulePublisher(entry, kafka.instance(), plans, InstantSource.system()));
  }

  @Override
  public void published(Message message) {
    if (message instanceof Plan plan) {
      plans.offer(plan);
    }
  }

  @Override
  public void restored(Message message) {
    published(message);
  }

  @Override
  public void released(String network) {
    plans.release(network);
  }
}
